/* What a run leaves in --out: after a failure, a rerun, and with awkward names. */
#include <linux/capability.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/driver.h"

#define SQUARE                                                                                     \
    "mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 2]}}\n"                                     \
    "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
#define DRIFT SQUARE "initial: {velocity: [1, 0]}\ntime: {end: 1}\n"
#define RECEIVER "receivers: [{name: A, at: [0.5, 0.5]}]\n"

static void assert_kept_until_failure(void) {
    int count;
    const double *const rows = get_rows("out/receivers/A.csv", "t,ux,uy", &count);
    assert_between(count, 10, 30);
    for (int i = 0; i < 3 * count; i++)
        assert_true(isfinite(rows[i]));
    (void)get_rows("out/energy.csv", "t,energy", &count);
    assert_true(count > 0);
    assert_non_null(strstr(get_text("out/snapshots.pvd"), "000001.vtu"));
    assert_non_null(strstr(get_text("out/snapshots.pvd"), "</VTKFile>"));
    assert_null(strstr(get_text("out/snapshots.pvd"), "000006.vtu"));
    assert_string_equal(get_summary("status")->valuestring, "failed");
    assert_non_null(strstr(get_summary("error")->valuestring, "finite"));
}

static void a_failed_run_keeps_its_records(void **state) {
    static const char text[] = SQUARE RECEIVER "time: {end: 10}\n"
                                               "output: {sample: 0.1, snapshots: 0.5}\n"
                                               "sources: [{type: body, value: ['%s', 0]}]\n";
    EXITS(run_case(text, "t < 1 ? 1 : 1.7e308"), 1, "finite");
    assert_kept_until_failure();
    EXITS(run_case(text, "sqrt(1.5 - t)"), 1, "case.yaml:6: sources[0].value[0]: the formula");
    assert_kept_until_failure();
}

static void names_stay_text(void **state) {
    RUNS(run_case(DRIFT "title: \"`touch hit` \\\"; system 'touch hit' # @a \\\\ <b> 5%%s\\n!\"\n"
                        "receivers:\n"
                        "  - {name: ../../up, at: [0, 0]}\n"
                        "  - {name: .., at: [0, 0]}\n"
                        "  - {name: a/b, at: [0, 0]}\n"
                        "  - {name: a%%2Fb, at: [0, 0]}\n"
                        "  - {name: \"Zürich 'Süd' `touch hit`\", at: [1, 1]}\n"));
    const char *const files[] = {"out/receivers/%2E.%2F..%2Fup.csv", "out/receivers/%2E..csv",
                                 "out/receivers/a%2Fb.csv", "out/receivers/a%252Fb.csv",
                                 "out/receivers/Zürich 'Süd' `touch hit`.csv"};
    for (int i = 0; i < 5; i++)
        assert_true(path_exists(files[i]));
    assert_false(path_exists("up.csv") || path_exists("hit") || path_exists("out/hit"));
    assert_string_equal(get_summary("title")->valuestring,
                        "`touch hit` \"; system 'touch hit' # @a \\ <b> 5%s\n!");
    assert_string_equal(cJSON_GetObjectItem(get_summary("receivers"), "a/b")->valuestring,
                        "receivers/a%2Fb.csv");
    if (strstr(driver_errors, "gnuplot cannot be run") != NULL)
        skip();
    assert_memory_equal(get_text("out/seismograms.png"), "\x89PNG", 4);
    assert_memory_equal(get_text("out/wavefield.png"), "\x89PNG", 4);
}

