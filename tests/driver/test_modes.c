/* Cases with `modes`. */
#include "support/driver.h"

/* A layer of height 2 on rigid rock, with vs = 8. Its S modes have the frequencies 1, 3, 5 ... and
 * the shapes sin(pi f y / 4), whose modal mass is 1 as they stand. */
#define LAYER                                                                                      \
    "mesh: {box: {from: [0, 0], to: [0.1, 2], cells: [1, 4]}}\n"                                   \
    "materials: {default: {rho: 10, vp: 80, vs: 8}}\nspace: {degree: 6}\n"                         \
    "boundaries: {ymin: fixed, ymax: free, default: {type: fixed, components: [y]}}\n"

static void a_layer_has_its_frequencies_and_shapes(void **state) {
    RUNS(run_case(LAYER "modes: {count: 3}\nreceivers: [{name: P, at: [0.03, 1.3]}]\n"
                        "output: {quantities: [strain]}\n"));
    assert_int_equal(cJSON_GetArraySize(get_summary("warnings")), 0);
    int count, rows;
    const double *mode = get_rows("out/modes.csv", "mode,frequency", &count);
    const double *row = get_rows("out/receivers/P.csv", "mode,ux,uy,exx,eyy,exy", &rows);
    assert_true(count == 3 && rows == 3);
    for (int k = 0; k < count; k++, mode += 2, row += 6) {
        const double wavenumber = (2 * k + 1) * atan(1);
        assert_true(mode[0] == k + 1 && row[0] == k + 1);
        assert_near(mode[1], 2 * k + 1, 1e-6);
        assert_near(fabs(row[1]), fabs(sin(1.3 * wavenumber)), 1e-5);
        assert_near(row[5] / row[1], wavenumber / 2 / tan(1.3 * wavenumber), 1e-3);
    }
    assert_non_null(strstr(get_text("out/snapshots.pvd"), "000002.vtu"));
    assert_true(path_exists("out/snapshots/000002.vtu") && path_exists("out/wavefield.png"));
}

static void near_chooses_by_frequency(void **state) {
    RUNS(run_case(LAYER "modes: {count: 2, near: 3.1}\noutput: {snapshots: no, pictures: no}\n"));
    int count;
    const double *const rows = get_rows("out/modes.csv", "mode,frequency", &count);
    assert_int_equal(count, 2);
    assert_near(rows[1], 3, 1e-6);
    assert_near(rows[3], 5, 1e-6);
    assert_false(path_exists("out/snapshots.pvd"));
    RUNS(DRIVER("check", "case.yaml"));
    assert_non_null(strstr(driver_output, "2, with frequencies from 3 to 5"));
}

static void what_cannot_apply_is_refused(void **state) {
    const char *const cases[][2] = {
        {"modes: {count: 0}", "modes.count"},
        {"modes: {near: 2}", "count"},
        {"modes: {count: 1, near: -2}", "modes.near"},
        {"modes: {count: 999}", "one for each unknown"},
        {"modes: {count: 1}\ntime: {end: 1}", "'time' or 'modes'"},
        {"modes: {count: 1}\nharmonic: {omega: 1}", "'harmonic' or 'modes'"},
        {"modes: {count: 1}\nsources: [{type: body, value: [1, 0]}]", "no sources"},
        {"modes: {count: 1}\nestimate: true", "no error indicators"},
        {"modes: {count: 1}\noutput: {snapshots: 0.1}", "one for each mode"},
        {"modes: {count: 1}\noutput: {quantities: [velocity]}", "has no velocity"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        EXITS(run_case(LAYER "%s\n", cases[k][0]), 2, cases[k][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_layer_has_its_frequencies_and_shapes),
        TEST(near_chooses_by_frequency),
        TEST(what_cannot_apply_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
