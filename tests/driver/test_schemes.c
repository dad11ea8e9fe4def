/* The keys of `time` that choose and set a scheme. */
#include "support/driver.h"

/* A free block under the force cos(t) moves as 1 - cos(t). */
static int run_block(const char *keys) {
    return run_case("mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 2]}}\n"
                    "materials: {default: {rho: 1, lambda: 2, mu: 1}}\n"
                    "sources: [{type: body, value: [1, 0], time: cos(t)}]\n"
                    "receivers: [{name: P, at: [0.8, 0.3]}]\n"
                    "output: {sample: 0.07, pictures: false}\n"
                    "time: {end: 7, %s}\n",
                    keys);
}

static double error_with(const char *keys) {
    RUNS(run_block(keys));
    int count = 0;
    const double *row = get_rows("out/receivers/P.csv", "t,ux,uy", &count);
    assert_int_equal(count, 101);
    double error = 0;
    for (int i = 0; i < count; i++, row += 3)
        error = fmax(error, fabs(row[1] - 1 + cos(row[0])));
    return error;
}

static void each_key_takes_effect(void **state) {
    assert_between(error_with("scheme: backward-euler, step: 0.05"), 0.05, 0.3);
    assert_between(error_with("scheme: newmark, step: 0.05"), 5e-4, 1e-3);
    /* The first-order part of the error is (gamma - 1/2) step (t - sin t). */
    assert_near(error_with("scheme: newmark, step: 0.05, gamma: 0.7"), 0.01 * (7 - sin(7)), 1e-3);
    assert_between(error_with("scheme: dg, step: 0.5, degree: 2"), 2e-4, 1e-2);
    assert_below(error_with("scheme: dg, step: 0.5, degree: 7, solver: iterative"), 1e-8);
    assert_between(error_with("scheme: dg"), 1e-6, 1e-3);
    assert_below(error_with("scheme: dg, step: auto, tolerance: 1e-5"), 1e-6);
    int count = 0;
    get_rows("out/energy.csv", "t,energy", &count);
    assert_between(count, 50, 201);
}

static void the_precision_is_set_and_reported(void **state) {
    const double in_double = error_with("scheme: leapfrog4, precision: double");
    assert_string_equal(get_summary("precision")->valuestring, "double");
    assert_between(error_with("scheme: leapfrog4, precision: single"), in_double, 1e-4);
    assert_string_equal(get_summary("precision")->valuestring, "single");
    assert_non_null(strstr(get_summary("kernel")->valuestring, "-single"));
    RUNS(DRIVER("check", "case.yaml"));
    assert_non_null(strstr(driver_output, "precision:              single"));
    EXITS(run_block("precision: single}\nspace: {type: modal"), 0, "not in single, because");
    assert_string_equal(get_summary("precision")->valuestring, "double");
    EXITS(run_block("precision: half"), 2, "single");
    EXITS(run_block("scheme: dg, precision: single"), 2, "time.precision");
}

static int run_column(const char *keys) {
    return run_case("mesh: {box: {from: [0, 0], to: [20, 0.4], cells: [50, 1]}}\n"
                    "materials: {default: {rho: 1, lambda: 0, mu: 0.5}}\nspace: {degree: 5}\n"
                    "sources: [{type: force, at: [0, 0.2], vector: [1, 0],\n"
                    "           time: {type: ricker, frequency: 0.7, delay: 2}}]\n"
                    "receivers: [{name: P, at: [19, 0.2]}]\n"
                    "output: {sample: 0.1, pictures: false}\n"
                    "time: {end: 40, %s}\n",
                    keys);
}

static void a_large_time_error_is_reported_with_its_remedy(void **state) {
    EXITS(run_column("scheme: leapfrog"), 0, "use the scheme auto");
    assert_true(get_summary("time_error")->valuedouble > 0.01);
    RUNS(run_column("scheme: auto, tolerance: 0.001"));
    assert_null(strstr(driver_errors, "time stepping may cost"));
    assert_string_equal(get_summary("scheme")->valuestring, "leapfrog4");
    assert_below(get_summary("time_error")->valuedouble, 0.001);
    RUNS(DRIVER("check", "case.yaml"));
    assert_non_null(strstr(driver_output, "leapfrog4"));
    assert_non_null(strstr(driver_output, "time error:"));
}

static int run_layered(const char *keys) {
    put_layered_mesh("layered.msh");
    return run_case("mesh: {file: layered.msh}\nmaterials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                    "boundaries: {default: absorbing}\n"
                    "sources: [{type: force, at: [0.3, 0.57], vector: [1, 0],\n"
                    "           time: {type: ricker, frequency: 1, delay: 1.3}}]\n"
                    "receivers: [{name: P, at: [0.8, 0.2]}]\n"
                    "output: {sample: 0.1, pictures: false}\ntime: {end: 3, %s}\n",
                    keys);
}

static void local_steps_are_offered_and_reported(void **state) {
    RUNS(run_layered("scheme: leapfrog"));
    assert_null(strstr(get_text("out/summary.json"), "levels"));
    const double plain_steps = get_summary("steps")->valuedouble;
    RUNS(DRIVER("check", "case.yaml"));
    const char *const line = strstr(driver_output, "limiting cell:");
    assert_non_null(line);
    assert_between(strtod(line + strlen("limiting cell:"), NULL), 133, 140);
    assert_non_null(strstr(line, ", 0.5675)"));
    assert_non_null(strstr(line, "times less work"));

    RUNS(run_layered("scheme: auto"));
    assert_string_equal(get_summary("scheme")->valuestring, "leapfrog-local");
    assert_below(get_summary("steps")->valuedouble, plain_steps / 2);
    const cJSON *const levels = get_summary("levels");
    int cells = 0;
    for (int level = 0; level < cJSON_GetArraySize(levels); level++)
        cells += cJSON_GetArrayItem(levels, level)->valueint;
    assert_int_equal(cells, 64);
    EXITS(run_layered("scheme: leapfrog-local, step: 0.5"), 2, "stable limit of local steps");
}

static void keys_that_do_not_fit_are_refused(void **state) {
    EXITS(run_block("degree: 2"), 2, "time.degree: this belongs to the scheme dg");
    EXITS(run_block("scheme: dg, beta: 0.3"), 2, "belongs to the scheme newmark");
    EXITS(run_block("scheme: dg, degree: 9"), 2, "time.degree");
    EXITS(run_block("scheme: dg, step: 0.1, tolerance: 0.1"), 2, "needs step: auto");
    EXITS(run_block("scheme: newmark, tolerance: 0.1"), 2, "to the explicit schemes");
    EXITS(run_block("solver: direct"), 2, "no solver to set");
    EXITS(run_block("scheme: backward-euler"), 2, "give the step");
    EXITS(run_block("scheme: newmark, beta: 0.1, step: 1"), 2, "stable limit of Newmark");
    EXITS(
        run_block("scheme: dg, step: 1, solver: {type: iterative, residual: 1e-9, iterations: 3}"),
        1, "relative residual is");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_key_takes_effect),
        TEST(the_precision_is_set_and_reported),
        TEST(a_large_time_error_is_reported_with_its_remedy),
        TEST(local_steps_are_offered_and_reported),
        TEST(keys_that_do_not_fit_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
