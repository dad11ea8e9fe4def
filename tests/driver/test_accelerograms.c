/* The acceleration that a model feels is the record's. */
#include <stdio.h>

#include "support/driver.h"

enum { SAMPLES = 301, ROWS = 251 };
static const double GRAVITY = 9.80665;

/* In g. It leaves the ground moving. */
static double record(double t) {
    return 0.3 * exp(-pow((t - 0.7) / 0.15, 2)) * (0.2 + sin(8 * M_PI * t));
}

static void put_record(const char *name, const char *header, bool with_times, double scale) {
    char text[SAMPLES * 32];
    int length = snprintf(text, sizeof text, "%s\n", header);
    for (int i = 0; i < SAMPLES; i++) {
        if (with_times)
            length += snprintf(text + length, sizeof text - (size_t)length, "%.3f,", 0.005 * i);
        length += snprintf(text + length, sizeof text - (size_t)length, "%.7e\n",
                           scale * record(0.005 * i));
    }
    put_text(name, text);
}

#define ROCK                                                                                       \
    "mesh: {box: {from: [0, -400], to: [25, 0], cells: [1, 16]}, periodic: [x]}\n"                 \
    "materials: {default: {rho: 2000, vp: 2000, vs: 1000}}\ntime: {end: 2.5, scheme: auto}\n"
#define COLUMN ROCK "output: {pictures: false, sample: 0.01, quantities: [acceleration]}\n"
#define RISING_WAVE                                                                                \
    "boundaries: {ymin: absorbing}\nreceivers: [{name: A, at: [0, 0]}]\n"                          \
    "sources: [{type: plane-wave, level: -400, vector: [0.5, 0], time: %s}]"
#define PLANE_WAVE COLUMN RISING_WAVE

static void expect_record(double delay) {
    int count = 0;
    const double *const rows = get_rows("out/receivers/A.csv", "t,ux,uy,ax,ay", &count);
    assert_int_equal(count, ROWS);
    for (const double *row = rows; row < rows + 5 * ROWS; row += 5)
        assert_near(row[3], GRAVITY * record(row[0] - delay), 0.005 * 0.3 * GRAVITY);
}

static void half_an_outcrop_record_comes_back_whole_on_rock(void **state) {
    put_record("a.txt", "TITLE\nEVENT\nACCELERATION IN UNITS OF G\nNPTS= 301, DT= .005 SEC", false,
               1);
    RUNS(run_case(PLANE_WAVE, "{type: accelerogram, file: a.txt}"));
    expect_record(0.4);
    assert_non_null(strstr(driver_errors, "sources[0].time: this record ends with a velocity"));

    put_record("a.csv", "Time (s),Acceleration (cm/s^2)", true, 100 * GRAVITY);
    RUNS(run_case(COLUMN
                  "receivers: [{name: A, at: [0, 0]}]\nboundaries: {ymin: {type: absorbing, "
                  "incident: {vector: [0.5, 0], time: {type: accelerogram, file: a.csv}}}}"));
    expect_record(0.4);
}

/* By central differences, at 5% damping. */
static double pseudo_acceleration(double period) {
    const double step = 2e-4, omega = 2 * M_PI / period, drag = 0.05 * omega * step;
    double before = 0, now = 0, peak = 0;
    for (int i = 0; i * step < 1.5 + period; i++) {
        const double push = -step * step * (GRAVITY * record(i * step) + omega * omega * now);
        const double next = (push + 2 * now - (1 - drag) * before) / (1 + drag);
        before = now;
        now = next;
        peak = fmax(peak, fabs(now));
    }
    return omega * omega * peak;
}

