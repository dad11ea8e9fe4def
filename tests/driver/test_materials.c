/* Materials from formulas and files. A column under a load shows its P modulus M: the top sinks by
 * the integral of the load over M. */
#include <stdio.h>

#include "support/driver.h"
#include "support/setup.h"

#define COLUMN                                                                                     \
    "mesh: {box: {from: [0, 50], to: [10, 150], cells: [1, 4]}}\nspace: {degree: 6}\n"             \
    "boundaries: {ymin: fixed, ymax: {type: traction, value: [0, -1e6]},\n"                        \
    "             default: {type: fixed, components: [x]}}\n"                                      \
    "receivers: [{name: A, at: 5, depth: 0}]\n"

static int run_column(const char *material) {
    return run_case(COLUMN "materials: {default: {%s}}\n", material);
}

static double settlement(const char *material) {
    int rows;
    RUNS(run_column(material));
    return -get_rows("out/receivers/A.csv", "t,ux,uy", &rows)[2];
}

static void write_files(void) {
    put_text("site.txt", "depth_km vp_km/s vs_km/s density_g/cc v_2\n0 1 0 2 7\n0.1 2 1 2 7\n");
    put_text("short.txt", "depth vp vs\n0 1000 500\n90 1000 500\n");
    put_text("lossy.txt", "y rho vp vs qs\n0 2000 1000 500 30\n200 2000 1000 500 30\n");
    put_text("gap.txt", "y rho vp vs\n0 2000 1000 nan\n60 2000 1000 500\n200 2000 1000 500\n");
}

/* With rho = 2000 and vp = 1000 + 10 depth, the integral is 0.025. */
static void every_way_to_one_gradient(void **state) {
    write_files();
    const char *const materials[] = {
        "rho: 2000, vp: 1000 + 10*depth, vs: 400",
        "vp: 2*vs, vs: rho/4 + 5*(150 - y), rho: 2000",
        "rho: 1, lambda: 2*mu, mu: 5e8*(1 + depth/100)^2",
        "rho: 1, stiffness: [[1e9, 0, 0], [0, 2e9*(1 + depth/100)^2, 0], [0, 0, 1e9]]",
        "file: site.txt, vs: 'max(vs, 300)'",
        "file: site.txt, vp: 2*vp, rho: rho/4*v_2/7, vs: vp/2",
        "file: site.txt, young: rho*vp^2, poisson: 0"};
    for (size_t i = 0; i < sizeof materials / sizeof *materials; i++)
        assert_near(settlement(materials[i]), 0.025, 1e-8);
}

static void uniform_formulas_and_files(void **state) {
    write_files();
    const char *const materials[] = {"rho: 2*vp, vp: 2*vs, vs: 500, q: none",
                                     "file: short.txt, rho: 2000, extend: 10",
                                     "file: lossy.txt, q: none", "file: gap.txt, vs: 500"};
    for (size_t i = 0; i < sizeof materials / sizeof *materials; i++)
        assert_near(settlement(materials[i]), 0.05, 1e-10);
}

