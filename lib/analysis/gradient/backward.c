#include "analysis/gradient/backward.h"

#include "space/part.h"

static dge_status find_amplitude(const dgi_point_source *source, double time, double *value) {
    if (!dgi_is_subfault(source))
        return dgi_signal_value(source->signal, time, value);
    *value = dgi_is_dropped(&source->slip) ? 0 : dgi_slip_value(&source->slip, time);
    return DGE_OK;
}

dge_status dgi_add_to_sources(dgi_backward_run *self, int64_t level, int order, double scale,
                              const double *multiplier) {
    const dge_integrator *const integrator = self->tape->integrator;
    const dge_model *const model = integrator->form->model;
    int64_t first = 0;
    double weights[4];
    const int count = dgi_load_stencil(self->adjoint, level, order, &first, weights);
    for (int kind = 0; kind < 2 && self->source_samplers[kind] != NULL; kind++) {
        const int64_t size = self->source_samplers[kind]->row_count / model->point_source_count;
        dgi_matrix_apply(self->source_samplers[kind], multiplier, self->source_samples);
        for (int64_t i = 0; i < model->point_source_count * count; i++) {
            const int64_t source = i / count, k = i % count;
            double amplitude = 0;
            TRY(find_amplitude(&model->point_sources[source],
                               integrator->origin + (double)(first + k) * integrator->step,
                               &amplitude));
            for (int64_t c = source * size; c < (source + 1) * size; c++)
                self->by_sources[kind][c] +=
                    scale * weights[k] * amplitude * self->source_samples[c];
        }
    }
    return DGE_OK;
}

typedef dgi_stencil_in_time stencil;

/* The rows of a block on the tape, and the places of its levels in the rings, from the one before.
 */
typedef struct block {
    int64_t first_row;
    uint32_t rows[DGI_BLOCK], levels[DGI_RING];
} block;

static void add_stencil(dgi_series *series, double scale, stencil weights, const double *ring,
                        const block *where) {
    const stencil scaled = {scale * weights.before, scale * weights.now, scale * weights.after};
    series->at[series->count++] = (struct dgi_summand){scaled, ring, where->levels + 1};
}

/* For a stencil whose weights add up to 0, its sum over all levels so far, times the step. */
static stencil accumulate(stencil weights, double dt) {
    return (stencil){0, -dt * weights.before, dt * weights.after};
}

/* The derivative of the equation in adjoint.h, times its multiplier, is
 *
 *     D2 m.dN S u + D w.dC S u + w.dK(z) u + c m.dK a + (w - m).dN a,
 *
 * where a is the acceleration before the correction. */
static void pair_inertia(const dgi_adjoint *adjoint, const block *where, bool with_velocity,
                         dgi_pairing *pairing) {
    const double dt = adjoint->dt, decay = exp(-adjoint->zeta * dt);
    stencil second = {decay / (dt * dt), -2 / (dt * dt), 1 / (decay * dt * dt)};
    stencil first = {-1 / dt, 1 / dt, 0};
    if (with_velocity) {
        second = accumulate(second, dt);
        first = accumulate(first, dt);
    }
    add_stencil(&pairing->inertia[DGE_TERM_MASS], 1, second, adjoint->multiplier, where);
    if (!adjoint->damped)
        return;
    add_stencil(&pairing->inertia[DGE_TERM_DAMPING], dt / 2, second, adjoint->multiplier, where);
    add_stencil(&pairing->inertia[DGE_TERM_DAMPING], 1, first, adjoint->w, where);
}

static void pair_stiffness(const dgi_adjoint *adjoint, const block *where, dgi_pairing *pairing) {
    const uint32_t *const now = where->levels + 1;
    pairing->stretch = dgi_stretch_of(adjoint->layer, true);
    dgi_add_summand(&pairing->elastic[0], 1, adjoint->w, now);
    dgi_add_summand(&pairing->inertia[DGE_TERM_STIFFNESS], adjoint->damped, adjoint->w, now);
    for (int r = 0; r < adjoint->form->relaxation.rank; r++) {
        dgi_add_summand(&pairing->elastic[1 + r], -adjoint->memory->fields.shares[r], adjoint->w,
                        now);
        dgi_add_summand(&pairing->elastic[1 + r], -1, adjoint->memories[r], now);
    }
}

