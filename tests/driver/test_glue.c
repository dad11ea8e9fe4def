#include <stdio.h>

#include "support/driver.h"

/* A bar of two unit squares with no node in common, the second starting at x = `start`. */
static void put_bar(const char *start) {
    char text[600];
    (void)snprintf(text, sizeof text,
                   "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n"
                   "1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 %s 0 0\n6 2 0 0\n7 2 1 0\n8 %s 1 0\n"
                   "$EndNodes\n$Elements\n4\n1 3 2 1 1 1 2 3 4\n2 3 2 1 1 5 6 7 8\n"
                   "3 1 2 7 1 1 4\n4 1 2 8 2 6 7\n$EndElements\n",
                   start, start);
    put_text("bar.msh", text);
}

static int pull_bar(const char *glue) {
    return run_case("mesh: {file: bar.msh, refine: 1, glue: %s}\n"
                    "materials: {default: {rho: 1, young: 10, poisson: 0}}\n"
                    "space: {type: spectral, degree: 2}\n"
                    "boundaries: {7: fixed, 8: {type: fixed, value: [1, 0]}}\n"
                    "receivers: [{name: P, at: [0.5, 0.5]}]\n",
                    glue);
}

static double displacement(void) {
    int count;
    return get_rows("out/receivers/P.csv", "t,ux,uy", &count)[1];
}

static void a_glued_bar_stretches_evenly_and_a_cracked_one_warns(void **state) {
    put_bar("1");
    RUNS(pull_bar("true"));
    assert_null(strstr(driver_errors, "touch at"));
    assert_near(displacement(), 0.25, 1e-10);
    EXITS(pull_bar("false"), 0, "glue the mesh");
    assert_near(displacement(), 0, 1e-10);
}

static void a_gap_needs_a_tolerance(void **state) {
    put_bar("1.001");
    EXITS(pull_bar("true"), 2, "gap of 0.001 at (1.0005, ");
    RUNS(pull_bar("{tolerance: 0.002}"));
    assert_near(displacement(), 0.25, 1e-10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_glued_bar_stretches_evenly_and_a_cracked_one_warns),
        TEST(a_gap_needs_a_tolerance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
