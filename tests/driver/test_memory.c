/* The early refusal for want of memory comes before the set-up, and spares what would fit. */
#include <stdio.h>

#include "support/driver.h"

#define TIME "time: {end: 0.1}\n"
#define HARMONIC "harmonic: {omega: 1}\n"

static void put_case(int dimension, int cells, const char *shape, const char *rest) {
    char text[512];
    const char *const boxes[] = {"from: [0, 0], to: [1, 1], cells: [",
                                 "from: [0, 0, 0], to: [1, 1, 1], cells: [2, "};
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {%s%d, %d], shape: %s}}\n"
                   "materials: {default: {rho: 1, vp: 2, vs: 1}}\nboundaries: {xmin: fixed}\n%s\n",
                   boxes[dimension - 2], cells, cells, shape, rest);
    put_text("case.yaml", text);
}

static double number_after(const char *text, const char *words) {
    const char *const at = strstr(text, words);
    assert_non_null(at);
    return strtod(at + strlen(words), NULL);
}

static void check_within_2_gigabytes(void) {
    const char *const script = "ulimit -v 2000000; exec \"$0\" check case.yaml";
    const char *const program = BUILD_DIR "/bin/dgelastic";
    if (run_program((const char *const[]){"sh", "-c", script, program, NULL}) != 2 &&
        strstr(driver_errors, "Sanitizer") != NULL)
        skip(); /* its shadow memory needs the whole address space */
    assert_non_null(strstr(driver_errors, "mesh.box: out of memory"));
    assert_non_null(strstr(driver_errors, "unknowns or more"));
}

static void what_cannot_fit_is_refused_before_the_mesh(void **state) {
    put_case(2, 1500, "tensor", TIME);
    check_within_2_gigabytes();
    put_case(3, 116, "tensor", TIME "space: {type: modal, degree: 10}");
    check_within_2_gigabytes();
    put_case(2, 500, "tensor", HARMONIC);
    check_within_2_gigabytes();
    put_case(2, 1500, "tensor", "");
    check_within_2_gigabytes();
}

static double bytes_needed(const char *rest) {
    put_case(2, 1000000, "tensor", rest);
    EXITS(DRIVER("check", "case.yaml"), 2, "unknowns or more");
    return number_after(driver_errors, "need over ");
}

/* Multigrid holds no matrix. */
static void only_a_harmonic_case_is_charged_for_a_matrix(void **state) {
    const double in_time = bytes_needed(TIME);
    assert_near(bytes_needed(""), in_time, 0);
    assert_near(bytes_needed("modes: {count: 3}"), in_time, 0);
    assert_below(10 * in_time, bytes_needed(HARMONIC));
}

/* The bound is linear in the cells, so a huge mesh tells it for a small one. */
static void the_bound_is_below_what_a_case_takes(void **state) {
    static const struct {
        int dimension, cells;
        const char *shape, *rest;
    } cases[] = {{2, 150, "tensor", TIME "space: {degree: 8}"},
                 {3, 4, "tensor", TIME "space: {type: modal, degree: 10}"},
                 {2, 12, "simplex", TIME "space: {type: spectral, degree: 8}"},
                 {2, 10, "tensor", HARMONIC "space: {degree: 10}"},
                 {2, 40, "tensor", "solver: iterative\nspace: {degree: 10}"}};
    const int scale = 10000;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        put_case(cases[i].dimension, scale * cases[i].cells, cases[i].shape, cases[i].rest);
        EXITS(DRIVER("check", "case.yaml"), 2, "unknowns or more");
        const double bound = 1e3 * number_after(driver_errors, "need over ") / scale / scale;
        put_case(cases[i].dimension, cases[i].cells, cases[i].shape, cases[i].rest);
        RUNS(DRIVER("check", "case.yaml"));
        assert_between(bound, 5, number_after(driver_output, "memory:"));
    }
}

static dge_status check_cubes(double cells, int degree) {
    return dge_context_check_memory(context, 3, cells, 0, DGE_FAMILY_AUTO, DGE_CONTINUITY_MESH,
                                    degree, 0);
}

/* A cube of degree 4 adds 64 nodes to a continuous space. */
static void the_library_gives_the_same_answer_to_any_program(void **state) {
    OK(check_cubes(1000, 4));
    REFUSED(check_cubes(1e15, 4), DGE_ERROR_MEMORY, "1.92e+17 unknowns or more");
    REFUSED(check_cubes(NAN, 4), DGE_ERROR_INPUT, "numbers of cells");
    REFUSED(check_cubes(1000, 11), DGE_ERROR_INPUT, "the degree");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(what_cannot_fit_is_refused_before_the_mesh),
        TEST(only_a_harmonic_case_is_charged_for_a_matrix),
        TEST(the_library_gives_the_same_answer_to_any_program),
        TEST(the_bound_is_below_what_a_case_takes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
