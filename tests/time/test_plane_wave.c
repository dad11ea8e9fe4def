/* Plane waves in time, against closed forms and against larger boxes. */
#include "support/ground.h"

enum { POINTS = 3, ROWS = 81 };

static const double LEVEL = -3, DELAY = 7.5, SAMPLE = 0.25, END = 20;

/* Two lie in the cells beside a side, and one also beside the bottom. */
static const double places[POINTS][3] = {{0, 0, 0}, {1.9, -1.7, -0.6}, {-1.6, 1.8, -3.8}};
static const double motion[3] = {1, 0.4, -0.7};

static void shrink_to(int dimension, const double wide[3], double *point) {
    point[0] = wide[0];
    point[1] = wide[1];
    point[dimension - 1] = wide[2];
}

static site shaken_site(ground choices) {
    const site made = make_site(choices);
    double vector[3];
    shrink_to(made.dimension, motion, vector);
    OK(dge_model_add_plane_wave(made.model, LEVEL, vector, make_ricker(SITE_FREQUENCY, DELAY)));
    return made;
}

static dge_recorder *record_at_places(const site *made, dge_integrator *run) {
    double points[3 * POINTS];
    for (int64_t i = 0; i < POINTS; i++)
        shrink_to(made->dimension, places[i], points + i * made->dimension);
    OK(dge_integrator_set_end_time(run, END));
    return make_recorder(run, make_probe(made->space, POINTS, points), DGE_QUANTITY_DISPLACEMENT,
                         SAMPLE);
}

static const double *record(const site *made, dge_form *form, dge_scheme scheme, double step) {
    dge_integrator *const run = make_integrator(form, scheme, step);
    dge_recorder *const rows = record_at_places(made, run);
    OK(dge_integrator_advance(run, END));
    assert_int_equal(dge_recorder_row_count(rows), ROWS);
    return dge_recorder_values(rows);
}

static const double *leap(const site *made) {
    return record(made, make_form(made->space, made->model), DGE_SCHEME_LEAPFROG, 0.02);
}

static const double *closed_form(int d, bool lossy) {
    double *const wanted = temporary_array(ROWS * POINTS * d, sizeof *wanted), vector[3];
    shrink_to(d, motion, vector);
    for (int i = 0; i < ROWS * POINTS * d; i++) {
        const int row = i / (POINTS * d), c = i % d;
        wanted[i] = vector[c] * layer_motion(lossy, c == d - 1, LEVEL, places[i / d % POINTS][2],
                                             SAMPLE * row - DELAY);
    }
    return wanted;
}

static double error_of(ground choices, dge_flux flux, dge_scheme scheme, double step) {
    const site made = shaken_site(choices);
    dge_form *const form = make_form(made.space, made.model);
    OK(dge_form_set_flux(form, flux));
    return misfit(ROWS * POINTS * made.dimension, record(&made, form, scheme, step),
                  closed_form(made.dimension, choices.lossy));
}

static bool is_nowhere(const double *x) {
    return false;
}

static void a_half_space_doubles_the_wave(void **state) {
    for (ground_sides sides = DASHPOTS; sides <= LAYERS_ON_DASHPOTS; sides++) {
        const site made = shaken_site((ground){.sides = sides, .is_soil = is_nowhere});
        const double *const got = leap(&made);
        for (int64_t row = 0; row < ROWS; row++)
            for (int64_t c = 0; c < 2; c++) {
                const double time = SAMPLE * (double)row - DELAY + LEVEL / (c == 0 ? 2 : 3.5);
                const double square = pow(M_PI * SITE_FREQUENCY * time, 2);
                assert_near(got[2 * POINTS * row + c],
                            2 * motion[2 * c] * (1 - 2 * square) * exp(-square), 1e-3);
            }
    }
    assert_string_equal(warnings, "");
}

static void a_layer_has_its_closed_form_within_any_sides(void **state) {
    for (ground_sides sides = DASHPOTS; sides <= LAYERS_ON_DASHPOTS; sides++)
        for (int lossy = 0; lossy < 2; lossy++)
            assert_below(error_of((ground){.sides = sides, .lossy = lossy}, DGE_FLUX_SIP,
                                  DGE_SCHEME_LEAPFROG, 0.02),
                         lossy ? 5e-3 : 1.5e-3);
    assert_between(misfit(2 * ROWS * POINTS, closed_form(2, false), closed_form(2, true)), 0.1, 1);
}

