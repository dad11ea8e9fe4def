/* The key `shots`. format2/out is what release 1.1 left for format2/case.yaml with an end of 0.5.
 */
#include <stdio.h>

#include "support/driver.h"

#define BOX "mesh: {box: {from: [0, 0], to: [1, 1], cells: [8, 8]}}\nspace: {degree: 2}\n"
#define REST                                                                                       \
    "receivers: [{name: A, at: [0.5, 0.9]}]\n"                                                     \
    "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
#define QUIET "output: {pictures: false}\n"
#define BRIEF BOX REST QUIET "time: {end: 0.1}\n"
#define RICKER(frequency) "time: {type: ricker, frequency: " #frequency ", delay: 0.2}"
#define FORCE "[{type: force, at: [0.3, 0.8], vector: [0, 1], " RICKER(2) "}]"
#define SHOT(name) "{name: " name ", sources: " FORCE "}"
#define RESUME() DRIVER("run", "case.yaml", "--out", "out", "--resume")

static void put_case(const char *common, const char *key, const char *list) {
    char text[2048];
    (void)snprintf(text, sizeof text, "%s%s: %s\n", common, key, list);
    put_text("case.yaml", text);
}

static void assert_same_file(const char *folder, const char *other, const char *name) {
    char paths[2][128];
    (void)snprintf(paths[0], sizeof paths[0], "%s/%s", folder, name);
    (void)snprintf(paths[1], sizeof paths[1], "%s/%s", other, name);
    assert_string_equal(get_text(paths[0]), get_text(paths[1]));
}

static void compare_with_single_runs(const char *common, const char *first, const char *second) {
    EXITS(run_case("%sshots: [{name: a, sources: %s}, {name: b, sources: %s}]", common, first,
                   second),
          0, "All shots are done");
    for (int k = 0; k < 2; k++) {
        put_case(common, "sources", k == 0 ? first : second);
        RUNS(DRIVER("run", "case.yaml", "--out", "ref"));
        assert_same_file(k == 0 ? "out/shots/a" : "out/shots/b", "ref", "receivers/A.csv");
    }
    assert_string_not_equal(get_text("out/shots/a/receivers/A.csv"),
                            get_text("out/shots/b/receivers/A.csv"));
}

static void each_shot_equals_its_single_run(void **state) {
    put_text("pulse.csv", "t,value\n0,0\n0.1,1\n0.2,0\n");
    compare_with_single_runs(
        BOX QUIET
        "receivers: [{name: A, at: [0.5, 0.9]}]\nattenuation: {frequency: 1}\n"
        "materials: {default: {rho: 1, vp: 2, vs: 1, q: 30}}\n"
        "boundaries: {ymin: {type: pml, thickness: 0.5}}\ntime: {end: 0.3, scheme: auto}\n",
        "[{type: plane-wave, level: 0.7, vector: [1, 0], " RICKER(3) "}]", FORCE);
    compare_with_single_runs(BOX REST QUIET "time: {end: 0.3, scheme: newmark, step: 0.05}\n",
                             "[{type: body, value: [x, 0], time: {type: table, file: pulse.csv}}]",
                             "[{type: body, value: [0, y], time: {type: table, file: pulse.csv}}]");
    assert_non_null(strstr(get_text("out/shots/a/summary.json"), "\"factorisations\":\t1"));
    assert_non_null(strstr(get_text("out/shots/b/summary.json"), "\"factorisations\":\t0"));
    const char *const kinds[] = {"solver: iterative\n", "harmonic: {omega: [2, 7]}\n",
                                 "adapt: {tolerance: 0.5, cells: 100}\n"};
    for (int k = 0; k < 3; k++) {
        char common[512];
        (void)snprintf(common, sizeof common, BOX REST QUIET "boundaries: {ymin: fixed}\n%s",
                       kinds[k]);
        compare_with_single_runs(common, "[{type: body, value: [x, 0]}]",
                                 "[{type: force, at: [0.3, 0.8], vector: [0, 1]}]");
    }
}

static void names_stay_inside_the_folder(void **state) {
    RUNS(run_case(BRIEF "shots: [" SHOT("'..'") ", " SHOT("'/a \"b\"'") "]"));
    assert_true(path_exists("out/shots/%2E./energy.csv"));
    assert_true(path_exists("out/shots/%2Fa \"b\"/energy.csv"));
    assert_string_equal(cJSON_GetObjectItem(get_summary("shots"), "/a \"b\"")->valuestring,
                        "shots/%2Fa \"b\"");
    assert_string_equal(get_summary("status")->valuestring, "done");
}

