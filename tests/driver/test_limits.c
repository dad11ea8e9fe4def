/* Input past a limit is refused, and no key is taken without an effect or a word. */
#include <stdio.h>

#include "support/driver.h"

#define BOX "mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 2]}}\n"
#define SOLID "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
#define WAVES BOX SOLID "time: {end: 0.1}\n"
#define HELD BOX SOLID "boundaries: {xmin: fixed}\n"

static void check_all(const char *const (*cases)[2], int status) {
    for (; (*cases)[0] != NULL; cases++) {
        put_text("case.yaml", (*cases)[0]);
        EXITS(DRIVER("check", "case.yaml"), status, (*cases)[1]);
    }
}

#define CHECK_ALL(status, ...)                                                                     \
    check_all((const char *const[][2]){__VA_ARGS__, {NULL, NULL}}, status)

static void sizes_are_bounded(void **state) {
    CHECK_ALL(
        2,
        {"mesh: {box: {from: [0, 0, 0], to: [1, 1, 1], cells: [1000, 1000, 1000]}}\n" SOLID
         "space: {degree: 10}\n",
         "mesh.box: out of memory: 3e+12 unknowns"},
        {"mesh: {voronoi: {from: [0, 0], to: [1, 1], cells: 2e9}, refine: 5}\n" SOLID,
         "out of memory"},
        {"mesh: {box: {from: [0, 0], to: [1, 1], cells: [1, 1]}, refine: 30}\n" SOLID,
         "from 0 to 20"},
        {BOX SOLID "time: {end: 1e30}\n", "the limit is 1e+10"},
        {BOX SOLID "time: {end: 1e30, scheme: dg}\n", "the limit is 1e+10"},
        {"mesh: {file: absent.msh}\n" SOLID "time: {end: 1, step: 1e-15}\n", "the limit is 1e+10"},
        {WAVES "output: {sample: 1e-15}\n", "the limit is 1e+09"},
        {WAVES "output: {snapshots: 1e-12}\n", "the limit is 100000"},
        {BOX SOLID "harmonic: {omega: {from: 1, to: 2, count: 1e6}}\n", "from 2 to 100000"});
}

static void put_repeated(const char *name, const char *start, const char *piece, int count) {
    FILE *const file = fopen(temporary_path(name), "w");
    assert_non_null(file);
    (void)fputs(start, file);
    for (int i = 0; i < count; i++)
        (void)fputs(piece, file);
    assert_int_equal(fclose(file), 0);
}

static void files_are_bounded(void **state) {
    put_repeated("case.yaml", BOX SOLID "harmonic: {omega: [", "1, ", 500000);
    EXITS(DRIVER("check", "case.yaml"), 2, "limited to 500000 items");
    put_repeated("case.yaml", WAVES "initial:\n  velocity:\n  - 0\n  - x", "+x", 9500);
    EXITS(DRIVER("check", "case.yaml"), 2, "limited to 19000 characters");
    put_text("case.yaml", WAVES "receivers: {file: list.csv}\n");
    put_repeated("list.csv", "name,x,y\n", "A,0,0\n", 100001);
    EXITS(DRIVER("check", "case.yaml"), 2, "list.csv:100002: this table is limited to 100000 rows");
    put_repeated("list.csv", "", "\n", 2000001);
    EXITS(DRIVER("check", "case.yaml"), 2, "list.csv:2000001: a table is limited");
    put_repeated("list.csv", "", "a", 16385);
    EXITS(DRIVER("check", "case.yaml"), 2, "list.csv:1: a table is limited");
}

static void keys_that_cannot_apply_are_refused(void **state) {
    CHECK_ALL(
        2, {HELD "initial: {projection: elliptic}\n", "no displacement or velocity"},
        {HELD "space: {type: modal, flux: {type: sip, velocity_penalty: 1}}\n", "no velocity"},
        {HELD "estimate: false\nadapt: {tolerance: 0.5}\n", "cannot be turned off"},
        {WAVES "adapt: {tolerance: 0.5, fraction: 0.5}\n", "adapt.fraction: only a static"},
        {BOX SOLID "time: {end: 1, scheme: dg, solver: {type: direct, residual: 1e-3}}\n",
         "a direct solver has no"});
}

static void keys_without_an_effect_get_a_warning(void **state) {
    CHECK_ALL(0, {WAVES "space: {flux: nip}\n", "space.flux: no effect"},
              {WAVES "space: {penalty: {rule: auto, value: 2}}\n", "space.penalty: no effect"},
              {WAVES "boundaries: {xmin: {type: fixed, components: [y], value: [1, 0]}}\n",
               "value[0]: no effect"},
              {WAVES "output: {sac: true}\n", "output.sac: no effect"},
              {WAVES "output: {quantities: [stress]}\n", "output.quantities: no effect"},
              {HELD "output: {snapshots: 0.1}\n", "only the snapshot at t = 0"});
    CHECK_ALL(0, {WAVES "space: {continuity: cell, penalty: {rule: auto, value: 2}}\n"
                        "boundaries: {xmin: {type: fixed, components: [y], value: [0, 1]}}\n",
                  ""});
    assert_null(strstr(driver_errors, "no effect"));
}

static void a_name_that_sac_cannot_hold_gets_a_warning(void **state) {
    EXITS(run_case(WAVES
                   "receivers: [{name: Aé, at: [0, 0]}]\noutput: {sac: true, pictures: false}\n"),
          0, "8 ASCII characters");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(sizes_are_bounded),
        TEST(files_are_bounded),
        TEST(keys_that_cannot_apply_are_refused),
        TEST(keys_without_an_effect_get_a_warning),
        TEST(a_name_that_sac_cannot_hold_gets_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
