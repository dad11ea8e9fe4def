/* What the program says to a user who may have meant something else. */
#include "support/driver.h"

#define BOX "mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 2]}}\n"
#define SOLID "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
#define WAVES BOX SOLID "time: {end: 0.001}\n"
#define HELD BOX SOLID "boundaries: {xmin: fixed}\n"
#define ROCK BOX "materials: {default: {rho: 2500, vp: 2800, vs: 1500}}\n"
#define FORCE "sources: [{type: force, at: [0.5, 0.5], vector: [0, 1]"

static int check(const char *text) {
    put_text("case.yaml", text);
    return DRIVER("check", "case.yaml");
}

static void a_case_in_which_nothing_acts_gets_a_warning(void **state) {
    const char *const idle[] = {
        WAVES, HELD, HELD "harmonic: {omega: 1}\n",
        WAVES "initial: {velocity: [0, -0], projection: plain}\n",
        WAVES "sources: [{type: moment, at: [1, 1], tensor: [[0, 0], [0, 0]], time: t}]\n"};
    const char *const busy[] = {
        HELD FORCE "}]\n", WAVES "initial: {velocity: [x, 0]}\n",
        BOX SOLID "boundaries: {xmin: {type: fixed, value: [0, 1]}}\n",
        WAVES "boundaries: {xmin: {type: absorbing, incident: {vector: [1, 0], time: t^3}}}\n",
        WAVES "sources: [{type: moment, at: [1, 1], tensor: [[0, 0], [0, 1]]}]\n"};
    for (int i = 0; i < 5; i++) {
        EXITS(check(idle[i]), 0, "nothing acts");
        RUNS(check(busy[i]));
        assert_null(strstr(driver_errors, "nothing acts"));
    }
}

static void a_mesh_in_kilometres_gets_a_warning(void **state) {
    EXITS(
        check(ROCK "time: {end: 1}\n" FORCE ", time: {type: ricker, frequency: 1, delay: 1.5}}]\n"),
        0, "a mesh is in km");
    EXITS(check(ROCK "harmonic: {omega: 10}\n" FORCE "}]\n"), 0, "if that is meant, ignore this");
    RUNS(check(ROCK "harmonic: {omega: [10, 100]}\n" FORCE "}]\n"));
    assert_string_equal(driver_errors, "");
}

static void only_a_close_word_is_suggested(void **state) {
    const char *const cases[][2] = {
        {BOX "materials: {default: {rho: 1, vp: 2, vs: 1, Qs: 50}}\n", "takes its Q in lower case"},
        {BOX "materials: {default: {density: 1, vp: 2, vs: 1}}\n", "density is 'rho'"},
        {BOX "materials: {default: {rho: 1, young: 2, nu: 0.3}}\n", "known here: rho, vp"},
        {WAVES "pml: {thickness: 1}\n", "a PML is a boundary condition"}};
    for (int i = 0; i < 4; i++) {
        EXITS(check(cases[i][0]), 2, cases[i][1]);
        assert_null(strstr(driver_errors, "nearest"));
    }
    EXITS(check(WAVES "space: {deg: 3}\n"), 2, "the nearest is 'degree'");
}

static void messages_speak_in_the_terms_of_the_case(void **state) {
    EXITS(check(WAVES "sources: [{type: force, at: [500, 500], vector: [0, 1]}]\n"), 2,
          "The mesh spans (0, 0) to (1, 1)");
    EXITS(check(HELD "harmonic: {omega: [1, 40]}\n" FORCE "}]\n"), 0, "6.37 (omega = 40)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_case_in_which_nothing_acts_gets_a_warning),
        TEST(a_mesh_in_kilometres_gets_a_warning),
        TEST(only_a_close_word_is_suggested),
        TEST(messages_speak_in_the_terms_of_the_case),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
