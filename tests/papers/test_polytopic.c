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
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(converges_in_h),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
