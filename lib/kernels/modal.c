/* Runs the modal kernel over a space's tasks. */
#include <omp.h>

#include "kernels/modal_plan.h"
#include "linalg/vector.h"
#include "space/part.h"

typedef struct modal_operator {
    dgi_operator base;
    const dge_space *space;
    dgi_modal_plan plan;
    dgi_modal_kernel *steps;
    double *workspace;
} modal_operator;

/* Updates the cells that other tasks had to read first. */
static bool update_rim(const modal_operator *self, const dgi_sweep *sweep, int64_t task) {
    const int d = self->space->mesh->dimension;
    bool finite = true;
    for (int64_t k = self->plan.task_starts[task]; k < self->plan.task_starts[task + 1]; k++) {
        const dgi_modal_step *const step = &self->plan.steps[k];
        if (step->action == DGI_CLOSE && !step->owned[0])
            finite &= sweep->update->run(sweep, d, step->node,
                                         step->node + dgi_mode_count(d, step->degrees[0]));
    }
    return finite;
}

static dge_status run_sweep(dgi_operator *base, dgi_sweep *sweep) {
    modal_operator *const self = (modal_operator *)base;
    const dgi_modal_plan *const plan = &self->plan;
    const dgi_schedule *const schedule = &self->space->schedule;
    const int64_t tasks = schedule->task_count;
    const int64_t rims = sweep->update != NULL ? tasks : 0;
    const int64_t per_thread = plan->slot_count * plan->slot_size;
    const int threads =
        (int)dgi_min(dgi_threads_for(CONTEXT(base), dgi_unknown_count(self->space)), tasks);
    GROW(POOL(base), self->workspace, threads * per_thread);
    bool finite = true;
#pragma omp parallel num_threads(threads) reduction(&& : finite)
    {
        const unsigned mode = dgi_flush_subnormals();
        double *const workspace = self->workspace + omp_get_thread_num() * per_thread;
        for (int64_t phase = 0; phase < schedule->phase_count; phase++) {
            if (phase == schedule->early_phase_count)
                dgi_threads_await_ghosts(self->space->part);
#pragma omp for schedule(dynamic)
            for (int64_t task = schedule->phase_starts[phase];
                 task < schedule->phase_starts[phase + 1]; task++)
                finite = self->steps(plan->steps + plan->task_starts[task],
                                     plan->steps + plan->task_starts[task + 1], sweep, workspace,
                                     plan->slot_size) &&
                         finite;
        }
#pragma omp for nowait
        for (int64_t task = 0; task < rims; task++)
            finite = update_rim(self, sweep, task) && finite;
        dgi_restore_subnormals(mode);
    }
    sweep->finite = finite;
    return DGE_OK;
}

dge_status dgi_modal_operator(dge_space *space, const dgi_coupling *coupling, bool *faces,
                              dgi_operator **result) {
    dge_context *const context = CONTEXT(space);
    NEW_HANDLE(context, modal_operator, self);
    TRY(dgi_hold(self, space));
    TRY(dgi_modal_plan_create(POOL(&self->base), coupling, faces, &self->plan));
    self->space = space;
    self->steps = space->mesh->dimension == 2 ? DGI_SIMD_CHOOSE(context, dgi_modal_steps_2d)
                                              : DGI_SIMD_CHOOSE(context, dgi_modal_steps_3d);
    self->base.sweep = run_sweep;
    dgi_operator_name(&self->base, "modal");
    *result = dgi_retain(self);
    return DGE_OK;
}
