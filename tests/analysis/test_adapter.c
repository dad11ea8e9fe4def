#include "support/benchmark.h"
#include "support/estimates.h"
#include "support/meshes.h"
#include "support/wave.h"

static dge_adapter *static_adapter(dge_mesh *mesh, dge_model *model, double tolerance) {
    dge_adapter *adapter = NULL;
    OK(dge_adapter_create_static(make_form(make_space(mesh, DGE_FAMILY_AUTO, 2), model), 0,
                                 &adapter));
    OK(dge_adapter_set_tolerance(adapter, tolerance));
    return keep(adapter);
}

static void static_loop_meets_its_tolerance(void **state) {
    for (int k = 0; k < 4; k++) {
        const int d = 2 + k / 2;
        const double tolerance = d == 2 ? 0.02 : 0.15;
        wave *const exact = make_wave((wave){.dimension = d, .still = true});
        dge_mesh *const mesh = unit_box(d, 1, k % 2 ? DGE_BOX_TENSOR : DGE_BOX_SIMPLEX);
        dge_adapter *const adapter = static_adapter(mesh, wave_model(exact, mesh), tolerance);
        OK(dge_adapter_solve(adapter));
        assert_int_equal(dge_adapter_outcome(adapter), DGE_OUTCOME_MET);
        assert_true(dge_adapter_mesh_count(adapter) > 1);
        double error;
        OK(dge_form_measure_error(dge_adapter_form(adapter), dge_adapter_solution(adapter), NULL,
                                  wave_displacement, wave_gradient, NULL, exact, 0, &error));
        assert_between(error / estimate_of(dge_adapter_estimator(adapter), DGE_ESTIMATE_NORM),
                       tolerance / 20, tolerance);
    }
    assert_string_equal(warnings, "");
}

/* A uniform pressure on a block, which rises in time. With lambda = 0 the strain is p / 2 mu. */
static void static_loop_takes_the_loads_at_its_time(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
    dge_model *const model = uniform_model(mesh, 1, 0, 1, 0);
    dge_signal *ramp = NULL;
    dge_forcing *push = NULL;
    dge_adapter *adapter = NULL;
    OK(dge_signal_create_table(context, 2, (double[]){0, 4}, (double[]){0, 4},
                               DGE_INTERPOLATION_LINEAR, &ramp));
    OK(dge_forcing_create_constant(context, 2, (double[]){0, -1}, keep(ramp), &push));
    OK(dge_model_set_fixed(model, "ymin", DGE_COMPONENT_ALL, NULL));
    OK(dge_model_set_traction(model, "ymax", keep(push)));
    dge_form *const form = make_form(make_space(mesh, DGE_FAMILY_AUTO, 1), model);
    OK(dge_adapter_create_static(form, 3, &adapter));
    OK(dge_adapter_solve(keep(adapter)));
    double norm = 0;
    OK(dge_field_measure_error(dge_adapter_solution(adapter), NULL, NULL, 0, &norm));
    assert_near(norm, 1.5 / sqrt(3), 1e-10);
    assert_below(dge_adapter_relative_estimate(adapter), 1e-10);
}

static void says_when_the_cell_limit_comes_first(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
    dge_adapter *const adapter = static_adapter(mesh, benchmark_model(mesh), 1e-6);
    REFUSED(dge_adapter_set_cell_limit(adapter, 7), DGE_ERROR_INPUT, "below the 8");
    REFUSED(dge_adapter_advance(adapter, 1), DGE_ERROR_UNSUPPORTED, "static");
    OK(dge_adapter_set_cell_limit(adapter, 100));
    OK(dge_adapter_solve(adapter));
    assert_int_equal(dge_adapter_outcome(adapter), DGE_OUTCOME_LIMITED);
    assert_in_range(dge_mesh_cell_count(dge_adapter_mesh(adapter)), 75, 100);
    assert_non_null(strstr(warnings, "the limit of 100 cells was reached before the tolerance"));
    REFUSED(dge_model_set_absorbing(dge_adapter_model(adapter), NULL, NULL), DGE_ERROR_IN_USE,
            "cannot change");
    REFUSED(dge_form_set_flux(dge_adapter_form(adapter), DGE_FLUX_NIP), DGE_ERROR_IN_USE,
            "cannot change");
}

