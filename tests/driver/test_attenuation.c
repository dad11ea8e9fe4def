/* The keys of Q, and what the program says of them. */
#include <stdio.h>

#include "support/driver.h"

static const char WAVE[] = "sources: [{type: force, at: [0.5, 0.5], vector: [0, 1],\n"
                           "           time: {type: step, width: 0.5, delay: 2}}]\n"
                           "receivers: [{name: A, at: [0.2, 0.3]}]\n"
                           "output: {pictures: false, checkpoint: 10}\n";

static void put_case(const char *q, const char *attenuation, double end) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {from: [0, 0], to: [1, 1], cells: [3, 3]}}\n"
                   "materials: {default: {rho: 1, vp: 2, vs: 1%s}}\n%s\ntime: {end: %g}\n%s",
                   q, attenuation, end, WAVE);
    put_text("case.yaml", text);
}

static int check(const char *q, const char *attenuation) {
    put_case(q, attenuation, 8);
    return DRIVER("check", "case.yaml");
}

#define AT_1 "attenuation: {frequency: 1}"

static void check_tells_how_q_is_held(void **state) {
    const char *const spellings[] = {", q: 20", ", qp: 40, qs: 20", ", qkappa: 400, qmu: 20"};
    for (int k = 0; k < 3; k++) {
        RUNS(check(spellings[k], AT_1));
        assert_non_null(strstr(driver_output, "mechanisms; Q within "));
        assert_non_null(strstr(driver_output, "at frequencies from 0.125 to "));
        assert_string_equal(driver_errors, "");
    }
    EXITS(check(", q: 20", "attenuation: {frequency: 1, band: [0.01, 0.5]}"), 0,
          "but the band of the attenuation is 0.01 to 0.5");
    EXITS(check(", q: 20", "attenuation: {frequency: 1, mechanisms: 1}"), 0,
          "with 1 mechanism, Q is up to");
    EXITS(check(", q: 20, zeta: 1", AT_1), 0, "both a Q and a zeta");
    EXITS(check(", q: 0.02", AT_1), 0, "if that is a damping ratio");
    EXITS(check("", AT_1), 0, "no material has a Q");
    EXITS(check(", q: 20", "attenuation: {frequency: 1000}"), 0, "waves are slower than given");
    EXITS(check(", q: 20", "attenuation: {frequency: 0.001}"), 0, "waves are faster than given");
    RUNS(check(", q: 20", "attenuation: {frequency: 1, band: auto, mechanisms: auto}"));
    assert_non_null(strstr(driver_output, "at frequencies from 0.125 to "));
}

static void bad_keys_are_refused(void **state) {
    EXITS(check(", q: 20", ""), 2,
          "materials.default.q: with a Q the speeds depend on the frequency");
    EXITS(check(", q: 20", "attenuation: {band: [1, 2]}"), 2, "frequency");
    EXITS(check(", q: 0", AT_1), 2, "Q must be positive");
    EXITS(check(", qs: 20", AT_1), 2, "'qs' needs 'qp'");
    EXITS(check(", q: 20, qp: 20, qs: 20", AT_1), 2, "conflicts");
    EXITS(check(", qp: 100, qs: 20", AT_1), 2, "material 'default': Qp = 100 with Qs = 20");
    EXITS(check(", q: 20", "attenuation: {frequency: 1, band: [0, 0]}"), 2, "band");
    EXITS(check(", q: 20", "attenuation: {frequency: 1, mechanisms: 0}"), 2, "from 1 to 10,");
    EXITS(check("", "attenuation: 20"), 2, "Q itself is a key of each material");
}

static void a_sweep_through_zero_is_refused_before_it_starts(void **state) {
    put_text("case.yaml", "mesh: {box: {from: [0, 0], to: [1, 1], cells: [1, 1]}}\n"
                          "materials: {default: {rho: 1, vp: 2, vs: 1, q: 20}}\n"
                          "harmonic: {omega: [3, 0]}\n" AT_1);
    EXITS(DRIVER("check", "case.yaml"), 2, "harmonic.omega: a material with a Q has no stiffness");
}

static double lower_end_of_band(void) {
    return cJSON_GetObjectItem(get_summary("attenuation"), "band")->child->valuedouble;
}

static void a_resumed_run_keeps_its_mechanisms(void **state) {
    put_case(", q: 20", AT_1, 4);
    RUNS(DRIVER("run", "case.yaml", "--out", "out"));
    assert_near(lower_end_of_band(), 0.25, 1e-12);
    put_case(", q: 20", AT_1, 8);
    RUNS(DRIVER("run", "case.yaml", "--out", "out", "--resume"));
    assert_near(lower_end_of_band(), 0.25, 1e-12);
    put_case(", q: 21", AT_1, 9);
    EXITS(DRIVER("run", "case.yaml", "--out", "out", "--resume"), 2, "the materials");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(check_tells_how_q_is_held),
        TEST(bad_keys_are_refused),
        TEST(a_sweep_through_zero_is_refused_before_it_starts),
        TEST(a_resumed_run_keeps_its_mechanisms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
