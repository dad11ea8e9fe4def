/* Sources and receivers by depth, and lines of receivers, under the slope y = 1 + x / 4. */
#include "support/driver.h"

#define SLOPE                                                                                      \
    "mesh: {file: slope.vtu, refine: 1}\nmaterials: {default: {rho: 1, vp: 2, vs: 1}}\n"           \
    "boundaries: {default: absorbing}\ntime: {end: 1}\nspace: {degree: 2}\n"
#define PUSH "vector: [1, 2], time: {type: ricker, frequency: 1, delay: 1}}]\n"

static void write_slope(void) {
    dge_mesh *mesh;
    OK(dge_mesh_create(context, 2, 4, (double[]){0, 0, 4, 0, 4, 2, 0, 1}, 1,
                       (dge_shape[]){DGE_SHAPE_QUADRILATERAL}, (int64_t[]){0, 4},
                       (int64_t[]){0, 1, 2, 3}, &mesh));
    OK(dge_mesh_write(keep(mesh), temporary_path("slope.vtu")));
}

static double last_motion(const char *file) {
    int rows;
    const double *const values = get_rows(file, "t,ux,uy", &rows);
    assert_true(fabs(values[3 * rows - 1]) > 1e-6);
    return values[3 * rows - 1];
}

static void depths_give_the_points_below_the_surface(void **state) {
    write_slope();
    RUNS(run_case(SLOPE "sources: [{type: force, at: [2, 1], " PUSH
                        "receivers: [{name: A, at: [1, 1.25]}, {name: B, at: [3, 1.5]}]\n"));
    const double a = last_motion("out/receivers/A.csv"), b = last_motion("out/receivers/B.csv");
    RUNS(run_case(SLOPE "sources: [{type: force, at: [2], depth: 0.5, " PUSH
                        "receivers:\n- {name: A, at: 1, depth: 0}\n"
                        "- {name: L, from: [0], to: [4], depth: 0.25, count: 13}\n"
                        "- {name: well, from: [3, 0.5], to: [3, 1.5], count: 3}\n"));
    assert_near(last_motion("out/receivers/A.csv"), a, 1e-9);
    assert_near(last_motion("out/receivers/L_10.csv"), b, 1e-9);
    assert_near(last_motion("out/receivers/well_3.csv"), b, 1e-9);
    assert_true(path_exists("out/receivers/L_01.csv") && !path_exists("out/receivers/L_14.csv"));
    const char *const tables[] = {"depth,name,x\n0.25,B,3\n", "name,x,y,depth\nB,3,1.5,deep\n"};
    for (int i = 0; i < 2; i++) {
        put_text("list.csv", tables[i]);
        RUNS(run_case(SLOPE "sources: [{type: force, at: [2, 1], " PUSH
                            "receivers: {file: list.csv}"));
        assert_near(last_motion("out/receivers/B.csv"), b, 1e-9);
    }
}

static void bad_depths_and_lines(void **state) {
    write_slope();
    const char *const cases[][2] = {
        {"at: [1, 1], depth: 0", "beside 'depth', give x alone"},
        {"at: [1], depth: -0.5", "case.yaml:6: receivers[0]: the depth -0.5 is negative"},
        {"at: [5], depth: 0", "x = 5 lies beside the mesh, which spans 0 to 4"},
        {"at: [1], depth: 3", "outside the mesh"},
        {"from: [1], to: [2], depth: 0", "'count' is missing"},
        {"from: [1], to: [2], depth: 0, count: 1", "a whole number from 2"},
        {"from: [1], to: [9], depth: 0, count: 3", "x = 5 lies beside"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        EXITS(run_case(SLOPE "receivers: [{name: A, %s}]", cases[i][0]), 2, cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(depths_give_the_points_below_the_surface),
                                       TEST(bad_depths_and_lines)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
