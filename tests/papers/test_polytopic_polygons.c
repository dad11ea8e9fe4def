#include <stdio.h>

#include "support/papers.h"

/* The order from the coarsest to the finest mesh: between two random meshes it scatters. */
static double overall_rate(const char *column, const char *grid, int degree) {
    char filter[64];
    int count;
    (void)snprintf(filter, sizeof filter, "grid=%s,p=%d", grid, degree);
    const double *const h = get_column("errors", "h", filter, &count);
    const double *const error = get_column("errors", column, filter, &count);
    return log(error[count - 1] / error[0]) / log(h[count - 1] / h[0]);
}

static void converges_in_h(void **state) {
    run_experiment("polytopic", "h-convergence");
    for (int p = 2; p <= 4; p++) {
        assert_near(overall_rate("energy", "regular", p), p, 0.2);
        assert_near(overall_rate("energy", "distorted", p), p, 0.2);
        assert_near(overall_rate("l2", "regular", p), p + 1, 0.2);
    }
}

static void converges_exponentially_in_p(void **state) {
    run_experiment("polytopic", "p-convergence");
    for (int distorted = 0; distorted < 2; distorted++) {
        int count;
        const double *const error =
            get_column("errors", "energy", distorted ? "grid=distorted" : "grid=regular", &count);
        assert_int_equal(count, 7);
        for (int i = 1; i < count; i++)
            assert_below(error[i], error[i - 1] / 4);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(converges_in_h),
        TEST(converges_exponentially_in_p),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
