/* Local steps against leap-frog, each at its automatic step. The ideal gain is the ratio of the
 * products of a cell with its stiffness that the two take in the same time. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

enum { MOST_LEVELS = 32 };

typedef struct timing {
    dge_form *form;
    dge_integrator *integrator;
    double setup, step; /* in seconds */
} timing;

/* The problem's own mesh lies beside that of --mesh. */
static dge_status read_mesh(const problem *task, const settings *options, simulation *run) {
    const char *const file = options->mesh_file != NULL ? options->mesh_file : "";
    const char *const slash = strrchr(file, '/');
    char path[4096];
    (void)snprintf(path, sizeof path, "%.*s%s.msh", slash != NULL ? (int)(slash + 1 - file) : 0,
                   file, task->name);
    return dge_mesh_read(run->context, path, &run->mesh);
}

static dge_status create_body(const problem *task, const settings *options, simulation *run) {
    TRY(task->create_mesh != NULL
            ? task->create_mesh(run->context, task->dimension, options->size, &run->mesh)
            : read_mesh(task, options, run));
    double source[3] = {0};
    TRY(dge_mesh_get_cell(run->mesh, 0, NULL, source, NULL));
    TRY(dge_material_create_speeds(run->context, 1, sqrt(3), 1, &run->material));
    TRY(dge_signal_create_ricker(run->context, 0.2, 6, &run->signal));
    TRY(dge_model_create(run->mesh, &run->model));
    TRY(dge_model_set_material(run->model, NULL, run->material));
    TRY(dge_model_add_force(run->model, source, (double[]){0.3, -1, 0.2}, run->signal));
    TRY(task->create_space(run->mesh, options->degree, &run->space));
    return dge_space_get_unknown_count(run->space, &(int64_t){0});
}

static dge_status start(const simulation *run, const settings *options, dge_scheme scheme,
                        timing *self) {
    const double begun = now();
    TRY(dge_form_create(run->space, run->model, &self->form));
    TRY(dge_integrator_create(self->form, scheme, &self->integrator));
    TRY(dge_integrator_set_precision(self->integrator, options->precision));
    TRY(dge_integrator_start(self->integrator));
    self->setup = now() - begun;
    self->step = (double)INFINITY;
    return DGE_OK;
}

static dge_status time_steps(int steps, timing *self) {
    const double begun = now();
    for (int step = 0; step < steps; step++)
        TRY(dge_integrator_step(self->integrator));
    self->step = fmin(self->step, (now() - begun) / steps);
    return DGE_OK;
}

/* Prints the cells of each level, and gives the mean number of products that a cell takes. */
static dge_status print_levels(const simulation *run, dge_integrator *integrator, double *work) {
    const int64_t cells = dge_mesh_cell_count(run->mesh);
    int *const levels = calloc((size_t)cells, sizeof *levels), count = 0;
    const dge_status status =
        levels != NULL ? dge_integrator_get_levels(integrator, levels) : DGE_ERROR_MEMORY;
    long long sizes[MOST_LEVELS] = {0};
    for (int64_t cell = 0; cell < cells && status == DGE_OK; cell++) {
        sizes[levels[cell]]++;
        count = levels[cell] < count ? count : levels[cell] + 1;
        *work += ldexp(1, levels[cell]) / (double)cells;
    }
    free(levels);
    for (int level = 0; level < count; level++)
        printf("%s %lld", level == 0 ? "cells in each level:" : ",", sizes[level]);
    return status;
}

static dge_status compare(const problem *task, const settings *options, simulation *run,
                          timing *plain, timing *local) {
    TRY(create_body(task, options, run));
    TRY(start(run, options, DGE_SCHEME_LEAPFROG, plain));
    TRY(start(run, options, DGE_SCHEME_LEAPFROG_LOCAL, local));
    for (int repeat = 0; repeat < options->repeats; repeat++) {
        TRY(time_steps(options->steps, plain));
        TRY(time_steps(options->steps, local));
    }
    int64_t unknowns = 0;
    double work = 0;
    TRY(dge_space_get_unknown_count(run->space, &unknowns));
    printf("%-12s %9lld  ", task->name, (long long)unknowns);
    TRY(print_levels(run, local->integrator, &work));
    const double ratio = dge_integrator_step_length(local->integrator) /
                         dge_integrator_step_length(plain->integrator);
    const double gain = ratio * plain->step / local->step;
    printf("\n%-12s a step %.1f times as long; gain %.2f, or %.0f%% of the ideal %.2f; set-up %.2f "
           "s against %.2f s\n",
           "", ratio, gain, 100 * gain * work / ratio, ratio / work, local->setup, plain->setup);
    return DGE_OK;
}

dge_status measure_local_steps(const problem *task, const settings *options, simulation *run) {
    timing both[2] = {0};
    const dge_status status = compare(task, options, run, &both[0], &both[1]);
    for (int k = 0; k < 2; k++) {
        dge_integrator_destroy(both[k].integrator);
        dge_form_destroy(both[k].form);
    }
    return status;
}
