/* Time-DG: its split solver against UMFPACK on the whole Kronecker system in 2D, and its
 * matrix-free path in 3D. Each run has a process of its own, and counts its set-up. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"
#include "support/kronecker.h"

/* What a run leaves in shared memory. */
typedef struct outcome {
    int64_t unknowns, iterations;
    double norm; /* of the last displacement */
    double seconds, bytes;
} outcome;

/* A slab is an eighth of the source's period, and several explicit steps. */
static slabs plan_for(const problem *task, const settings *options) {
    const double length = 0.5 / options->size;
    return task->dimension == 2 ? (slabs){4, 10 * options->steps, 0, length}
                                : (slabs){3, options->steps, 0, length};
}

static dge_status create_damped_form(const problem *task, const settings *options,
                                     simulation *run) {
    const double source[] = {0.51, 0.52, 0.53}, force[] = {0.3, -1, 0.2};
    const double frequency = options->size / 4.0;
    TRY(dge_context_set_thread_count(run->context, options->threads));
    TRY(task->create_mesh(run->context, task->dimension, options->size, &run->mesh));
    TRY(dge_material_create_speeds(run->context, 1, sqrt(3), 1, &run->material));
    TRY(dge_material_set_damping(run->material, 0.5));
    TRY(dge_signal_create_ricker(run->context, frequency, 1.2 / frequency, &run->signal));
    TRY(dge_model_create(run->mesh, &run->model));
    TRY(dge_model_set_material(run->model, NULL, run->material));
    TRY(dge_model_add_force(run->model, source, force, run->signal));
    if (task->dimension == 3)
        TRY(dge_model_set_absorbing(run->model, NULL, NULL));
    TRY(task->create_space(run->mesh, options->degree, &run->space));
    return dge_form_create(run->space, run->model, &run->form);
}

static dge_status run_library(simulation *run, slabs plan, dge_field *u, outcome *result) {
    TRY(dge_integrator_create(run->form, DGE_SCHEME_DG, &run->integrator));
    TRY(dge_integrator_set_degree(run->integrator, plan.degree));
    TRY(dge_integrator_set_step_length(run->integrator, plan.length));
    TRY(dge_integrator_advance(run->integrator, plan.count * plan.length));
    result->iterations = dge_integrator_iteration_count(run->integrator);
    return dge_integrator_get_field(run->integrator, u);
}

static dge_status run_one(const problem *task, const settings *options, bool whole, simulation *run,
                          outcome *result) {
    const slabs plan = plan_for(task, options);
    dge_field *u = NULL, *v = NULL;
    TRY(create_damped_form(task, options, run));
    dge_status status = dge_field_create(run->space, DGE_QUANTITY_DISPLACEMENT, &u);
    if (status == DGE_OK)
        status = dge_field_create(run->space, DGE_QUANTITY_VELOCITY, &v);
    result->unknowns = dge_field_size(u);
    if (status == DGE_OK)
        status = whole ? advance_by_kronecker(run->form, result->unknowns, plan,
                                              dge_field_coefficients(u), dge_field_coefficients(v))
                       : run_library(run, plan, u, result);
    for (int64_t i = 0; i < result->unknowns; i++)
        result->norm = hypot(result->norm, dge_field_coefficients(u)[i]);
    dge_field_destroy(u);
    dge_field_destroy(v);
    return status;
}

static bool run_apart(const problem *task, const settings *options, bool whole, outcome *result) {
    fflush(stdout);
    const pid_t child = fork();
    if (child == 0) {
        simulation run = {0};
        dge_status status = dge_context_create(&run.context);
        if (status == DGE_OK)
            status = run_one(task, options, whole, &run, result);
        if (status != DGE_OK)
            fprintf(stderr, "%s: %s: %s\n", task->name, dge_status_text(status),
                    run.context != NULL ? dge_context_error(run.context) : "");
        destroy_simulation(&run);
        exit(status == DGE_OK ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    int status = 0;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0) {
        fprintf(stderr, "%s: the %s did not finish\n", task->name, whole ? "baseline" : "run");
        return false;
    }
    result->seconds = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                      1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
    result->bytes = 1024 * (double)usage.ru_maxrss;
    return true;
}

static bool compare(const problem *task, const settings *options, outcome *ours, outcome *whole) {
    const slabs plan = plan_for(task, options);
    if (!run_apart(task, options, false, ours))
        return false;
    printf("%-12s %10lld  %d slabs of degree %d: %.1f s of CPU, %.0f MB, %lld iterations\n",
           task->name, (long long)ours->unknowns, plan.count, plan.degree, ours->seconds,
           1e-6 * ours->bytes, (long long)ours->iterations);
    if (task->dimension == 3)
        return true;
    if (!run_apart(task, options, true, whole))
        return false;
    printf("%-12s %.3f of the time (%.1f s) and %.3f of the memory (%.0f MB) of the Kronecker "
           "system; norms differ by %.0e\n",
           "", ours->seconds / whole->seconds, whole->seconds, ours->bytes / whole->bytes,
           1e-6 * whole->bytes, fabs(ours->norm / whole->norm - 1));
    return true;
}

dge_status measure_slabs(const problem *task, const settings *options, simulation *run) {
    (void)run;
    outcome *const results =
        mmap(NULL, 2 * sizeof *results, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (results == MAP_FAILED)
        return DGE_ERROR_MEMORY;
    const bool passed = compare(task, options, &results[0], &results[1]);
    munmap(results, 2 * sizeof *results);
    return passed ? DGE_OK : DGE_ERROR_NUMERIC;
}
