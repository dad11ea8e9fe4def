/* The keys that choose a mesh of polytopes, a space, a flux and a penalty. */
#include <stdio.h>

#include "support/driver.h"

#define BOX "box: {from: [0, 0], to: [2, 1], cells: [4, 2]}"
#define VORONOI "voronoi: {from: [0, 0], to: [2, 1], cells: 7"
#define SOLID "materials: {default: {rho: 1, lambda: 0, mu: 0.5}}\n"

/* A bar of length 2, fixed at x = 0 under its own weight along x: u = 2x - x^2/2. */
static int hang_bar(const char *mesh, const char *space) {
    return run_case("mesh: {%s}\nspace: {%s}\n" SOLID "boundaries: {xmin: fixed}\n"
                    "sources: [{type: body, value: [1, 0]}]\n"
                    "receivers: [{name: P, at: [1.3, 0.4]}]\noutput: {pictures: false}\n",
                    mesh, space);
}

static double error_of(const char *mesh, const char *space) {
    RUNS(hang_bar(mesh, space));
    int count = 0;
    return get_rows("out/receivers/P.csv", "t,ux,uy", &count)[1] - (2 * 1.3 - 1.3 * 1.3 / 2);
}

static void check_bar(const char *mesh, const char *space, int cells, int unknowns) {
    assert_near(error_of(mesh, space), 0, 1e-10);
    assert_int_equal(get_summary("cells")->valueint, cells);
    assert_int_equal(get_summary("unknowns")->valueint, unknowns);
}

/* Four squares in a row, two in each region. */
static void put_vtu(void) {
    put_text(
        "bar.vtu",
        "<VTKFile type='UnstructuredGrid'><UnstructuredGrid>\n"
        "<FieldData><DataArray type='Int32' Name='boundary:xmin' NumberOfTuples='1' "
        "format='ascii'>5</DataArray></FieldData>\n"
        "<Piece NumberOfPoints='10' NumberOfCells='5'>\n"
        "<Points><DataArray type='Float64' NumberOfComponents='3' format='ascii'>\n"
        "0 0 0 0.5 0 0 1 0 0 1.5 0 0 2 0 0 0 1 0 0.5 1 0 1 1 0 1.5 1 0 2 1 0\n"
        "</DataArray></Points><Cells>\n"
        "<DataArray type='Int32' Name='connectivity' format='ascii'>\n"
        "0 1 6 5 1 2 7 6 2 3 8 7 3 4 9 8 0 5</DataArray>\n"
        "<DataArray type='Int32' Name='offsets' format='ascii'>4 8 12 16 18</DataArray>\n"
        "<DataArray type='UInt8' Name='types' format='ascii'>9 9 9 9 3</DataArray></Cells>\n"
        "<CellData><DataArray type='Int32' Name='region' format='ascii'>1 1 2 2 5</DataArray>\n"
        "</CellData></Piece></UnstructuredGrid></VTKFile>\n");
}

static void polytopes_take_the_modal_space(void **state) {
    check_bar(VORONOI "}", "degree: 2", 7, 7 * 12);
    check_bar(BOX ", agglomerate: 2", "degree: 2", 2, 2 * 12);
    EXITS(hang_bar(VORONOI "}", "type: spectral"), 2, "use the modal space");
    EXITS(hang_bar(VORONOI "}, refine: 1", ""), 2, "mesh.refine");
    EXITS(hang_bar(BOX ", agglomerate: 0", ""), 2, "mesh.agglomerate");
}

static void the_seed_and_smoothing_choose_the_voronoi_mesh(void **state) {
    const double usual = error_of(VORONOI "}", "degree: 1");
    assert_near(error_of(VORONOI ", seed: 1, smoothing: 30}", "degree: 1"), usual, 1e-12);
    assert_between(fabs(error_of(VORONOI ", seed: 2}", "degree: 1") - usual), 1e-6, 0.2);
    assert_between(fabs(error_of(VORONOI ", smoothing: 0}", "degree: 1") - usual), 1e-6, 0.2);
}

