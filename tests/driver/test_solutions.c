/* Whole cases against closed forms. */
#include "support/driver.h"

/* u = (1 + t + t^2) (x^2, x y) with lambda = 2 and mu = 1 has the stress
 * (1 + t + t^2) (10 x, 8 x, y), whose divergence is (1 + t + t^2) (11, 0). */
static void polynomial_patch_is_exact(void **state) {
    RUNS(run_case("mesh: {box: {from: [0, 0], to: [2, 1], cells: [2, 1]}, refine: 1}\n"
                  "materials: {default: {rho: 3, lambda: 2, mu: 1}}\n"
                  "space: {type: spectral, degree: 3}\n"
                  "boundaries:\n"
                  "  xmax: {type: fixed, value: [x^2, x*y], time: 1 + t + t^2}\n"
                  "  default:\n"
                  "    type: traction\n"
                  "    value: ['(1 + t + t^2)*(10*x*nx + y*ny)', '(1 + t + t^2)*(y*nx + 8*x*ny)']\n"
                  "sources:\n"
                  "  - {type: body, value: [6*x^2, 6*x*y]}\n"
                  "  - {type: body, value: [-11, 0], time: 1 + t + t^2}\n"
                  "initial: {displacement: [x^2, x*y], velocity: [x^2, x*y]}\n"
                  "time: {end: 0.9, step: 0.007}\n"
                  "receivers: [{name: P, at: [0.8, 0.3]}]\n"
                  "output: {sample: 0.1, quantities: [stress, velocity], snapshots: 0.3}\n"));
    int count;
    const double *row = get_rows("out/receivers/P.csv", "t,ux,uy,sxx,syy,sxy,vx,vy", &count);
    assert_int_equal(count, 10);
    for (int i = 0; i < count; i++, row += 8) {
        const double t = 0.1 * i, g = 1 + t + t * t, rate = 1 + 2 * t;
        const double exact[] = {t,       0.64 * g, 0.24 * g,    8 * g,
                                6.4 * g, 0.3 * g,  0.64 * rate, 0.24 * rate};
        for (int k = 0; k < 8; k++)
            assert_near(row[k], exact[k], 1e-9);
    }
    assert_int_equal(get_summary("cells")->valueint, 8);
    assert_int_equal(get_summary("unknowns")->valueint, 2 * 13 * 7);
    assert_int_equal(get_summary("steps")->valueint, 129);
    assert_string_equal(get_summary("status")->valuestring, "done");
    assert_non_null(strstr(get_text("out/snapshots.pvd"), "snapshots/000003.vtu"));
    assert_true(path_exists("out/snapshots/000003.vtu"));
    assert_false(path_exists("out/snapshots/000004.vtu"));
}

static void static_bar_obeys_hookes_law(void **state) {
    RUNS(run_case("mesh: {box: {from: [0, 0, 0], to: [1, 1, 4], cells: [1, 1, 2]}}\n"
                  "materials: {default: {rho: 1, young: 200, poisson: 0.25, zeta: 5}}\n"
                  "space: {degree: 2}\n"
                  "boundaries:\n"
                  "  xmin: {type: fixed, components: [x]}\n"
                  "  ymin: {type: fixed, components: [y]}\n"
                  "  zmin: {type: fixed, components: [z]}\n"
                  "  zmax: {type: traction, value: [0, 0, 10]}\n"
                  "receivers: [{name: tip, at: [1, 0.5, 4]}]\n"
                  "output: {quantities: [stress], snapshots: true}\n"));
    int count;
    const double *const row =
        get_rows("out/receivers/tip.csv", "t,ux,uy,uz,sxx,syy,szz,syz,sxz,sxy", &count);
    const double exact[] = {0, -0.0125, -0.00625, 0.2, 0, 0, 10, 0, 0, 0};
    assert_int_equal(count, 1);
    for (int k = 0; k < 10; k++)
        assert_near(row[k], exact[k], 1e-10);
    assert_true(path_exists("out/snapshots/000000.vtu"));
}

