/* Shots on several ranks, and on groups of them. */
#include <stdio.h>

#include "support/ranks.h"

static const char program[] = BUILD_DIR "/bin/dgelastic-mpi";

#define CASE(shots)                                                                                \
    "mesh: {box: {from: [0, 0, -2], to: [6, 1, 0], cells: [6, 1, 2]}}\nspace: {degree: 2}\n"       \
    "materials: {default: {rho: 1, vp: 4, vs: '2 - 0.1*z', q: 30}}\n"                              \
    "attenuation: {frequency: 1}\nreceivers: [{name: A, at: [3, 0.5, 0]}]\n"                       \
    "time: {end: 1}\noutput: {pictures: false, sample: 0.1}\n" shots
#define FAULT "[{type: srf, file: fault.srf, unit: m}]"
#define BODY(time) "[{type: body, value: [x, 0, 1], time: '" time "'}]"

static void put_shots(const char *second) {
    char text[1024];
    (void)snprintf(
        text, sizeof text,
        CASE("shots: [{name: a, sources: " BODY("t^3") "}, {name: b, sources: %s},\n"
                                                       "        {name: c, sources: " FAULT "}]"),
        second);
    put_text("case.yaml", text);
    put_text("fault.srf", "1.0\nPOINTS 1\n1.4 0.6 0.0007 20 70 1 0 0.1\n30 80 5 0 0 0 0\n"
                          "0 100 200 100 0\n");
}

/* Of three ranks, the first two make a group, which takes the first and the last shot. */
static void each_group_gives_the_single_runs_of_its_size(void **state) {
    put_shots(BODY("t^2"));
    RUNS(RANKS(3, program, "run", "case.yaml", "--out", "out", "--groups", "2"));
    assert_string_equal(get_summary("status")->valuestring, "done");
    put_text("case.yaml", CASE("sources: " FAULT));
    RUNS(RANKS(2, program, "run", "case.yaml", "--out", "ref"));
    assert_string_equal(get_text("out/shots/c/receivers/A.csv"), get_text("ref/receivers/A.csv"));
    put_text("case.yaml", CASE("sources: " BODY("t^2")));
    RUNS(DRIVER("run", "case.yaml", "--out", "ref"));
    assert_string_equal(get_text("out/shots/b/receivers/A.csv"), get_text("ref/receivers/A.csv"));
}

static void a_failure_in_one_group_lets_the_others_finish(void **state) {
    put_shots("[{type: body, value: ['sqrt(0.5 - t)', 0, 0]}]");
    EXITS(RANKS(3, program, "run", "case.yaml", "--out", "out", "--groups", "2"), 1, "shots[1]");
    assert_string_equal(get_summary("status")->valuestring, "failed");
    assert_non_null(strstr(get_text("out/shots/c/summary.json"), "\"done\""));

    RUNS(run_program((const char *const[]){"rm", "-r", "out/shots/b", NULL}));
    put_shots(BODY("t^2"));
    EXITS(RANKS(2, program, "run", "case.yaml", "--out", "out", "--resume"), 0,
          "c is done already");
    assert_non_null(strstr(get_text("out/shots/b/summary.json"), "\"ranks\":\t2"));

    put_shots("[{type: force, at: [9, 0, 0], vector: [1, 0, 0]}]");
    EXITS(RANKS(2, program, "run", "case.yaml", "--out", "out", "--groups", "2"), 2, "shots[1]");
    assert_string_equal(get_summary("status")->valuestring, "done");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_group_gives_the_single_runs_of_its_size),
        TEST(a_failure_in_one_group_lets_the_others_finish),
    };
    return can_run_ranks() ? cmocka_run_group_tests(tests, NULL, NULL) : 0;
}
