/* A static solve by multigrid, of a unit body that is fixed below and sheared on top, against an
 * explicit step on the same mesh. */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "bench.h"

static double processor_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

dge_status create_sheared_body(const problem *task, const settings *options, simulation *run) {
    const bool plane = task->dimension == 2;
    TRY(task->create_mesh(run->context, task->dimension, options->size, &run->mesh));
    TRY(dge_material_create_lame(run->context, 1, 1, 1, &run->material));
    TRY(dge_model_create(run->mesh, &run->model));
    TRY(dge_model_set_material(run->model, NULL, run->material));
    TRY(dge_model_set_fixed(run->model, plane ? "ymin" : "zmin", DGE_COMPONENT_ALL, NULL));
    dge_forcing *shear = NULL;
    TRY(dge_forcing_create_constant(run->context, task->dimension, (const double[]){1, 0, 0},
                                    run->signal, &shear));
    const dge_status status = dge_model_set_traction(run->model, plane ? "ymax" : "zmax", shear);
    dge_forcing_destroy(shear);
    TRY(status);
    TRY(task->create_space(run->mesh, options->degree, &run->space));
    return dge_form_create(run->space, run->model, &run->form);
}

static dge_status solve(const simulation *run, int64_t *iterations) {
    dge_solver *solver = NULL;
    dge_field *u = NULL;
    TRY(dge_solver_create(run->form, &solver));
    dge_status status = dge_field_create(run->space, DGE_QUANTITY_DISPLACEMENT, &u);
    if (status == DGE_OK)
        status = dge_solver_set_linear_solver(solver, DGE_LINEAR_SOLVER_ITERATIVE);
    if (status == DGE_OK)
        status = dge_solver_solve_static(solver, 0, u);
    *iterations = dge_solver_iteration_count(solver);
    dge_field_destroy(u);
    dge_solver_destroy(solver);
    return status;
}

static dge_status time_step(const settings *options, simulation *run, double *best) {
    TRY(dge_integrator_create(run->form, DGE_SCHEME_LEAPFROG, &run->integrator));
    TRY(dge_integrator_start(run->integrator));
    *best = (double)INFINITY;
    for (int repeat = 0; repeat < options->repeats; repeat++) {
        const double start = processor_seconds();
        for (int step = 0; step < options->steps; step++)
            TRY(dge_integrator_step(run->integrator));
        *best = fmin(*best, (processor_seconds() - start) / options->steps);
    }
    return DGE_OK;
}

dge_status measure_static(const problem *task, const settings *options, simulation *run) {
    const double start = processor_seconds();
    int64_t unknowns = 0, iterations = 0;
    TRY(create_sheared_body(task, options, run));
    TRY(solve(run, &iterations));
    const double seconds = processor_seconds() - start, bytes = peak_resident_bytes();
    double step = 0;
    TRY(time_step(options, run, &step));
    TRY(dge_space_get_unknown_count(run->space, &unknowns));
    printf("%-12s %9lld  %lld iterations; with the set-up %.2f s of CPU, or %.0f explicit steps; "
           "%.0f bytes for each unknown\n",
           task->name, (long long)unknowns, (long long)iterations, seconds, seconds / step,
           bytes / (double)unknowns);
    return DGE_OK;
}
