/* Peaks and spectra on several ranks, which share some of the points and not others. */
#include <stdio.h>

#include "support/ranks.h"

static const char program[] = BUILD_DIR "/bin/dgelastic-mpi";

static void put_case(double end, const char *space) {
    char text[1024];
    (void)snprintf(
        text, sizeof text,
        "mesh: {box: {from: [0, 0], to: [3, 0.5], cells: [12, 2]}}\nspace: %s\n"
        "materials: {default: {rho: 1, vp: 4, vs: 2}}\n"
        "sources: [{type: body, value: [sin(3*x), cos(2*x)], time: 'sin(9*t)^3'}]\n"
        "receivers: [{name: A, at: [1, 0.3]}, {name: B, at: [1.5, 0.3]}]\n"
        "time: {end: %g, step: 0.002}\n"
        "output: {peaks: true, spectra: {periods: [0.1, 1]}, checkpoint: 1, pictures: false}\n",
        space, end);
    put_text("case.yaml", text);
}

static void compare(const char *serial, const char *parallel, const char *header, int width) {
    int counts[2];
    const double *const wanted = get_rows(serial, header, &counts[0]);
    const double *const got = get_rows(parallel, header, &counts[1]);
    assert_int_equal(counts[1], counts[0]);
    assert_true(wanted[width - 1] > 0);
    for (int i = 0; i < width * counts[0]; i++)
        assert_near(got[i], wanted[i], 1e-8 * fabs(wanted[i]));
}

static void they_are_those_of_one_process_after_a_change_of_ranks(void **state) {
    const char *const spaces[] = {"{degree: 3}", "{type: modal, degree: 2}"};
    for (int k = 0; k < 2; k++) {
        put_case(0.4, spaces[k]);
        RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
        put_case(0.301, spaces[k]);
        RUNS(RANKS(3, program, "run", "case.yaml", "--out", "out"));
        put_case(0.4, spaces[k]);
        RUNS(RANKS(2, program, "run", "case.yaml", "--out", "out", "--resume"));
        compare("serial/peaks.csv", "out/peaks.csv",
                "x,y,pgd,pgv,pga,pgd_horizontal,pgv_horizontal,pga_horizontal", 8);
        compare("serial/spectra/A.csv", "out/spectra/A.csv", "period,psa_x,psa_y", 3);
        compare("serial/spectra/B.csv", "out/spectra/B.csv", "period,psa_x,psa_y", 3);
    }
}

/* Some ranks have no subfault, and some no station. */
static void a_fault_shakes_a_3d_surface_alike(void **state) {
    put_text("STATIONS", "A XX 700 2500 0 0\n");
    put_text("fault.srf", "1.0\nPOINTS 1\n400 600 0.7 20 70 1e10 0 0.2\n30 80 5 0 0 0 0\n"
                          "0 100 200 100 0\n");
    put_text("case.yaml",
             "mesh: {box: {from: [0, 0, -2000], to: [6000, 1000, 0], cells: [6, 1, 2]}}\n"
             "materials: {default: {rho: 2500, vp: 4000, vs: 2000}}\nspace: {degree: 2}\n"
             "sources: [{type: srf, file: fault.srf}]\ntime: {end: 3, step: 0.025}\n"
             "receivers: {file: STATIONS, format: specfem}\n"
             "output: {peaks: true, spectra: {periods: [0.5, 2]}, sac: true, pictures: false}\n");
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    RUNS(RANKS(3, program, "run", "case.yaml", "--out", "out"));
    compare("serial/peaks.csv", "out/peaks.csv",
            "x,y,z,pgd,pgv,pga,pgd_horizontal,pgv_horizontal,pga_horizontal", 9);
    compare("serial/spectra/XX.A.csv", "out/spectra/XX.A.csv", "period,psa_x,psa_y,psa_z", 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(they_are_those_of_one_process_after_a_change_of_ranks),
        TEST(a_fault_shakes_a_3d_surface_alike),
    };
    return can_run_ranks() ? cmocka_run_group_tests(tests, NULL, NULL) : 0;
}
