#include "analysis/gradient/sensitivity.h"

#include "model/graded.h"
#include "space/part.h"

/* For differences of the fit of a Q, which is good to 1e-14. */
static const double NUDGE = 1e-5;

/* Derivatives with respect to lambda and mu of each term of model/media.h. */
typedef double by_terms[DGI_CHANNELS][2];

typedef struct collector {
    const dge_form *form;
    const dgi_correlation *correlation;
    dgi_pool *pool;
    dgi_sensitivities *list;
    dgi_rule rule;
    dgi_samples samples;
    double *points;
} collector;

static const dgi_material *given_material(const collector *self, int64_t cell) {
    return dgi_model_material(self->form->model->given, dgi_whole_cell(self->form->space, cell));
}

/* A term's mu is proportional to the given one. Its lambda is homogeneous in both given moduli, and
 * is proportional too if P and S waves have one Q. */
static dge_status add_moduli(const dgi_media *media, const dgi_material *material, by_terms by,
                             double *derivatives) {
    if (media == NULL || !dgi_is_lossy(material)) {
        derivatives[DGI_LAMBDA] += by[0][0];
        derivatives[DGI_MU] += by[0][1];
        return DGE_OK;
    }
    const bool one_q = material->other_loss == material->shear_loss;
    const double change = one_q ? 0 : NUDGE * material->stiffness[0][0];
    dgi_material terms[2][DGI_CHANNELS];
    for (int side = 0; side <= !one_q; side++) {
        dgi_material moved = *material;
        dgi_set_lame(&moved, material->lambda + (2 * side - 1) * change, material->mu);
        TRY(dgi_find_terms(media, &moved, terms[side]));
    }
    for (int k = 0; k <= media->rank; k++) {
        const dgi_material *const low = &terms[0][k], *const high = &terms[!one_q][k];
        const double ratio = low->mu / material->mu;
        const double slope = one_q ? ratio : (high->lambda - low->lambda) / (2 * change);
        const double rest = (low->lambda + high->lambda) / 2 - slope * material->lambda;
        derivatives[DGI_LAMBDA] += slope * by[k][0];
        derivatives[DGI_MU] += rest / material->mu * by[k][0] + ratio * by[k][1];
    }
    return DGE_OK;
}

/* Appends entries of zeros for sites of a cell, which have the present samples. */
static dge_status append(collector *self, int64_t cell, int64_t count, const dgi_site *sites,
                         dgi_sensitivity **first) {
    const dge_space *const space = self->form->space;
    const int d = space->mesh->dimension;
    GROW(self->pool, self->list->at, self->list->count + count);
    GROW(self->rule.pool, self->points, count * d);
    if (given_material(self, cell)->function != NULL)
        TRY(dgi_move_into_cell(space->mesh, cell, count, sites, self->points));
    *first = self->list->at + self->list->count;
    self->list->count += count;
    for (int64_t q = 0; q < count; q++) {
        const dgi_material *const material = dgi_sample(&self->samples, q);
        (*first)[q] =
            (dgi_sensitivity){dgi_whole_cell(space, cell),
                              .material = {material->rho, material->lambda, material->mu}};
        COPY((*first)[q].x, self->points + q * d, d);
    }
    return DGE_OK;
}

/* n.D.n is (lambda + mu) n n + mu I, of the cell's mean material. */
static dge_status find_penalties(const collector *self, const dgi_correlated_cell *cell,
                                 double *derivatives) {
    const dgi_coupling *const coupling = self->form->coupling;
    by_terms by = {{0}};
    for (const dgi_cell_face *face = cell->faces; face < cell->faces + cell->face_count; face++)
        for (int k = 0; k < cell->channels && !face->rows->has_dashpots; k++) {
            const dgi_penalty *const all =
                k == 0 ? coupling->penalties : coupling->memory_penalties;
            const double factor = all[face->face].stiffness[face->side], *const sums =
                                                                             face->sums[k];
            by[k][0] -= factor * sums[DGI_NORMAL_SUM];
            by[k][1] -= factor * (sums[DGI_NORMAL_SUM] + sums[DGI_WHOLE_SUM]);
        }
    return add_moduli(coupling->media, dgi_model_material(coupling->model, cell->cell), by,
                      derivatives);
}

/* Adds the sums of the points from `first` to before `end`, which have one material. */
static dge_status add_points(const collector *self, const dgi_correlated_cell *cell, int64_t first,
                             int64_t end, double *derivatives) {
    const dgi_material *const material = dgi_sample(&self->samples, first);
    const int terms = self->correlation->inertia_terms;
    by_terms by = {{0}};
    for (int64_t q = first; q < end; q++) {
        const double *const sums = cell->sums + q * dgi_sums_per_point(self->correlation, cell);
        const double weight = cell->has_points ? self->rule.weights[q] : 1;
        for (int term = 0; term < terms; term++)
            derivatives[DGI_RHO] -=
                weight * sums[term] * dgi_inertia_density(material, (dge_term)term) / material->rho;
        for (int k = 0; k < 2 * cell->channels; k++)
            by[k / 2][k % 2] -= weight * sums[terms + k];
    }
    return add_moduli(self->form->media, material, by, derivatives);
}

