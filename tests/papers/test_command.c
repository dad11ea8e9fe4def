/* dgelastic paper, apart from what its experiments find. */
#include <stdio.h>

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

static void replaces_its_own_files_and_no_others(void **state) {
    for (int run = 0; run < 2; run++)
        RUNS(DRIVER("paper", "polytopic", "dispersion-angle", "--out", "out", "--threads", "1"));
    assert_non_null(strstr(driver_output, "hexagons"));
    int lines = 0;
    for (const char *c = get_text("out/dispersion-angle/worst.csv"); *c != '\0'; c++)
        lines += *c == '\n';
    assert_int_equal(lines, 4);

    assert_int_equal(remove(temporary_path("out/dispersion-angle/.dgelastic-manifest")), 0);
    put_text("out/dispersion-angle/errors.csv", "mine");
    EXITS(DRIVER("paper", "polytopic", "dispersion-angle", "--out", "out"), 1, "is in the way");
    assert_string_equal(get_text("out/dispersion-angle/errors.csv"), "mine");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(lists_the_experiments),
        TEST(refuses_bad_usage),
        TEST(replaces_its_own_files_and_no_others),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