static void a_rerun_replaces_only_its_own_files(void **state) {
    RUNS(run_case(DRIFT RECEIVER "output: {snapshots: 0.5, pictures: false}\n"));
    put_text("out/receivers/observed.csv", "mine");
    EXITS(run_case(DRIFT "receivers: [{name: observed, at: [0, 0]}]\n"), 2,
          "out/receivers/observed.csv is in the way");
    assert_true(path_exists("out/receivers/A.csv"));
    for (int i = 0; i < 2; i++)
        RUNS(run_case(DRIFT "receivers: [{name: B, at: [0, 0]}]\n"
                            "output: {sample: 0.5, pictures: false}\n"));
    int count;
    (void)get_rows("out/receivers/B.csv", "t,ux,uy", &count);
    assert_int_equal(count, 3);
    assert_false(path_exists("out/receivers/A.csv"));
    assert_false(path_exists("out/snapshots") || path_exists("out/snapshots.pvd"));
    assert_string_equal(get_text("out/receivers/observed.csv"), "mine");
}

static void nothing_outside_the_folder_is_touched(void **state) {
    RUNS(run_case(DRIFT "output: {pictures: false}\n"));
    assert_int_equal(mkdir(temporary_path("elsewhere"), 0700), 0);
    assert_int_equal(symlink("../elsewhere", temporary_path("out/receivers")), 0);
    put_text("elsewhere/A.csv", "mine");
    char manifest[512];
    (void)snprintf(manifest, sizeof manifest, "%s../elsewhere/A.csv\nreceivers/A.csv\n",
                   get_text("out/.dgelastic-manifest"));
    put_text("out/.dgelastic-manifest", manifest);
    EXITS(run_case(DRIFT RECEIVER), 2, "out/receivers is in the way");
    RUNS(run_case(DRIFT "output: {pictures: false}\n"));
    assert_string_equal(get_text("elsewhere/A.csv"), "mine");
}

static int run_with_limit(int resource, rlim_t limit) {
    struct rlimit before;
    assert_int_equal(getrlimit(resource, &before), 0);
    assert_int_equal(setrlimit(resource, &(struct rlimit){limit, before.rlim_max}), 0);
    const int status = DRIVER("run", "case.yaml", "--out", "out");
    assert_int_equal(setrlimit(resource, &before), 0);
    return status;
}

static void many_receivers_need_few_open_files(void **state) {
    char list[16384] = "name,x,y\n";
    for (int i = 0; i < 500; i++)
        (void)snprintf(list + strlen(list), 32, "R%d,%g,0.5\n", i, i / 500.0);
    put_text("list.csv", list);
    put_text("case.yaml", DRIFT "receivers: {file: list.csv}\noutput: {sample: 0.25}\n");
    RUNS(run_with_limit(RLIMIT_NOFILE, 64));
    int count;
    assert_near(get_rows("out/receivers/R499.csv", "t,ux,uy", &count)[4 * 3 + 1], 1, 1e-10);
}

/* Against printf, in every notation, and with a carry through all the digits. */
static void numbers_keep_thirteen_digits(void **state) {
    for (int power = -108; power <= 108; power += abs(power) > 18 ? 9 : 3) {
        RUNS(run_case(SQUARE RECEIVER "initial: {displacement: [-pi*1e%d, 9.99999999999996e%d]}\n"
                                      "time: {end: 1e-6}\noutput: {pictures: false}\n",
                      power, power + 1));
        char row[128];
        (void)snprintf(row, sizeof row, "\n0,%.13g,%.13g\n", -M_PI * pow(10, power),
                       pow(10, power + 2));
        assert_non_null(strstr(get_text("out/receivers/A.csv"), row));
    }
}

static void a_write_that_fails_is_an_error(void **state) {
    put_text("case.yaml", DRIFT RECEIVER "output: {sample: 1e-4, pictures: false}\n");
    EXITS(run_with_limit(RLIMIT_FSIZE, 20000), 1, "cannot write out/receivers/A.csv");
    assert_string_equal(get_summary("status")->valuestring, "failed");
    int count;
    const double *const rows = get_rows("out/receivers/A.csv", "t,ux,uy", &count);
    assert_true(count > 100);
    assert_near(rows[3 * count - 2], 1e-4 * (count - 1), 1e-12);
    assert_int_equal(strrchr(get_text("out/receivers/A.csv"), '\n')[1], '\0');
    put_text("case.yaml", DRIFT "output: {pictures: false}\n");
    EXITS(run_with_limit(RLIMIT_FSIZE, 200), 1, "cannot write out/summary.json");
    assert_false(path_exists("out/summary.json"));
}