/* A P pulse that runs along a strip between rollers at the speed 1, and leaves it. */
static double pulse(double x, double t, int order) {
    const double width = 0.2, s = (x - 0.8 - t) / width;
    return (order == 0 ? 1 : 2 * s / width) * exp(-s * s);
}

static dge_status pulse_state(void *order, int64_t count, const double *points,
                              const double *normals, double time, double *values) {
    for (int64_t i = 0; i < count; i++) {
        values[2 * i] = pulse(points[2 * i], time, *(const int *)order);
        values[2 * i + 1] = 0;
    }
    return DGE_OK;
}

typedef struct strip {
    dge_adapter *adapter;
    dge_recorder *sampled, *stepwise;
} strip;

static const double receiver[2] = {2, 0.1};

static strip make_strip(dge_box_cells cells, dge_scheme scheme, double step, double end) {
    static int orders[2] = {0, 1};
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){3, 0.25}, (int64_t[]){12, 1},
                           cells, &mesh));
    dge_model *const model = uniform_model(keep(mesh), 1, 0.5, 0.25, 0);
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_Y, NULL));
    OK(dge_model_set_absorbing(model, "xmax", NULL));
    dge_space *const space = make_space(mesh, DGE_FAMILY_AUTO, 2);
    dge_integrator *const pattern = make_integrator(make_form(space, model), scheme, step);
    OK(dge_integrator_set_end_time(pattern, end));
    dge_probe *const probe = make_probe(space, 1, receiver);
    strip self = {NULL, make_recorder(pattern, probe, DGE_QUANTITY_DISPLACEMENT, 0.03),
                  make_recorder(pattern, probe, DGE_QUANTITY_DISPLACEMENT, 0)};
    OK(dge_adapter_create_transient(pattern, &self.adapter));
    OK(dge_adapter_set_interval(keep(self.adapter), 0.2));
    for (int k = 0; k < 2; k++)
        OK(dge_adapter_set_initial(self.adapter, (dge_quantity)k, pulse_state, &orders[k]));
    return self;
}

static void check_trace(const dge_recorder *recorder, double tolerance) {
    const double *const times = dge_recorder_times(recorder);
    for (int64_t row = 0; row < dge_recorder_row_count(recorder); row++) {
        assert_true(row == 0 || times[row] > times[row - 1] + 1e-6);
        assert_near(dge_recorder_values(recorder)[2 * row], pulse(receiver[0], times[row], 0),
                    tolerance);
    }
}

static void mesh_follows_a_pulse_and_receivers_record_it(void **state) {
    const strip strips[] = {make_strip(DGE_BOX_SIMPLEX, DGE_SCHEME_DG, 0.05, 3),
                            make_strip(DGE_BOX_TENSOR, DGE_SCHEME_DG, 0, 3),
                            make_strip(DGE_BOX_TENSOR, DGE_SCHEME_LEAPFROG, 0, 3)};
    for (int i = 0; i < 3; i++) {
        dge_adapter *const adapter = strips[i].adapter;
        OK(dge_adapter_advance(adapter, 1.23));
        int64_t cells[2];
        double sizes[2];
        OK(dge_mesh_locate(dge_adapter_mesh(adapter), 2, (double[]){2.05, 0.1, 0.6, 0.1}, cells));
        for (int k = 0; k < 2; k++)
            OK(dge_mesh_get_cell(dge_adapter_mesh(adapter), cells[k], NULL, NULL, &sizes[k]));
        assert_below(sizes[0], 0.51 * sizes[1]);
        OK(dge_adapter_advance(adapter, 3));
        assert_int_equal(dge_adapter_outcome(adapter), DGE_OUTCOME_MET);
        assert_int_equal(dge_recorder_row_count(strips[i].sampled), 101);
        assert_int_equal(dge_recorder_row_count(strips[i].stepwise),
                         dge_adapter_step_count(adapter) + 1);
        check_trace(strips[i].sampled, 0.02);
        check_trace(strips[i].stepwise, 0.02);
    }
}