static void every_space_takes_the_wave(void **state) {
    const ground cases[] = {{.modal = true, .simplices = true},
                            {.simplices = true},
                            {.glued = true},
                            {.sides = LAYERS, .modal = true, .lossy = true},
                            {.sides = LAYERS, .modal = true, .simplices = true},
                            {.sides = LAYERS, .discontinuous = true, .lossy = true},
                            {.sides = LAYERS, .glued = true, .layer = 6},
                            {.sides = LAYERS, .layer = 3.6}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_below(error_of(cases[i], DGE_FLUX_SIP, DGE_SCHEME_LEAPFROG, 0), 5e-3);
    assert_below(error_of((ground){.sides = LAYERS, .modal = true, .lossy = true}, DGE_FLUX_LDG,
                          DGE_SCHEME_LEAPFROG, 0),
                 5e-3);
}

static void every_scheme_takes_the_wave(void **state) {
    const ground lossy = {.lossy = true}, elastic = {0};
    assert_below(error_of(lossy, DGE_FLUX_SIP, DGE_SCHEME_NEWMARK, 0.02), 5e-3);
    assert_below(error_of(lossy, DGE_FLUX_SIP, DGE_SCHEME_DG, 0.25), 5e-3);
    assert_below(error_of(elastic, DGE_FLUX_SIP, DGE_SCHEME_DG, 0), 5e-3);
    const double coarse = error_of(elastic, DGE_FLUX_SIP, DGE_SCHEME_BACKWARD_EULER, 0.01);
    assert_near(coarse / error_of(elastic, DGE_FLUX_SIP, DGE_SCHEME_BACKWARD_EULER, 0.005), 2, 0.2);
}

static void a_layer_has_its_closed_form_in_3d(void **state) {
    for (ground_sides sides = DASHPOTS; sides <= TIED_SIDES; sides++)
        assert_below(error_of((ground){.solid = true, .lossy = true, .sides = sides, .degree = 3},
                              DGE_FLUX_SIP, DGE_SCHEME_LEAPFROG, 0.04),
                     1e-2);
}

static bool is_basin(const double *x) {
    return x[1] > -2 && fabs(x[0]) < 2 - (x[1] < -1);
}

/* The soil ends at x = 0, where the ground also rises by half a cell. */
static bool is_left(const double *x) {
    return x[1] > -2 && x[0] < 0;
}

static dge_status raise_right(void *user, int64_t count, const double *points,
                              const double *normals, double time, double *values) {
    for (int64_t i = 0; i < 2 * count; i += 2) {
        values[i] = points[i];
        values[i + 1] =
            points[i + 1] + 0.25 * fmin(fmax(points[i], 0), 2) * fmax(0, 1 + points[i + 1] / 2);
    }
    return DGE_OK;
}

static double change_with_box(ground choices, int half_width, int depth) {
    const site small = shaken_site(choices);
    choices.half_width = half_width;
    choices.depth = depth;
    const site large = shaken_site(choices);
    return misfit(2 * ROWS * POINTS, leap(&small), leap(&large));
}

static void a_basin_does_not_feel_its_box(void **state) {
    ground basin = {.sides = LAYERS, .half_width = 4, .lossy = true, .is_soil = is_basin};
    assert_below(change_with_box(basin, 8, 8), 0.01);
    basin.sides = TIED_SIDES;
    assert_between(change_with_box(basin, 8, 8), 0.05, INFINITY);
}

/* No echo returns from the wide box in time. Along the bottom the two columns are blended, which
 * costs an error that falls as the inverse of the width. */
static void the_sides_may_differ(void **state) {
    ground step = {.sides = LAYERS, .half_width = 8, .is_soil = is_left, .map = raise_right};
    const double narrow = change_with_box(step, 40, 4);
    assert_below(narrow, 0.03);
    step.half_width = 16;
    assert_below(change_with_box(step, 40, 4), 0.6 * narrow);
    step.half_width = 8;
    step.sides = DASHPOTS;
    assert_below(change_with_box(step, 40, 4), 0.03);
}

static bool is_behind(const double *x) {
    return x[2] > -2 && x[1] < 0;
}

/* Until the contact is heard, the two ends of a long side each move as their own column. */
static void a_side_may_change_along_its_length(void **state) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 3, (double[]){-1, -60, -4}, (double[]){1, 60, 0},
                           (int64_t[]){1, 20, 4}, DGE_BOX_TENSOR, &mesh));
    dge_model *const model = uniform_model(keep(mesh), 1, 1, 1, 0);
    for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++) {
        double x[3];
        OK(dge_mesh_get_cell(mesh, cell, NULL, x, NULL));
        OK(dge_model_set_cell_material(model, cell,
                                       is_behind(x)
                                           ? lossy_material(1, 1.9, 1, INFINITY, INFINITY)
                                           : lossy_material(1.3, 3.5, 2, INFINITY, INFINITY)));
    }
    OK(dge_model_set_absorbing(model, NULL, NULL));
    OK(dge_model_set_traction(model, "zmax", NULL));
    OK(dge_model_add_plane_wave(model, LEVEL, (double[]){1, 0, 0},
                                make_ricker(SITE_FREQUENCY, DELAY)));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    dge_integrator *const run = make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, 0.02);
    dge_recorder *const rows =
        make_recorder(run, make_probe(space, 2, (double[]){1, -40, 0, -1, 40, 0}),
                      DGE_QUANTITY_DISPLACEMENT, SAMPLE);
    OK(dge_integrator_advance(run, 14));
    for (int64_t row = 0; row < dge_recorder_row_count(rows); row++) {
        const double time = dge_recorder_times(rows)[row] - DELAY;
        const double square = pow(M_PI * SITE_FREQUENCY * (time + LEVEL / 2), 2);
        assert_near(dge_recorder_values(rows)[6 * row], layer_motion(false, false, LEVEL, 0, time),
                    4e-3);
        assert_near(dge_recorder_values(rows)[6 * row + 3], 2 * (1 - 2 * square) * exp(-square),
                    4e-3);
    }
}

