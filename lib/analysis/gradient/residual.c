#include "analysis/gradient/residual.h"

#include "time/explicit.h"

static void finalise(void *handle) {
    dgi_release(((dgi_residual *)handle)->strain_sampler);
}

static double *derivatives_at(const dgi_residual *self, int64_t level) {
    return self->derivatives + (level + self->recorder->integrator->depth - 1) * self->width;
}

/* A row is interpolated as soon as the steps have reached its time. */
static void spread_row(const dgi_residual *self, double time, const double *derivatives) {
    const dge_integrator *const integrator = self->recorder->integrator;
    const int64_t level = dgi_min(dgi_first_level_at(integrator, time), integrator->step_count);
    const double reached = integrator->origin + (double)level * integrator->step;
    const int depth = integrator->depth;
    double weights[DGI_MAX_HISTORY];
    dgi_level_weights(depth, (time - reached) / integrator->step + depth - 1, self->recorder->order,
                      integrator->step, weights);
    for (int k = 0; k < depth; k++) {
        double *const sum = derivatives_at(self, level - (depth - 1) + k);
        for (int64_t i = 0; i < self->width; i++)
            sum[i] += weights[k] * derivatives[i];
    }
}

static dge_status prepare_stress(dgi_residual *self) {
    const dge_form *const form = self->recorder->integrator->form;
    const dge_probe *const probe = self->recorder->probe;
    SCRATCH(scratch, CONTEXT(self));
    dge_probe of_hits = *probe;
    of_hits.count = probe->starts[probe->count];
    ALLOCATE(&scratch, of_hits.starts, of_hits.count + 1);
    for (int64_t k = 0; k <= of_hits.count; k++)
        of_hits.starts[k] = k;
    TRY(dgi_probe_matrix(&of_hits, DGE_QUANTITY_STRAIN, NULL, NULL, 0, &self->strain_sampler));
    ALLOCATE(POOL(self), self->strains, self->strain_sampler->row_count);
    ALLOCATE(POOL(self), self->by_moduli, of_hits.count);
    ALLOCATE(POOL(self), self->memory, form->relaxation.count * self->width);
    ALLOCATE(POOL(self), self->remembered, self->width);
    return DGE_OK;
}

dge_status dgi_residual_create(dge_recorder *recorder, const double *derivatives,
                               dgi_residual **residual) {
    const dge_integrator *const integrator = recorder->integrator;
    NEW_HANDLE(CONTEXT(recorder), dgi_residual, self);
    self->handle.finalise = finalise;
    TRY(dgi_hold(self, recorder));
    self->recorder = recorder;
    self->width = recorder->sampler->row_count;
    ALLOCATE(POOL(self), self->derivatives,
             (integrator->step_count + integrator->depth) * self->width);
    for (int64_t row = 0; row < recorder->row_count; row++)
        spread_row(self, recorder->times[row], derivatives + row * self->width);
    if (recorder->quantity == DGE_QUANTITY_STRESS)
        TRY(prepare_stress(self));
    *residual = dgi_retain(self);
    return DGE_OK;
}

void dgi_residual_rewind(dgi_residual *self) {
    const dge_probe *const probe = self->recorder->probe;
    if (self->strain_sampler == NULL)
        return;
    ZERO(self->by_moduli, probe->starts[probe->count]);
    ZERO(self->memory, self->recorder->integrator->form->relaxation.count * self->width);
}

static void add_transposed(const dge_matrix *matrix, double scale, const double *x, double *sum) {
    for (int64_t row = 0; row < matrix->row_count; row++) {
        const double factor = scale * x[row];
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1] && factor != 0; k++)
            sum[matrix->columns[k]] += factor * matrix->values[k];
    }
}

static void add_to_moduli(const dgi_residual *self, int term, const double *derivatives) {
    const dge_probe *const probe = self->recorder->probe;
    const int d = probe->space->mesh->dimension, size = dgi_voigt_size(d);
    for (int64_t i = 0; i < probe->count; i++, derivatives += size)
        for (int64_t hit = probe->starts[i]; hit < probe->starts[i + 1]; hit++) {
            const double *const strain = self->strains + hit * size;
            const double share =
                (term == 0 ? 1 : -1) / (double)(probe->starts[i + 1] - probe->starts[i]);
            double traces[2] = {0}, product = 0;
            for (int k = 0; k < size; k++) {
                traces[0] += k < d ? derivatives[k] : 0;
                traces[1] += k < d ? strain[k] : 0;
                product += derivatives[k] * strain[k];
            }
            self->by_moduli[hit][term][0] += share * traces[0] * traces[1];
            self->by_moduli[hit][term][1] += share * 2 * product;
        }
}

static void relax(const dgi_residual *self, const dgi_relaxing *step, const double *derivatives) {
    for (int64_t i = 0; i < self->width; i++) {
        double next[DGI_MAX_MECHANISMS];
        for (int k = 0; k < step->count; k++) {
            next[k] = step->gain[k] * derivatives[i];
            for (int m = 0; m < step->count; m++)
                next[k] += step->keep[k][m] * self->memory[m * self->width + i];
        }
        for (int k = 0; k < step->count; k++)
            self->memory[k * self->width + i] = next[k];
    }
}

void dgi_residual_add(dgi_residual *self, int64_t level, const double *u,
                      const dgi_explicit_memory *memory, double scale, double *load) {
    const double *const derivatives = derivatives_at(self, level);
    add_transposed(self->recorder->sampler, scale, derivatives, load);
    if (self->strain_sampler == NULL)
        return;
    dgi_matrix_apply(self->strain_sampler, u, self->strains);
    add_to_moduli(self, 0, derivatives);
    if (memory == NULL)
        return;
    for (int r = 0; r < memory->fields.rank; r++) {
        for (int64_t i = 0; i < self->width; i++)
            self->remembered[i] =
                memory->fields.shares[r] * derivatives[i] + self->memory[r * self->width + i];
        add_transposed(self->recorder->memory_samplers[r], -scale, self->remembered, load);
        add_to_moduli(self, 1 + r, self->remembered);
    }
    relax(self, &memory->relaxing, derivatives);
}
