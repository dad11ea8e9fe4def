/* The key `solver` of a static case. */
#include "support/driver.h"

/* A column on rollers, whose top settles by 1 under its weight. */
static int run_column(const char *more) {
    return run_case("mesh: {box: {from: [0, 0], to: [1, 1], cells: [3, 3]}}\n"
                    "materials: {default: {rho: 1, lambda: 2, mu: 1}}\n"
                    "boundaries: {ymin: fixed, xmin: {type: fixed, components: [x]},\n"
                    "             xmax: {type: fixed, components: [x]}}\n"
                    "sources: [{type: body, value: [0, -8]}]\n"
                    "receivers: [{name: A, at: [0.4, 1]}]\n"
                    "output: {pictures: false}\n%s\n",
                    more);
}

static void each_solver_gives_the_closed_form(void **state) {
    const char *const keys[] = {"solver: auto", "solver: direct", "solver: iterative",
                                "solver: {type: iterative, residual: 1e-12, iterations: 40}",
                                "solver: iterative\nadapt: {tolerance: 0.1}"};
    for (int k = 0; k < 5; k++) {
        RUNS(run_column(keys[k]));
        int rows = 0;
        assert_near(get_rows("out/receivers/A.csv", "t,ux,uy", &rows)[2], -1, 1e-8);
        if (k < 4)
            assert_int_equal(get_summary("iterations")->valueint > 0, k >= 2);
    }
}

static void a_solver_that_cannot_serve_is_refused(void **state) {
    EXITS(run_column("solver: {type: iterative, iterations: 2}"), 1, "did not converge: after 2");
    EXITS(run_column("solver: multigrid"), 2, "iterative");
    EXITS(run_column("solver: {type: iterative, residual: 2}"), 2, "below 1");
    EXITS(run_column("solver: {type: direct, iterations: 2}"), 2, "no residual or iterations");
    EXITS(run_column("solver: direct\ntime: {end: 1}"), 2, "within 'time'");
    EXITS(run_column("solver: iterative\nharmonic: {omega: 1}"), 2, "always takes the direct");
    EXITS(run_column("solver: {type: auto, iterations: 9}\nadapt: {tolerance: 0.1}"), 2,
          "only its type");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_solver_gives_the_closed_form),
        TEST(a_solver_that_cannot_serve_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