static void bare_rock_keeps_the_spectrum_of_a_record(void **state) {
    put_record("a.AT2", "TITLE\nEVENT\nACCELERATION IN UNITS OF G\n301 0.005 NPTS, DT", false, 1);
    RUNS(run_case(
        ROCK "output: {pictures: false, spectra: {periods: [0.1, 0.25, 0.5, 1, 4]}}\n" RISING_WAVE,
        "{type: accelerogram, file: a.AT2}"));
    int count = 0;
    const double *const rows = get_rows("out/spectra/A.csv", "period,psa_x,psa_y", &count);
    assert_int_equal(count, 5);
    for (const double *row = rows; row < rows + 3 * count; row += 3) {
        assert_near(row[1] / pseudo_acceleration(row[0]), 1, 0.005);
        assert_below(row[2], 1e-6 * row[1]);
    }
}

static void a_wall_moves_as_the_record(void **state) {
    put_record("a.csv", "t,value", true, 1);
    RUNS(run_case(COLUMN
                  "receivers: [{name: A, at: [0, -400]}]\nboundaries: {ymin: {type: fixed, "
                  "value: [1, 0], time: {type: accelerogram, file: a.csv, unit: g, delay: 0.3}}}"));
    expect_record(0.3);
}

static void a_unit_is_never_guessed(void **state) {
    put_record("a.csv", "t,value", true, 1);
    EXITS(run_case(PLANE_WAVE, "{type: accelerogram, file: a.csv}"), 2, "needs a 'unit'");
    EXITS(run_case(PLANE_WAVE, "{type: accelerogram, file: a.csv, unit: ft}"), 2, "found 'ft'");
    put_record("a.csv", "t,acc (g)", true, 1);
    EXITS(run_case(PLANE_WAVE, "{type: accelerogram, file: a.csv, unit: m/s2}"), 2, "another unit");
    put_record("a.csv", "t,east (m)", true, 1);
    EXITS(run_case(PLANE_WAVE, "{type: accelerogram, file: a.csv, unit: g}"), 2, "the unit 'm'");
}

static void another_motion_is_no_accelerogram(void **state) {
    const char *const headers[] = {"t,Displacement", "Time (s),Ground velocity", "t,VEL_E"};
    for (int k = 0; k < 3; k++) {
        put_record("a.csv", headers[k], true, 1);
        EXITS(run_case(PLANE_WAVE, "{type: accelerogram, file: a.csv, unit: cm/s2}"), 2,
              "an accelerogram needs accelerations");
    }
}

static double last_displacement(const char *table) {
    int count = 0;
    put_text("u.csv", table);
    RUNS(run_case(
        "mesh: {box: {from: [0, 0], to: [1, 1], cells: [1, 1]}}\ntime: {end: 1}\n"
        "materials: {default: {rho: 1, vp: 2, vs: 1}}\noutput: {pictures: false, sample: 1}\n"
        "boundaries: {ymin: {type: fixed, value: [1, 0], time: {type: table, file: u.csv}}}\n"
        "receivers: [{name: A, at: [0, 0]}]"));
    return get_rows("out/receivers/A.csv", "t,ux,uy", &count)[4];
}

static void a_time_table_may_name_its_quantity(void **state) {
    const char *const tables[] = {
        "Time (s),Displacement (m)\n0,0\n2,6\n", "Base motion [m];Time [s]\n0;0\n6;2\n",
        "Time (s)  Acceleration (g)  Displacement (m)\n0 0 0\n2 1 6\n",
        "t,displacement,value\n0,0,0\n2,1,6\n", "# data time\n0 0\n2 6\n"};
    for (int k = 0; k < 5; k++) {
        assert_near(last_displacement(tables[k]), 3, 1e-9);
        assert_null(strstr(driver_errors, "take a displacement"));
    }
    (void)last_displacement("Time,Acceleration\n0,0\n2,6\n");
    assert_non_null(strstr(driver_errors, "has the heading 'acceleration', but"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(half_an_outcrop_record_comes_back_whole_on_rock),
        TEST(bare_rock_keeps_the_spectrum_of_a_record),
        TEST(a_wall_moves_as_the_record),
        TEST(a_unit_is_never_guessed),
        TEST(another_motion_is_no_accelerogram),
        TEST(a_time_table_may_name_its_quantity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
