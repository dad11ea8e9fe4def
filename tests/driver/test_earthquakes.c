/* Sources and stations from seismologists' files. */
#include <stdio.h>

#include "support/driver.h"

#define CRUST                                                                                      \
    "mesh: {box: {from: [-4000, -4000, -3500], to: [4000, 4000, 500], cells: [4, 4, 2]}}\n"        \
    "materials: {default: {rho: 2500, vp: 4000, vs: 2000}}\nspace: {degree: 3}\n"
#define RECORDED                                                                                   \
    "receivers: {file: STATIONS, format: specfem}\noutput: {pictures: false, sample: 0.5}\n"

enum { ROWS = 11, SIZE = 4 * ROWS };

/* A vertical fault that strikes north and slips by 1 m on 1 km2, so with a moment of 1e16 N m. */
static void put_files(void) {
    put_text("STATIONS", "17 XX 2500 1500 812 0\n");
    put_text("CMTSOLUTION",
             "PDE 2001 9 9 23 59 17.78 0 0 1 4 4 TEST\nevent name: a\ntime shift: 1\n"
             "half duration: 1.221\nlatorUTM: -700\nlongorUTM: 400\ndepth: 1.5\n"
             "Mrr: 0\nMtt: 0\nMpp: 0\nMrt: 0\nMrp: 0\nMtp: -1e23\n");
    char text[8000];
    int length = snprintf(text, sizeof text,
                          "1.0\nPOINTS 1\n400 -700 1.5 0 90 1e10 0 0.025\n0 100 181 0 0 0 0\n");
    for (int k = 0; k <= 180; k++)
        length += snprintf(text + length, sizeof text - (size_t)length, "%.6e\n",
                           100 * exp(-pow((0.025 * k - 2.25) / 0.75, 2)) / (0.75 * sqrt(M_PI)));
    put_text("fault.srf", text);
}

static const double *seismogram(const char *time, const char *source, int rows) {
    int count = 0;
    RUNS(run_case(CRUST "%s\nsources: [%s]\n", time, source));
    assert_null(strstr(driver_errors, "nothing acts"));
    const double *const got = get_rows("out/receivers/XX.17.csv", "t,ux,uy,uz", &count);
    assert_int_equal(count, rows);
    return memcpy(temporary_array(SIZE, sizeof *got), got, 4 * (size_t)rows * sizeof *got);
}

static void expect_alike(const double *got, const double *wanted) {
    double peak = 0;
    for (int i = 0; i < SIZE; i++)
        peak = fmax(peak, i % 4 > 0 ? fabs(wanted[i]) : 0);
    assert_true(peak > 1e-4);
    for (int i = 0; i < SIZE; i++)
        assert_near(got[i], wanted[i], 1e-3 * peak);
}

#define STEP(width, delay) ", time: {type: step, width: " width ", delay: " delay "}}"
#define TENSOR                                                                                     \
    "{type: moment, at: [400, -700, -1000], tensor: [[0, 1e16, 0], [1e16, 0, 0], [0, 0, 0]]"
#define COUPLE "{type: double-couple, at: [400, -700], depth: 1500, strike: 0, dip: 90, rake: 0, "

static void every_kind_gives_what_its_tensor_gives(void **state) {
    const char *const time = RECORDED "time: {end: 5}";
    put_files();
    const double *const wanted = seismogram(time, TENSOR STEP("0.75", "2.25"), ROWS);
    expect_alike(seismogram(time, COUPLE "magnitude: 4.6" STEP("0.75", "2.25"), ROWS), wanted);
    expect_alike(seismogram(time, "{type: cmt, file: CMTSOLUTION}", ROWS), wanted);
    expect_alike(seismogram(time, "{type: srf, file: fault.srf}", ROWS), wanted);
    const double *const smooth = seismogram(time, TENSOR STEP("0.85", "3"), ROWS);
    expect_alike(seismogram(time, "{type: cmt, file: CMTSOLUTION, smoothing: 0.4, delay: 2}", ROWS),
                 smooth);
    expect_alike(
        seismogram(time, "{type: srf, file: fault.srf, smoothing: 0.4, delay: 0.75}", ROWS),
        smooth);
}