static dge_status add_volume(collector *self, const dgi_correlated_cell *cell) {
    const dge_space *const space = self->form->space;
    const dgi_rule *const rule = &self->rule;
    const bool pointwise = given_material(self, cell->cell)->function != NULL;
    double of_mean[DGI_PARAMETERS] = {0}, volume = 0;
    if (cell->has_weak_faces)
        TRY(find_penalties(self, cell, of_mean));
    if (cell->has_points)
        TRY(dgi_cell_rule(space->mesh, cell->cell, dgi_form_accuracy(space, cell->cell),
                          &self->rule));
    TRY(dgi_sample_cell(self->form->model, NULL, cell->cell, &self->samples));
    const int64_t count = pointwise ? cell->point_count : 1;
    dgi_sensitivity *entries = NULL;
    TRY(append(self, cell->cell, count, rule->sites[0], &entries));
    for (int64_t q = 0; q < count && pointwise; q++)
        volume += fabs(rule->weights[q]);
    for (int64_t q = 0; q < count; q++) {
        for (int k = 0; k < DGI_PARAMETERS; k++)
            entries[q].derivatives[k] =
                of_mean[k] * (pointwise ? fabs(rule->weights[q]) / volume : 1);
        TRY(add_points(self, cell, q, pointwise ? q + 1 : cell->point_count,
                       entries[q].derivatives));
    }
    return DGE_OK;
}

/* The impedance is  sqrt(rho (lambda + 2 mu)) n n + sqrt(rho mu) (I - n n). */
static dge_status add_dashpots(collector *self, int64_t cell, const dgi_cell_face *face) {
    const dge_space *const space = self->form->space;
    const dgi_rule *const rule = &self->rule;
    TRY(dgi_face_rule(space->mesh, face->face, dgi_face_accuracy(space, face->face), &self->rule));
    TRY(dgi_sample_sites(self->form->model, NULL, cell, rule->count, rule->sites[0],
                         &self->samples));
    dgi_sensitivity *entries = NULL;
    TRY(append(self, cell, rule->count, rule->sites[0], &entries));
    for (int64_t q = 0; q < rule->count; q++) {
        const double *const material = entries[q].material, *const sums = face->sums[q];
        const double rho = material[DGI_RHO], mu = material[DGI_MU];
        const double modulus = material[DGI_LAMBDA] + 2 * mu;
        const double of_p = -sums[DGI_NORMAL_SUM] * sqrt(rho * modulus) / 2;
        const double of_s = (sums[DGI_NORMAL_SUM] - sums[DGI_WHOLE_SUM]) * sqrt(rho * mu) / 2;
        entries[q].derivatives[DGI_RHO] = (of_p + of_s) / rho;
        entries[q].derivatives[DGI_LAMBDA] = of_p / modulus;
        entries[q].derivatives[DGI_MU] = 2 * of_p / modulus + of_s / mu;
    }
    return DGE_OK;
}

static dge_status add_recorded_stress(collector *self, const dgi_residual *residual) {
    const dge_probe *const probe = residual->recorder->probe;
    for (int64_t k = 0; k < probe->starts[probe->count]; k++) {
        const int64_t cell = dgi_local_cell(probe->space, probe->hits[k].cell);
        if (cell < 0 || !given_material(self, cell)->isotropic)
            continue;
        dgi_sensitivity *entry = NULL;
        TRY(dgi_sample_sites(self->form->model, NULL, cell, 1, &probe->hits[k].site,
                             &self->samples));
        TRY(append(self, cell, 1, &probe->hits[k].site, &entry));
        TRY(add_moduli(self->form->media, self->samples.first, residual->by_moduli[k],
                       entry->derivatives));
    }
    return DGE_OK;
}

dge_status dgi_find_sensitivities(const dgi_backward_run *run, dgi_pool *pool,
                                  dgi_sensitivities *list) {
    const dgi_correlation *const all = run->correlation;
    SCRATCH(scratch, pool->context);
    collector self = {run->tape->integrator->form, all, pool, list, .rule.pool = &scratch,
                      .samples.pool = &scratch};
    list->count = 0;
    for (const dgi_correlated_cell *cell = all->cells; cell < all->cells + all->cell_count;
         cell++) {
        if (!given_material(&self, cell->cell)->isotropic)
            continue;
        TRY(add_volume(&self, cell));
        for (const dgi_cell_face *face = cell->faces; face < cell->faces + cell->face_count; face++)
            if (face->rows->has_dashpots)
                TRY(add_dashpots(&self, cell->cell, face));
    }
    for (int64_t k = 0; k < run->residual_count; k++)
        if (run->residuals[k]->by_moduli != NULL)
            TRY(add_recorded_stress(&self, run->residuals[k]));
    return DGE_OK;
}