static void bad_materials(void **state) {
    write_files();
    const char *const cases[][2] = {
        {"rho: 1, vp: 2*vs, vs: vp/2", "depends on vp itself"},
        {"rho: 1, vp: 2, vs: 1 + z", "unknown name 'z'; the names are x, y, depth, rho, vp, vs,"},
        {"rho: 1, vp: 200, vs: sqrt(80 - depth)",
         "default.vs: the formula 'sqrt(80 - depth)' is not finite at x = "},
        {"rho: 1, vp: 50, vs: 1 + depth", "the material at ("},
        {"rho: 1, vp: 2, vs: 1, extend: 1", "'extend' needs a 'file'"},
        {"file: site.txt, vs: max(vs, 300)", "a formula with a comma needs quotes"},
        {"file: short.txt, rho: 2*rho", "the file has no variable of that name"},
        {"file: none.txt", "default.file: cannot read the grid"},
        {"file: short.txt", "the key 'rho' is missing (the file has vp, vs)"},
        {"file: short.txt, rho: 2000", "case.yaml:6: materials.default: "},
        {"file: short.txt, rho: 2000", "its depth runs from 0 to 90"},
        {"file: gap.txt", "lacks a value of 'vs' next to x = "},
        {"file: site.txt, vs: 'depth < 25 ? 0 : vs'", "vs is 0"},
        {"file: lossy.txt", "'qs' needs 'qp' beside it"},
        {"file: lossy.txt, qp: 2*qs", "attenuation: {frequency"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        EXITS(run_column(cases[i][0]), 2, cases[i][1]);
}

static void a_file_that_may_be_misread_gets_a_warning(void **state) {
    put_text("site.txt", "z rho vp vs damping\n0 2000 1000 500 2\n50 2000 2000 900 1\n");
    EXITS(run_column("file: site.txt, extend: 100"), 0, "'damping' is not the name of one");
    assert_non_null(strstr(driver_errors, "lies wholly beside the mesh: its z runs from 0 to 50"));
    put_text("site.txt", "depth rho vp vs damping\n0 2000 1000 500 2\n1 2000 1000 500 1\n");
    RUNS(run_column("file: site.txt, extend: 100, q: none"));
    assert_null(strstr(driver_errors, "warning"));
}

/* The wave is in soft and lossy ground only for the last of its way. */
static void the_time_error_follows_the_ground_along_the_ray(void **state) {
    double traces[2][380];
    for (int k = 0; k < 2; k++) {
        RUNS(run_case("mesh: {box: {from: [0, -3000], to: [300, 0], cells: [1, 30]}}\n"
                      "materials: {default: {rho: 2000, vp: 1.9*vs, q: 'min(10 + depth, 300)',\n"
                      "                      vs: 'min(1200, 700 + 25*sqrt(depth))'}}\n"
                      "attenuation: {frequency: 3, band: [0.3, 12]}\n"
                      "boundaries: {ymax: free, ymin: absorbing,\n"
                      "             default: {type: fixed, components: [y]}}\n"
                      "sources: [{type: plane-wave, level: -2900, vector: [1, 0],\n"
                      "           time: {type: ricker, frequency: 3, delay: 0.6}}]\n"
                      "receivers: [{name: A, at: 150, depth: 0}]\n"
                      "time: {end: 3.8, step: %g}\noutput: {sample: 0.01, pictures: false}\n",
                      0.0025 * (k + 1)));
        int rows;
        const double *const values = get_rows("out/receivers/A.csv", "t,ux,uy", &rows);
        for (int i = 0; i < 380; i++)
            traces[k][i] = values[3 * i + 1];
    }
    const double error = 4.0 / 3 * misfit(380, traces[1], traces[0]);
    assert_between(get_summary("time_error")->valuedouble / error, 0.5, 2);
}

static int resume_until(double end, const char *profile) {
    char text[400];
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {from: [0, -1], to: [1, 0], cells: [2, 2]}}\n"
                   "materials: {default: {file: site.txt, rho: 1, vp: 4}}\n"
                   "initial: {velocity: [x, 0]}\ntime: {end: %g, step: 0.005}\n"
                   "output: {checkpoint: 1, pictures: false}\n",
                   end);
    put_text("case.yaml", text);
    put_text("site.txt", profile);
    return DRIVER("run", "case.yaml", "--out", "out", "--resume");
}

static void a_changed_file_stops_a_resume(void **state) {
    RUNS(resume_until(0.05, "depth vs\n0 1\n1 2\n"));
    RUNS(resume_until(0.1, "# the same\ndepth,vs\n0,1\n1,2\n"));
    EXITS(resume_until(0.15, "depth vs\n0 1\n1 2.001\n"), 2, "the materials");
    EXITS(resume_until(0.15, "depth vs\n0 1.1\n1 1.1\n"), 2, "the materials");
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(every_way_to_one_gradient),
                                       TEST(uniform_formulas_and_files),
                                       TEST(bad_materials),
                                       TEST(a_file_that_may_be_misread_gets_a_warning),
                                       TEST(the_time_error_follows_the_ground_along_the_ray),
                                       TEST(a_changed_file_stops_a_resume)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
