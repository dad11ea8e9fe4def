/* Runs the spectral kernel over a space's schedule. */
#include "kernels/spectral.h"

#include <omp.h>

#include "kernels/batches.h"
#include "kernels/face_batches.h"
#include "kernels/law.h"
#include "linalg/vector.h"
#include "space/part.h"

typedef struct spectral_operator {
    dgi_operator base;
    const dge_space *space;
    dgi_units units;
    dgi_cell_pass volume;
    dgi_face_pass weak;
    dgi_spectral_kernel *cells;
    dgi_face_kernel *faces;
    int64_t workspace_size; /* for one thread */
    dgi_lanes *workspace;
} spectral_operator;

/* Returns false if an update met a number that is not finite. */
typedef bool task_runner(const spectral_operator *self, const dgi_sweep *sweep, int64_t first,
                         int64_t end, dgi_lanes *workspace);

static bool run_faces(const spectral_operator *self, const dgi_sweep *sweep, int64_t first,
                      int64_t end, dgi_lanes *workspace) {
    for (int64_t b = first; b < end; b++)
        self->faces(&self->weak.batches[b], sweep,
                    b + 1 < end ? &self->weak.plans[b + 1] : &(dgi_ahead){0}, workspace);
    return true;
}

/* The first streams are the next batch's tables, and the rest this one's factors. */
static void ask_for_factors(const dgi_update *update, bool single, int64_t first, int64_t end,
                            dgi_ahead *ahead) {
    const int64_t size = (int64_t)dgi_real_size(single);
    for (int k = 0; k < DGI_MAX_UPDATE_FACTORS && update->factors[k] != NULL; k++) {
        ahead->from[2 + k] = (const char *)update->factors[k] + first * size;
        ahead->bytes[2 + k] = (end - first) * size;
    }
}

static bool run_cells(const spectral_operator *self, const dgi_sweep *sweep, int64_t first,
                      int64_t end, dgi_lanes *workspace) {
    const int64_t *const starts = self->volume.node_starts;
    const int width =
        sweep->update != NULL && sweep->update->by_unknown ? self->space->mesh->dimension : 1;
    bool finite = true;
    for (int64_t b = first; b < end; b++) {
        dgi_ahead ahead = b + 1 < end ? self->volume.plans[b + 1] : (dgi_ahead){0};
        if (sweep->update != NULL)
            ask_for_factors(sweep->update, self->base.single, width * starts[b],
                            width * starts[b + 1], &ahead);
        ahead.with_memory = b + 1 < end && self->volume.batches[b + 1].law->gather[0] != NULL;
        self->cells(&self->volume.batches[b], sweep, &ahead, workspace);
        if (sweep->update != NULL)
            finite &=
                sweep->update->run(sweep, self->space->mesh->dimension, starts[b], starts[b + 1]);
    }
    return finite;
}

/* Every thread of the team calls this. */
static bool run_schedule(const spectral_operator *self, const dgi_sweep *sweep,
                         const dgi_schedule *schedule, task_runner *run) {
    dgi_lanes *const workspace = self->workspace + omp_get_thread_num() * self->workspace_size;
    const int64_t *const starts = schedule->task_starts;
    bool finite = true;
    for (int64_t phase = 0; phase < schedule->phase_count; phase++) {
        if (phase == schedule->early_phase_count)
            dgi_threads_await_ghosts(self->space->part);
#pragma omp for schedule(dynamic)
        for (int64_t task = schedule->phase_starts[phase]; task < schedule->phase_starts[phase + 1];
             task++)
            finite = run(self, sweep, starts[task], starts[task + 1], workspace) && finite;
    }
    return finite;
}

/* The faces go first, since the cells update u as they go. */
static dge_status run_sweep(dgi_operator *base, dgi_sweep *sweep) {
    spectral_operator *const self = (spectral_operator *)base;
    const dgi_schedule *const schedule = &self->volume.schedule;
    const int threads = (int)dgi_min(dgi_threads_for(CONTEXT(base), dgi_unknown_count(self->space)),
                                     self->space->schedule.phase_starts[1]);
    GROW(POOL(base), self->workspace, threads * self->workspace_size);
    dgi_sweep in_units = *sweep;
    dgi_stretch_step stretch;
    in_units.scale *= self->units.stiffness;
    if (sweep->stretch != NULL) {
        stretch = *sweep->stretch;
        stretch.lag /= self->units.time;
        stretch.dt /= self->units.time;
        in_units.stretch = &stretch;
    }
    bool finite = true;
#pragma omp parallel num_threads(threads) reduction(&& : finite)
    {
        const unsigned mode = dgi_flush_subnormals();
        run_schedule(self, &in_units, &self->weak.schedule, run_faces);
        finite = run_schedule(self, &in_units, schedule, run_cells);
        dgi_restore_subnormals(mode);
    }
    sweep->finite = finite;
    return DGE_OK;
}

dge_status dgi_spectral_operator(dge_space *space, const dgi_coupling *coupling,
                                 const dgi_units *units, dgi_operator **result) {
    dge_context *const context = CONTEXT(space);
    NEW_HANDLE(context, spectral_operator, self);
    dgi_pool *const pool = POOL(&self->base);
    TRY(dgi_hold(self, space));
    dgi_spectral_line *lines = NULL;
    TRY(dgi_spectral_lines(pool, space, units->single, &lines));
    if (coupling->term == 0)
        TRY(dgi_cell_batches(pool, coupling, units, lines, &self->volume));
    if (coupling->penalties != NULL)
        TRY(dgi_face_batches(pool, coupling, units, lines, &self->weak));
    self->space = space;
    self->units = *units;
    self->base.single = units->single;
    self->cells = DGI_REAL_CHOOSE(context, units->single, dgi_spectral_cells);
    self->faces = DGI_REAL_CHOOSE(context, units->single, dgi_spectral_faces);
    self->workspace_size = self->weak.schedule.batch_count > 0 ? DGI_FACE_WORKSPACE : 0;
    for (int64_t b = 0; b < self->volume.schedule.batch_count; b++)
        self->workspace_size = dgi_max(
            self->workspace_size, dgi_spectral_workspace(self->volume.batches[b].line->nodes.count,
                                                         self->volume.batches[b].law->field_count));
    self->base.sweep = run_sweep;
    dgi_operator_name(&self->base, "spectral");
    *result = dgi_retain(self);
    return DGE_OK;
}
