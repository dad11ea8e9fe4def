/* The keys `spectra` and `peaks`, and the record section. */
#include <stdio.h>

#include "support/driver.h"

static const char flat_peaks[] = "x,y,pgd,pgv,pga,pgd_horizontal,pgv_horizontal,pga_horizontal";

/* A free block moves as one piece, with the acceleration (3, 4) sin(2 pi t)^3. */
static void put_block(double end, const char *output, const char *more) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {from: [0, 0], to: [2, 1], cells: [2, 1]}}\n"
                   "materials: {default: {rho: 1, vp: 20, vs: 10}}\n"
                   "sources: [{type: body, value: [3, 4], time: 'sin(2*pi*t)^3'}]\n"
                   "receivers: [{name: a/b, at: [0.5, 0.75]}]\n"
                   "time: {end: %g, step: 0.002}\noutput: {%s}\n%s",
                   end, output, more);
    put_text("case.yaml", text);
}

static int run_block(double end, const char *output, const char *more) {
    put_block(end, output, more);
    return DRIVER("run", "case.yaml", "--out", "out");
}

/* The integrals of sin(2 pi t)^3 reach 2 / (3 pi) at t = 1/2, and 1 / (3 pi) at t = 1. */
static void check_block(void) {
    int count = 0;
    const double *const rows = get_rows("out/peaks.csv", flat_peaks, &count);
    const double wanted[] = {1 / (3 * M_PI), 2 / (3 * M_PI), 1};
    assert_int_equal(count, 9);
    for (const double *row = rows; row < rows + 8 * count; row += 8)
        for (int k = 0; k < 6; k++)
            assert_near(row[2 + k] / wanted[k % 3], k < 3 ? 5 : 3, 1e-3);
    assert_true(rows[0] == 0 && rows[1] == 1 && rows[8 * 8] == 2);
    const double *const spectrum = get_rows("out/spectra/a%2Fb.csv", "period,psa_x,psa_y", &count);
    assert_near(spectrum[0], 0.01, 1e-15);
    assert_near(spectrum[1], 3, 0.01);
    assert_near(spectrum[2], 4, 0.01);
}

static void the_results_do_not_depend_on_the_sample(void **state) {
    RUNS(run_block(1, "peaks: true, spectra: true", ""));
    check_block();
    assert_true(path_exists("out/peaks.png") && path_exists("out/spectra.png"));
    assert_true(path_exists("out/peaks.vtu"));
    const char *const peaks = get_text("out/peaks.csv"), *const spectra =
                                                             get_text("out/spectra/a%2Fb.csv");
    assert_non_null(strstr(spectra, "\n10,"));
    RUNS(run_block(1, "peaks: true, spectra: true, sample: 0.4, pictures: false", ""));
    assert_string_equal(get_text("out/peaks.csv"), peaks);
    assert_string_equal(get_text("out/spectra/a%2Fb.csv"), spectra);
    assert_false(path_exists("out/peaks.png") || path_exists("out/spectra.png"));
}

static void a_resumed_run_remembers_its_peaks(void **state) {
    const char *const output = "peaks: true, spectra: {periods: [0.01, 1], damping: 0.1}, "
                               "checkpoint: 5, pictures: false";
    RUNS(run_block(1, output, ""));
    const char *const spectra = get_text("out/spectra/a%2Fb.csv");
    RUNS(run_block(0.9, output, ""));
    put_block(1, output, "");
    RUNS(DRIVER("run", "case.yaml", "--out", "out", "--resume"));
    assert_non_null(strstr(driver_errors, "Resuming"));
    check_block();
    assert_string_equal(get_text("out/spectra/a%2Fb.csv"), spectra);
    put_block(1.5, "peaks: true, checkpoint: 5", "");
    EXITS(DRIVER("run", "case.yaml", "--out", "out", "--resume"), 2, "what they record");
}

static void an_adaptive_run_carries_them_to_each_mesh(void **state) {
    RUNS(run_case("mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 2]}}\nspace: {degree: 2}\n"
                  "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                  "sources: [{type: body, value: ['exp(-20*x^2)', 0], time: 'sin(4*t)^3'}]\n"
                  "receivers: [{name: A, at: [0.5, 1]}]\ntime: {end: 1, step: 0.004}\n"
                  "adapt: {tolerance: 0.1, cells: 40}\n"
                  "output: {peaks: true, quantities: [velocity], sample: 0.001, pictures: false}"));
    assert_true(cJSON_GetObjectItem(get_summary("adapt"), "meshes")->valueint > 1);
    int count = 0;
    const double *const rows = get_rows("out/receivers/A.csv", "t,ux,uy,vx,vy", &count);
    double peak = 0;
    for (int i = 0; i < count; i++)
        peak = fmax(peak, hypot(rows[5 * i + 3], rows[5 * i + 4]));
    assert_near(get_rows("out/peaks.csv", flat_peaks, &count)[2 * 8 + 3] / peak, 1, 0.01);
}

