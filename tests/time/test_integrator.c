#include "support/meshes.h"
#include "support/setup.h"

typedef struct problem {
    dge_space *space;
    dge_form *form;
    dge_probe *probe;
} problem;

static problem driven_by(dge_signal *signal, double strength) {
    dge_mesh *const mesh = unit_box(2, 3, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0.1);
    OK(dge_model_add_force(model, (double[]){0.4, 0.4}, (double[]){strength, 0}, signal));
    dge_space *const space = make_space(mesh, DGE_FAMILY_AUTO, 3);
    return (problem){space, make_form(space, model), make_probe(space, 1, (double[]){0.8, 1})};
}

static const double *run_to_one(problem setup, dge_integrator *integrator) {
    dge_field *const field = make_field(setup.space, DGE_QUANTITY_DISPLACEMENT);
    OK(dge_integrator_advance(integrator, 1));
    OK(dge_integrator_get_field(integrator, field));
    return dge_field_coefficients(field);
}

static void a_step_above_the_limit_is_refused_with_one_that_works(void **state) {
    const problem setup = driven_by(NULL, 1);
    dge_integrator *const integrator = make_integrator(setup.form, DGE_SCHEME_LEAPFROG, 0);
    REFUSED(dge_integrator_set_step_length(integrator, 1), DGE_ERROR_INPUT,
            "above the stable limit");
    const double offered = strtod(strstr(dge_context_error(context), "which is ") + 9, NULL);
    OK(dge_integrator_set_step_length(integrator, offered));
    REFUSED(dge_integrator_set_step_length(integrator, 1.002 * offered), DGE_ERROR_INPUT,
            "stable limit");
    OK(dge_integrator_advance(integrator, 5000 * offered));
    REFUSED(dge_integrator_set_step_length(integrator, offered), DGE_ERROR_IN_USE, "has started");
    REFUSED(dge_integrator_advance(integrator, 0.5), DGE_ERROR_INPUT, "cannot advance");
}

static void an_automatic_step_lands_on_the_end(void **state) {
    const problem setup = driven_by(make_ricker(1, 1), 1);
    dge_integrator *const integrator = make_integrator(setup.form, DGE_SCHEME_LEAPFROG, 0);
    OK(dge_integrator_set_end_time(integrator, 0.77));
    dge_recorder *const recorder = make_recorder(integrator, setup.probe, DGE_QUANTITY_VELOCITY, 0);
    OK(dge_integrator_advance(integrator, 0.77));
    const int64_t steps = dge_integrator_step_count(integrator);
    assert_int_equal(dge_recorder_row_count(recorder), steps + 1);
    assert_near(dge_recorder_times(recorder)[steps], 0.77, 1e-14);
    dge_recorder_clear(recorder);
    OK(dge_integrator_step(integrator));
    assert_int_equal(dge_recorder_row_count(recorder), 1);
    assert_near(dge_recorder_times(recorder)[0], 0.77 * (double)(steps + 1) / (double)steps, 1e-14);
}

static dge_status fail_once(void *user, double time, double *value) {
    int *const calls_left = user;
    *value = sin(time);
    return --*calls_left == 0 ? DGE_ERROR_INPUT : DGE_OK;
}

static dge_status cancel_once(void *user, const char *stage, double fraction) {
    double ignored = 0;
    return fail_once(user, fraction, &ignored);
}

static void pauses_failures_and_reads_leave_the_run_unchanged(void **state) {
    int calls_left = -1, reports_left = 30;
    dge_signal *signal = NULL;
    OK(dge_signal_create_function(context, fail_once, &calls_left, &signal));
    const problem setup = driven_by(keep(signal), 1);
    const double *const wanted =
        run_to_one(setup, make_integrator(setup.form, DGE_SCHEME_LEAPFROG, 0.01));

    dge_integrator *const integrator = make_integrator(setup.form, DGE_SCHEME_LEAPFROG, 0.01);
    calls_left = 10;
    REFUSED(dge_integrator_advance(integrator, 1), DGE_ERROR_CALLBACK, "signal failed");
    OK(dge_context_set_progress(context, cancel_once, &reports_left));
    REFUSED(dge_integrator_advance(integrator, 1), DGE_ERROR_CANCELLED, "time stepping");
    OK(dge_integrator_advance(integrator, 0.6543));
    OK(dge_integrator_get_field(integrator, make_field(setup.space, DGE_QUANTITY_ACCELERATION)));
    assert_memory_equal(run_to_one(setup, integrator), wanted,
                        count_unknowns(setup.space) * sizeof(double));
}

static dge_status explode(void *user, double time, double *value) {
    *value = time < 0.495 ? 1e-300 : 1e300;
    return DGE_OK;
}

static void a_non_finite_run_stops_and_keeps_its_rows(void **state) {
    dge_signal *signal = NULL;
    OK(dge_signal_create_function(context, explode, NULL, &signal));
    const problem setup = driven_by(keep(signal), 1e300);
    dge_integrator *const integrator = make_integrator(setup.form, DGE_SCHEME_LEAPFROG, 0.01);
    const dge_recorder *const recorder =
        make_recorder(integrator, setup.probe, DGE_QUANTITY_DISPLACEMENT, 0.1);
    REFUSED(dge_integrator_advance(integrator, 1), DGE_ERROR_NUMERIC, "non-finite after t = 0.5");
    REFUSED(dge_integrator_step(integrator), DGE_ERROR_NUMERIC, "non-finite");
    assert_int_equal(dge_recorder_row_count(recorder), 6);
    assert_between(fabs(dge_recorder_values(recorder)[10]), 1e-3, 1);
}

