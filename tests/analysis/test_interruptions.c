/* Estimators and adapters after a failure, and with the handles that an adapter lends. */
#include "base/context.h"
#include "support/estimates.h"
#include "support/meshes.h"

/* A body force whose signal fails when `calls_left` comes to 0. */
static int64_t calls_left;

static dge_status ramp(void *user, double time, double *value) {
    *value = time * time;
    return --calls_left == 0 ? DGE_ERROR_INPUT : DGE_OK;
}

typedef struct run {
    dge_form *form;
    dge_probe *probe;
    dge_integrator *integrator;
    dge_recorder *traces[2];
    dge_adapter *adapter;
} run;

static run make_run(dge_scheme scheme, double step) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    dge_signal *signal = NULL;
    dge_forcing *force = NULL;
    OK(dge_signal_create_function(context, ramp, NULL, &signal));
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 2}, keep(signal), &force));
    OK(dge_model_add_body_force(model, NULL, keep(force)));
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X | DGE_COMPONENT_Y, NULL));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 1);
    run self = {make_form(space, model), .probe = make_probe(space, 1, (double[]){0.3, 0.6})};
    self.integrator = make_integrator(self.form, scheme, step);
    OK(dge_integrator_set_end_time(self.integrator, 0.2));
    for (int k = 0; k < 2; k++)
        self.traces[k] = make_recorder(self.integrator, self.probe, (dge_quantity)k, 0.02);
    calls_left = -1;
    return self;
}

static run make_adaptive_run(dge_scheme scheme, double step) {
    run self = make_run(scheme, step);
    OK(dge_adapter_create_transient(self.integrator, &self.adapter));
    OK(dge_adapter_set_cell_limit(keep(self.adapter), 7));
    OK(dge_adapter_set_interval(self.adapter, 0.1));
    return self;
}

static void check_traces(const run *got, const run *wanted) {
    for (int k = 0; k < 2; k++) {
        assert_int_equal(dge_recorder_row_count(got->traces[k]), 11);
        assert_below(
            misfit(22, dge_recorder_values(got->traces[k]), dge_recorder_values(wanted->traces[k])),
            1e-12);
    }
}

/* Two estimators, since the failure of one must not make the other miss a step. */
static void a_failed_look_is_tried_again(void **state) {
    double wanted = 0;
    for (int doomed = 0; doomed < 20; doomed++) {
        const run self = make_run(DGE_SCHEME_BACKWARD_EULER, 0.05);
        dge_estimator *estimators[2];
        for (int k = 0; k < 2; k++) {
            estimators[k] = make_estimator(self.form, DGE_INDICATOR_DUALITY);
            OK(dge_estimator_follow(estimators[k], self.integrator));
        }
        calls_left = doomed;
        if (doomed > 0)
            REFUSED(dge_integrator_advance(self.integrator, 0.2), DGE_ERROR_CALLBACK, "signal");
        OK(dge_integrator_advance(self.integrator, 0.2));
        if (doomed == 0)
            wanted = estimate_of(estimators[0], DGE_ESTIMATE_FULLY_DISCRETE);
        for (int k = 0; k < 2; k++)
            assert_near(estimate_of(estimators[k], DGE_ESTIMATE_FULLY_DISCRETE) / wanted, 1, 1e-12);
    }
}

/* The last allocations of a change of mesh are those of the estimator and the recorders. */
static void a_failed_change_of_mesh_loses_no_recorder(void **state) {
    const run wanted = make_adaptive_run(DGE_SCHEME_LEAPFROG, 0);
    OK(dge_adapter_advance(wanted.adapter, 0.1));
    context->failure_countdown = INT64_MAX;
    OK(dge_adapter_advance(wanted.adapter, 0.101));
    const int64_t allocations = INT64_MAX - context->failure_countdown;
    OK(dge_adapter_advance(wanted.adapter, 0.2));
    const double estimate = estimate_of(dge_adapter_estimator(wanted.adapter), DGE_ESTIMATE_SPACE);
    for (int64_t back = 0; back < 160; back += 8) {
        const run self = make_adaptive_run(DGE_SCHEME_LEAPFROG, 0);
        OK(dge_adapter_advance(self.adapter, 0.1));
        context->failure_countdown = allocations - back;
        REFUSED(dge_adapter_advance(self.adapter, 0.101), DGE_ERROR_MEMORY, "memory");
        OK(dge_adapter_advance(self.adapter, 0.2));
        check_traces(&self, &wanted);
        assert_near(estimate_of(dge_adapter_estimator(self.adapter), DGE_ESTIMATE_SPACE) / estimate,
                    1, 1e-12);
        warnings[0] = '\0';
    }
}

static int queries;

static void query(const run *self) {
    const double time = dge_integrator_time(dge_adapter_integrator(self->adapter));
    assert_between((double)dge_recorder_row_count(self->traces[0]), 0, 1.001 + time / 0.02);
    assert_between(dge_adapter_mean_unknown_count(self->adapter), 0, 100);
    assert_true((dge_adapter_mesh_count(self->adapter) > 0) ==
                (dge_mesh_cell_count(dge_adapter_mesh(self->adapter)) > 0));
    queries++;
}

