#include "support/mesh_checks.h"
#include "support/polytopes.h"

static const char *const WALLS[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};

static void check_box(const dge_mesh *mesh, const double size[3], double tolerance) {
    const double volume = size[0] * size[1] * (mesh->dimension == 3 ? size[2] : 1);
    assert_near(integrate_monomial(mesh, (int[]){0, 0, 0}) / volume, 1, tolerance);
    int64_t walled = 0;
    for (int wall = 0; wall < 2 * mesh->dimension; wall++) {
        assert_near(boundary_measure(mesh, WALLS[wall]) * size[wall / 2] / volume, 1, tolerance);
        walled += group_of(mesh, DGE_GROUP_BOUNDARY, WALLS[wall])->count;
    }
    assert_int_equal(walled, count_boundary_faces(mesh));
    double normal[3];
    for (int64_t face = 0; face < mesh->face_count; face++)
        assert_true(dgi_face_plane(mesh, face, normal));
    check_rules(mesh, 3, true);
    assert_string_equal(warnings, "");
}

static void cells_fill_the_box_with_flat_faces(void **state) {
    (void)state;
    for (int seed = 0; seed < 24; seed++) {
        const int dimension = 2 + seed % 2;
        const dge_mesh *const mesh =
            unit_voronoi(dimension, 1 + seed * seed / 3, seed, seed % 3 * 4);
        assert_int_equal(mesh->cell_count, 1 + seed * seed / 3);
        check_box(mesh, (double[]){1, 1, 1}, 1e-12);
        assert_near(integrate_monomial(mesh, (int[]){3, 2, dimension - 2}),
                    1.0 / 12 / (dimension - 1), 1e-13);
    }
}

/* Lloyd's iteration takes these to grids, where many cells meet in each vertex. */
static void degenerate_limits_conform(void **state) {
    (void)state;
    static const int cases[][2] = {{2, 2}, {2, 4}, {2, 9}, {3, 4}, {3, 8}, {3, 27}};
    for (int i = 0; i < LENGTH(cases); i++)
        for (int seed = 1; seed <= 3; seed++)
            check_box(unit_voronoi(cases[i][0], cases[i][1], seed, 600), (double[]){1, 1, 1},
                      1e-12);
    const dge_mesh *const quarters = unit_voronoi(2, 4, 1, 600);
    for (int64_t cell = 0; cell < 4; cell++) {
        double centre[2];
        OK(dge_mesh_get_cell(quarters, cell, NULL, centre, NULL));
        assert_near(fabs(centre[0] - 0.5), 0.25, 2e-3);
        assert_near(fabs(centre[1] - 0.5), 0.25, 2e-3);
    }
}

static void thin_boxes_and_map_coordinates_work(void **state) {
    (void)state;
    static const double sizes[][3] = {{4000, 3000, 1000}, {5000, 5000, 2}, {9000, 3, 3}};
    for (int i = 0; i < 2 * LENGTH(sizes); i++) {
        const double *const size = sizes[i / 2], from[3] = {5e5, 4.6e6, -1000};
        const double to[3] = {from[0] + size[0], from[1] + size[1], from[2] + size[2]};
        dge_mesh *mesh = NULL;
        OK(dge_mesh_create_voronoi(context, 2 + i % 2, from, to, 150, i, 5, &mesh));
        check_box(keep(mesh), size, 1e-9);
    }
}

static void the_seed_decides_the_mesh(void **state) {
    (void)state;
    const dge_mesh *const first = unit_voronoi(3, 40, 5, 3), *const again =
                                                                 unit_voronoi(3, 40, 5, 3);
    assert_int_equal(first->node_count, again->node_count);
    assert_memory_equal(first->nodes, again->nodes,
                        (size_t)first->node_count * sizeof *first->nodes);
    assert_memory_not_equal(first->nodes, unit_voronoi(3, 40, 6, 3)->nodes,
                            40 * sizeof *first->nodes);
}

static void bad_arguments_are_named(void **state) {
    (void)state;
    const double low[3] = {0}, high[3] = {1, 1, 0};
    dge_mesh *mesh = NULL;
    REFUSED(dge_mesh_create_voronoi(context, 3, low, high, 5, 1, 0, &mesh), DGE_ERROR_INPUT,
            "its z");
    REFUSED(dge_mesh_create_voronoi(context, 2, low, high, 0, 1, 0, &mesh), DGE_ERROR_INPUT,
            "one cell");
    REFUSED(dge_mesh_create_voronoi(context, 2, low, high, 5, 1, -1, &mesh), DGE_ERROR_INPUT,
            "smoothed");
    REFUSED(dge_mesh_create_voronoi(context, 2, (double[]){1e15, 0}, (double[]){1e15 + 1, 1}, 5, 1,
                                    0, &mesh),
            DGE_ERROR_INPUT, "precision");
    REFUSED(dge_mesh_refine(unit_voronoi(2, 5, 1, 0), 1, &mesh), DGE_ERROR_UNSUPPORTED, "polygons");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(cells_fill_the_box_with_flat_faces),
        TEST(degenerate_limits_conform),
        TEST(thin_boxes_and_map_coordinates_work),
        TEST(the_seed_decides_the_mesh),
        TEST(bad_arguments_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