static void pair_correction(const dgi_adjoint *adjoint, const block *where, dgi_pairing *pairing) {
    const uint32_t *const now = where->levels + 1;
    const double c = adjoint->correction, shares[2] = {1, adjoint->damped ? adjoint->dt / 2 : 0};
    for (int term = DGE_TERM_MASS; term <= DGE_TERM_DAMPING; term++) {
        dgi_add_summand(&pairing->inertia[term], shares[term], adjoint->w, now);
        dgi_add_summand(&pairing->inertia[term], -shares[term], adjoint->multiplier, now);
    }
    dgi_add_summand(&pairing->inertia[DGE_TERM_STIFFNESS], adjoint->damped ? c : 0,
                    adjoint->multiplier, now);
    dgi_add_summand(&pairing->elastic[0], c, adjoint->multiplier, now);
    for (int r = 0; r < adjoint->form->relaxation.rank && !adjoint->damped; r++)
        dgi_add_summand(&pairing->elastic[1 + r], -c * adjoint->memory->fields.shares[r],
                        adjoint->multiplier, now);
}

static dge_status correlate_block(const dgi_backward_run *self, const block *where) {
    double *const *const fields = self->tape->fields;
    dgi_pairing pairings[DGI_TAPED_KINDS] = {0}, *next = pairings;
    for (dgi_taped kind = 0; kind < DGI_TAPED_KINDS; kind++) {
        if (fields[kind] == NULL)
            continue;
        dgi_add_summand(&next->forward, 1, fields[kind] + where->first_row, where->rows);
        if (kind == DGI_TAPED_U)
            pair_stiffness(self->adjoint, where, next);
        if (kind == (fields[DGI_TAPED_VELOCITY] != NULL ? DGI_TAPED_VELOCITY : DGI_TAPED_U))
            pair_inertia(self->adjoint, where, kind == DGI_TAPED_VELOCITY, next);
        if (kind == DGI_TAPED_ACCELERATION)
            pair_correction(self->adjoint, where, next);
        next++;
    }
    return dgi_correlate(self->correlation, (int)(next - pairings), pairings);
}

/* `u` is the forward level that the adjoint has come to. */
static dge_status take_step(dgi_backward_run *self, const double *u) {
    dgi_adjoint *const adjoint = self->adjoint;
    const int64_t level = self->tape->last - adjoint->level;
    const int64_t now = dgi_ring_offset(adjoint, adjoint->level);
    for (int64_t k = 0; k < self->residual_count && level > 0; k++)
        dgi_residual_add(self->residuals[k], level, u, adjoint->memory, adjoint->dt,
                         adjoint->impulse);
    if (level >= 0 && adjoint->level > 0) {
        TRY(dgi_add_to_sources(self, level, 0, 1, adjoint->w + now));
        if (adjoint->correction > 0)
            TRY(dgi_add_to_sources(self, level, 2, adjoint->correction, adjoint->multiplier + now));
    }
    return dgi_adjoint_step(adjoint);
}

dge_status dgi_run_backward(dgi_backward_run *self) {
    dgi_adjoint *const adjoint = self->adjoint;
    dgi_tape *const tape = self->tape;
    for (int64_t k = 0; k < self->residual_count; k++)
        dgi_residual_rewind(self->residuals[k]);
    while (adjoint->level <= tape->last) {
        block where;
        TRY(dgi_tape_seek(tape, adjoint->level, &where.first_row));
        for (int k = 0; k < DGI_RING; k++)
            where.levels[k] = (uint32_t)dgi_ring_offset(adjoint, adjoint->level - 1 + k);
        for (int k = 0; k < DGI_BLOCK; k++) {
            where.rows[k] = (uint32_t)(k * tape->stride);
            TRY(take_step(self, tape->fields[DGI_TAPED_U] + where.first_row + where.rows[k]));
        }
        TRY(dgi_fetch_ghosts(adjoint->form->space, adjoint->w + where.levels[DGI_RING - 1]));
        TRY(correlate_block(self, &where));
        TRY(dgi_progress(CONTEXT(tape), "adjoint",
                         fmin(1, (double)adjoint->level / (double)(tape->last + 1))));
    }
    return dgi_undo_start(self);
}