static void a_folder_that_cannot_be_written_loses_nothing(void **state) {
    if (geteuid() == 0 && prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE) != 0) /* binds root's children */
        skip();
    RUNS(run_case(DRIFT RECEIVER "output: {pictures: false}\n"));
    assert_int_equal(chmod(temporary_path("out/receivers"), 0500), 0);
    const int status = run_case(DRIFT "output: {pictures: false}\n");
    const char *const errors = driver_errors;
    const int early_status = DRIVER("run", "absent.yaml", "--out", "out/receivers/a/b");
    assert_int_equal(chmod(temporary_path("out/receivers"), 0700), 0);
    EXITS(early_status, 2, "cannot write out/receivers/a/b");
    driver_errors = errors;
    EXITS(status, 2, "cannot write out/receivers");
    assert_true(path_exists("out/energy.csv") && path_exists("out/summary.json"));
}

static int run_with_path(const char *folder, const char *const *arguments) {
    const char *const path = getenv("PATH");
    char before[8192];
    (void)snprintf(before, sizeof before, "%s", path != NULL ? path : "");
    assert_int_equal(setenv("PATH", temporary_path(folder), 1), 0);
    const int status = run_driver(arguments);
    assert_int_equal(setenv("PATH", before, 1), 0);
    return status;
}

static void a_picture_that_is_cut_short_is_removed(void **state) {
    put_text("gnuplot", "#!/bin/sh\necho the start of a picture\n");
    assert_int_equal(chmod(temporary_path("gnuplot"), 0700), 0);
    put_text("case.yaml", DRIFT);
    EXITS(run_with_path(".", (const char *const[]){"run", "case.yaml", "--out", "out", NULL}), 0,
          "cut short");
    assert_false(path_exists("out/wavefield.png"));
}

static void the_summary_is_utf8_whatever_the_paths(void **state) {
    put_text("Z\xFCrich.yaml",
             DRIFT RECEIVER "title: Zürich\noutput: {sample: 2, pictures: false}\n");
    RUNS(DRIVER("run", "Z\xFCrich.yaml", "--out", "out"));
    assert_non_null(strstr(get_text("out/summary.json"), "Z?rich.yaml:7"));
    assert_string_equal(get_summary("title")->valuestring, "Zürich");
}

static void warnings_reach_the_terminal_and_the_summary(void **state) {
    put_text("coarse.yaml",
             SQUARE "time: {end: 0.2}\n"
                    "sources: [{type: moment, at: [0.4, 0.4], tensor: [[1, 0], [0, 1]],\n"
                    "           time: {type: ricker, frequency: 20, delay: 0.08}}]\n");
    const int status =
        run_with_path("no-programs", (const char *const[]){"run", "coarse.yaml", "--quiet",
                                                           "--threads", "2", NULL});
    EXITS(status, 0, "points per wavelength");
    EXITS(status, 0, "warning: no pictures");
    assert_null(strstr(driver_errors, "Done"));
    assert_int_equal(rename(temporary_path("coarse"), temporary_path("out")), 0);
    assert_int_equal(cJSON_GetArraySize(get_summary("warnings")), 2);
    assert_int_equal(get_summary("threads")->valueint, 2);
    assert_false(path_exists("out/wavefield.png"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_failed_run_keeps_its_records),
        TEST(names_stay_text),
        TEST(a_rerun_replaces_only_its_own_files),
        TEST(nothing_outside_the_folder_is_touched),
        TEST(many_receivers_need_few_open_files),
        TEST(numbers_keep_thirteen_digits),
        TEST(a_write_that_fails_is_an_error),
        TEST(a_folder_that_cannot_be_written_loses_nothing),
        TEST(a_picture_that_is_cut_short_is_removed),
        TEST(the_summary_is_utf8_whatever_the_paths),
        TEST(warnings_reach_the_terminal_and_the_summary),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
