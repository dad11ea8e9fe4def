#include <stdio.h>

#include "support/driver.h"

/* A column of unit density and shear speed, 2 high and 0.5 wide. */
#define COLUMN                                                                                     \
    "mesh: {box: {from: [0, 0], to: [0.5, 2], cells: [1, 6]}}\n"                                   \
    "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
#define SIDES "default: {type: fixed, components: [y]}"

static void a_base_carries_the_weight_and_the_load(void **state) {
    for (int adapts = 0; adapts < 2; adapts++) {
        RUNS(run_case(COLUMN "boundaries: {ymin: fixed, ymax: {type: traction, value: [3, 0]}}\n"
                             "sources: [{type: body, value: [0, -10]}]\n"
                             "output: {reactions: [ymin, ymax, xmin], pictures: false}\n%s",
                      adapts ? "space: {type: modal, degree: 2}\nadapt: {tolerance: 0.3}\n" : ""));
        const char *const files[] = {"out/reactions/ymin.csv", "out/reactions/ymax.csv",
                                     "out/reactions/xmin.csv"};
        const double wanted[][2] = {{-1.5, 10}, {1.5, 0}, {0, 0}};
        for (int g = 0; g < 3; g++) {
            int rows = 0;
            const double *const row = get_rows(files[g], "t,fx,fy", &rows);
            assert_int_equal(rows, 1);
            assert_near(row[1], wanted[g][0], 1e-9);
            assert_near(row[2], wanted[g][1], 1e-8);
        }
    }
}

/* Over a dashpot, the base exerts  i omega  for each unit of area. */
static void a_sweep_has_a_row_for_each_frequency(void **state) {
    RUNS(run_case(COLUMN "boundaries: {ymin: {type: fixed, value: [1, 0]}, ymax: absorbing, " SIDES
                         "}\nharmonic: {omega: [1, 2]}\n"
                         "output: {reactions: [ymin], pictures: false}\n"));
    int rows = 0;
    const double *row = get_rows("out/reactions/ymin.csv", "omega,fx,fy,fx_im,fy_im", &rows);
    assert_int_equal(rows, 2);
    for (int k = 0; k < rows; k++, row += 5) {
        assert_near(row[1], 0, 1e-7);
        assert_near(row[3], 0.5 * row[0], 1e-7);
    }
}

#define PUSHED                                                                                     \
    COLUMN "boundaries: {ymin: fixed, " SIDES ",\n"                                                \
           "  ymax: {type: traction, value: [1, 0], time: {type: gaussian, width: 0.4, delay: "    \
           "1.2}}}\n"

/* A fixed end doubles the pulse. */
static void check_base(double tolerance) {
    int rows = 0;
    const double *row = get_rows("out/reactions/ymin.csv", "t,fx,fy", &rows);
    assert_int_equal(rows, 41);
    for (int k = 0; k < rows; k++, row += 3)
        assert_near(row[1], -exp(-pow((0.1 * k - 3.2) / 0.4, 2)), tolerance);
}

static void a_resumed_run_writes_the_rows_of_an_unbroken_one(void **state) {
#define RESUMABLE                                                                                  \
    PUSHED "time: {end: %g, step: 0.004}\n"                                                        \
           "output: {reactions: [%s], sample: 0.1, checkpoint: 9, pictures: false}\n"
    RUNS(run_case(RESUMABLE, 4.0, "ymin, ymax"));
    assert_null(strstr(driver_errors, "no effect"));
    check_base(2e-3);
    const char *const unbroken = get_text("out/reactions/ymin.csv");
    RUNS(run_case(RESUMABLE, 2.898, "ymin, ymax"));
    char text[1024];
    for (int same = 0; same < 2; same++) {
        (void)snprintf(text, sizeof text, RESUMABLE, 4.0, same ? "ymin, ymax" : "ymax, ymin");
        put_text("case.yaml", text);
        EXITS(DRIVER("run", "case.yaml", "--out", "out", "--resume"), same ? 0 : 2,
              same ? "Resuming" : "what they record");
    }
    assert_string_equal(get_text("out/reactions/ymin.csv"), unbroken);
}

static void reactions_follow_an_adapting_mesh(void **state) {
    RUNS(run_case(PUSHED "space: {type: modal, degree: 2}\n"
                         "adapt: {tolerance: 0.005, cells: 40, interval: 0.5}\n"
                         "time: {end: 4, scheme: dg, step: 0.05}\n"
                         "output: {reactions: [ymin], sample: 0.1, pictures: false}\n"));
    assert_true(cJSON_GetObjectItem(get_summary("adapt"), "meshes")->valueint > 1);
    check_base(1e-2);
}

static void bad_groups_are_refused_before_any_output(void **state) {
    const char *const cases[][2] = {
        {"output: {reactions: [base]}", "output.reactions[0]: unknown boundary"},
        {"time: {end: 1}\noutput: {reactions: [ymin, ../x]}", "output.reactions[1]: unknown"},
        {"harmonic: {omega: 1}\noutput: {reactions: [base]}", "output.reactions[0]: unknown"},
        {"output: {reactions: [ymin, ymin]}", "duplicate group name"},
        {"output: {reactions: ymin}", "expected a list"},
        {"modes: {count: 1}\noutput: {reactions: [ymin]}", "has no reactions"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        EXITS(run_case(COLUMN "boundaries: {ymin: fixed}\n%s\n", cases[i][0]), 2, cases[i][1]);
        assert_false(path_exists("out"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_base_carries_the_weight_and_the_load), TEST(a_sweep_has_a_row_for_each_frequency),
        TEST(a_resumed_run_writes_the_rows_of_an_unbroken_one),
        TEST(reactions_follow_an_adapting_mesh), TEST(bad_groups_are_refused_before_any_output)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
