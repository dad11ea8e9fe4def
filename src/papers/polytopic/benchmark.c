/* The meshes and the problem of section 6.1. */
#include "papers/polytopic/polytopic.h"

enum { SEED = 1, SMOOTHING = 40 };

const char *const grid_names[GRID_COUNT] = {"regular", "distorted"};

static manufactured in_square = {
    .dimension = 2,
    .rho = 1,
    .lambda = 1,
    .mu = 1,
    .omega = M_SQRT2 * M_PI,
    .factors = {{SINE_SQUARED(-1), SINE(1, 2)}, {SINE(1, 2), SINE_SQUARED(1)}}};

static manufactured in_cube = {.dimension = 3,
                               .rho = 1,
                               .lambda = 1,
                               .mu = 1,
                               .omega = M_SQRT2 * M_PI,
                               .factors = {{SINE(-1, 1), SINE(1, 1), SINE(1, 1)},
                                           {SINE(2, 1), SINE(1, 1), SINE(1, 1)},
                                           {SINE(0.5, 1), SINE(1, 1), SINE(1, 1)}}};

/* Stretches and squeezes the cells along the diagonal, and leaves the boundary alone. */
static dge_status distort(void *user, int64_t count, const double *points, const double *normals,
                          double time, double *values) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < 2 * count; i += 2) {
        const double shift = 0.1 * sin(2 * M_PI * points[i]) * sin(2 * M_PI * points[i + 1]);
        values[i] = points[i] + shift;
        values[i + 1] = points[i + 1] + shift;
    }
    return DGE_OK;
}

dge_status create_grid(study *owner, int dimension, grid kind, int cells, dge_mesh **mesh) {
    TRY(dge_mesh_create_voronoi(owner->context, dimension, (const double[]){0, 0, 0},
                                (const double[]){1, 1, 1}, cells, SEED, SMOOTHING, mesh));
    HOLD(owner, mesh, *mesh);
    if (kind == GRID_DISTORTED) {
        TRY(dge_mesh_transform(*mesh, distort, NULL, mesh));
        HOLD(owner, mesh, *mesh);
    }
    return DGE_OK;
}

static manufactured *solution_on(const dge_mesh *mesh) {
    return dge_mesh_dimension(mesh) == 2 ? &in_square : &in_cube;
}

dge_status find_benchmark_step(study *owner, dge_mesh *mesh, const method *how, double *step) {
    const int64_t held = owner->held_count;
    trial run;
    TRY(trial_create(owner, solution_on(mesh), mesh, how, &run));
    TRY(dge_form_find_stable_step(run.form, step));
    study_release(owner, held);
    return DGE_OK;
}

dge_status run_benchmark(study *owner, dge_mesh *mesh, const method *how, double step, double end,
                         benchmark *result) {
    const int64_t held = owner->held_count;
    trial run;
    TRY(trial_create(owner, solution_on(mesh), mesh, how, &run));
    TRY(trial_start(&run, DGE_SCHEME_LEAPFROG, step, end));
    TRY(trial_advance(&run, end));
    TRY(trial_measure(&run, &result->l2, &result->energy));
    if (dge_mesh_dimension(mesh) == 3) {
        TRY(trial_project(&run, end));
        TRY(trial_measure(&run, NULL, &result->projection));
    }
    result->unknowns = run.unknowns;
    study_release(owner, held);
    return DGE_OK;
}

dge_status open_convergence(study *owner, double end, sheet *errors) {
    return sheet_open(owner, "errors", job_format(owner->job, "Errors at t = %g", end),
                      COLUMNS({"grid", COLUMN_LABEL}, {"p", COLUMN_KEY}, {"cells", COLUMN_PLAIN},
                              {"h", COLUMN_SIZE}, {"energy", COLUMN_SCIENTIFIC},
                              {"energy_rate", COLUMN_RATE}, {"l2", COLUMN_SCIENTIFIC},
                              {"l2_rate", COLUMN_RATE}),
                      errors);
}