static void query_in_log(void *user, dge_log_level level, const char *message) {
    query(user);
}

static dge_status query_and_cancel(void *user, const char *stage, double fraction) {
    query(user);
    return DGE_ERROR_CANCELLED;
}

static void callbacks_may_query_and_cancel(void **state) {
    const run wanted = make_adaptive_run(DGE_SCHEME_DG, 0.05);
    run self = make_adaptive_run(DGE_SCHEME_DG, 0.05);
    OK(dge_adapter_advance(wanted.adapter, 0.2));
    OK(dge_context_set_log(context, query_in_log, &self));
    OK(dge_context_set_progress(context, query_and_cancel, &self));
    for (int window = 0; window < 2; window++)
        REFUSED(dge_adapter_advance(self.adapter, 0.2), DGE_ERROR_CANCELLED, "time stepping");
    assert_true(queries > 2);
    check_traces(&self, &wanted);
}

static void a_pattern_in_use_takes_no_setting_that_would_be_ignored(void **state) {
    run self = make_adaptive_run(DGE_SCHEME_DG, 0.05);
    dge_integrator *const pattern = self.integrator;
    dge_recorder *late = NULL;
    OK(dge_integrator_set_linear_solver(pattern, DGE_LINEAR_SOLVER_ITERATIVE));
    REFUSED(dge_adapter_advance(self.adapter, -1), DGE_ERROR_INPUT, "cannot advance");
    REFUSED(dge_adapter_set_initial(self.adapter, DGE_QUANTITY_VELOCITY, NULL, NULL),
            DGE_ERROR_INPUT, "NULL");
    OK(dge_adapter_advance(self.adapter, 0));
    REFUSED(dge_recorder_create(pattern, self.probe, DGE_QUANTITY_STRESS, 0, &late),
            DGE_ERROR_IN_USE, "pattern");
    REFUSED(dge_integrator_set_step_length(pattern, 0.01), DGE_ERROR_IN_USE, "pattern");
    REFUSED(dge_integrator_set_end_time(pattern, 1), DGE_ERROR_IN_USE, "pattern");
    REFUSED(dge_integrator_set_degree(pattern, 2), DGE_ERROR_IN_USE, "pattern");
    REFUSED(dge_integrator_step(pattern), DGE_ERROR_IN_USE, "pattern");
    OK(dge_integrator_set_iteration_limit(pattern, 1));
    REFUSED(dge_adapter_advance(self.adapter, 0.05), DGE_ERROR_NUMERIC, "residual");
    OK(dge_integrator_set_iteration_limit(pattern, 1000));
    OK(dge_adapter_advance(self.adapter, 0.05));

    self = make_run(DGE_SCHEME_DG, 0.05);
    OK(dge_adapter_create_transient(self.integrator, &self.adapter));
    OK(dge_adapter_set_cell_limit(self.adapter, 4));
    OK(dge_adapter_advance(self.adapter, 0));
    dge_adapter_destroy(self.adapter);
    OK(dge_integrator_step(self.integrator));
    REFUSED(dge_adapter_create_transient(self.integrator, &self.adapter), DGE_ERROR_INPUT,
            "must not have been started");
}

static void a_child_of_a_lent_handle_outlives_the_mesh(void **state) {
    const run self = make_adaptive_run(DGE_SCHEME_LEAPFROG, 0);
    OK(dge_adapter_advance(self.adapter, 0.1));
    dge_estimator *const own = make_estimator(dge_adapter_form(self.adapter), DGE_INDICATOR_ENERGY);
    OK(dge_estimator_follow(own, dge_adapter_integrator(self.adapter)));
    const double before = estimate_of(own, DGE_ESTIMATE_PRESENT);
    OK(dge_adapter_advance(self.adapter, 0.2));
    assert_true(before > 0 && estimate_of(own, DGE_ESTIMATE_PRESENT) == before);
}

static void a_lent_integrator_that_was_advanced_is_found_out(void **state) {
    const run self = make_adaptive_run(DGE_SCHEME_DG, 0.05);
    OK(dge_adapter_advance(self.adapter, 0));
    OK(dge_integrator_advance(dge_adapter_integrator(self.adapter), 0.15));
    REFUSED(dge_adapter_advance(self.adapter, 0.2), DGE_ERROR_INPUT, "only lent");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_failed_look_is_tried_again),
        TEST(a_failed_change_of_mesh_loses_no_recorder),
        TEST(callbacks_may_query_and_cancel),
        TEST(a_pattern_in_use_takes_no_setting_that_would_be_ignored),
        TEST(a_child_of_a_lent_handle_outlives_the_mesh),
        TEST(a_lent_integrator_that_was_advanced_is_found_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
