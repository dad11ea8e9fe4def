/* The keys of a PML, and what the program says of it. */
#include <stdio.h>

#include "support/driver.h"

static const char *const TIME = "time: {end: 2}", *const OPEN = "{ymax: free, default: pml}";

static void put_case(const char *boundaries, const char *kind, double source, double receiver) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {from: [0, 0], to: [10, 6], cells: [10, 6]}}\n"
                   "materials: {default: {rho: 1, vp: 1.8, vs: 1}}\nboundaries: %s\n%s\n"
                   "sources: [{type: force, at: [%g, 4], vector: [0, 1]%s}]\n"
                   "receivers: [{name: near, at: [5, 5]}, {name: far, at: [%g, 5]}]\n",
                   boundaries, kind, source,
                   kind == TIME ? ", time: {type: ricker, frequency: 0.2, delay: 6}" : "",
                   receiver);
    put_text("case.yaml", text);
}

static int check(const char *boundaries, const char *kind, double source, double receiver) {
    put_case(boundaries, kind, source, receiver);
    return DRIVER("check", "case.yaml");
}

static void what_lies_in_the_layer_is_named(void **state) {
    EXITS(check(OPEN, TIME, 5, 7.5), 2, "1 receiver lies inside the PML");
    assert_non_null(strstr(driver_errors, "'far' (case.yaml:6"));
    assert_non_null(strstr(driver_errors, "has x > 7"));
    EXITS(check(OPEN, "harmonic: {omega: 1}", 5, 7.5), 2, "'far'");
    EXITS(check(OPEN, TIME, 2.5, 7), 2,
          "sources[0]: source 1 lies inside the PML, which takes x < 3");
}

static void bad_layers_are_refused(void **state) {
    EXITS(check("{default: pml}", TIME, 5, 6), 2, "boundaries: the PML leaves no interior");
    EXITS(check("{xmin: {type: pml, thickness: 0}}", TIME, 5, 6), 2, "thickness");
    EXITS(check("{xmin: {type: pml, thicknes: 2}}", TIME, 5, 6), 2, "thickness");
    EXITS(check("{xmin: {type: pml, thickness: 1.5}}", TIME, 5, 6), 0, "only 1.5 cells thick");
    EXITS(check(OPEN, "time: {end: 2, scheme: newmark, step: 0.1}", 5, 6), 2, "takes no PML");
    EXITS(check(OPEN, "", 5, 6), 0, "in a static case a PML is a fixed boundary");
}

static void the_cost_of_stability_is_reported(void **state) {
    RUNS(check(OPEN, TIME, 3, 7));
    assert_non_null(strstr(driver_output, "PML:                    perfectly matched"));
    EXITS(check("{xmin: pml, xmax: pml}", TIME, 5, 7), 0, "would amplify backward waves");
    assert_non_null(strstr(driver_output, "against backward waves; echo about"));
    RUNS(DRIVER("run", "case.yaml", "--out", "out"));
    assert_between(cJSON_GetObjectItem(get_summary("pml"), "ratio")->valuedouble, 0.01, 0.1);
    assert_true(path_exists("out/wavefield.png"));
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(what_lies_in_the_layer_is_named),
                                       TEST(bad_layers_are_refused),
                                       TEST(the_cost_of_stability_is_reported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
