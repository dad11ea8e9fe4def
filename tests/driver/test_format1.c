/* format1/out is what release 1.0 left for format1/case.yaml with an end of 0.5. It stays for good:
 * if it fails here, a change has broken the runs that users mean to resume. */
#include <stdio.h>

#include "support/driver.h"

#define TIME "time: {end: 1, step: 0.03125}\n"
#define RESUME() DRIVER("run", "case.yaml", "--out", "out", "--resume")

static void copy_folder(void) {
    const char *const folder = SOURCE_DIR "/tests/driver/format1/.";
    RUNS(run_program((const char *const[]){"cp", "-R", folder, ".", NULL}));
    RUNS(run_program((const char *const[]){"chmod", "-R", "u+w", ".", NULL}));
    char text[2048];
    (void)snprintf(text, sizeof text, "%s" TIME, get_text("case.yaml"));
    put_text("case.yaml", text);
}

static void edit(const char *name, const char *from, const char *to) {
    const char *const before = get_text(name), *const at = strstr(before, from);
    assert_non_null(at);
    char text[2048];
    (void)snprintf(text, sizeof text, "%.*s%s%s", (int)(at - before), before, to,
                   at + strlen(from));
    put_text(name, text);
}

static void assert_same_rows(const char *got_name, const char *wanted_name, const char *header,
                             int width) {
    int count, wanted_count;
    const double *const got = get_rows(got_name, header, &count);
    const double *const wanted = get_rows(wanted_name, header, &wanted_count);
    assert_int_equal(count, wanted_count);
    for (int i = 0; i < count * width; i++)
        assert_near(got[i], wanted[i], 1e-10);
}

static void it_goes_on_as_an_unbroken_run(void **state) {
    copy_folder();
    EXITS(RESUME(), 0, "Resuming from out/final.checkpoint at t = 0.5\n");
    RUNS(DRIVER("run", "case.yaml", "--out", "ref"));
    assert_same_rows("out/receivers/A.csv", "ref/receivers/A.csv", "t,ux,uy,sxx,syy,sxy", 6);
    assert_same_rows("out/receivers/b%2F2.csv", "ref/receivers/b%2F2.csv", "t,ux,uy,sxx,syy,sxy",
                     6);
    assert_same_rows("out/energy.csv", "ref/energy.csv", "t,energy", 2);
    assert_string_equal(get_text("out/snapshots.pvd"), get_text("ref/snapshots.pvd"));
}

static void the_spelling_of_a_case_does_not_count(void **state) {
    copy_folder();
    edit("case.yaml", "ymin: fixed", "ymax: free\n  ymin: {type: Fixed}");
    edit("case.yaml", "{type: force, at: [0.7, 0.6],", "{at: [7d-1, .6], type: FORCE,");
    edit("case.yaml", "sin(3*t)", "sin(3 * t)");
    edit("case.yaml", "initial: {", "initial: {projection: plain, displacement: [0, -0], ");
    edit("case.yaml", "file: pulse.csv", "file: ./pulse.csv");
    EXITS(RESUME(), 0, "Resuming from");
}

static void each_formula_counts(void **state) {
    static const char *const edits[][3] = {
        {"[0, \"0.1*y", "[0, \"0.2*y", "the boundary conditions"},
        {"t^3", "t^4", "the boundary conditions"},
        {"exp(-x)", "exp(-y)", "the sources"},
        {"sin(3*t)", "2", "the sources"},
        {"[[1, 0], [0, 1]]", "[[2, 0], [0, 1]]", "the sources"},
        {"ymin: fixed", "ymin: free", "differs in the "},
        {"initial: {", "initial: {displacement: [1, 0], ", "the initial state"},
        {"name: A", "name: C", "the names of the receivers"}};
    for (size_t i = 0; i < sizeof edits / sizeof *edits; i++) {
        copy_folder();
        edit("case.yaml", edits[i][0], edits[i][1]);
        EXITS(RESUME(), 2, edits[i][2]);
    }
}

static void a_later_format_is_left_alone(void **state) {
    copy_folder();
    edit("out/.dgelastic-manifest", "format 1.", "format 3.");
    EXITS(RESUME(), 2, "out has format 3");
    EXITS(DRIVER("run", "case.yaml", "--out", "out"), 2, "out has format 3");
    assert_true(path_exists("out/final.checkpoint"));
}

static void a_case_without_checkpoints_does_not_replace_one(void **state) {
    copy_folder();
    edit("case.yaml", "checkpoint: 1, pictures: false}", "pictures: false}\nestimate: true");
    edit("case.yaml", "{type: absorbing, incident: {vector: [0.1, 0], time: \"t^3\"}}", "free");
    edit("case.yaml", "  - {type: moment", "# ");
    EXITS(RESUME(), 2, "cannot resume from 'out/final.checkpoint': a run with 'estimate'");
    assert_true(path_exists("out/final.checkpoint"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(it_goes_on_as_an_unbroken_run),
        TEST(the_spelling_of_a_case_does_not_count),
        TEST(each_formula_counts),
        TEST(a_later_format_is_left_alone),
        TEST(a_case_without_checkpoints_does_not_replace_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