static void maps_and_record_sections_are_drawn(void **state) {
    char list[2048] = "name,x,y,z\n";
    for (int i = 0; i < 20; i++)
        (void)snprintf(list + strlen(list), 64, "`%d',%g,%g,1\n", i, 0.05 * i, 0.0025 * i * i);
    put_text("list.csv", list);
    RUNS(run_case(
        "title: \"`a` 100%%\"\nmesh: {box: {from: [0, 0, 0], to: [1, 1, 1], cells: [1, 1, 1]}}\n"
        "materials: {default: {rho: 1, vp: 2, vs: 1}}\nreceivers: {file: list.csv}\n"
        "sources: [{type: force, at: [0.2, 0.3, 0.5], vector: [1, 0, 0], time: t^3}]\n"
        "time: {end: 0.5}\noutput: {peaks: true, spectra: {periods: [1]}}"));
    assert_null(strstr(driver_errors, "gnuplot"));
    assert_true(path_exists("out/peaks.png") && path_exists("out/seismograms.png"));
    int count = 0;
    get_rows("out/peaks.csv", "x,y,z,pgd,pgv,pga,pgd_horizontal,pgv_horizontal,pga_horizontal",
             &count);
    assert_int_equal(count, 25);
    get_rows("out/spectra/`7'.csv", "period,psa_x,psa_y,psa_z", &count);
    assert_int_equal(count, 1);
}

static int count_ground_cells(const char *output) {
    RUNS(run_case("mesh: {ground: {from: 0, to: 20, bottom: -1}}\n"
                  "materials: {default: {rho: 1, vp: 2, vs: 1}}\ntime: {end: 2}\n"
                  "sources: [{type: force, at: [1, 0], vector: [0, 1],\n"
                  "           time: {type: ricker, frequency: 1, delay: 1.2}}]\n"
                  "output: {pictures: false, %s}",
                  output));
    return get_summary("cells")->valueint;
}

static void a_ground_is_meshed_for_the_acceleration(void **state) {
    const int cells = count_ground_cells("peaks: true");
    assert_int_equal(cells, count_ground_cells("quantities: [acceleration]"));
    assert_true(cells > count_ground_cells("peaks: false"));
}

static const double *run_thin_layer(const char *scheme, int *count) {
    RUNS(run_case(
        "mesh: {ground: {from: 0, to: 3, bottom: -2, interfaces: [-0.01]}}\n"
        "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
        "sources: [{type: force, at: [1.1, -0.7], vector: [1, 1],\n"
        "           time: {type: ricker, frequency: 1, delay: 1.2}}]\n"
        "time: {end: 3, scheme: %s, tolerance: 0.002}\noutput: {pictures: false, peaks: true}",
        scheme));
    return get_rows("out/peaks.csv", flat_peaks, count);
}

static void local_steps_give_the_same_peaks(void **state) {
    int count = 0;
    const double *const wanted = run_thin_layer("leapfrog", &count);
    const double *const got = run_thin_layer("leapfrog-local", &count);
    assert_true(cJSON_GetArraySize(get_summary("levels")) > 1);
    for (int i = 0; i < count; i++)
        for (int k = 8 * i + 2; k < 8 * i + 5; k++)
            assert_near(got[k] / wanted[k], 1, 0.005);
}

static void slips_are_named(void **state) {
    EXITS(run_block(1, "spectra: {damping: 5}", ""), 2, "output.spectra.damping: expected a share");
    EXITS(run_block(1, "spectra: {periods: [1, 0]}", ""), 2, "output.spectra.periods[1]");
    EXITS(run_block(1, "spectra: {periods: []}", ""), 2, "from 1 to 1000 periods");
    EXITS(run_block(1, "spectra: [1, 2]", ""), 2, "expected {periods");
    const char *const bare = "mesh: {box: {from: [0, 0], to: [1, 1], cells: [1, 1]}}\n"
                             "materials: {default: {rho: 1, vp: 2, vs: 1}}\n";
    EXITS(run_case("%soutput: {peaks: true}", bare), 2, "need 'time'");
    EXITS(run_case("%soutput: {spectra: true}", bare), 2, "need 'time'");
    EXITS(run_case("%stime: {end: 0.1}\noutput: {spectra: true, pictures: false}", bare), 0,
          "output.spectra: no effect");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_results_do_not_depend_on_the_sample),
        TEST(a_resumed_run_remembers_its_peaks),
        TEST(an_adaptive_run_carries_them_to_each_mesh),
        TEST(maps_and_record_sections_are_drawn),
        TEST(a_ground_is_meshed_for_the_acceleration),
        TEST(local_steps_give_the_same_peaks),
        TEST(slips_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
