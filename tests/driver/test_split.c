#include "support/driver.h"

/* The free surface doubles the wave, which takes 0.4 s to get there. Returns the step. */
static double check_column(int dimension, const char *keys) {
    const bool solid = dimension == 3;
    RUNS(run_case("mesh: {box: {%s, shape: simplex}, %s}\n"
                  "materials: {default: {rho: 1900, vp: 700, vs: 300}}\n"
                  "boundaries: {%s,\n"
                  "             time: {type: ricker, frequency: 2, delay: 0.8}}}}\n"
                  "time: {end: 2}\noutput: {pictures: false, sample: 0.01}\n"
                  "receivers: [{name: top, at: %s}]\n",
                  solid ? "from: [0, 0, 0], to: [20, 20, 120], cells: [1, 1, 6]"
                        : "from: [0, 0], to: [20, 120], cells: [1, 6]",
                  keys,
                  solid ? "zmin: {type: absorbing, incident: {vector: [1, 0, 0]"
                        : "ymin: {type: absorbing, incident: {vector: [1, 0]",
                  solid ? "[3, 7, 120]" : "[3, 120]"));
    assert_non_null(strstr(get_summary("kernel")->valuestring, "spectral"));
    int count = 0;
    const double *row = get_rows("out/receivers/top.csv", solid ? "t,ux,uy,uz" : "t,ux,uy", &count);
    assert_int_equal(count, 201);
    for (int i = 0; i < count; i++, row += dimension + 1) {
        const double square = pow(2 * acos(-1) * (row[0] - 1.2), 2);
        assert_near(row[1], 2 * (1 - 2 * square) * exp(-square), 2e-3);
        assert_near(row[dimension], 0, 2e-3);
    }
    return get_summary("step")->valuedouble;
}

static void split_simplices_carry_a_plane_wave(void **state) {
    check_column(2, "split: true, smooth: true, periodic: [x]");
    const double step = check_column(3, "split: true, periodic: [x, y]");
    assert_true(check_column(3, "split: true, smooth: true, periodic: [x, y]") > 1.05 * step);
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(split_simplices_carry_a_plane_wave)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