static const char shear_column[] = "mesh: {box: {from: [0, 0], to: [0.1, 1], cells: [1, 10]}}\n"
                                   "materials: {default: {rho: 2, vp: 2, vs: 1}}\n"
                                   "space: {degree: 6}\n"
                                   "receivers: [{name: top, at: [0.05, 1]}]\n"
                                   "output: {sample: 0.05, pictures: false}\n"
                                   "boundaries:\n"
                                   "  default: {type: fixed, components: [y]}\n";

/* The free top doubles the wave, which then leaves through the base. */
static void incident_wave_doubles_at_the_surface(void **state) {
    RUNS(run_case("%s  ymin: {type: absorbing, incident: {vector: [1, 0],\n"
                  "         time: {type: gaussian, width: 0.2, delay: 0.8}}}\n"
                  "time: {end: 4.5, step: 0.001}\n",
                  shear_column));
    int count;
    const double *row = get_rows("out/receivers/top.csv", "t,ux,uy", &count);
    assert_int_equal(count, 91);
    for (int i = 0; i < count; i++, row += 3)
        assert_near(row[1], 2 * exp(-pow((row[0] - 1.8) / 0.2, 2)), 2e-4);
}

/* u = cos(pi y) cos(pi t) has the energy mu pi^2 area / 4. */
static void standing_wave_keeps_its_energy(void **state) {
    RUNS(run_case("%sinitial: {displacement: [cos(pi*y), 0]}\ntime: {end: 10}\n", shear_column));
    int count;
    const double *const rows = get_rows("out/energy.csv", "t,energy", &count);
    assert_between(count, 50, fmin(201, get_summary("steps")->valuedouble / 20 + 1));
    assert_near(rows[1], 0.05 * M_PI * M_PI, 1e-4);
    for (int i = 1; i < count; i++)
        assert_near(rows[2 * i + 1], rows[1], 1e-11);
}

/* The initial displacement shows at a node what a formula evaluates to. */
static void formulas_read_as_in_mathematics(void **state) {
    static const struct {
        const char *text;
        double value;
    } formulas[] = {{"-x^2", -9},
                    {"-2^2", -4},
                    {"2^3^2", 512},
                    {"2^-y*x", 0.75},
                    {"1 - -x^2", 10},
                    {"1e9*(pi - 3.14159265358)", 1e9 * (M_PI - 3.14159265358)},
                    {"log(exp(y)) + log10(100)", 4},
                    {"x >= 3 && y != 1 ? max(x, y, 7) : 0", 7},
                    {"x < 1 ? 1 : x < 4 ? 2 : 3", 2},
                    {"sqrt (x + 1)", 2},
                    {"2.5d-1", 0.25}};
    for (size_t i = 0; i < sizeof formulas / sizeof *formulas; i++) {
        RUNS(run_case("mesh: {box: {from: [3, 2], to: [4, 3], cells: [1, 1]}}\n"
                      "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                      "initial: {displacement: ['%s', 0]}\n"
                      "time: {end: 0.001}\n"
                      "receivers: [{name: A, at: [3, 2]}]\n"
                      "output: {pictures: false}\n",
                      formulas[i].text));
        int count;
        assert_near(get_rows("out/receivers/A.csv", "t,ux,uy", &count)[1], formulas[i].value, 1e-9);
    }
}

static void the_demo_is_valid_and_resolved(void **state) {
    RUNS(DRIVER("check", SOURCE_DIR "/docs/examples/lamb.yaml"));
    assert_string_equal(driver_errors, "");
    const char *const labels[] = {"unknowns:", "time step:", "points per wavelength:", "memory:"};
    for (int i = 0; i < 4; i++) {
        const char *const line = strstr(driver_output, labels[i]);
        assert_non_null(line);
        assert_true(strtod(line + strlen(labels[i]), NULL) > 0);
    }
    assert_false(path_exists("lamb"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(polynomial_patch_is_exact),
        TEST(static_bar_obeys_hookes_law),
        TEST(incident_wave_doubles_at_the_surface),
        TEST(standing_wave_keeps_its_energy),
        TEST(formulas_read_as_in_mathematics),
        TEST(the_demo_is_valid_and_resolved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
