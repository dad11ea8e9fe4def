/* Harmonic cases, and the time-harmonic paper. */
#include "support/driver.h"
#include "support/harmonic.h"

#define BAR(material, space, omega, quantities)                                                    \
    "mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 2], shape: simplex}}\n"                     \
    "materials: {default: {rho: 1, lambda: 2, mu: 1" material "}}\n"                               \
    "space: {degree: 7, " space "}\n"                                                              \
    "boundaries:\n"                                                                                \
    "  xmin: fixed\n"                                                                              \
    "  xmax: {type: traction, value: [1, 0]}\n"                                                    \
    "  default: {type: fixed, components: [y]}\n"                                                  \
    "harmonic: {omega: " omega "}\n"                                                               \
    "receivers: [{name: P, at: [0.7, 0.4]}]\n"                                                     \
    "output: {snapshots: true, pictures: false, quantities: [" quantities "]}\n"

static void a_damped_sweep_has_imaginary_columns(void **state) {
    RUNS(run_case(BAR(", zeta: 0.2", "type: modal", "{from: 1, to: 3, count: 3}", "stress")));
    int count;
    const double *row = get_rows(
        "out/receivers/P.csv", "omega,ux,uy,sxx,syy,sxy,ux_im,uy_im,sxx_im,syy_im,sxy_im", &count);
    assert_int_equal(count, 3);
    for (int i = 0; i < count; i++, row += 11) {
        const double complex k = pair(0.2, i + 1) / 2;
        assert_near(row[0], i + 1, 1e-12);
        assert_below(cabs(pair(row[1], row[6]) - csinh(0.7 * k) / (4 * k * ccosh(k))), 1e-7);
        assert_below(cabs(pair(row[3], row[8]) - ccosh(0.7 * k) / ccosh(k)), 1e-6);
    }
    assert_non_null(strstr(get_text("out/snapshots/000002.vtu"), "\"stress_im\""));
}

static void a_frequency_is_in_cycles(void **state) {
    const char *const bar = "mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 1]}}\n"
                            "materials: {default: {rho: 1, vp: 2, vs: 1}}\nspace: {degree: 7}\n"
                            "boundaries: {xmin: fixed, xmax: {type: fixed, value: [1, 0]},\n"
                            "             default: {type: fixed, components: [y]}}\n"
                            "receivers: [{name: P, at: [0.5, 0.4]}]\noutput: {pictures: false}\n";
    RUNS(run_case("%sharmonic: {frequency: {from: 0.25, to: 0.5, count: 2}}\n", bar));
    int count;
    const double *row = get_rows("out/receivers/P.csv", "frequency,ux,uy,ux_im,uy_im", &count);
    assert_int_equal(count, 2);
    for (int i = 1; i <= count; i++, row += 5) {
        assert_near(row[0], 0.25 * i, 1e-12);
        assert_near(row[1], 0.5 / cos(i * atan(1) / 2), 1e-8);
    }
    EXITS(run_case("%sharmonic: {frequency: 1, omega: 1}\n", bar), 2, "give one of them");
    EXITS(run_case("%sharmonic: {frequency: [-1]}\n", bar), 2, "frequency must be zero or");
}

static void a_mixed_sweep_goes_on_past_a_resonance(void **state) {
    EXITS(run_case(BAR("",
                       "type: mixed, continuity: cell, penalty: {rule: time-harmonic, value: 200}",
                       "[3.141592653589793, 2]", "stress, strain, rotation")),
          1, "resonance");
    int count;
    const double *const row =
        get_rows("out/receivers/P.csv", "omega,ux,uy,sxx,syy,sxy,exx,eyy,exy,rz", &count);
    assert_int_equal(count, 1);
    const double pull = cos(0.7) / cos(1);
    const double exact[] = {2, sin(0.7) / (4 * cos(1)), 0, pull, pull / 2, 0, pull / 4, 0, 0, 0};
    for (int k = 0; k < 10; k++)
        assert_near(row[k], exact[k], 1e-7);
    assert_non_null(strstr(get_text("out/snapshots/000000.vtu"), "\"rotation\""));
}

/* The free end doubles the wave, which has travelled the bar's length. */
static void an_incident_wave_is_an_amplitude(void **state) {
    RUNS(run_case("mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 1]}}\n"
                  "materials: {default: {rho: 1, vp: 2, vs: 1}}\nspace: {degree: 7}\n"
                  "boundaries: {xmin: {type: absorbing, incident: {vector: [1, 0]}}, xmax: free,\n"
                  "             default: {type: fixed, components: [y]}}\n"
                  "harmonic: {omega: 3}\nreceivers: [{name: P, at: [1, 0.4]}]\n"
                  "output: {pictures: false}\n"));
    int count;
    const double *const row = get_rows("out/receivers/P.csv", "omega,ux,uy,ux_im,uy_im", &count);
    assert_below(cabs(pair(row[1], row[3]) - 2 * cexp(pair(0, -1.5))), 1e-8);
}

static void bad_cases_are_refused(void **state) {
    EXITS(run_case(BAR("", "type: mixed", "[1, 0]", "")), 2, "cannot take omega = 0");
    assert_false(path_exists("out"));
    EXITS(run_case(BAR("", "type: modal", "[]", "")), 2, "angular frequencies");
    EXITS(run_case(BAR("", "type: modal", "-1", "")), 2, "zero or positive");
    EXITS(run_case(BAR("", "type: modal", "1", "") "time: {end: 1}\n"), 2, "not both");
    EXITS(run_case(
              BAR("", "type: modal", "1", "") "sources: [{type: body, value: [1, 0], time: t}]\n"),
          2, "no meaning in a harmonic case");
}

/* The errors at kappa = 4, n = 8 and at kappa = 8, n = 16, from an implementation in FEniCS. */
static void the_paper_matches_another_implementation(void **state) {
    static const struct {
        const char *experiment, *file;
        int rows[2];
        double errors[2][2];
    } references[] = {
        {"afw-2",
         "out/afw-2/errors.csv",
         {0, 4},
         {{7.05378e-2, 7.27062e-2}, {6.94952e-2, 7.12421e-2}}},
        {"dg-4",
         "out/dg-4/errors.csv",
         {0, 3},
         {{9.44637e-4, 9.70620e-4}, {9.00643e-4, 9.20306e-4}}},
    };
    for (int i = 0; i < 2; i++) {
        RUNS(DRIVER("paper", "time-harmonic", references[i].experiment, "--out", "out"));
        const char *line = get_text(references[i].file);
        for (int row = 0, k = 0; k < 2; row++) {
            line = strchr(line, '\n') + 1;
            if (row != references[i].rows[k])
                continue;
            const char *field = line;
            for (int column = 0; column <= 6; column++, field = strchr(field, ',') + 1)
                if (column == 3 || column == 6)
                    assert_near(strtod(field, NULL) / references[i].errors[k][column / 6], 1, 1e-3);
            k++;
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_damped_sweep_has_imaginary_columns),
        TEST(a_frequency_is_in_cycles),
        TEST(a_mixed_sweep_goes_on_past_a_resonance),
        TEST(an_incident_wave_is_an_amplitude),
        TEST(bad_cases_are_refused),
        TEST(the_paper_matches_another_implementation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