static void bad_shots_are_refused_before_any_runs(void **state) {
    static const char *const cases[][2] = {
        {"[]", "at least one"},
        {"[{name: a}]", "sources"},
        {"[" SHOT("''") "]", "a shot's name needs"},
        {"[" SHOT("a") ", " SHOT("A") "]", "duplicate shot name"},
        {"[" SHOT("a") "]\nsources: []", "either 'sources' or 'shots'"},
        {"[" SHOT("a") ", {name: b, sources: [{type: force, at: [3, 0], vector: [0, 1]}]}]",
         "shots[1].sources[0]"},
        {"[" SHOT(
             "a") ", {name: b, sources: [{type: plane-wave, level: 0, vector: [0, 1], time: t}]}]",
         "shots[1]: "}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        EXITS(run_case(BRIEF "shots: %s", cases[i][0]), 2, cases[i][1]);
    EXITS(run_case(BOX REST "modes: {count: 1}\nshots: [" SHOT("a") "]"), 2, "has no shots");
    put_case(BRIEF, "shots", "[" SHOT("a") ", " SHOT("b") "]");
    EXITS(DRIVER("run", "case.yaml", "--out", "out", "--groups", "2"), 2, "need as many ranks");
    put_case(BRIEF, "sources", FORCE);
    EXITS(DRIVER("run", "case.yaml", "--out", "out", "--groups", "2"), 2, "with 'shots'");
    assert_false(path_exists("out"));
}

static void shots_resume_one_by_one(void **state) {
    RUNS(run_case(BRIEF "shots: [" SHOT("a") ", " SHOT("b") "]"));
    put_text("out/shots/a/energy.csv", "untouched");
    put_case(BRIEF, "shots", "[" SHOT("c") ", " SHOT("a") "]");
    EXITS(RESUME(), 0, "Shot a is done already");
    assert_null(strstr(driver_errors, "starts again"));
    assert_string_equal(get_text("out/shots/a/energy.csv"), "untouched");
    assert_same_file("out/shots/b", "out/shots/c", "receivers/A.csv");

    put_case(BRIEF, "shots", "[{name: a, sources: []}]");
    EXITS(RESUME(), 2, "cannot resume: out/shots/a/summary.json");
    put_case(BRIEF, "sources", FORCE);
    EXITS(RESUME(), 2, "holds shots, and this case has none");
    assert_string_equal(get_text("out/shots/a/energy.csv"), "untouched");

    RUNS(DRIVER("run", "case.yaml", "--out", "out"));
    assert_false(path_exists("out/shots"));
    put_case(BRIEF, "shots", "[" SHOT("a") "]");
    EXITS(RESUME(), 2, "holds no shots");
    assert_true(path_exists("out/energy.csv"));
}

static void a_rerun_removes_only_what_earlier_shots_wrote(void **state) {
    RUNS(run_case(BRIEF "shots: [" SHOT("a") ", " SHOT("b") ", " SHOT("c") "]"));
    put_text("out/shots/b/notes.txt", "mine");
    EXITS(run_case(BOX REST "time: {end: 1, step: 0.5}\nshots: [" SHOT("a") "]"), 2,
          "stable limit");
    assert_true(path_exists("out/shots/c/energy.csv"));
    RUNS(run_case(BRIEF "shots: [" SHOT("a") "]"));
    assert_false(path_exists("out/shots/c") || path_exists("out/shots/b/energy.csv"));
    assert_true(path_exists("out/shots/b/notes.txt"));

    put_text("out/shots/b/summary.json", "mine");
    EXITS(run_case(BRIEF "shots: [" SHOT("a") ", " SHOT("b") "]"), 1, "is in the way");
    assert_string_equal(get_text("out/shots/b/summary.json"), "mine");
    assert_string_equal(get_summary("status")->valuestring, "failed");
    assert_true(path_exists("out/shots/a/energy.csv"));
}

/* The shell sends the signal once the second shot has begun. */
static void a_stopped_shot_goes_on_from_its_checkpoint(void **state) {
    put_case(BOX REST "output: {pictures: false, sample: 1}\ntime: {end: 200, step: 0.005}\n",
             "shots", "[" SHOT("a") ", " SHOT("b") ", " SHOT("c") "]");
    const char *const script = "\"$0\" run case.yaml --out out & "
                               "until [ -e out/shots/b/energy.csv ]; do kill -0 $! || exit; done; "
                               "kill $!; wait $!";
    const char *const program = BUILD_DIR "/bin/dgelastic";
    EXITS(run_program((const char *const[]){"sh", "-c", script, program, NULL}), 143,
          "--resume goes on");
    assert_string_equal(get_summary("status")->valuestring, "stopped");
    if (path_exists("out/shots/b/unfinished.checkpoint"))
        EXITS(DRIVER("run", "case.yaml", "--out", "out"), 2, "holds an unfinished run");
    EXITS(RESUME(), 0, "Shot a is done already");
    assert_same_file("out/shots/a", "out/shots/b", "receivers/A.csv");
    assert_same_file("out/shots/a", "out/shots/c", "receivers/A.csv");
}

static void a_stored_folder_goes_on_to_a_later_end(void **state) {
    const char *const stored = SOURCE_DIR "/tests/driver/format2/.";
    RUNS(run_program((const char *const[]){"cp", "-R", stored, ".", NULL}));
    RUNS(run_program((const char *const[]){"chmod", "-R", "u+w", ".", NULL}));
    put_case(get_text("case.yaml"), "time", "{end: 1, step: 0.03125}");
    EXITS(RESUME(), 0, "Resuming from out/shots/b%2F2/final.checkpoint at t = 0.5\n");
    RUNS(DRIVER("run", "case.yaml", "--out", "ref"));
    int counts[2];
    const double *const got = get_rows("out/shots/b%2F2/receivers/A.csv", "t,ux,uy", &counts[0]);
    const double *const wanted = get_rows("ref/shots/b%2F2/receivers/A.csv", "t,ux,uy", &counts[1]);
    assert_int_equal(counts[0], counts[1]);
    for (int i = 0; i < 3 * counts[1]; i++)
        assert_near(got[i], wanted[i], 1e-10);
}

static void a_warning_is_printed_once_and_listed_for_each_shot(void **state) {
#define SHRILL "sources: [{type: force, at: [0.3, 0.8], vector: [0, 1], " RICKER(30) "}]}"
    RUNS(run_case(BOX REST QUIET "time: {end: 0.3}\nshots: [{name: a, " SHRILL
                                 ", {name: b, sources: []}, {name: c, " SHRILL "]"));
    assert_null(strstr(strstr(driver_errors, "under-resolved") + 1, "under-resolved"));
    assert_non_null(strstr(get_text("out/shots/c/summary.json"), "under-resolved"));
    assert_null(strstr(get_text("out/shots/b/summary.json"), "under-resolved"));
    assert_non_null(strstr(get_text("out/shots/b/summary.json"), "shots[1]: nothing acts"));
}

static double checked_figure(const char *label) {
    RUNS(DRIVER("check", "case.yaml"));
    return strtod(strstr(driver_output, label) + strlen(label), NULL);
}

static void a_ground_suits_every_shot(void **state) {
#define WAVE "[{type: plane-wave, level: -0.5, vector: [1, 0], " RICKER(3) "}]"
    const char *const common =
        "mesh: {ground: {from: 0, to: 2, bottom: -1, surface: 1}}\n" REST QUIET
        "boundaries: {ymin: {type: pml, thickness: 0.2}}\ntime: {end: 1}\n";
    put_case(common, "sources", WAVE);
    const double cells = checked_figure("cells:");
    put_case(common, "sources", FORCE);
    assert_true(checked_figure("cells:") < cells);
    put_case(common, "shots", "[" SHOT("a") ", {name: b, sources: " WAVE "}, " SHOT("c") "]");
    assert_true(checked_figure("cells:") == cells);
    assert_non_null(strstr(driver_output, "shots/b:"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_shot_equals_its_single_run),
        TEST(names_stay_inside_the_folder),
        TEST(bad_shots_are_refused_before_any_runs),
        TEST(shots_resume_one_by_one),
        TEST(a_rerun_removes_only_what_earlier_shots_wrote),
        TEST(a_stopped_shot_goes_on_from_its_checkpoint),
        TEST(a_stored_folder_goes_on_to_a_later_end),
        TEST(a_warning_is_printed_once_and_listed_for_each_shot),
        TEST(a_ground_suits_every_shot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
