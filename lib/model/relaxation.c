/* Each material's moduli for given mechanisms, and the choice of their number. */
#include "model/relaxation.h"

#include "mesh/parts/parts.h"
#include "model/quality.h"

/* A modulus at a frequency is `unrelaxed` minus the sum of parts[r] times pattern r's response. */
typedef struct modulus {
    double unrelaxed, parts[DGI_MAX_RANK];
} modulus;

typedef double complex responses[DGI_MAX_RANK];

/* The real and the imaginary part of each response. */
enum { PARTS = 2 * DGI_MAX_RANK };

typedef struct fitter {
    dge_context *context;
    double band[2];
    responses in_band[DGI_Q_SAMPLES], at_anchor, at_rest;
    double sums[PARTS], products[PARTS][PARTS]; /* over the band, so that a fit needs no loop */
    double anchor;    /* where the speeds are exact, over the reference frequency */
    double slopes[2]; /* the range of parts[1] / parts[0] that makes no weight negative */
} fitter;

static void respond(const dgi_relaxation *self, double omega, responses values) {
    for (int r = 0; r < DGI_MAX_RANK; r++) {
        values[r] = 0;
        for (int l = 0; l < self->count && r < self->rank; l++)
            values[r] += self->basis[r][l] / (1 + I * omega / self->omegas[l]);
    }
}

static void add_to_sums(const responses values, fitter *self) {
    const double parts[PARTS] = {creal(values[0]), cimag(values[0]), creal(values[1]),
                                 cimag(values[1])};
    for (int i = 0; i < PARTS; i++) {
        self->sums[i] += parts[i];
        for (int j = 0; j < PARTS; j++)
            self->products[i][j] += parts[i] * parts[j];
    }
}

/* Outside the band the solid has none of the dispersion of constant Q. So the speeds are tied to
 * Kjartansson's law at the reference frequency only if that lies well inside. */
static fitter prepare(const dge_model *model, const dgi_relaxation *mechanisms) {
    fitter self = {CONTEXT(model), .band = {mechanisms->band[0], mechanisms->band[1]}};
    const double *const band = mechanisms->band, margin = fmin(2, sqrt(band[1] / band[0]));
    const double anchor = fmin(fmax(model->attenuation.omega, band[0] * margin), band[1] / margin);
    self.anchor = anchor / model->attenuation.omega;
    respond(mechanisms, anchor, self.at_anchor);
    respond(mechanisms, 0, self.at_rest);
    for (int k = 0; k < DGI_Q_SAMPLES; k++) {
        respond(mechanisms, dgi_q_sample(mechanisms, k), self.in_band[k]);
        add_to_sums(self.in_band[k], &self);
    }
    if (mechanisms->rank == 1)
        return self;
    self.slopes[0] = -INFINITY;
    self.slopes[1] = INFINITY;
    for (int l = 0; l < mechanisms->count; l++) {
        const double second = mechanisms->basis[1][l], limit = -mechanisms->basis[0][l] / second;
        if (second > 0)
            self.slopes[0] = fmax(self.slopes[0], limit);
        if (second < 0)
            self.slopes[1] = fmin(self.slopes[1], limit);
    }
    return self;
}

static double complex evaluate(const modulus *self, const responses at) {
    return self->unrelaxed - self->parts[0] * at[0] - self->parts[1] * at[1];
}

/* Pattern r's column of the fit is the loss times its real part, less its imaginary part. */
static double multiply_columns(const fitter *self, double loss, int64_t r, int64_t s) {
    const double *const real = self->products[2 * r] + 2 * s;
    const double *const imaginary = self->products[2 * r + 1] + 2 * s;
    return loss * (loss * real[0] - real[1] - imaginary[0]) + imaginary[1];
}

/* Sets the parts that come closest to a loss, of those that exceed `floor` in every mechanism. */
static void fit_parts(const fitter *self, double loss, const double floor[DGI_MAX_RANK],
                      modulus *fitted) {
    const double aa = multiply_columns(self, loss, 0, 0), ab = multiply_columns(self, loss, 0, 1);
    const double bb = multiply_columns(self, loss, 1, 1), wanted = loss * fitted->unrelaxed;
    const double right[2] = {
        wanted * (loss * self->sums[0] - self->sums[1]) - floor[0] * aa - floor[1] * ab,
        wanted * (loss * self->sums[2] - self->sums[3]) - floor[0] * ab - floor[1] * bb};
    const double free_slope = (aa * right[1] - ab * right[0]) / (bb * right[0] - ab * right[1]);
    const double slopes[3] = {self->slopes[0], self->slopes[1], free_slope};
    const bool inside = free_slope > slopes[0] && free_slope < slopes[1];
    double best = 0;
    COPY(fitted->parts, floor, DGI_MAX_RANK);
    for (const double *slope = slopes; slope < slopes + 2 + inside; slope++) {
        const double along = right[0] + *slope * right[1];
        const double size = along / (aa + *slope * (2 * ab + *slope * bb));
        if (size > 0 && size * along > best) {
            best = size * along;
            fitted->parts[0] = floor[0] + size;
            fitted->parts[1] = floor[1] + size * *slope;
        }
    }
}

