/* Sources and receivers on a surface that a mesh only approximates. */
#include "support/driver.h"

/* A quarter of the unit disc in two 6-node triangles, on rollers and under a unit pull. */
static int pull_disc(const char *space, double x, double y) {
    put_text("disc.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9\n"
                         "1 0 0 0\n2 1 0 0\n3 0.70710678 0.70710678 0\n4 0 1 0\n5 0.5 0 0\n"
                         "6 0.92387953 0.38268343 0\n7 0.35355339 0.35355339 0\n"
                         "8 0.38268343 0.92387953 0\n9 0 0.5 0\n$EndNodes\n$Elements\n4\n"
                         "1 9 2 1 1 1 2 3 5 6 7\n2 9 2 1 1 1 3 4 7 8 9\n"
                         "3 8 2 7 1 1 2 5\n4 8 2 8 2 1 4 9\n$EndElements\n");
    return run_case("mesh: {file: disc.msh}\n"
                    "materials: {default: {rho: 1, lambda: 0, mu: 0.5}}\n"
                    "space: {type: %s, degree: 2}\n"
                    "boundaries:\n"
                    "  7: {type: fixed, components: [y]}\n"
                    "  8: {type: fixed, components: [x]}\n"
                    "  default: {type: traction, value: [nx, ny]}\n"
                    "receivers: [{name: P, at: [%.17g, %.17g]}]\n"
                    "output: {pictures: false}\n",
                    space, x, y);
}

/* The displacement is (x, y), and the mesh lies 7e-4 inside the circle there. */
static void a_receiver_on_the_true_circle_is_inside(void **state) {
    const char *const spaces[] = {"spectral", "modal"};
    for (int i = 0; i < 2; i++) {
        RUNS(pull_disc(spaces[i], cos(0.12), sin(0.12)));
        int count = 0;
        const double *const row = get_rows("out/receivers/P.csv", "t,ux,uy", &count);
        assert_near(row[1], cos(0.12), 1e-3);
        assert_near(row[2], sin(0.12), 1e-3);
    }
}

static void a_receiver_beyond_a_curved_side_is_moved_or_refused(void **state) {
    EXITS(pull_disc("modal", 1.02 * cos(0.12), 1.02 * sin(0.12)), 2, "outside the mesh");
    EXITS(pull_disc("modal", 0.5, -1e-4), 0, "'P' by 0.0001");
}

/* A roof of two flat facets, 10 wide, that rise to (8, 12). The body is moved by u = (x, y). */
static int run_on_roof(const char *stations) {
    put_text("roof.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n1 0 0 0\n2 8 0 0\n"
                         "3 16 0 0\n4 0 6 0\n5 8 12 0\n6 16 6 0\n$EndNodes\n$Elements\n2\n"
                         "1 3 2 1 1 1 2 5 4\n2 3 2 1 1 2 3 6 5\n$EndElements\n");
    put_text("stations.txt", stations);
    return run_case("mesh: {file: roof.msh}\nmaterials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                    "boundaries: {default: {type: fixed, value: [x, y]}}\n"
                    "receivers: {file: stations.txt}\noutput: {pictures: false}\n");
}

static void stations_just_above_a_facet_record_on_it(void **state) {
    RUNS(run_on_roof("name x y\nA 3.94 9.08\nB 5 5\nC 12.114 9.152\n"));
    const cJSON *const listed = get_summary("warnings");
    assert_int_equal(cJSON_GetArraySize(listed), 1);
    assert_non_null(strstr(cJSON_GetStringValue(listed->child), "'A' by 0.1, 'C' by 0.19"));
    int count = 0;
    const double *const row = get_rows("out/receivers/C.csv", "t,ux,uy", &count);
    assert_near(row[1], 12, 1e-10);
    assert_near(row[2], 9, 1e-10);
}

static void stations_further_out_are_all_named(void **state) {
    EXITS(run_on_roof("name x y\nA 3.874 9.168\nB 3.94 9.08\nC 8 15\n"), 2,
          "2 receivers lie outside the mesh");
    assert_non_null(strstr(driver_errors, "'A' (stations.txt:2) is 0.21 from (4, 9) where 0.2 is"));
    assert_non_null(strstr(driver_errors, "'C' (stations.txt:4) is 3 from (8, 12)"));
    assert_null(strstr(driver_errors, "'B'"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_receiver_on_the_true_circle_is_inside),
        TEST(a_receiver_beyond_a_curved_side_is_moved_or_refused),
        TEST(stations_just_above_a_facet_record_on_it),
        TEST(stations_further_out_are_all_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