static void a_static_case_gets_the_slip_that_remains(void **state) {
    const char *const rest = "receivers: {file: STATIONS, format: specfem}\n"
                             "output: {pictures: false}\nboundaries: {zmin: fixed}";
    put_files();
    expect_alike(seismogram(rest, "{type: srf, file: fault.srf}", 1),
                 seismogram(rest, TENSOR "}", 1));
}

static void check_prints_the_moments(void **state) {
    put_files();
    put_text("case.yaml", CRUST "time: {end: 5}\nsources: [{type: cmt, file: CMTSOLUTION}, "
                                "{type: srf, file: fault.srf}, " COUPLE "moment: 2e16}]\n");
    RUNS(DRIVER("check", "case.yaml"));
    assert_non_null(strstr(driver_output, "moment of source 1:     1e+16 N m, magnitude 4.60\n"
                                          "moment of source 2:     1e+16 N m, magnitude 4.60\n"
                                          "moment of source 3:     2e+16 N m, magnitude 4.80\n"
                                          "total moment:           4e+16 N m, magnitude 5.00\n"));
}

static void mistakes_are_named(void **state) {
    put_files();
    EXITS(run_case(CRUST "sources: [" COUPLE "magnitude: 1e16}]"), 2, "is it a 'moment'?");
    EXITS(run_case(CRUST "sources: [" COUPLE "magnitude: 4, moment: 1}]"), 2, "conflicts");
    EXITS(run_case(CRUST "harmonic: {omega: 1}\nsources: [{type: cmt, file: CMTSOLUTION}]"), 2,
          "an earthquake has a history");
    EXITS(run_case(CRUST "time: {end: 1}\nsources: [{type: cmt, file: fault.srf}]"), 2,
          "fault.srf:2: ");
    put_text("STATIONS", "A XX 34.1 -118.3 0 0\n");
    EXITS(run_case(CRUST RECORDED "time: {end: 1}"), 2,
          "STATIONS:1: the positions look like degrees");
}

static void slip_outside_the_run_gets_a_warning(void **state) {
    const char *const text =
        CRUST "time: {end: 0.5}\noutput: {pictures: false}\nsources: [{type: %s}]";
    put_files();
    EXITS(run_case(text, "srf, file: fault.srf, delay: -2.25"), 0,
          "fault.srf:3: the run cuts off the start of this earthquake, which has up to 50% of");
    EXITS(run_case(text, "cmt, file: CMTSOLUTION, delay: 0"), 0, "delay it by 1.25 more");
    EXITS(run_case(text, "cmt, file: CMTSOLUTION, delay: 2"), 0, "since it begins at t = 0.75 and");
    RUNS(run_case(text, "cmt, file: CMTSOLUTION"));
    assert_null(strstr(driver_errors, "earthquake"));
}

static void far_stations_are_skipped_only_on_request(void **state) {
    const char *const text =
        CRUST "time: {end: 0.1}\nboundaries: {xmax: {type: pml, thickness: 2000}}\n"
              "output: {pictures: false}\n"
              "receivers: {file: STATIONS, format: specfem%s}";
    put_text("STATIONS", "FAR XX 0 9000 0 0\nEDGE XX 0 3000 0 0\nNEAR XX 0 1000 0 0\n");
    EXITS(run_case(text, ""), 2, "1 of the 3 stations lie beside the mesh: 'XX.FAR' (STATIONS:1)");
    EXITS(run_case(text, ", outside: skip"), 0,
          "2 of the 3 stations lie beside the mesh or in its PML");
    assert_int_equal(cJSON_GetArraySize(get_summary("receivers")), 1);
    assert_true(path_exists("out/receivers/XX.NEAR.csv"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_kind_gives_what_its_tensor_gives),
        TEST(a_static_case_gets_the_slip_that_remains),
        TEST(check_prints_the_moments),
        TEST(mistakes_are_named),
        TEST(slip_outside_the_run_gets_a_warning),
        TEST(far_stations_are_skipped_only_on_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
