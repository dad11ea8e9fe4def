#include <stdio.h>

#include "support/driver.h"

static int shake(const char *source, const char *more) {
    return run_case("mesh: {box: {from: [-60, -120], to: [60, 0], cells: [6, 6]}}\n"
                    "materials: {default: {rho: 1900, vp: 700, vs: 300}}\n"
                    "boundaries: {ymax: free, default: absorbing}\n"
                    "sources: [{type: plane-wave, vector: [1, 0], %s}]\n"
                    "receivers: [{name: top, at: [55, 0]}]\n%s",
                    source, more);
}

static const char run[] = "time: {end: 2}\noutput: {pictures: false, sample: 0.01}\n";

static double ricker(double time) {
    const double square = pow(2 * M_PI * (time - 0.9), 2);
    return (1 - 2 * square) * exp(-square);
}

/* The wave takes 0.3 s from its level to the surface. A table is a spline unless it says not. */
static void the_surface_doubles_a_wavelet_a_formula_and_a_table(void **state) {
    static const char *const sources[] = {
        "level: -90, time: {type: ricker, frequency: 2, delay: 0.9}",
        "level: -90, time: \"(1 - 2*(2*pi*(t - 0.9))^2) * exp(-(2*pi*(t - 0.9))^2)\"",
        "level: -90, time: {type: table, file: wave.csv}"};
    char table[4096] = "";
    for (int i = 0; i <= 80; i++)
        (void)snprintf(table + strlen(table), 50, "%g,%.12g\n", 0.025 * i, ricker(0.025 * i));
    put_text("wave.csv", table);
    for (int i = 0; i < 3; i++) {
        RUNS(shake(sources[i], run));
        assert_null(strstr(driver_errors, "warning"));
        int count = 0;
        const double *const rows = get_rows("out/receivers/top.csv", "t,ux,uy", &count);
        assert_int_equal(count, 201);
        for (const double *row = rows; row < rows + 3L * count; row += 3) {
            assert_near(row[1], 2 * ricker(row[0] - 0.3), 2e-3);
            assert_near(row[2], 0, 2e-3);
        }
    }
}

static void faults_name_their_place(void **state) {
    EXITS(shake("time: t^3", run), 2, "level");
    EXITS(shake("level: 0", run), 2, "time");
    EXITS(shake("level: 0", ""), 2, "a plane wave in a static case");
    EXITS(shake("level: 0, time: {type: ricker, frequency: 2, delay: 0.6}", run), 0,
          "sources[0].time: the run cuts off the start of this plane wave");
    EXITS(shake("level: -120, time: t^3", "time: {end: 1, scheme: backward-euler, step: 0.1}\n"
                                          "adapt: {tolerance: 0.1}"),
          2, "plane-wave source has no error estimate");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_surface_doubles_a_wavelet_a_formula_and_a_table),
        TEST(faults_name_their_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