static dge_status burst(void *user, double time, double *value) {
    *value = sin(time) * exp(-pow(fmod(time, 60) / 3 - 6, 2));
    return DGE_OK;
}

/* The run has no planned end, and crosses several windows of the free field. A time function is
 * read ahead, so reading the velocity needs no forecast of it. */
static void a_long_run_follows_a_function(void **state) {
    const site made = make_site((ground){.half_width = 1, .is_soil = is_nowhere});
    dge_signal *signal = NULL;
    OK(dge_signal_create_function(context, burst, NULL, &signal));
    OK(dge_model_add_plane_wave(made.model, 0, (double[]){1, 0}, keep(signal)));
    dge_integrator *const run =
        make_integrator(make_form(made.space, made.model), DGE_SCHEME_LEAPFROG, 0.02);
    dge_field *const velocity = make_field(made.space, DGE_QUANTITY_VELOCITY);
    dge_probe *const corner = make_probe(made.space, 1, (double[]){1, 0});
    for (int k = 1; k <= 400; k++) {
        double got[2], before = 0, after = 0;
        OK(dge_integrator_advance(run, 0.5 * k));
        OK(dge_integrator_get_field(run, velocity));
        OK(dge_probe_sample(corner, velocity, DGE_QUANTITY_VELOCITY, NULL, got));
        OK(burst(NULL, 0.5 * k - 1e-4, &before));
        OK(burst(NULL, 0.5 * k + 1e-4, &after));
        assert_near(got[0], (after - before) / 1e-4, 5e-4);
    }
    assert_string_equal(warnings, "");
}

static void a_checkpoint_resumes_bit_for_bit_on_other_threads(void **state) {
    const char *const path = temporary_path("state");
    const double *rows[3] = {NULL};
    for (int leg = 0; leg < 3; leg++) {
        const site made =
            shaken_site((ground){.sides = LAYERS, .lossy = true, .is_soil = is_basin});
        if (leg == 2)
            OK(dge_model_add_plane_wave(made.model, 0, motion, make_ricker(SITE_FREQUENCY, 9)));
        OK(dge_context_set_thread_count(context, 1 + leg));
        dge_integrator *const run =
            make_integrator(make_form(made.space, made.model), DGE_SCHEME_LEAPFROG, 0.025);
        dge_recorder *const recorder = record_at_places(&made, run);
        dge_checkpoint *checkpoint = NULL;
        OK(dge_checkpoint_create(run, &checkpoint));
        keep(checkpoint);
        if (leg == 2) {
            REFUSED(dge_checkpoint_read(checkpoint, path), DGE_ERROR_INPUT, "the sources");
            break;
        }
        if (leg == 0)
            OK(dge_integrator_advance(run, 8));
        OK((leg == 0 ? dge_checkpoint_write : dge_checkpoint_read)(checkpoint, path));
        OK(dge_integrator_advance(run, END));
        rows[leg] = dge_recorder_values(recorder);
    }
    assert_memory_equal(rows[0], rows[1], sizeof(double[ROWS][POINTS][2]));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_half_space_doubles_the_wave),
        TEST(a_layer_has_its_closed_form_within_any_sides),
        TEST(every_space_takes_the_wave),
        TEST(every_scheme_takes_the_wave),
        TEST(a_layer_has_its_closed_form_in_3d),
        TEST(a_basin_does_not_feel_its_box),
        TEST(the_sides_may_differ),
        TEST(a_side_may_change_along_its_length),
        TEST(a_long_run_follows_a_function),
        TEST(a_checkpoint_resumes_bit_for_bit_on_other_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
