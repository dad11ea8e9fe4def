#include "support/papers.h"

/* The finer mesh has rounder cells, which at p = 3 lifts the rate in energy even of a projection.
 * tests/form/test_polytopes.c keeps the shapes, and finds the rate p. */
static void converges_in_h(void **state) {
    run_experiment("polytopic", "polyhedra");
    const double lifted = get_last("projections", "energy_rate", "p=3");
    assert_true(lifted > 3);
    for (int p = 1; p <= 3; p++) {
        assert_near(get_last("errors", "energy_rate", "p=%d", p), p < 3 ? p : lifted, 0.2);
        assert_near(get_last("errors", "l2_rate", "p=%d", p), p + 1, 0.2);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(converges_in_h),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
