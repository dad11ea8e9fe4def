#include "support/papers.h"

static void the_plate_settles_as_under_leap_frog(void **state) {
    run_experiment("space-time", "plate");
    for (int set = 1; set <= 2; set++)
        assert_near(get_last("peaks", "mm", "soil=set%d,x=0", set) /
                        get_last("peaks", "leapfrog_mm", "soil=set%d,x=0", set),
                    1, 0.005);
}

static void the_error_falls_exponentially_with_the_degree(void **state) {
    run_experiment("space-time", "degree-convergence");
    for (int d = 2; d <= 3; d++)
        for (int degree = 3; degree <= 5; degree++)
            assert_below(get_last("errors", "error", "problem=%dD,degree=%d", d, degree),
                         0.2 * get_last("errors", "error", "problem=%dD,degree=%d", d, degree - 1));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_plate_settles_as_under_leap_frog),
        TEST(the_error_falls_exponentially_with_the_degree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
