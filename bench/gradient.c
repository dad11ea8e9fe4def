/* What a gradient by cell costs, in forward runs: with all the memory that it wants, and with a
 * tenth of that. Both take the processor's time, from a prepared form until their handles are
 * destroyed. The first gradient also pays for fresh pages of memory, which the later ones use
 * again. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "bench.h"

enum { RECEIVERS = 20, STEPS_PER_TIMING = 100 };

typedef struct shot {
    const simulation *shared;
    dge_probe *probe;
    dge_scheme scheme;
    double step, end, *derivatives;
    double memory; /* 0 for the forward run alone */

    dge_integrator *integrator;
    dge_recorder *recorder;
    dge_gradient *gradient;
    double unlimited;
    int64_t repeated_steps;
} shot;

static dge_status shoot(shot *self) {
    TRY(dge_integrator_create(self->shared->form, self->scheme, &self->integrator));
    TRY(dge_integrator_set_end_time(self->integrator, self->end));
    TRY(dge_integrator_set_step_length(self->integrator, self->step));
    TRY(dge_recorder_create(self->integrator, self->probe, DGE_QUANTITY_VELOCITY, 0,
                            &self->recorder));
    if (self->memory == 0)
        return dge_integrator_advance(self->integrator, self->end);
    TRY(dge_gradient_create(self->integrator, &self->gradient));
    TRY(dge_gradient_set_memory(self->gradient, self->memory));
    TRY(dge_integrator_advance(self->integrator, self->end));
    TRY(dge_gradient_set_adjoint_source(self->gradient, self->recorder,
                                        dge_recorder_values(self->recorder)));
    TRY(dge_gradient_find_cells(
        self->gradient, DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS, self->derivatives));
    return dge_gradient_get_memory(self->gradient, &(double){0}, &self->unlimited,
                                   &self->repeated_steps);
}

static dge_status time_shot(shot *self, double memory, double *best) {
    const clock_t start = clock();
    self->memory = memory;
    const dge_status status = shoot(self);
    dge_gradient_destroy(self->gradient);
    dge_recorder_destroy(self->recorder);
    dge_integrator_destroy(self->integrator);
    self->gradient = NULL, self->recorder = NULL, self->integrator = NULL;
    *best = fmin(*best, (double)(clock() - start) / CLOCKS_PER_SEC);
    return status;
}

/* Gives the best of gradients that take turns with forward runs, over the best of those. */
static dge_status alternate(const settings *options, shot *self, double memory, double *forward,
                            double *cost) {
    double gradient = *forward = (double)INFINITY;
    for (int repeat = 0; repeat < options->repeats; repeat++) {
        TRY(time_shot(self, 0, forward));
        TRY(time_shot(self, memory, &gradient));
    }
    *cost = gradient / *forward;
    return DGE_OK;
}

static dge_status compare(const problem *task, const settings *options, shot *self) {
    double first = (double)INFINITY, forward[2], whole = 0, tenth = 0;
    TRY(time_shot(self, (double)INFINITY, &first));
    TRY(alternate(options, self, (double)INFINITY, &forward[0], &whole));
    TRY(alternate(options, self, self->unlimited / 10, &forward[1], &tenth));
    int64_t unknowns = 0;
    TRY(dge_space_get_unknown_count(self->shared->space, &unknowns));
    printf(
        "%-12s %9lld  %-9s a run takes %.2f s; a gradient %.2f runs in %.2f GB (the first %.2f), "
        "and %.2f in a tenth, which repeats %.2f of the steps\n",
        task->name, (long long)unknowns, dge_scheme_name(self->scheme), forward[0], whole,
        1e-9 * self->unlimited, first / forward[0], tenth,
        (double)self->repeated_steps * self->step / self->end);
    return DGE_OK;
}

dge_status measure_gradient(const problem *task, const settings *options, simulation *run) {
    TRY(create_simulation(task, options, run));
    shot self = {run, .step = 0.95 * dge_integrator_step_length(run->integrator)};
    self.end = STEPS_PER_TIMING * options->steps * self.step;
    double points[3 * RECEIVERS];
    for (int i = 0; i < task->dimension * RECEIVERS; i++)
        points[i] = 0.35 + 0.3 * fmod(i * i * 0.618034, 1);
    self.derivatives = calloc((size_t)dge_mesh_cell_count(run->mesh), 3 * sizeof(double));
    dge_status status = self.derivatives != NULL
                            ? dge_probe_create(run->space, RECEIVERS, points, &self.probe)
                            : DGE_ERROR_MEMORY;
    for (; self.scheme <= DGE_SCHEME_LEAPFROG4 && status == DGE_OK; self.scheme++)
        status = compare(task, options, &self);
    dge_probe_destroy(self.probe);
    free(self.derivatives);
    return status;
}
