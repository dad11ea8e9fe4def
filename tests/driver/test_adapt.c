#include "support/driver.h"

static double summary_number(const char *section, const char *key) {
    const cJSON *const item = cJSON_GetObjectItem(get_summary(section), key);
    assert_true(cJSON_IsNumber(item));
    return item->valuedouble;
}

/* A bar between rollers whose displacement is sin(3 x). */
static int stretch(const char *more) {
    return run_case("mesh: {box: {from: [0, 0], to: [1, 0.5], cells: [2, 1], shape: simplex}}\n"
                    "materials: {default: {rho: 1, lambda: 2, mu: 1}}\n"
                    "space: {degree: 2}\n"
                    "boundaries: {default: {type: fixed, value: ['sin(3*x)', 0]}}\n"
                    "sources: [{type: body, value: ['36*sin(3*x)', 0]}]\n"
                    "receivers: [{name: P, at: [0.3, 0.2]}]\n"
                    "output: {snapshots: true, pictures: false}\n%s\n",
                    more);
}

static double receiver_error(void) {
    int count;
    return fabs(get_rows("out/receivers/P.csv", "t,ux,uy", &count)[1] - sin(0.9));
}

static void a_static_case_is_estimated_and_refined(void **state) {
    RUNS(stretch("estimate: true"));
    assert_between(summary_number("estimate", "present") / summary_number("estimate", "norm"), 0.1,
                   1);
    assert_non_null(strstr(get_text("out/snapshots/000000.vtu"), "\"indicator\""));
    const double coarse_error = receiver_error();
    RUNS(stretch("adapt: {tolerance: 3e-3, cells: 2000}"));
    assert_true(cJSON_IsTrue(cJSON_GetObjectItem(get_summary("adapt"), "tolerance_met")));
    assert_between(summary_number("adapt", "relative_estimate"), 1e-3, 3e-3);
    assert_below(receiver_error(), coarse_error / 5);
    assert_in_range(get_summary("cells")->valueint, 50, 2000);
}

static void the_cell_limit_is_a_warning(void **state) {
    EXITS(stretch("adapt: {tolerance: 1e-6, cells: 40}"), 0, "the limit of 40 cells was reached");
    assert_true(cJSON_IsFalse(cJSON_GetObjectItem(get_summary("adapt"), "tolerance_met")));
    assert_int_equal(cJSON_GetArraySize(get_summary("warnings")), 1);
}

static void bad_settings_are_refused(void **state) {
    EXITS(stretch("adapt: {cells: 40}"), 2, "tolerance");
    EXITS(stretch("adapt: {tolerance: 2}"), 2, "between 0 and 1");
    EXITS(stretch("adapt: {tolerance: 0.1, interval: 1}"), 2, "only a transient problem");
    EXITS(stretch("estimate: {indicator: unscaled-energy}"), 2, "a-posteriori");
    EXITS(stretch("estimate: true\nharmonic: {omega: 1}"), 2, "harmonic");
    EXITS(run_case("mesh: {voronoi: {from: [0, 0], to: [1, 1], cells: 9}}\n"
                   "materials: {default: {rho: 1, lambda: 2, mu: 1}}\n"
                   "adapt: {tolerance: 0.1}\n"),
          2, "local refinement");
}

/* A wavelet enters a strip from the left, at the speed 1. */
static int send_pulse(int cells, const char *more) {
    return run_case(
        "mesh: {box: {from: [0, 0], to: [2, 0.25], cells: [%d, 1]}}\n"
        "materials: {default: {rho: 1, lambda: 0.5, mu: 0.25}}\n"
        "space: {degree: 3}\n"
        "boundaries:\n"
        "  default: {type: fixed, components: [y]}\n"
        "  xmin: {type: absorbing, incident: {vector: [1, 0], time: 'exp(-((t-0.4)/0.1)^2)'}}\n"
        "receivers: [{name: P, at: [0.9, 0.1]}]\n"
        "output: {sample: 0.01, snapshots: 0.5, quantities: [stress]}\n%s\n",
        cells, more);
}

static void receivers_and_snapshots_outlast_the_meshes(void **state) {
    RUNS(send_pulse(8, "time: {end: 1.6, scheme: dg, step: 0.02}\n"
                       "adapt: {tolerance: 0.01, interval: 0.2}"));
    int count;
    const double *const rows = get_rows("out/receivers/P.csv", "t,ux,uy,sxx,syy,sxy", &count);
    assert_int_equal(count, 161);
    for (int i = 0; i < count; i++) {
        assert_near(rows[6 * i], 0.01 * i, 1e-12);
        assert_near(rows[6 * i + 1], exp(-pow((0.01 * i - 1.3) / 0.1, 2)), 0.02);
    }
    assert_between(summary_number("adapt", "meshes"), 3, 8);
    assert_int_equal(get_summary("steps")->valueint, 80);
    assert_non_null(strstr(get_summary("kernel")->valuestring, "spectral"));
    assert_non_null(strstr(get_text("out/snapshots.pvd"), "000000.vtu"));
    assert_non_null(strstr(get_text("out/snapshots.pvd"), "000003.vtu"));
    assert_non_null(strstr(get_text("out/snapshots/000003.vtu"), "\"indicator\""));
}

static double ring(const char *scheme, const char *projection, const char *estimate) {
    RUNS(run_case("mesh: {box: {from: [0, 0], to: [1, 1], cells: [6, 6], shape: simplex}}\n"
                  "materials: {default: {rho: 1, lambda: 2, mu: 1}}\n"
                  "space: {degree: 2}\nboundaries: {default: fixed}\n"
                  "initial: {displacement: ['(sin(pi*x)*sin(pi*y))^3', 0], projection: %s}\n"
                  "time: {end: 0.1, step: 0.001, scheme: %s}\n"
                  "estimate: true\noutput: {pictures: false}\n",
                  projection, scheme));
    return summary_number("estimate", estimate);
}

static void a_run_reports_its_bounds(void **state) {
    const double rough = ring("leapfrog", "plain", "semi_discrete");
    assert_null(cJSON_GetObjectItem(get_summary("estimate"), "fully_discrete"));
    assert_between(summary_number("estimate", "initial"), 1e-4, 1e-2);
    assert_below(ring("leapfrog", "elliptic", "semi_discrete"), 0.7 * rough);
    const double bound = ring("backward-euler", "elliptic", "fully_discrete");
    assert_between(summary_number("estimate", "evolution"), 1e-4, bound / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_static_case_is_estimated_and_refined),
        TEST(the_cell_limit_is_a_warning),
        TEST(bad_settings_are_refused),
        TEST(receivers_and_snapshots_outlast_the_meshes),
        TEST(a_run_reports_its_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
