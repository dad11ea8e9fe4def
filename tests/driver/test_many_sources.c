/* Sources share their table or their formula, and give what they would give apart. */
#include <stdio.h>

#include "support/driver.h"

enum { SOURCES = 600, ROWS = 21 };

/* The # in `time` stands for the number of the source, in three digits. */
static int run_sources(const char *time) {
    char *const text = temporary_array(160 * (SOURCES + 2), 1), *end = text;
    end += sprintf(end, "mesh: {box: {from: [0, 0], to: [1, 1], cells: [4, 4]}}\n"
                        "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                        "time: {end: 2}\nreceivers: [{name: A, at: [0.5, 1]}]\n"
                        "output: {pictures: false, sample: 0.1}\nsources:\n");
    for (int i = 0; i < SOURCES; i++) {
        const char *const mark = strchr(time, '#');
        end +=
            sprintf(end, "- {type: force, at: [0.%03d, 0.4], vector: [1, 1], time: %.*s%03d%s}\n",
                    i, (int)(mark - time), time, i, mark + 1);
    }
    put_text("case.yaml", text);
    return DRIVER("run", "case.yaml", "--out", "out");
}

static const double *seismogram(const char *time) {
    int count = 0;
    RUNS(run_sources(time));
    assert_int_equal(cJSON_GetArraySize(get_summary("warnings")), 0);
    const double *const rows = get_rows("out/receivers/A.csv", "t,ux,uy", &count);
    assert_int_equal(count, ROWS);
    return memcpy(temporary_array(3 * ROWS, sizeof *rows), rows, 3 * ROWS * sizeof *rows);
}

static void put_gaussian(void) {
    char *const text = temporary_array(32 * 402, 1), *end = text + sprintf(text, "t,value\n");
    for (int i = -200; i <= 200; i++)
        end += sprintf(end, "%.2f,%.9f\n", 0.01 * i, exp(-pow(0.01 * i / 0.3, 2)));
    put_text("pulse.csv", text);
}

static void delayed_tables_and_formulas_give_what_wavelets_give(void **state) {
    put_gaussian();
    const double *const wanted = seismogram("{type: gaussian, width: 0.3, delay: 1.#}");
    const char *const others[] = {
        "{type: table, file: pulse.csv, interpolation: cubic, delay: 1.#}",
        "'exp(-((t - 1.#)/3d-1)^2) * (log10(10) > .5 && 2^-1 < 1)'"};
    assert_true(wanted[3 * ROWS - 1] > 10);
    for (int k = 0; k < 2; k++) {
        const double *const got = seismogram(others[k]);
        for (int i = 0; i < 3 * ROWS; i++)
            assert_near(got[i], wanted[i], 1e-7 * wanted[3 * ROWS - 1]);
    }
}

static void a_formula_that_fails_names_its_own_place(void **state) {
    EXITS(run_sources("'sqrt(t + 2 - #)'"), 2, "sources[3].time: the formula 'sqrt(t + 2 - 003)'");
}

static void a_flaw_of_them_all_gets_one_warning(void **state) {
    EXITS(run_sources("{type: gaussian, width: 0.3, delay: 0.#}"), 0,
          "case.yaml:7: sources[0].time");
    assert_non_null(strstr(driver_errors, "likewise for 599 more"));
    assert_int_equal(cJSON_GetArraySize(get_summary("warnings")), 1);
}

/* Release 1.0 read the file for each source, and gave this. */
static void the_digest_of_the_input_is_that_of_the_first_release(void **state) {
    put_text("pulse.csv", "t,value\n0,0\n1,1\n2,0\n");
    RUNS(run_sources("{type: table, file: pulse.csv, delay: 0.#}"));
    assert_string_equal(get_summary("input_digest")->valuestring, "7bcaa5ff41eda6ce");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(delayed_tables_and_formulas_give_what_wavelets_give),
        TEST(a_formula_that_fails_names_its_own_place),
        TEST(a_flaw_of_them_all_gets_one_warning),
        TEST(the_digest_of_the_input_is_that_of_the_first_release),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
