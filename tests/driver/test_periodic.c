#include "support/driver.h"

static int shake_column(const char *mesh, const char *more) {
    return run_case("mesh: {box: {from: [0, 0], to: [20, 120], %s}\n"
                    "materials: {default: {rho: 1900, vp: 700, vs: 300}}\n"
                    "boundaries: {ymin: {type: absorbing, incident: {vector: [1, 0],\n"
                    "             time: {type: ricker, frequency: 2, delay: 0.8}}}}\n"
                    "time: {end: 2}\noutput: {pictures: false, sample: 0.01}\n"
                    "receivers: [{name: top, at: [0, 120]}]\n%s",
                    mesh, more);
}

/* The free surface doubles the wave, which takes 0.4 s to get there. */
static void a_soil_column_doubles_the_incident_wave(void **state) {
    static const char *const meshes[] = {"cells: [1, 8]}, periodic: [x]",
                                         "cells: [1, 4], shape: simplex}, refine: 1, periodic: [x]",
                                         "cells: [2, 16]}, periodic: [x], agglomerate: 8"};
    for (int i = 0; i < 3; i++) {
        RUNS(shake_column(meshes[i], "space: {degree: 4}"));
        assert_null(strstr(driver_errors, "warning"));
        int count = 0;
        const double *const rows = get_rows("out/receivers/top.csv", "t,ux,uy", &count);
        assert_int_equal(count, 201);
        for (const double *row = rows; row < rows + 3L * count; row += 3) {
            const double square = pow(2 * acos(-1) * (row[0] - 1.2), 2);
            assert_near(row[1], 2 * (1 - 2 * square) * exp(-square), 2e-3);
            assert_near(row[2], 0, 2e-3);
        }
    }
}

static void wrong_axes_and_adaptivity_are_refused(void **state) {
    EXITS(shake_column("cells: [1, 8]}, periodic: [z]", ""), 2, "unknown value 'z'");
    EXITS(shake_column("cells: [1, 8]}, periodic: x", ""), 2, "expected a list");
    EXITS(shake_column("cells: [1, 8]}, periodic: [y]", ""), 2, "on its periodic sides");
    EXITS(shake_column("cells: [1, 8]}, periodic: [x]", "adapt: {tolerance: 0.1}"), 2,
          "periodic sides cannot be adapted");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_soil_column_doubles_the_incident_wave),
        TEST(wrong_axes_and_adaptivity_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
