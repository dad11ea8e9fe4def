/* Sources and receivers on a surface that a second-order mesh only approximates. */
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

static void the_allowance_is_small_and_for_curved_sides_only(void **state) {
    EXITS(pull_disc("modal", 1.02 * cos(0.12), 1.02 * sin(0.12)), 2, "outside the mesh");
    EXITS(pull_disc("modal", 0.5, -1e-4), 2, "outside the mesh");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_receiver_on_the_true_circle_is_inside),
        TEST(the_allowance_is_small_and_for_curved_sides_only),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
