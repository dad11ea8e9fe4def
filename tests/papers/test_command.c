/* dgelastic paper, apart from what its experiments find. */
#include "support/papers.h"

static void lists_the_experiments(void **state) {
    RUNS(DRIVER("paper"));
    assert_non_null(strstr(driver_output, "polytopic: "));
    assert_non_null(strstr(driver_output, "  h-convergence "));
    assert_false(path_exists("polytopic"));
}

static void refuses_bad_usage(void **state) {
    EXITS(DRIVER("paper", "polytopik"), 2, "the nearest is 'polytopic'");
    EXITS(DRIVER("paper", "polytopic", "../x"), 2, "unknown experiment '../x'");
    EXITS(DRIVER("paper", "a", "b", "c"), 2, "at most a paper and an experiment");
    EXITS(DRIVER("paper", "polytopic", "--full=yes"), 2, "--full takes no value");
    assert_false(path_exists("polytopic"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(lists_the_experiments),
        TEST(refuses_bad_usage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