/* Here and below `error`, unless it is NULL, is raised to the relative error of each Q. */
static void note_error(const fitter *self, const modulus *fitted, double loss, double *error) {
    for (int k = 0; k < DGI_Q_SAMPLES && loss > 0 && error != NULL; k++) {
        const double complex value = evaluate(fitted, self->in_band[k]);
        *error = fmax(*error, fabs(loss * creal(value) / cimag(value) - 1));
    }
}

/* For a given modulus of 1. */
static modulus fit_shear(const fitter *self, double loss, double *error) {
    modulus unit = {.unrelaxed = 1};
    fit_parts(self, loss, (double[]){0, 0}, &unit);
    note_error(self, &unit, loss, error);
    const double scale = dgi_phase_modulus(dgi_constant_q(loss, self->anchor)) /
                         dgi_phase_modulus(evaluate(&unit, self->at_anchor));
    return (modulus){scale, {scale * unit.parts[0], scale * unit.parts[1]}};
}

/* The modulus of P waves. Whichever has the other Q, it or the bulk modulus, is fitted so that no
 * mechanism gets a negative bulk modulus. */
static modulus fit_p_modulus(const fitter *self, const dgi_material *material, const modulus *shear,
                             double *error) {
    const double d = material->dimension, mu = material->mu;
    const double to_p = material->other_is_bulk ? 4 * mu / 3 : 0;
    const double least = material->other_is_bulk ? 0 : 2 * (d - 1) / d * mu;
    const double floor[DGI_MAX_RANK] = {least * shear->parts[0], least * shear->parts[1]};
    const double wanted = dgi_phase_modulus(dgi_p_modulus(material, self->anchor));
    const double complex of_shear = to_p * evaluate(shear, self->at_anchor);
    modulus other = {.unrelaxed = material->lambda + 2 * mu - to_p};
    for (int k = 0; k < 40; k++) {
        fit_parts(self, material->other_loss, floor, &other);
        const double complex value = evaluate(&other, self->at_anchor);
        const double lack = wanted - dgi_phase_modulus(value + of_shear);
        if (!(fabs(lack) > 1e-14 * wanted))
            break;
        other.unrelaxed *= 1 + lack / dgi_phase_modulus(value);
    }
    note_error(self, &other, material->other_loss, error);
    return (modulus){
        other.unrelaxed + to_p * shear->unrelaxed,
        {other.parts[0] + to_p * shear->parts[0], other.parts[1] + to_p * shear->parts[1]}};
}

static dge_status fit_material(const fitter *self, const dgi_material *material,
                               dgi_material terms[1 + DGI_MAX_RANK], double *error) {
    const modulus shear = fit_shear(self, material->shear_loss, error);
    const double relaxed = creal(evaluate(&shear, self->at_rest));
    bool definite = relaxed > 0;
    for (int term = 0; term <= DGI_MAX_RANK; term++)
        terms[term] =
            dgi_scale_stiffness(material, term == 0 ? shear.unrelaxed : shear.parts[term - 1]);
    if (material->other_loss != material->shear_loss) {
        const modulus p = fit_p_modulus(self, material, &shear, error);
        const double d = material->dimension;
        definite &= creal(evaluate(&p, self->at_rest)) > 2 * (d - 1) / d * material->mu * relaxed;
        for (int term = 0; term <= DGI_MAX_RANK; term++)
            dgi_set_lame(&terms[term],
                         (term == 0 ? p.unrelaxed : p.parts[term - 1]) - 2 * terms[term].mu,
                         terms[term].mu);
    }
    const double *const band = self->band;
    REQUIRE(self->context, definite,
            "a Q of %.3g is too low to hold at frequencies from %.3g to %.3g: the material would "
            "have no stiffness left at rest; give a narrower band",
            1 / fmax(material->shear_loss, material->other_loss), band[0] / (2 * DGI_PI),
            band[1] / (2 * DGI_PI));
    return DGE_OK;
}