static void backward_euler_keeps_its_bound_across_meshes(void **state) {
    const strip self = make_strip(DGE_BOX_SIMPLEX, DGE_SCHEME_BACKWARD_EULER, 0.004, 0.6);
    OK(dge_adapter_advance(self.adapter, 0.6));
    dge_field *const u = make_field(dge_adapter_space(self.adapter), DGE_QUANTITY_DISPLACEMENT);
    double error;
    OK(dge_integrator_get_field(dge_adapter_integrator(self.adapter), u));
    OK(dge_field_measure_error(u, pulse_state, &(int){0}, 0.6, &error));
    dge_estimator *const estimator = dge_adapter_estimator(self.adapter);
    assert_below(error / estimate_of(estimator, DGE_ESTIMATE_NORM), 0.07);
    assert_between(estimate_of(estimator, DGE_ESTIMATE_FULLY_DISCRETE) / error, 1, 100);
    assert_between(estimate_of(estimator, DGE_ESTIMATE_MESH_CHANGE), 1e-8, error);
    assert_int_equal(dge_adapter_step_count(self.adapter), 150);
}

static void a_run_keeps_to_the_cell_limit(void **state) {
    const strip self = make_strip(DGE_BOX_SIMPLEX, DGE_SCHEME_DG, 0.1, 0.6);
    OK(dge_adapter_set_tolerance(self.adapter, 1e-6));
    OK(dge_adapter_set_cell_limit(self.adapter, 80));
    for (int k = 0; k <= 3; k++) {
        OK(dge_adapter_advance(self.adapter, 0.2 * k));
        assert_in_range(dge_mesh_cell_count(dge_adapter_mesh(self.adapter)), 50, 80);
    }
    assert_int_equal(dge_adapter_outcome(self.adapter), DGE_OUTCOME_LIMITED);
    assert_non_null(strstr(warnings, "the limit of 80 cells was reached"));
}

/* With cells that shrank into the source, leap-frog's steps would too. */
static void a_point_source_draws_no_endless_refinement(void **state) {
    dge_mesh *const mesh = unit_box(2, 4, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0);
    OK(dge_model_add_moment(model, (double[]){0.43, 0.48}, (double[]){1, 1, 0}, make_ricker(1, 1)));
    dge_integrator *const pattern = make_integrator(
        make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 3), model), DGE_SCHEME_LEAPFROG, 0);
    dge_adapter *adapter = NULL;
    OK(dge_integrator_set_end_time(pattern, 1.2));
    OK(dge_adapter_create_transient(pattern, &adapter));
    OK(dge_adapter_set_tolerance(keep(adapter), 0.05));
    OK(dge_adapter_set_interval(adapter, 0.4));
    OK(dge_adapter_advance(adapter, 1.2));
    assert_int_equal(dge_adapter_outcome(adapter), DGE_OUTCOME_MET);
    assert_in_range(dge_mesh_cell_count(dge_adapter_mesh(adapter)), 17, 300);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(static_loop_meets_its_tolerance),
        TEST(static_loop_takes_the_loads_at_its_time),
        TEST(says_when_the_cell_limit_comes_first),
        TEST(mesh_follows_a_pulse_and_receivers_record_it),
        TEST(backward_euler_keeps_its_bound_across_meshes),
        TEST(a_run_keeps_to_the_cell_limit),
        TEST(a_point_source_draws_no_endless_refinement),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
