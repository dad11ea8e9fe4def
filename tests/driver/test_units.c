/* One case, written in several systems of units, has one answer. */
#include <stdio.h>

#include "support/driver.h"

enum { ROWS = 21, COLUMNS = 5 };

/* In metres, seconds and kilograms. */
typedef struct units {
    double length, time, mass;
} units;

static void put_pulse(double period) {
    char text[2048];
    int length = snprintf(text, sizeof text, "t,value\n");
    for (int i = 0; i <= 20; i++)
        length += snprintf(text + length, sizeof text - (size_t)length, "%.17g,%.17g\n",
                           i * period / 20, pow(sin(i * M_PI / 20), 2));
    put_text("pulse.csv", text);
}

/* A metre of rock at 2 kHz, with a wave from below, a moving wall, and a force. Sets the rows of
 * t, u and v without units, and returns the points per wavelength. */
static double shake(units in, const char *scheme, bool give_step, double *rows) {
    const double side = 1 / in.length, period = 5e-4 / in.time, speed = side / period;
    const double rho = 2500 * pow(in.length, 3) / in.mass, size = 1e-3 * side;
    char step[32] = "auto";
    if (give_step)
        (void)snprintf(step, sizeof step, "%.17g", period / 64);
    const bool absorbs = strcmp(scheme, "leapfrog4") != 0; /* else those sides are walls too */
    const char *const kind = absorbs ? "absorbing, incident: {vector" : "fixed, value";
    const char *const close = absorbs ? "}" : "";
    put_pulse(period);
    RUNS(run_case(
        "mesh: {box: {from: [0, 0], to: [%.17g, %.17g], cells: [2, 2]}}\n"
        "materials: {default: {rho: %.17g, vp: %.17g, vs: %.17g}}\nspace: {degree: 3}\n"
        "boundaries:\n"
        "  ymin: {type: %s: [%.17g, 0], time: 'sin(2*pi*t/%.17g)'%s}\n"
        "  xmax: {type: %s: [0, 'y*sin(t/%.17g)/1000'], time: 1%s}\n"
        "  xmin: {type: fixed, value: [%.17g, 0],\n"
        "         time: {type: table, file: pulse.csv, interpolation: cubic, delay: %.17g}}\n"
        "sources: [{type: force, at: [%.17g, %.17g], vector: [0, %.17g],\n"
        "           time: {type: table, file: pulse.csv}}]\n"
        "time: {end: %.17g, scheme: %s, step: %s}\n"
        "receivers: [{name: A, at: [%.17g, %.17g]}]\n"
        "output: {pictures: false, sample: %.17g, quantities: [velocity]}\n",
        side, side, rho, 2 * speed, speed, kind, size, period, close, kind, period, close, size,
        0.1 * period, 0.3 * side, 0.8 * side, rho * speed * speed * size, period, scheme, step,
        0.7 * side, 0.6 * side, period / (ROWS - 1)));
    int count = 0;
    const double *const got = get_rows("out/receivers/A.csv", "t,ux,uy,vx,vy", &count);
    const double scales[COLUMNS] = {period, size, size, size / period, size / period};
    assert_int_equal(count, ROWS);
    for (int i = 0; i < ROWS * COLUMNS; i++)
        rows[i] = got[i] / scales[i % COLUMNS];
    return get_summary("points_per_wavelength")->valuedouble;
}

static void each_scheme_gives_one_answer_in_all_units(void **state) {
    const units systems[] = {{1e3, 1, 1e12}, {1e-3, 1e-6, 1e-3}, {1, 1e-9, 1}};
    for (dge_scheme scheme = 0; dge_scheme_name(scheme) != NULL; scheme++) {
        const bool give_step = scheme == DGE_SCHEME_NEWMARK || scheme == DGE_SCHEME_BACKWARD_EULER;
        double wanted[ROWS * COLUMNS], got[ROWS * COLUMNS];
        const double points = shake(systems[0], dge_scheme_name(scheme), give_step, wanted);
        assert_true(fabs(wanted[ROWS * COLUMNS - 2]) > 0.1);
        for (int k = 1; k < 3; k++) {
            assert_near(shake(systems[k], dge_scheme_name(scheme), give_step, got), points, 1e-9);
            for (int i = 0; i < ROWS * COLUMNS; i++)
                assert_near(got[i], wanted[i], 1e-6);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(each_scheme_gives_one_answer_in_all_units)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