static void continuity_and_degrees_follow_the_regions_of_a_vtu_file(void **state) {
    put_vtu();
    check_bar("file: bar.vtu", "degree: 2", 4, 2 * 9 * 3);
    check_bar("file: bar.vtu", "degree: 2, continuity: region", 4, 2 * 10 * 3);
    check_bar("file: bar.vtu", "degree: 2, continuity: cell", 4, 2 * 12 * 3);
    check_bar("file: bar.vtu", "degree: {2: 3, default: 2}", 4, 2 * (5 * 3 + 7 * 4));
    check_bar("file: bar.vtu", "type: modal, degree: {1: 2, 2: 3}", 4, 2 * (2 * 6 + 2 * 10));
    check_bar("file: bar.vtu, agglomerate: 1", "degree: 2", 2, 2 * 12);
    EXITS(hang_bar("file: bar.vtu", "degree: {rock: 3}"), 2, "unknown region 'rock'");
    EXITS(hang_bar("file: bar.vtu", "type: modal, continuity: mesh"), 2, "space.continuity");
}

/* Each is exact on a parabola at degree 2, and has an error of its own at degree 1. */
static void each_flux_and_penalty_takes_effect(void **state) {
    const char *const keys[] = {"flux: sip",
                                "flux: nip",
                                "flux: iip",
                                "flux: ldg",
                                "flux: fdg",
                                "flux: {type: sip, delta: 0.7}",
                                "flux: {type: fdg, stress_penalty: 0.3}",
                                "penalty: {rule: auto, value: 2}",
                                "penalty: {rule: stability, value: 50}",
                                "penalty: {rule: polytopic, value: 50}",
                                "penalty: {rule: space-time, value: 30}",
                                "penalty: {rule: a-posteriori, value: 200}"};
    enum { COUNT = sizeof keys / sizeof *keys };
    double errors[COUNT];
    for (int i = 0; i < COUNT; i++) {
        char space[100];
        (void)snprintf(space, sizeof space, "degree: 2, %s", keys[i]);
        assert_near(error_of(VORONOI "}", space), 0, 1e-9);
        (void)snprintf(space, sizeof space, "degree: 1, %s", keys[i]);
        errors[i] = error_of(VORONOI "}", space);
        for (int k = 0; k < i; k++)
            assert_between(fabs(errors[i] - errors[k]), 1e-8, 0.2);
    }
}

static void fluxes_and_penalties_that_do_not_fit_are_refused(void **state) {
    EXITS(hang_bar(BOX, "flux: ldg"), 2, "discontinuous at every face");
    EXITS(hang_bar(VORONOI "}", "flux: alt"), 2, "may be singular");
    EXITS(hang_bar(VORONOI "}", "flux: {type: sip, delta: 2}"), 2, "space.flux.delta");
    EXITS(hang_bar(VORONOI "}", "flux: {type: sip, stress_penalty: 1}"), 2, "stress_penalty");
    EXITS(hang_bar(VORONOI "}", "penalty: 10"), 2, "a rule and a value");
    EXITS(hang_bar(VORONOI "}", "penalty: {rule: polytopic, value: 0.01}"), 2, "too small");
}

/* One square beside two that are half as high. */
static int shake_blocks(const char *flux) {
    put_text("blocks.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n"
                           "1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 2 0 0\n6 2 0.5 0\n7 2 1 0\n"
                           "8 1 0.5 0\n$EndNodes\n$Elements\n3\n1 3 2 1 1 1 2 3 4\n"
                           "2 3 2 1 1 2 5 6 8\n3 3 2 1 1 8 6 7 3\n$EndElements\n");
    return run_case("mesh: {file: blocks.msh, glue: true}\nspace: {type: modal, flux: %s}\n" SOLID
                    "initial: {velocity: [x, 0]}\ntime: {end: 0.1}\noutput: {pictures: false}\n",
                    flux);
}

static void alt_is_refused_at_glued_faces(void **state) {
    EXITS(shake_blocks("alt"), 2, "at glued or hanging faces");
    RUNS(shake_blocks("ldg"));
    assert_null(strstr(driver_errors, "warning"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(polytopes_take_the_modal_space),
        TEST(the_seed_and_smoothing_choose_the_voronoi_mesh),
        TEST(continuity_and_degrees_follow_the_regions_of_a_vtu_file),
        TEST(each_flux_and_penalty_takes_effect),
        TEST(fluxes_and_penalties_that_do_not_fit_are_refused),
        TEST(alt_is_refused_at_glued_faces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
