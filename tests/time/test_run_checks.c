/* What a caller of the library is told, without asking, when a run starts. */
#include "model/model.h"
#include "support/meshes.h"
#include "support/setup.h"

static int count_warnings(void) {
    int count = 0;
    for (const char *c = warnings; *c != '\0'; c++)
        count += *c == '\n';
    return count;
}

/* There was this one warning, or none for NULL. */
static void expect(const char *text) {
    if (count_warnings() != (text != NULL) || (text != NULL && strstr(warnings, text) == NULL))
        fail_msg("wanted '%s', but got: %s", text != NULL ? text : "nothing", warnings);
    warnings[0] = '\0';
}

/* Four by four cells, in which S waves have the speed 1. */
static dge_model *square(double speed_ratio) {
    return uniform_model(unit_box(2, 4, DGE_BOX_TENSOR), 1, speed_ratio * speed_ratio - 2, 1, 0);
}

static dge_model *struck(double speed_ratio, dge_signal *signal) {
    dge_model *const model = square(speed_ratio);
    OK(dge_model_add_force(model, (double[]){0.4, 0.5}, (double[]){1, 0}, signal));
    return model;
}

typedef struct run {
    dge_form *form;
    dge_probe *probe;
    dge_integrator *integrator;
} run;

static run plan(dge_model *model, int degree, double end) {
    dge_space *const space = make_space(model->mesh, DGE_FAMILY_AUTO, degree);
    run self = {make_form(space, model), make_probe(space, 1, (double[]){0.5, 1}), NULL};
    self.integrator = make_integrator(self.form, DGE_SCHEME_LEAPFROG, 0);
    if (end > 0)
        OK(dge_integrator_set_end_time(self.integrator, end));
    return self;
}

static void record(dge_model *model, int degree, double end, dge_quantity quantity) {
    const run self = plan(model, degree, end);
    make_recorder(self.integrator, self.probe, quantity, 0);
    for (int step = 0; step < 3; step++)
        OK(dge_integrator_step(self.integrator));
}

/* With so many points per wavelength in square() at this degree. */
static dge_signal *ricker_with(double points, int degree) {
    const double frequency = 4 * degree / (2.5 * points);
    return make_ricker(frequency, 1.2 / frequency);
}

static void the_mesh_is_judged_for_what_is_recorded(void **state) {
    record(struck(2, ricker_with(4.5, 4)), 4, 0, DGE_QUANTITY_DISPLACEMENT);
    expect(NULL);
    for (dge_quantity q = DGE_QUANTITY_VELOCITY; q <= DGE_QUANTITY_ROTATION; q++) {
        record(struck(2, ricker_with(4.5, 4)), 4, 0, q);
        expect(dge_quantity_name(q));
        record(struck(2, ricker_with(4.8, 4)), 4, 0, q);
        expect(q == DGE_QUANTITY_ACCELERATION ? "under-resolved" : NULL);
    }
}

static void a_recorder_after_the_start_counts_too(void **state) {
    const run self = plan(struck(2, ricker_with(4.5, 4)), 4, 2);
    OK(dge_integrator_start(self.integrator));
    expect(NULL);
    make_recorder(self.integrator, self.probe, DGE_QUANTITY_VELOCITY, 0);
    OK(dge_integrator_step(self.integrator));
    expect("which the velocity reaches");
}

static void the_need_grows_with_vp_over_vs(void **state) {
    record(struck(2, ricker_with(8, 2)), 2, 0, DGE_QUANTITY_DISPLACEMENT);
    expect(NULL);
    record(struck(20, ricker_with(8, 2)), 2, 0, DGE_QUANTITY_DISPLACEMENT);
    expect("locks at vp/vs = 20");
    record(struck(20, ricker_with(5, 4)), 4, 0, DGE_QUANTITY_DISPLACEMENT);
    expect("locks at vp/vs = 20");
    record(struck(20, ricker_with(5, 6)), 6, 0, DGE_QUANTITY_DISPLACEMENT);
    expect(NULL);
}

static void what_a_cell_has_reads_less_than_what_it_needs(void **state) {
    record(struck(2, ricker_with(3.9999, 5)), 5, 0, DGE_QUANTITY_DISPLACEMENT);
    expect("has 3.9 points per wavelength along its longest edge, and at degree 5 needs 4;");
    record(struck(2, ricker_with(4, 5)), 5, 0, DGE_QUANTITY_DISPLACEMENT);
    expect(NULL);
}

static dge_model *column(dge_signal *signal, bool rollers) {
    dge_model *const model = square(20);
    dge_forcing *wave = NULL;
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 0}, signal, &wave));
    OK(dge_model_set_absorbing(model, "ymin", keep(wave)));
    for (int side = 0; side < 2 && rollers; side++)
        OK(dge_model_set_fixed(model, side == 0 ? "xmin" : "xmax", DGE_COMPONENT_Y, NULL));
    return model;
}

static void a_plane_wave_in_a_column_does_not_lock(void **state) {
    record(column(ricker_with(5, 4), true), 4, 0, DGE_QUANTITY_DISPLACEMENT);
    expect(NULL);
    record(column(ricker_with(4, 4), true), 4, 0, DGE_QUANTITY_DISPLACEMENT);
    expect("along the column");
    record(column(ricker_with(5, 4), false), 4, 0, DGE_QUANTITY_DISPLACEMENT);
    expect("resolves a plane wave along (0, 1)");
}

