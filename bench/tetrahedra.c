/* What a seismogram that is good to 1% costs on a mesher's tetrahedra, against a box of hexahedra.
 * A point force acts in a full space, and the run ends before the walls are heard. */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "bench.h"

enum { ROWS = 131, STATIONS = 2, BOX_DEGREE = 4, MOST_TRIES = 6 };
static const double TARGET = 0.01, INTERVAL = 0.004, FREQUENCY = 8, DELAY = 0.15;
static const double RHO = 2000, VP = 3200, VS = 1847.5;
static const double FORCE[3] = {0.6, 0, 0.8};
static const double PLACES[STATIONS][3] = {{300, 200, 250}, {110, 340, 40}};

typedef struct outcome {
    double step, misfit, seconds;
    int64_t unknowns;
} outcome;

/* The wavelet that left the source a time `lag` before t, and the integral of lag times that. */
typedef struct arrival {
    double wavelet, moment;
} arrival;

static arrival arrive(double t, double lag) {
    const double rate = pow(M_PI * FREQUENCY, 2), s = t - DELAY - lag, bell = exp(-rate * s * s);
    return (arrival){(1 - 2 * rate * s * s) * bell, (0.5 / rate - lag * s) * bell};
}

/* Stokes's solution: the near field, the P wave and the S wave. */
static double find_displacement(const double x[3], int axis, double t) {
    const double r = hypot(hypot(x[0], x[1]), x[2]);
    const double radial = (x[0] * FORCE[0] + x[1] * FORCE[1] + x[2] * FORCE[2]) * x[axis] / (r * r);
    const arrival p = arrive(t, r / VP), s = arrive(t, r / VS);
    return ((3 * radial - FORCE[axis]) * (s.moment - p.moment) / (r * r) +
            radial * p.wavelet / (VP * VP) + (FORCE[axis] - radial) * s.wavelet / (VS * VS)) /
           (4 * M_PI * RHO * r);
}

/* The largest error over the peak, at the worse station. */
static double find_misfit(const double *values) {
    double misfit = 0;
    for (int station = 0; station < STATIONS; station++) {
        double error = 0, peak = 0;
        for (int row = 0; row < ROWS; row++)
            for (int axis = 0; axis < 3; axis++) {
                const double wanted = find_displacement(PLACES[station], axis, row * INTERVAL);
                error = fmax(error, fabs(values[(row * STATIONS + station) * 3 + axis] - wanted));
                peak = fmax(peak, fabs(wanted));
            }
        misfit = fmax(misfit, error / peak);
    }
    return misfit;
}

/* A NULL file stands for the box. */
static dge_status create_mesh(dge_context *context, const char *file, int64_t size,
                              dge_mesh **mesh) {
    const double from[] = {-750, -750, -750}, to[] = {1050, 1050, 1050};
    if (file == NULL)
        return dge_mesh_create_box(context, 3, from, to, (int64_t[]){size, size, size},
                                   DGE_BOX_TENSOR, mesh);
    dge_mesh *tetrahedra = NULL, *hexahedra = NULL;
    dge_status status = dge_mesh_read(context, file, &tetrahedra);
    if (status == DGE_OK)
        status = dge_mesh_split(tetrahedra, &hexahedra);
    if (status == DGE_OK)
        status = dge_mesh_smooth(hexahedra, mesh);
    dge_mesh_destroy(tetrahedra);
    dge_mesh_destroy(hexahedra);
    return status;
}

static dge_status shake(dge_context *context, int degree, simulation *run, outcome *result) {
    TRY(dge_material_create_speeds(context, RHO, VP, VS, &run->material));
    TRY(dge_signal_create_ricker(context, FREQUENCY, DELAY, &run->signal));
    TRY(dge_model_create(run->mesh, &run->model));
    TRY(dge_model_set_material(run->model, NULL, run->material));
    TRY(dge_model_set_absorbing(run->model, NULL, NULL));
    TRY(dge_model_add_force(run->model, (double[3]){0}, FORCE, run->signal));
    TRY(dge_space_create(run->mesh, DGE_FAMILY_SPECTRAL, degree, &run->space));
    TRY(dge_form_create(run->space, run->model, &run->form));
    TRY(dge_integrator_create(run->form, DGE_SCHEME_LEAPFROG, &run->integrator));
    TRY(dge_integrator_set_step_length(run->integrator, result->step));
    dge_probe *probe = NULL;
    TRY(dge_probe_create(run->space, STATIONS, (const double *)PLACES, &probe));
    const dge_status status = dge_recorder_create(run->integrator, probe, DGE_QUANTITY_DISPLACEMENT,
                                                  INTERVAL, &run->recorder);
    dge_probe_destroy(probe);
    TRY(status);
    TRY(dge_integrator_advance(run->integrator, (ROWS - 1) * INTERVAL));
    result->step = dge_integrator_step_length(run->integrator);
    result->misfit = find_misfit(dge_recorder_values(run->recorder));
    return dge_space_get_unknown_count(run->space, &result->unknowns);
}

/* A step of 0 in `result` is automatic. The time is the processor's, and includes the set-up. */
static dge_status record(dge_context *context, const char *file, int size, int degree,
                         outcome *result) {
    const clock_t start = clock();
    simulation run = {0};
    dge_status status = create_mesh(context, file, size, &run.mesh);
    if (status == DGE_OK)
        status = shake(context, degree, &run, result);
    result->seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    destroy_simulation(&run);
    return status;
}

static void print_outcome(const problem *task, const char *cells, const outcome *result) {
    printf("%-12s %9lld  %-16s misfit %.2f%% with the step %.5f, in %.1f s\n", task->name,
           (long long)result->unknowns, cells, 100 * result->misfit, result->step, result->seconds);
}

/* The box's error is mostly that of its step, so it shortens that while it helps. */
dge_status measure_tetrahedra(const problem *task, const settings *options, simulation *run) {
    outcome tetrahedra = {0}, box = {0};
    if (options->tetrahedra_file == NULL) {
        printf("%-12s is left out, as it needs --tetrahedra\n", task->name);
        return DGE_OK;
    }
    TRY(record(run->context, options->tetrahedra_file, 0, options->degree, &tetrahedra));
    print_outcome(task, "tetrahedra", &tetrahedra);
    for (int attempt = 0; attempt < MOST_TRIES; attempt++) {
        const double before = attempt > 0 ? box.misfit : (double)INFINITY;
        box.step *= attempt > 0 ? fmax(0.7, 0.97 * sqrt(TARGET / before)) : 0;
        TRY(record(run->context, NULL, options->size, BOX_DEGREE, &box));
        print_outcome(task, "box", &box);
        if (box.misfit <= TARGET || box.misfit > 0.99 * before)
            break;
    }
    printf("%-12s the tetrahedra take %.1f times as long as the box%s\n", task->name,
           tetrahedra.seconds / box.seconds,
           fmax(tetrahedra.misfit, box.misfit) > TARGET ? ", but a misfit is over 1%" : "");
    return DGE_OK;
}
