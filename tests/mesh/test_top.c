/* The height of a mesh's top, against surfaces that its cells hold exactly. */
#include "base/numeric.h"
#include "support/mesh_checks.h"
#include "support/meshes.h"

static double top_at(dge_mesh *mesh, double x, double y) {
    double height = 0;
    OK(dge_mesh_find_top(mesh, 1, (double[]){x, y}, &height));
    return height;
}

typedef struct slope {
    int dimension;
    double offset, twist;
} slope;

static double slope_height(const slope *self, double x, double y) {
    return 1 + 0.3 * x + (self->dimension == 3 ? (self->twist * x - 0.2) * y : 0);
}

static dge_status raise(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    const slope *const self = user;
    const int d = self->dimension;
    for (int64_t i = 0; i < count * d; i += d) {
        for (int k = 0; k < d - 1; k++)
            values[i + k] = points[i + k] + self->offset;
        values[i + d - 1] = points[i + d - 1] + slope_height(self, points[i], points[i + 1]) - 1;
    }
    return DGE_OK;
}

static void check_slope(dge_mesh *box, slope shape, bool agglomerated) {
    enum { COUNT = 5000 };
    const int d = shape.dimension;
    dge_mesh *mesh;
    OK(dge_mesh_transform(box, raise, &shape, &mesh));
    if (agglomerated)
        OK(dge_mesh_agglomerate(keep(mesh), 3, &mesh));
    keep(mesh);
    double *const points = temporary_array(COUNT * d, sizeof(double));
    double *const depths = temporary_array(COUNT, sizeof(double));
    uint64_t seed = 5;
    for (int i = 0; i < COUNT * d; i++) /* a quarter of the coordinates are those of edges */
        points[i] =
            fmin(fmax(1.3 * dgi_random(&seed) - 0.15, 0), 1) + (i % d < d - 1 ? shape.offset : 0);
    OK(dge_mesh_measure_depths(mesh, COUNT, points, depths));
    for (int i = 0; i < COUNT; i++) {
        const double *const x = points + i * d;
        const double wanted = slope_height(&shape, x[0] - shape.offset, x[1] - shape.offset);
        assert_near(top_at(mesh, x[0], x[1]), wanted, 1e-12 + 1e-14 * shape.offset);
        assert_near(depths[i], fmax(wanted - x[d - 1], 0), 1e-12 + 1e-14 * shape.offset);
    }
}

static void slopes_on_every_kind_of_cell(void **state) {
    const double from[3] = {0}, to[3] = {1, 1, 1};
    for (int d = 2; d <= 3; d++) {
        dge_mesh *voronoi;
        OK(dge_mesh_create_voronoi(context, d, from, to, 40, 1, 2, &voronoi));
        check_slope(keep(voronoi), (slope){d}, false);
        check_slope(unit_box(d, 5, DGE_BOX_TENSOR), (slope){d, 4e6, 0.4}, false);
        check_slope(unit_box(d, 4, DGE_BOX_SIMPLEX), (slope){d}, true);
        check_slope(scrambled_box(d, 3, MULTILINEAR, 7), (slope){d}, false);
        check_slope(scrambled_box(d, 3, CURVED, 7), (slope){d}, false);
    }
}

static void arch_2d(const double xi[3], double x[3]) {
    x[0] = xi[0], x[1] = xi[1] + xi[0] * (1 - xi[0]), x[2] = 0;
}

static void arch_3d(const double xi[3], double x[3]) {
    x[0] = xi[0], x[1] = xi[1], x[2] = xi[2] + xi[0] * (1 - xi[1]) - 0.3 * xi[1] * xi[1];
}

static void bulging_wall(const double xi[3], double x[3]) {
    x[0] = xi[0] * (1 + xi[1] * (1 - xi[1])), x[1] = xi[1], x[2] = 0;
}

static dge_mesh *curved_cell(dge_shape shape, int node_count, point_map *map) {
    dge_mesh *mesh;
    OK(make_single_cell(shape, node_count, map, &mesh));
    return keep(mesh);
}

static void curved_tops(void **state) {
    const double x = 0.23, y = 0.41, arch = x * (1 - y) - 0.3 * y * y;
    const double z = 1 + arch;
    assert_near(top_at(curved_cell(DGE_SHAPE_QUADRILATERAL, 8, arch_2d), x, 0), 1 + x * (1 - x),
                1e-13);
    assert_near(top_at(curved_cell(DGE_SHAPE_HEXAHEDRON, 20, arch_3d), x, y), z, 1e-13);
    assert_near(top_at(curved_cell(DGE_SHAPE_PRISM, 18, arch_3d), x, y), z, 1e-13);
    assert_near(top_at(curved_cell(DGE_SHAPE_TETRAHEDRON, 10, arch_3d), x, y), z - x - y, 1e-13);
    /* The upper of the two heights at which y (1 - y) = 0.16. */
    assert_near(top_at(curved_cell(DGE_SHAPE_QUADRILATERAL, 9, bulging_wall), 1.16, 0), 0.8, 1e-13);
}

/* A narrow block is glued onto a wide one, and a third floats over both. */
static void steps_and_overhangs(void **state) {
    const double nodes[] = {0, 0, 4, 0, 4,   1, 0, 1, 1, 1, 2,   1,
                            2, 2, 1, 2, 1.5, 3, 3, 3, 3, 4, 1.5, 4};
    const dge_shape shapes[] = {DGE_SHAPE_QUADRILATERAL, DGE_SHAPE_QUADRILATERAL,
                                DGE_SHAPE_QUADRILATERAL};
    dge_mesh *mesh;
    OK(dge_mesh_create(context, 2, 12, nodes, 3, shapes, (int64_t[]){0, 4, 8, 12},
                       (int64_t[]){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, &mesh));
    OK(dge_mesh_glue(keep(mesh), 0, &mesh));
    keep(mesh);
    const double cases[][2] = {{0.5, 1}, {1, 2}, {1.2, 2}, {1.7, 4}, {2.5, 4}, {3.5, 1}, {4.05, 1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_near(top_at(mesh, cases[i][0], 0), cases[i][1], 1e-14);
    assert_true(isnan(top_at(mesh, 4.1, 0)));
    double depth = 0;
    OK(dge_mesh_measure_depths(mesh, 1, (double[]){9, 0.25}, &depth));
    assert_near(depth, 0.75, 1e-14);
    REFUSED(dge_mesh_find_top(mesh, 1, (double[]){NAN}, &depth), DGE_ERROR_INPUT, "not finite");
}

static void a_periodic_mesh_has_a_top(void **state) {
    dge_mesh *mesh;
    OK(dge_mesh_tie(unit_box(3, 2, DGE_BOX_TENSOR), DGE_AXIS_X + DGE_AXIS_Z, &mesh));
    assert_near(top_at(keep(mesh), 1, 0.3), 1, 0);
    double depth = 0;
    OK(dge_mesh_measure_depths(mesh, 1, (double[]){0.2, 0.3, 0.25}, &depth));
    assert_near(depth, 0.75, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(slopes_on_every_kind_of_cell), TEST(curved_tops),
                                       TEST(steps_and_overhangs), TEST(a_periodic_mesh_has_a_top)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
