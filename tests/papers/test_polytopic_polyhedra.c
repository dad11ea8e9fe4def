#include "support/papers.h"

/* On so few cells the rates are a little above their limits. */
static void converges_in_h(void **state) {
    run_experiment("polytopic", "polyhedra");
    for (int p = 1; p <= 3; p++) {
        assert_between(get_last("errors", "energy_rate", "p=%d", p), p - 0.2, p + 0.4);
        assert_between(get_last("errors", "l2_rate", "p=%d", p), p + 0.8, p + 1.4);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(converges_in_h),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
