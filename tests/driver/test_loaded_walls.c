#include "support/driver.h"

static int shear_block(const char *top, const char *more) {
    return run_case("mesh: {box: {from: [0, 0], to: [1, 2], cells: [1, 4]}, periodic: [x]}\n"
                    "materials: {default: {rho: 1, young: 10, poisson: 0}}\n"
                    "boundaries: {ymin: fixed, ymax: {type: fixed, %s}}\n"
                    "output: {pictures: false}\nreceivers: [{name: P, at: [0.5, 2]}]\n%s",
                    top, more);
}

static const double *last_displacement(void) {
    int count = 0;
    const double *const rows = get_rows("out/receivers/P.csv", "t,ux,uy", &count);
    return rows + 3L * count - 2;
}

static void a_held_face_is_sheared(void **state) {
    RUNS(shear_block("components: [y], traction: [3, 0]", ""));
    assert_null(strstr(driver_errors, "warning"));
    assert_near(last_displacement()[0], 3.0 / 5 * 2, 1e-10);
    assert_near(last_displacement()[1], 0, 1e-10);
}

/* Until the echo returns, a traction t moves the face by t^2 / 2 over the impedance. */
static void the_time_factor_multiplies_the_value_and_the_traction(void **state) {
    RUNS(
        shear_block("components: [y], value: [0, 2], traction: [3, 0], time: t", "time: {end: 1}"));
    assert_near(last_displacement()[0], 1.5 / sqrt(5), 1e-3);
    assert_near(last_displacement()[1], 2, 1e-10);
}

static void a_traction_that_cannot_act_is_named(void **state) {
    EXITS(shear_block("components: [y], traction: [3, 1]", ""), 0, "no effect, since y is among");
    EXITS(shear_block("traction: [3, 0]", ""), 2, "every component is fixed");
    EXITS(shear_block("components: [y], time: t", "time: {end: 1}"), 2, "'time' needs a 'value'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_held_face_is_sheared),
        TEST(the_time_factor_multiplies_the_value_and_the_traction),
        TEST(a_traction_that_cannot_act_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
