/* Each material's moduli for given mechanisms, and the choice of their number. */
#include "model/relaxation.h"

#include "model/quality.h"

/* A modulus at a frequency is `unrelaxed` minus the sum of parts[r] times pattern r's response. */
typedef struct modulus {
    double unrelaxed, parts[DGI_MAX_RANK];
} modulus;

typedef double complex responses[DGI_MAX_RANK];

typedef struct fitter {
    const dge_model *model;
    const dgi_relaxation *mechanisms;
    responses in_band[DGI_Q_SAMPLES], at_anchor, at_rest;
    double anchor;    /* where the speeds are exact, over the reference frequency */
    double slopes[2]; /* the range of parts[1] / parts[0] that makes no weight negative */
    double error;     /* the largest so far */
} fitter;

static void respond(const dgi_relaxation *self, double omega, responses values) {
    for (int r = 0; r < DGI_MAX_RANK; r++) {
        values[r] = 0;
        for (int l = 0; l < self->count && r < self->rank; l++)
            values[r] += self->basis[r][l] / (1 + I * omega / self->omegas[l]);
    }
}

/* Outside the band the solid has none of the dispersion of constant Q. So the speeds are tied to
 * Kjartansson's law at the reference frequency only if that lies well inside. */
static fitter prepare(const dge_model *model, const dgi_relaxation *mechanisms) {
    fitter self = {model, mechanisms, .error = 0};
    const double *const band = mechanisms->band, margin = fmin(2, sqrt(band[1] / band[0]));
    const double anchor = fmin(fmax(model->attenuation.omega, band[0] * margin), band[1] / margin);
    self.anchor = anchor / model->attenuation.omega;
    respond(mechanisms, anchor, self.at_anchor);
    respond(mechanisms, 0, self.at_rest);
    for (int k = 0; k < DGI_Q_SAMPLES; k++)
        respond(mechanisms, dgi_q_sample(mechanisms, k), self.in_band[k]);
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

/* Sets the parts that come closest to a loss, of those that exceed `floor` in every mechanism. */
static void fit_parts(const fitter *self, double loss, const double floor[DGI_MAX_RANK],
                      modulus *fitted) {
    double aa = 0, ab = 0, bb = 0, right[2] = {0};
    for (int k = 0; k < DGI_Q_SAMPLES; k++) {
        const double a = loss * creal(self->in_band[k][0]) - cimag(self->in_band[k][0]);
        const double b = loss * creal(self->in_band[k][1]) - cimag(self->in_band[k][1]);
        const double wanted = loss * fitted->unrelaxed - floor[0] * a - floor[1] * b;
        aa += a * a;
        ab += a * b;
        bb += b * b;
        right[0] += a * wanted;
        right[1] += b * wanted;
    }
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

static void note_error(fitter *self, const modulus *fitted, double loss) {
    for (int k = 0; k < DGI_Q_SAMPLES && loss > 0; k++) {
        const double complex value = evaluate(fitted, self->in_band[k]);
        self->error = fmax(self->error, fabs(loss * creal(value) / cimag(value) - 1));
    }
}

/* For a given modulus of 1. */
static modulus fit_shear(fitter *self, double loss) {
    modulus unit = {.unrelaxed = 1};
    fit_parts(self, loss, (double[]){0, 0}, &unit);
    note_error(self, &unit, loss);
    const double scale = dgi_phase_modulus(dgi_constant_q(loss, self->anchor)) /
                         dgi_phase_modulus(evaluate(&unit, self->at_anchor));
    return (modulus){scale, {scale * unit.parts[0], scale * unit.parts[1]}};
}

/* The modulus of P waves. Whichever has the other Q, it or the bulk modulus, is fitted so that no
 * mechanism gets a negative bulk modulus. */
static modulus fit_p_modulus(fitter *self, const dgi_material *material, const modulus *shear) {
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
    note_error(self, &other, material->other_loss);
    return (modulus){
        other.unrelaxed + to_p * shear->unrelaxed,
        {other.parts[0] + to_p * shear->parts[0], other.parts[1] + to_p * shear->parts[1]}};
}

static dge_status split(void *user, const dgi_material *material,
                        dgi_material terms[1 + DGI_MAX_RANK]) {
    fitter *const self = user;
    const modulus shear = fit_shear(self, material->shear_loss);
    const double relaxed = creal(evaluate(&shear, self->at_rest));
    bool definite = relaxed > 0;
    for (int term = 0; term <= DGI_MAX_RANK; term++)
        terms[term] =
            dgi_scale_stiffness(material, term == 0 ? shear.unrelaxed : shear.parts[term - 1]);
    if (material->other_loss != material->shear_loss) {
        const modulus p = fit_p_modulus(self, material, &shear);
        const double d = material->dimension;
        definite &= creal(evaluate(&p, self->at_rest)) > 2 * (d - 1) / d * material->mu * relaxed;
        for (int term = 0; term <= DGI_MAX_RANK; term++)
            dgi_set_lame(&terms[term],
                         (term == 0 ? p.unrelaxed : p.parts[term - 1]) - 2 * terms[term].mu,
                         terms[term].mu);
    }
    const double *const band = self->mechanisms->band;
    REQUIRE(CONTEXT(self->model), definite,
            "a Q of %.3g is too low to hold at frequencies from %.3g to %.3g: the material would "
            "have no stiffness left at rest; give a narrower band",
            1 / fmax(material->shear_loss, material->other_loss), band[0] / (2 * DGI_PI),
            band[1] / (2 * DGI_PI));
    return DGE_OK;
}

dge_status dgi_relaxing_media(const dge_model *model, const dgi_relaxation *self,
                              dgi_media **media) {
    fitter state = prepare(model, self);
    return dgi_media_create(model, self->rank, split, &state, media);
}

/* NULL for a cell without a Q, or with the material of the cell before. */
static const dgi_material *new_lossy_material(const dge_model *model, int64_t cell) {
    const dgi_material *const material = dgi_model_material(model, cell);
    return dgi_is_lossy(material) && (cell == 0 || material != dgi_model_material(model, cell - 1))
               ? material
               : NULL;
}

dge_status dgi_measure_q_error(const dge_model *model, const dgi_relaxation *self, double *error) {
    fitter state = prepare(model, self);
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        dgi_material terms[1 + DGI_MAX_RANK];
        if (new_lossy_material(model, cell) != NULL)
            TRY(split(&state, dgi_model_material(model, cell), terms));
    }
    *error = state.error;
    return DGE_OK;
}

static void find_range_of_losses(const dge_model *model, double losses[2]) {
    losses[0] = INFINITY;
    losses[1] = 0;
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        const dgi_material *const material = new_lossy_material(model, cell);
        for (int k = 0; k < 2 && material != NULL; k++) {
            const double loss = k == 0 ? material->shear_loss : material->other_loss;
            losses[0] = loss > 0 ? fmin(losses[0], loss) : losses[0];
            losses[1] = fmax(losses[1], loss);
        }
    }
}

/* Of one Q alone, at the ends and the middle of a range. A material's is hardly less. */
static double least_error(const dge_model *model, const dgi_relaxation *self,
                          const double losses[2]) {
    fitter state = prepare(model, self);
    for (int k = 0; k <= 2; k++)
        fit_shear(&state, losses[0] + k * (losses[1] - losses[0]) / 2);
    return state.error;
}

/* Candidates come in the order of their cost. A Qp at its limit can miss the tolerance with any
 * number of mechanisms, so the search ends soon after they could hold each Q alone. */
dge_status dgi_choose_relaxation(const dge_model *model, const double band[2],
                                 dgi_relaxation *self) {
    const int given = model->attenuation.mechanisms;
    double losses[2], best = INFINITY;
    find_range_of_losses(model, losses);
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
