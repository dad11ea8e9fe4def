/* Runs the spectral kernel over a space's schedule. */
#include "kernels/spectral.h"

#include <omp.h>

#include "kernels/batches.h"
#include "linalg/vector.h"

typedef struct spectral_operator {
    dgi_operator base;
    const dge_space *space;
    dgi_spectral_batch *batches;
    dgi_spectral_kernel *cells;
    dgi_update_kernel *update;
    int64_t workspace_size; /* for one thread */
    dgi_lanes *workspace;
} spectral_operator;

static dgi_ahead look_ahead(const spectral_operator *self, const dgi_sweep *sweep, int64_t b) {
    const dgi_spectral_batch *const batch = &self->batches[b];
    const int64_t d = batch->dimension, first = self->space->batch_starts[b];
    const int64_t bytes = (self->space->batch_starts[b + 1] - first) * (int64_t)sizeof(double);
    const int64_t points =
        dgi_list_size(&self->space->cell_nodes, *self->space->schedule.batches[b]);
    return (dgi_ahead){{(const char *)(sweep->u + first * d),
                        (const char *)(sweep->sum + first * d), (const char *)batch->offsets,
                        (const char *)batch->geometry,
                        sweep->update != NULL ? (const char *)(sweep->update->gain + first) : NULL},
                       {bytes * d, bytes * d, points * (int64_t)sizeof *batch->offsets,
                        (const char *)(batch->material + 2) - (const char *)batch->geometry,
                        sweep->update != NULL ? bytes : 0}};
}

static bool run_task(const spectral_operator *self, const dgi_sweep *sweep, int64_t task,
                     dgi_lanes *workspace) {
    const dge_space *const space = self->space;
    const int64_t end = space->schedule.task_starts[task + 1];
    bool finite = true;
    for (int64_t b = space->schedule.task_starts[task]; b < end; b++) {
        const dgi_ahead ahead = b + 1 < end ? look_ahead(self, sweep, b + 1) : (dgi_ahead){0};
        self->cells(&self->batches[b], sweep, &ahead, workspace);
        if (sweep->update != NULL)
            finite &= self->update(sweep, space->mesh->dimension, space->batch_starts[b],
                                   space->batch_starts[b + 1]);
    }
    return finite;
}

static dge_status run_sweep(dgi_operator *base, dgi_sweep *sweep) {
    spectral_operator *const self = (spectral_operator *)base;
    const dgi_schedule *const schedule = &self->space->schedule;
    const int threads = (int)dgi_min(dgi_threads_for(CONTEXT(base), dgi_unknown_count(self->space)),
                                     schedule->phase_starts[1]);
    GROW(POOL(base), self->workspace, threads * self->workspace_size);
    bool finite = true;
#pragma omp parallel num_threads(threads) reduction(&& : finite)
    {
        const unsigned mode = dgi_flush_subnormals();
        dgi_lanes *const workspace = self->workspace + omp_get_thread_num() * self->workspace_size;
        for (int64_t phase = 0; phase < schedule->phase_count; phase++) {
#pragma omp for schedule(dynamic)
            for (int64_t task = schedule->phase_starts[phase];
                 task < schedule->phase_starts[phase + 1]; task++)
                finite = run_task(self, sweep, task, workspace) && finite;
        }
        dgi_restore_subnormals(mode);
    }
    sweep->finite = finite;
    return DGE_OK;
}

dge_status dgi_spectral_operator(dge_space *space, const dge_model *model, dgi_operator **result) {
    dge_context *const context = CONTEXT(space);
    NEW_HANDLE(context, spectral_operator, self);
    TRY(dgi_hold(self, space));
    TRY(dgi_spectral_batches(POOL(&self->base), space, model, &self->batches));
    self->space = space;
    self->cells = DGI_SIMD_CHOOSE(context, dgi_spectral_cells);
    self->update = DGI_SIMD_CHOOSE(context, dgi_update_nodes);
    for (int64_t b = 0; b < space->schedule.batch_count; b++)
        self->workspace_size = dgi_max(self->workspace_size,
                                       dgi_spectral_workspace(self->batches[b].line->nodes.count));
    self->base.sweep = run_sweep;
    dgi_operator_name(&self->base, "spectral");
    *result = dgi_retain(self);
    return DGE_OK;
}
