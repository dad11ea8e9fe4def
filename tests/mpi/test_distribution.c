/* Whatever the set-up learns from a distributed mesh must be what one process learns from the
 * whole: the step, the PML, the Q, the levels, and every warning and error. */
#include <stdio.h>

#include "support/ranks.h"

static const char program[] = BUILD_DIR "/bin/dgelastic-mpi";

/* What a check has printed, up to its memory. */
static void get_report(char *text, size_t size) {
    const char *const end = strstr(driver_output, "memory:");
    assert_non_null(end);
    (void)snprintf(text, size, "%s%.*s", driver_errors, (int)(end - driver_output), driver_output);
}

/* Returns the report, which must be the same on one process and on several ranks. */
static const char *check_on(int ranks) {
    static char reports[2][8192];
    RUNS(DRIVER("check", "case.yaml"));
    get_report(reports[0], sizeof reports[0]);
    RUNS(RANKS(ranks, program, "check", "case.yaml"));
    get_report(reports[1], sizeof reports[1]);
    assert_string_equal(reports[1], reports[0]);
    return reports[0];
}

static void a_basin_under_a_plane_wave(void **state) {
    put_text("case.yaml",
             "mesh:\n  ground: {from: -4, to: 4, bottom: -3, surface: 0.1*cos(x),\n"
             "           interfaces: [-0.3 - 0.4*exp(-x^2), -1.2]}\nspace: {degree: 3}\n"
             "materials:\n  layer1: {rho: 1, vp: 1.2, vs: 0.4 + depth/9, q: 20 + x}\n"
             "  layer2: {rho: 1.2, vp: 2, vs: 1}\n  layer3: {rho: 2, vp: 4, vs: 2.2}\n"
             "attenuation: {frequency: 1}\nboundaries: {ymax: free, default: pml}\n"
             "sources: [{type: plane-wave, level: -2, vector: [1, 0],\n"
             "           time: {type: ricker, frequency: 0.3, delay: 4}}]\n"
             "receivers: [{name: A, from: -1, to: 1, depth: 0, count: 3}]\n"
             "time: {end: 9}\noutput: {pictures: false}\n");
    assert_non_null(strstr(check_on(3), "PML"));
}

static void a_solid_with_flaws_on_one_rank(void **state) {
    put_text(
        "case.yaml",
        "mesh: {box: {from: [0, 0, 0], to: [16, 2, 3], cells: [16, 2, 3]}}\nspace: {degree: 2}\n"
        "materials:\n  default: {rho: 1, vp: 3, vs: '1 - 0.5*(x > 14.4)*(z > 2)', q: 50,\n"
        "            zeta: '0.1*(x > 15)*(z > 2)'}\n"
        "attenuation: {frequency: 0.1}\nboundaries: {xmin: absorbing, zmin: absorbing, xmax: "
        "fixed}\n"
        "sources: [{type: plane-wave, level: 0, vector: [1, 0, 0],\n"
        "           time: {type: ricker, frequency: 0.3, delay: 4}}]\n"
        "receivers: [{name: A, at: [15.5, 1, 3.001]}]\n"
        "time: {end: 9}\noutput: {pictures: false}\n");
    const char *const report = check_on(4);
    assert_non_null(strstr(report, "the material jumps inside cell 78"));
    assert_non_null(strstr(report, "both a Q and a zeta"));
    assert_non_null(strstr(report, "disturbs the plane wave"));
    assert_non_null(strstr(report, "under-resolved"));
    assert_non_null(strstr(report, "moved onto the surface"));
}

static void a_file_that_one_rank_reads(void **state) {
    put_layered_mesh("layers.msh");
    put_text("case.yaml", "mesh: {file: layers.msh}\nspace: {degree: 2}\n"
                          "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                          "sources: [{type: force, at: [0.5, 0.9], vector: [1, -2],\n"
                          "           time: {type: ricker, frequency: 3, delay: 0.4}}]\n"
                          "time: {end: 1, scheme: leapfrog-local}\noutput: {pictures: false}\n");
    const char *const report = check_on(3);
    assert_non_null(strstr(report, "element 1"));
    assert_non_null(strstr(report, "cells in each level"));
}

static void polygons_stay_whole(void **state) {
    const char *const rest = "materials: {default: {rho: 1, vp: 2, vs: 1}}\nspace: {degree: 1}\n"
                             "time: {end: 1}\noutput: {pictures: false}\n";
    char text[512];
    (void)snprintf(text, sizeof text,
                   "mesh: {voronoi: {from: [0, 0], to: [1, 1], cells: 12}, save: cells.vtu}\n%s",
                   rest);
    put_text("case.yaml", text);
    RUNS(DRIVER("check", "case.yaml"));
    (void)snprintf(text, sizeof text, "mesh: {file: cells.vtu}\n%s", rest);
    put_text("case.yaml", text);
    assert_non_null(strstr(check_on(2), "valid"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_basin_under_a_plane_wave),
        TEST(a_solid_with_flaws_on_one_rank),
        TEST(a_file_that_one_rank_reads),
        TEST(polygons_stay_whole),
    };
    return can_run_ranks() ? cmocka_run_group_tests(tests, NULL, NULL) : 0;
}
