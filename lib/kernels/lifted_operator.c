/* Runs the kernel of kernels/lifted.h over a rank's own cells. */
#include <omp.h>

#include "kernels/lifted.h"
#include "kernels/stretched.h"
#include "linalg/vector.h"
#include "space/part.h"

typedef struct lifted_operator {
    dgi_operator base;
    const dge_space *space;
    dgi_operator *rest;
    int64_t count, force_count, workspace_size;
    dgi_stretched_cell *cells;
    dgi_quad *forces, *workspace;
} lifted_operator;

/* One thread adds the forces, so that their order is always the same. A cell's force on another
 * rank's node goes back to that rank, which lacks the neighbours to compute it. */
static dge_status add_forces(const lifted_operator *self, const dgi_sweep *sweep) {
    const int64_t d = self->space->mesh->dimension;
    dgi_clear_ghosts(self->space, sweep->sum);
    for (const dgi_stretched_cell *cell = self->cells; cell < self->cells + self->count; cell++)
        for (int column = 0; column < cell->lifted.column_count; column++)
            for (int64_t c = 0; c < d; c++)
                sweep->sum[cell->lifted.nodes[column] * d + c] +=
                    sweep->scale * self->forces[cell->first_force + column][c];
    return dgi_add_ghosts_to_owners(self->space, sweep->sum);
}

static dge_status run_sweep(dgi_operator *base, dgi_sweep *sweep) {
    lifted_operator *const self = (lifted_operator *)base;
    if (sweep->stretch == NULL)
        return self->rest->sweep(self->rest, sweep);
    dgi_lifted_kernel *const kernel = DGI_SIMD_CHOOSE(CONTEXT(base), dgi_stretch_cell);
    const int threads = dgi_threads_for(CONTEXT(base), 8 * self->force_count);
    GROW(POOL(base), self->workspace, threads * self->workspace_size);
#pragma omp parallel num_threads(threads)
    {
        const unsigned mode = dgi_flush_subnormals();
#pragma omp for schedule(dynamic, 16)
        for (int64_t k = 0; k < self->count; k++)
            kernel(&self->cells[k], sweep,
                   self->workspace + omp_get_thread_num() * self->workspace_size,
                   self->forces + self->cells[k].first_force);
        dgi_restore_subnormals(mode);
    }
    TRY(add_forces(self, sweep));
    return self->rest->sweep(self->rest, sweep);
}

static dge_status take_samples(dgi_pool *pool, const dgi_coupling *coupling,
                               dgi_stretched_cell *made) {
    const int64_t cell = made->lifted.cell;
    SCRATCH(scratch, pool->context);
    dgi_samples samples = {.pool = &scratch};
    TRY(dgi_sample_cell(coupling->model, coupling->media, cell, &samples));
    made->isotropic = samples.first->isotropic;
    made->rank = dgi_is_lossy_cell(coupling, cell) ? dgi_rank_of(coupling) : 0;
    made->sample_size = DGI_ALL_MIXING_NUMBERS + dgi_moduli_count(made->dimension, made->isotropic);
    NEW(pool, double, numbers, (int64_t)made->lifted.point_count * made->sample_size);
    made->samples = numbers;
    for (int q = 0; q < made->lifted.point_count; q++, numbers += made->sample_size) {
        dgi_find_mixing(dgi_sample(&samples, q), made->rank,
                        (double(*)[DGI_MIXING_NUMBERS])numbers);
        dgi_pack_moduli(dgi_sample(&samples, q), made->isotropic, 1,
                        numbers + DGI_ALL_MIXING_NUMBERS);
    }
    return DGE_OK;
}

static void take_constant(const dgi_material *terms, int rank, dgi_stretched_cell *made) {
    const int d = dgi_dimension(made->dimension);
    dgi_find_mixing(terms, rank, made->mixing);
    for (int j = 0; j < d; j++)
        for (int l = 0; l < d; l++) {
            for (int k = 0; k < d * d; k++)
                made->tractions[j][l][k / d][k % d] = dgi_modulus(terms, k % d, j, k / d, l);
            made->tractions[j][l][3][j] = 1;
        }
}

static dge_status add_cell(lifted_operator *self, dgi_lifter *lifter, int64_t cell) {
    const dgi_coupling *const coupling = lifter->coupling;
    const int d = dgi_dimension(self->space->mesh->dimension);
    GROW(POOL(&self->base), self->cells, self->count + 1);
    dgi_stretched_cell *const made = &self->cells[self->count++];
    const dgi_lifted_cell *const lifted = &made->lifted;
    TRY(dgi_lift_cell(lifter, POOL(&self->base), cell, &made->lifted));
    made->dimension = d;
    const int64_t of_points = (int64_t)lifted->point_count * __builtin_popcount(lifted->axes) * d;
    made->first_state = dgi_reserve_state(
        coupling->states, 1, &cell, (of_points + lifted->viscous_count) * LENGTH(self->forces[0]));
    made->first_viscous_state = made->first_state + of_points * LENGTH(self->forces[0]);
    made->first_force = self->force_count;
    self->force_count += lifted->column_count;
    if (dgi_cell_varies(coupling, cell))
        TRY(take_samples(POOL(&self->base), coupling, made));
    else
        take_constant(dgi_moduli_of(coupling, cell), dgi_rank_of(coupling), made);
    self->workspace_size = dgi_max(self->workspace_size, dgi_lifted_workspace(made));
    return DGE_OK;
}

dge_status dgi_lifted_operator(const dgi_coupling *coupling, dgi_operator *rest,
                               dgi_operator **result) {
    const dge_space *const space = coupling->space;
    NEW_HANDLE(CONTEXT(space), lifted_operator, self);
    TRY(dgi_hold(self, rest));
    self->space = space;
    self->rest = rest;
    SCRATCH(scratch, CONTEXT(space));
    dgi_lifter lifter = {coupling, coupling->pml, &scratch, .rule.pool = &scratch};
    for (int64_t i = 0; i < space->mesh->cell_count && coupling->pml != NULL; i++) {
        const int64_t cell = space->mesh->order[i];
        if (dgi_stretched_axes(coupling, cell) != 0 && !dgi_stretches_by_law(coupling, cell) &&
            dgi_owns_cell(space, dgi_whole_cell(space, cell)))
            TRY(add_cell(self, &lifter, cell));
    }
    ALLOCATE(POOL(&self->base), self->forces, self->force_count);
    self->base.sweep = run_sweep;
    COPY(self->base.name, rest->name, sizeof rest->name);
    const bool needed = coupling->pml != NULL && dgi_team_any(CONTEXT(space), self->count > 0);
    *result = dgi_retain(needed ? &self->base : rest);
    return DGE_OK;
}
