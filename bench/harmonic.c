/* One time-harmonic solve of a fixed body under a smooth force, with rho = lambda = mu = 1. */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "bench.h"

static const double OMEGA = 4;

static dge_status force_shape(void *user, int64_t count, const double *points,
                              const double *normals, double time, double *values) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < 2 * count; i += 2) {
        values[i] = -points[i + 1] * sin(OMEGA * M_PI * points[i]);
        values[i + 1] = points[i + 1] * cos(OMEGA * M_PI * points[i]);
    }
    return DGE_OK;
}

static dge_status create_form(const problem *task, const settings *options, simulation *run) {
    TRY(dge_material_create_lame(run->context, 1, 1, 1, &run->material));
    TRY(dge_model_create(run->mesh, &run->model));
    TRY(dge_model_set_material(run->model, NULL, run->material));
    TRY(dge_model_set_fixed(run->model, NULL, DGE_COMPONENT_ALL, NULL));
    dge_forcing *force = NULL;
    TRY(dge_forcing_create_shape(run->context, force_shape, NULL, NULL, &force));
    const dge_status status = dge_model_add_body_force(run->model, NULL, force);
    dge_forcing_destroy(force);
    TRY(status);
    TRY(task->create_space(run->mesh, options->degree, &run->space));
    return dge_form_create(run->space, run->model, &run->form);
}

static dge_status solve_twice(const problem *task, const simulation *run, clock_t start,
                              dge_solver *solver) {
    TRY(dge_solver_solve_harmonic(solver, OMEGA));
    const double first = now(), peak = peak_resident_bytes();
    const double processor = (double)(clock() - start) / CLOCKS_PER_SEC;
    TRY(dge_solver_solve_harmonic(solver, OMEGA / 2));
    printf("%-12s %10lld  assembly and solve in %.2f s (%.2f s of CPU) and %.0f MB; a further "
           "frequency in %.2f s\n",
           task->name, (long long)dge_solver_harmonic_unknown_count(solver), first - run->start,
           processor, 1e-6 * peak, now() - first);
    return DGE_OK;
}

dge_status measure_harmonic(const problem *task, const settings *options, simulation *run) {
    TRY(task->create_mesh(run->context, task->dimension, options->size, &run->mesh));
    run->start = now();
    const clock_t start = clock();
    TRY(create_form(task, options, run));
    dge_solver *solver = NULL;
    TRY(dge_solver_create(run->form, &solver));
    const dge_status status = solve_twice(task, run, start, solver);
    dge_solver_destroy(solver);
    return status;
}
