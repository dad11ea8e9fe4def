/* The set-up of a further shot, from its model to the end of its first step, less that step. */
#include <math.h>
#include <stdio.h>

#include "bench.h"

/* Without a name it is flat3d with a thin layer of cells. */
static const struct {
    const char *name;
    dge_scheme scheme;
    double scale; /* of the problem's size */
} trials[] = {{"flat3d", DGE_SCHEME_LEAPFROG, 1},     {"flat3d", DGE_SCHEME_AUTO, 1},
              {"flat2d", DGE_SCHEME_LEAPFROG, 1},     {"flat2d", DGE_SCHEME_AUTO, 1},
              {"busy3d", DGE_SCHEME_LEAPFROG, 1},     {"lossy3d", DGE_SCHEME_LEAPFROG, 1},
              {"graded3d", DGE_SCHEME_LEAPFROG, 1},   {"pml3d", DGE_SCHEME_LEAPFROG, 1},
              {"tetrahedra", DGE_SCHEME_LEAPFROG, 1}, {NULL, DGE_SCHEME_LEAPFROG_LOCAL, 1},
              {"flat2d", DGE_SCHEME_NEWMARK, 0.2},    {"flat2d", DGE_SCHEME_DG, 0.2}};

enum { PLANNED_STEPS = 1000, IMPLICIT_RATIO = 5 };

/* The top layer of cells keeps a tenth of its height. */
static dge_status squeeze(void *user, int64_t count, const double *points, const double *normals,
                          double time, double *moved) {
    (void)normals, (void)time;
    const double below = 1 - 1.0 / *(const int *)user;
    for (int64_t i = 0; i < 3 * count; i++)
        moved[i] = points[i] - (i % 3 == 2 ? 0.9 * fmax(0, points[i] - below) : 0);
    return DGE_OK;
}

static dge_status create_thin_top(dge_context *context, int dimension, int size, dge_mesh **mesh) {
    dge_mesh *box = NULL;
    TRY(find_problem("flat3d")->create_mesh(context, dimension, size, &box));
    const dge_status status = dge_mesh_transform(box, squeeze, &size, mesh);
    dge_mesh_destroy(box);
    return status;
}

static dge_status replace_source(simulation *run, double x) {
    dge_model *shot = NULL;
    TRY(dge_model_create_shot(run->model, &shot));
    dge_status status =
        dge_model_add_force(shot, (double[]){x, 0.52, 0.53}, (double[]){1, 2, 3}, run->signal);
    if (status == DGE_OK)
        status = dge_form_set_sources(run->form, shot);
    dge_model_destroy(shot);
    return status;
}

static void end_run(simulation *run) {
    dge_recorder_destroy(run->recorder);
    dge_integrator_destroy(run->integrator);
    run->recorder = NULL;
    run->integrator = NULL;
}

/* `stable` is leap-frog's step. */
static dge_status shoot(simulation *run, const settings *options, dge_scheme scheme, double stable,
                        double x) {
    TRY(replace_source(run, x));
    TRY(dge_integrator_create(run->form, scheme, &run->integrator));
    TRY(dge_integrator_set_end_time(run->integrator, PLANNED_STEPS * stable));
    if (dge_scheme_is_implicit(scheme))
        TRY(dge_integrator_set_step_length(run->integrator, IMPLICIT_RATIO * stable));
    else
        TRY(dge_integrator_set_precision(run->integrator, options->precision));
    TRY(dge_recorder_create(run->integrator, run->probe, DGE_QUANTITY_DISPLACEMENT, 0,
                            &run->recorder));
    return dge_integrator_step(run->integrator);
}

static dge_status measure_trial(const problem *task, const settings *options, dge_scheme scheme,
                                simulation *run) {
    TRY(create_simulation(task, options, run));
    const double stable = dge_integrator_step_length(run->integrator);
    double setup = (double)INFINITY, step = (double)INFINITY;
    if (run->probe == NULL)
        TRY(dge_probe_create(run->space, 1, (double[]){0.6, 0.4, 0.6}, &run->probe));
    end_run(run);
    TRY(shoot(run, options, scheme, stable, 0.5));
    for (int repeat = 0; repeat < options->repeats; repeat++) {
        end_run(run);
        const double start = now();
        TRY(shoot(run, options, scheme, stable, 0.45 + 0.1 * repeat / options->repeats));
        const double ready = now();
        for (int k = 0; k < options->steps; k++)
            TRY(dge_integrator_step(run->integrator));
        step = fmin(step, (now() - ready) / options->steps);
        setup = fmin(setup, ready - start);
    }
    printf("%-12s %-12s %-15s a further shot takes %.1f steps of %.3g ms to set up\n", "shots",
           task->name, dge_scheme_name(dge_integrator_scheme(run->integrator)), setup / step - 1,
           1e3 * step);
    return DGE_OK;
}

dge_status measure_shots(const problem *task, const settings *options, simulation *run) {
    (void)task;
    for (size_t k = 0; k < sizeof trials / sizeof *trials; k++) {
        problem own = *find_problem(trials[k].name != NULL ? trials[k].name : "flat3d");
        if (trials[k].name == NULL) {
            own.name = "thin top";
            own.create_mesh = create_thin_top;
        }
        settings scaled = *options;
        scaled.size = (int)fmax(8, own.size * trials[k].scale * options->size / 100);
        scaled.degree = own.degree;
        simulation trial = {.context = run->context};
        const dge_status status = measure_trial(&own, &scaled, trials[k].scheme, &trial);
        trial.context = NULL;
        destroy_simulation(&trial);
        TRY(status);
    }
    return DGE_OK;
}
