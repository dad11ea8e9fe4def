/* Cases with many of one thing. bench/scaling.py times them. */
#include <stdio.h>

#include "support/driver.h"

enum { RECEIVERS = 300 };

static void run_with_few_open_files(const char *end, const char *arguments) {
    char text[512];
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 2]}}\n"
                   "materials: {default: {rho: 1, vp: 2, vs: 1}}\nspace: {degree: 1}\n"
                   "initial: {velocity: [1, 2]}\ntime: {end: %s, step: 0.125}\n"
                   "receivers: {file: list.csv}\n"
                   "output: {pictures: false, sac: true, checkpoint: 10}\n",
                   end);
    put_text("case.yaml", text);
    const char *const program = BUILD_DIR "/bin/dgelastic";
    RUNS(run_program((const char *const[]){"sh", "-c",
                                           "ulimit -n 16; exec \"$0\" run case.yaml --out out $1",
                                           program, arguments, NULL}));
}

/* The body moves rigidly. So many files are synchronised together before a checkpoint. */
static void many_receivers_resume_with_few_open_files(void **state) {
    FILE *const list = fopen(temporary_path("list.csv"), "w");
    assert_non_null(list);
    (void)fputs("name,x,y\n", list);
    for (int i = 0; i < RECEIVERS; i++)
        (void)fprintf(list, "R%d,%g,0.5\n", i, (double)i / RECEIVERS);
    assert_int_equal(fclose(list), 0);
    run_with_few_open_files("0.5", "");
    run_with_few_open_files("1", "--resume");
    assert_non_null(strstr(driver_errors, "Resuming"));
    for (int i = 0; i < RECEIVERS; i++) {
        char name[64];
        int count = 0;
        (void)snprintf(name, sizeof name, "out/receivers/R%d.csv", i);
        const double *const rows = get_rows(name, "t,ux,uy", &count);
        assert_int_equal(count, 9);
        for (int row = 0; row < count; row++)
            assert_near(rows[3 * row + 2], 2 * 0.125 * row, 1e-12);
        (void)snprintf(name, sizeof name, "out/receivers/R%d.uy.sac", i);
        assert_true(path_exists(name));
    }
}

/* The last receiver takes the place that the first anchor was given last. */
static void an_alias_finds_the_latest_of_many_anchors(void **state) {
    FILE *const file = fopen(temporary_path("case.yaml"), "w");
    assert_non_null(file);
    (void)fputs("mesh: {box: {from: [0, 0], to: [1, 1], cells: [1, 1]}}\n"
                "materials: {default: {rho: 1, vp: 2, vs: 1}}\ntime: {end: 1}\nreceivers:\n",
                file);
    for (int i = 0; i < 12000; i++)
        (void)fprintf(file, "- {name: R%d, at: &p%d [0.5, 0.5]}\n", i, i);
    (void)fputs("- {name: A, at: &p0 [0.5, 4]}\n- {name: B, at: *p0}\n", file);
    assert_int_equal(fclose(file), 0);
    EXITS(DRIVER("check", "case.yaml"), 2, "2 receivers lie outside");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(many_receivers_resume_with_few_open_files),
        TEST(an_alias_finds_the_latest_of_many_anchors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