static dge_status split(const void *rule, const dgi_material *material,
                        dgi_material terms[1 + DGI_MAX_RANK]) {
    return fit_material(rule, material, terms, NULL);
}

dge_status dgi_relaxing_media(const dge_model *model, const dgi_relaxation *self,
                              dgi_media **media) {
    const fitter rule = prepare(model, self);
    return dgi_media_create(model, self->rank, split, &rule, sizeof rule, media);
}

/* NULL for a cell without a Q, or with the material of the cell before. */
static const dgi_material *new_lossy_material(const dge_model *model, int64_t cell) {
    const dgi_material *const material = dgi_model_material(model, cell);
    return dgi_is_lossy(material) && (cell == 0 || material != dgi_model_material(model, cell - 1))
               ? material
               : NULL;
}

/* Where Q varies, a cell's own is its lowest, and its highest is tried alone. */
static dge_status measure_own_error(const dge_model *model, const dgi_relaxation *self,
                                    double *error) {
    const fitter rule = prepare(model, self);
    *error = 0;
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        const dgi_material *const material = new_lossy_material(model, cell);
        dgi_material terms[1 + DGI_MAX_RANK];
        if (material == NULL)
            continue;
        TRY(fit_material(&rule, material, terms, error));
        if (dgi_spread_of(material).least_losses[0] < material->shear_loss)
            fit_shear(&rule, dgi_spread_of(material).least_losses[0], error);
    }
    return DGE_OK;
}

dge_status dgi_measure_q_error(const dge_model *model, const dgi_relaxation *self, double *error) {
    TRY(dgi_parts_agree(model->mesh, measure_own_error(model, self, error)));
    return dgi_parts_maximise(model->mesh, 1, error);
}

static dge_status find_range_of_losses(const dge_model *model, double losses[2]) {
    losses[0] = INFINITY;
    losses[1] = 0;
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        const dgi_material *const material = new_lossy_material(model, cell);
        if (material == NULL)
            continue;
        const dgi_spread spread = dgi_spread_of(material);
        const double own[] = {material->shear_loss, material->other_loss, spread.least_losses[0],
                              spread.least_losses[1]};
        for (int k = 0; k < LENGTH(own); k++) {
            losses[0] = own[k] > 0 ? fmin(losses[0], own[k]) : losses[0];
            losses[1] = fmax(losses[1], own[k]);
        }
    }
    TRY(dgi_parts_minimise(model->mesh, 1, &losses[0]));
    return dgi_parts_maximise(model->mesh, 1, &losses[1]);
}

/* Of one Q alone, at the ends and the middle of a range. A material's is hardly less. */
static double least_error(const dge_model *model, const dgi_relaxation *self,
                          const double losses[2]) {
    const fitter rule = prepare(model, self);
    double error = 0;
    for (int k = 0; k <= 2; k++)
        fit_shear(&rule, losses[0] + k * (losses[1] - losses[0]) / 2, &error);
    return error;
}

/* Candidates come in the order of their cost. A Qp at its limit can miss the tolerance with any
 * number of mechanisms, so the search ends soon after they could hold each Q alone. */
dge_status dgi_choose_relaxation(const dge_model *model, const double band[2],
                                 dgi_relaxation *self) {
    const int given = model->attenuation.mechanisms;
    double losses[2], best = INFINITY;
    TRY(find_range_of_losses(model, losses));
    int last = given > 0 ? given : DGI_MAX_MECHANISMS;
    for (int count = given > 0 ? given : 1; count <= last; count++)
        for (int rank = 1; rank <= DGI_MAX_RANK; rank++) {
            dgi_relaxation trial = {{band[0], band[1]}, count, rank, .omegas = {0}};
            dgi_place_mechanisms(losses, &trial);
            if (least_error(model, &trial, losses) <= DGI_Q_TOLERANCE)
                last = (int)dgi_min(last, count + 1);
            else if (count < last)
                continue;
            double error = 0;
            TRY(dgi_measure_q_error(model, &trial, &error));
            if (error <= DGI_Q_TOLERANCE || error < 0.8 * best || isinf(best)) {
                best = error;
                *self = trial;
            }
            if (error <= DGI_Q_TOLERANCE)
                return DGE_OK;
        }
    return DGE_OK;
}