static void sides_that_disturb_the_wave_make_no_column(void **state) {
    dge_model *const model = column(ricker_with(5, 4), false);
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X, NULL));
    OK(dge_model_set_fixed(model, "xmax", DGE_COMPONENT_X, NULL));
    record(model, 4, 0, DGE_QUANTITY_DISPLACEMENT);
    expect("other waves may be under-resolved");
}

static void a_form_warns_once_unless_it_is_asked(void **state) {
    const run self = plan(struck(2, ricker_with(2, 4)), 4, 2);
    double points = 0;
    OK(dge_integrator_find_resolution(self.integrator, DGE_QUANTITY_DISPLACEMENT, &points));
    assert_near(points, 2, 1e-12);
    make_recorder(self.integrator, self.probe, DGE_QUANTITY_ACCELERATION, 0);
    OK(dge_integrator_step(self.integrator));
    expect("under-resolved");
    OK(dge_form_find_resolution(self.form, 100, &points));
    expect("omega = 100");
    REFUSED(dge_integrator_find_resolution(self.integrator, (dge_quantity)9, &points),
            DGE_ERROR_INPUT, "no quantity");
}

static void a_harmonic_solve_warns_once(void **state) {
    dge_solver *solver = NULL;
    dge_model *const model = struck(2, NULL);
    OK(dge_model_set_absorbing(model, NULL, NULL));
    OK(dge_solver_create(plan(model, 2, 0).form, &solver));
    OK(dge_solver_solve_harmonic(keep(solver), 5));
    expect(NULL);
    OK(dge_solver_solve_harmonic(solver, 10));
    OK(dge_solver_solve_harmonic(solver, 11));
    expect("omega = 10");
}

/* `user` is the last time at which it is known. */
static dge_status fast_sine(void *user, double time, double *value) {
    *value = sin(50 * time);
    return time <= *(double *)user ? DGE_OK : DGE_ERROR_INPUT;
}

static void a_function_is_read_up_to_the_planned_end_if_it_allows(void **state) {
    double known = 2;
    dge_signal *signal = NULL;
    OK(dge_signal_create_function(context, fast_sine, &known, &signal));
    record(struck(2, keep(signal)), 4, 2, DGE_QUANTITY_DISPLACEMENT);
    expect("under-resolved");
    known = 0.5;
    record(struck(2, signal), 4, 2, DGE_QUANTITY_DISPLACEMENT);
    expect("the resolution is not checked");
    record(struck(2, signal), 4, 0, DGE_QUANTITY_DISPLACEMENT);
    expect(NULL);
}

static void each_flaw_of_the_signals_gets_one_warning(void **state) {
    dge_signal *const cut = make_ricker(1, 0), *corners[2];
    dge_model *const model = struck(2, cut);
    for (int i = 0; i < 30; i++)
        OK(dge_model_add_force(model, (double[]){0.5, 0.5}, (double[]){0, 1}, make_ricker(1, 0.5)));
    OK(dge_signal_set_name(cut, "the hammer"));
    record(model, 4, 0, DGE_QUANTITY_DISPLACEMENT);
    assert_non_null(strstr(warnings, "(likewise for 30 more)"));
    expect("the hammer: the run cuts off");
    record(struck(2, make_ricker(1, 9)), 4, 2, DGE_QUANTITY_DISPLACEMENT);
    expect("a Ricker wavelet: no effect");
    for (int k = 0; k < 2; k++) {
        OK(dge_signal_create_table(context, 4, (double[]){0, 1, 2, 9}, (double[]){0, 1, 0, 0},
                                   (dge_interpolation)k, &corners[k]));
        record(column(keep(corners[k]), true), 4, 0, DGE_QUANTITY_ACCELERATION);
        expect(k == DGE_INTERPOLATION_CUBIC ? "spline strays" : "spikes");
    }
    const run self = plan(struck(2, make_ricker(1, 1.2)), 4, 0);
    make_recorder(self.integrator, self.probe, DGE_QUANTITY_DISPLACEMENT, 0.25);
    OK(dge_integrator_advance(self.integrator, 0.1));
    expect("aliased");
}

/* A host may plan a far end, and stop when it likes. */
static void a_run_with_a_far_end_starts(void **state) {
    OK(dge_integrator_step(plan(square(2), 4, 1e12).integrator));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_mesh_is_judged_for_what_is_recorded),
        TEST(a_recorder_after_the_start_counts_too),
        TEST(the_need_grows_with_vp_over_vs),
        TEST(what_a_cell_has_reads_less_than_what_it_needs),
        TEST(a_plane_wave_in_a_column_does_not_lock),
        TEST(sides_that_disturb_the_wave_make_no_column),
        TEST(a_form_warns_once_unless_it_is_asked),
        TEST(a_harmonic_solve_warns_once),
        TEST(a_function_is_read_up_to_the_planned_end_if_it_allows),
        TEST(each_flaw_of_the_signals_gets_one_warning),
        TEST(a_run_with_a_far_end_starts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