static void a_recorder_tells_the_shape_of_its_rows(void **state) {
    const problem setup = driven_by(NULL, 1);
    dge_integrator *const integrator = make_integrator(setup.form, DGE_SCHEME_LEAPFROG, 0.01);
    dge_probe *const pair = make_probe(setup.space, 2, (double[]){0.1, 0.2, 0.8, 1});
    static const int components[] = {2, 2, 2, 3, 3, 1};
    const dge_recorder *both[6], *second[6];
    for (dge_quantity q = DGE_QUANTITY_DISPLACEMENT; q <= DGE_QUANTITY_ROTATION; q++) {
        both[q] = make_recorder(integrator, pair, q, 0.5);
        second[q] = make_recorder(integrator, setup.probe, q, 0.5);
        assert_int_equal(dge_recorder_point_count(both[q]), 2);
        assert_int_equal(dge_recorder_component_count(both[q]), components[q]);
    }
    OK(dge_integrator_advance(integrator, 0.5));
    for (int q = 0; q < 6; q++) /* row 1, point 1 */
        assert_memory_equal(dge_recorder_values(both[q]) + 3L * components[q],
                            dge_recorder_values(second[q]) + components[q],
                            (size_t)components[q] * sizeof(double));
    assert_int_equal(dge_recorder_point_count(NULL), 0);
    assert_int_equal(dge_recorder_component_count(NULL), 0);
}

static dge_status note_first(void *user, const char *stage, double fraction) {
    double *const first = user;
    if (strcmp(stage, "time stepping") == 0 && *first < 0)
        *first = fraction;
    return DGE_OK;
}

static void progress_is_measured_from_the_start_time(void **state) {
    dge_integrator *const integrator =
        make_integrator(driven_by(NULL, 1).form, DGE_SCHEME_LEAPFROG, 0.01);
    double first = -1;
    OK(dge_integrator_set_start_time(integrator, 100));
    OK(dge_context_set_progress(context, note_first, &first));
    OK(dge_integrator_advance(integrator, 101));
    assert_near(first, 0.01, 1e-9);
}

static void what_could_never_go_on_is_refused(void **state) {
    const problem setup = driven_by(NULL, 1);
    dge_integrator *integrator = make_integrator(setup.form, DGE_SCHEME_LEAPFROG, 0.01);
    OK(dge_integrator_set_start_time(integrator, 1e15));
    REFUSED(dge_integrator_step(integrator), DGE_ERROR_INPUT, "check the units");

    integrator = make_integrator(setup.form, DGE_SCHEME_NEWMARK, 0.01);
    OK(dge_integrator_start(integrator));
    REFUSED(dge_integrator_set_step_length(integrator, 0), DGE_ERROR_UNSUPPORTED, "only time-DG");
    make_recorder(integrator, setup.probe, DGE_QUANTITY_VELOCITY, 1e-20);
    REFUSED(dge_integrator_step(integrator), DGE_ERROR_INPUT, "sampling intervals");
}

static void handles_are_destroyed_in_any_order(void **state) {
    dge_context *own = NULL;
    dge_mesh *mesh = NULL;
    dge_material *material = NULL;
    dge_model *model = NULL;
    dge_space *space = NULL;
    dge_form *form = NULL;
    dge_integrator *integrator = NULL;
    OK(dge_context_create(&own));
    OK(dge_mesh_create_box(own, 2, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){2, 2},
                           DGE_BOX_TENSOR, &mesh));
    OK(dge_material_create_young(own, 1, 1, 0.3, &material));
    dge_context_destroy(own);
    OK(dge_model_create(mesh, &model));
    OK(dge_model_set_material(model, NULL, material));
    dge_material_destroy(material);
    OK(dge_space_create(mesh, DGE_FAMILY_AUTO, 2, &space));
    dge_mesh_destroy(mesh);
    OK(dge_form_create(space, model, &form));
    dge_space_destroy(space);
    dge_model_destroy(model);
    OK(dge_integrator_create(form, DGE_SCHEME_LEAPFROG, &integrator));
    dge_form_destroy(form);
    OK(dge_integrator_step(integrator));
    assert_int_equal(dge_integrator_step_count(integrator), 1);
    dge_integrator_destroy(integrator);
    dge_integrator_destroy(NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_step_above_the_limit_is_refused_with_one_that_works),
        TEST(an_automatic_step_lands_on_the_end),
        TEST(pauses_failures_and_reads_leave_the_run_unchanged),
        TEST(a_non_finite_run_stops_and_keeps_its_rows),
        TEST(a_recorder_tells_the_shape_of_its_rows),
        TEST(progress_is_measured_from_the_start_time),
        TEST(what_could_never_go_on_is_refused),
        TEST(handles_are_destroyed_in_any_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
