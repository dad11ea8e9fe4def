#include "support/papers.h"

static void adaptivity_recovers_the_optimal_rate(void **state) {
    run_experiment("a-posteriori", "l-shape");
    for (int p = 1; p <= 3; p++) {
        assert_near(get_last("rates", "adaptive", "p=%d", p), p / 2.0, 0.1 * p / 2);
        assert_near(get_last("rates", "uniform", "p=%d", p), 0.272, 0.02);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(adaptivity_recovers_the_optimal_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
