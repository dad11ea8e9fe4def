#include "support/mesh_checks.h"
#include "support/polytopes.h"

enum { MAX_CORNERS = 24 };

static dge_status make_polygon(int64_t count, const double *points, dge_mesh **mesh) {
    int64_t nodes[MAX_CORNERS];
    for (int k = 0; k < count; k++)
        nodes[k] = k;
    return dge_mesh_create(context, 2, count, points, 1, (dge_shape[]){DGE_SHAPE_POLYGON},
                           (int64_t[]){0, count}, nodes, mesh);
}

/* The polygon times [0, 1], less its last `missing` faces. Faces run in either direction. */
static dge_status make_column(int64_t count, const double *points, int missing, dge_mesh **mesh) {
    double nodes[2 * MAX_CORNERS][3];
    int64_t offsets[MAX_CORNERS + 3] = {0, count, 2 * count}, items[6 * MAX_CORNERS];
    for (int64_t k = 0; k < 2 * count; k++) {
        COPY(nodes[k], points + 2 * (k % count), 2);
        nodes[k][2] = k >= count;
        items[k] = k;
    }
    for (int64_t k = 0; k < count; k++) {
        const int64_t a = k % 2 ? k : (k + 1) % count, b = k % 2 ? (k + 1) % count : k;
        COPY(items + offsets[k + 2], ((int64_t[]){a, b, b + count, a + count}), 4);
        offsets[k + 3] = offsets[k + 2] + 4;
    }
    return dge_mesh_create_polyhedra(context, 2 * count, nodes[0], 1,
                                     (int64_t[]){0, count + 2 - missing}, offsets, items, mesh);
}

static dge_status warp(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < 3 * count; i++)
        values[i] = i % 3 == 2 ? -points[i] + 0.01 * points[i - 1] * points[i - 2] : points[i];
    return DGE_OK;
}

/* No point sees all of this U. It has straight corners, and a tiny edge. */
static void a_u_is_integrated_and_located(void **state) {
    (void)state;
    static const double u[] = {0, 0, 0, 1,        0, 3, 1, 3, 1, 1, 2,
                               1, 2, 3, 3 - 1e-9, 3, 3, 3, 3, 0, 1, 0};
    for (int dimension = 2; dimension <= 3; dimension++) {
        dge_mesh *mesh = NULL, *warped = NULL;
        OK(dimension == 2 ? make_polygon(11, u, &mesh) : make_column(11, u, 0, &mesh));
        check_rules(keep(mesh), 8, dimension == 2);
        const double exact = (pow(3, 21) - (pow(2, 11) - 1) * (pow(3, 10) - 1)) / 110;
        assert_near(integrate_monomial(mesh, (int[]){10, 9, 0}) / exact, 1, 1e-12);
        static const double points[][3] = {{1.5, 2, 0.5}, {2.5, 2, 0.5}, {1, 2, 1}, {1.001, 2, 0}};
        for (int i = 0; i < LENGTH(points); i++) {
            int64_t cell = 7;
            OK(dge_mesh_locate(mesh, 1, points[i], &cell));
            assert_int_equal(cell, i % 3 == 0 ? -1 : 0);
        }
        if (dimension == 3) {
            OK(dge_mesh_transform(mesh, warp, NULL, &warped));
            check_rules(keep(warped), 4, false);
        }
    }
    assert_string_equal(warnings, "");
}

static void random_stars_have_positive_rules(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 120; trial++) {
        const int count = 4 + trial / 2 % 20;
        double points[2 * MAX_CORNERS];
        for (int64_t k = 0; k < count; k++) {
            const double radius = 0.3 + dgi_random(&seed), angle = 2 * DGI_PI * (double)k / count;
            points[2 * k] = radius * cos(angle);
            points[2 * k + 1] = 0.01 * radius * sin(trial % 3 ? angle : -angle);
        }
        dge_mesh *mesh = NULL;
        OK(trial % 2 ? make_polygon(count, points, &mesh) : make_column(count, points, 0, &mesh));
        check_rules(keep(mesh), 1 + trial % 7, true);
    }
}

static void warped_voronoi_faces_are_shared(void **state) {
    (void)state;
    dge_mesh *mesh = NULL;
    OK(dge_mesh_transform(unit_voronoi(3, 40, 1, 10), warp, NULL, &mesh));
    check_rules(keep(mesh), 4, true);
    assert_near(boundary_measure(mesh, "xmin"), 1, 1e-13);
    double normal[3];
    assert_false(
        dgi_face_plane(mesh, group_of(mesh, DGE_GROUP_BOUNDARY, "zmax")->members[0], normal));
    assert_string_equal(warnings, "");
}

static void polygons_join_standard_cells(void **state) {
    (void)state;
    const double points[] = {0, 0, 1, 0, 1, 1, 1, 2, 0, 2, 2, 0, 2.5, 1, 0.9, 0.5};
    const dge_shape shapes[] = {DGE_SHAPE_POLYGON, DGE_SHAPE_QUADRILATERAL, DGE_SHAPE_TRIANGLE};
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 2, 8, points, 3, shapes, (int64_t[]){0, 5, 9, 12},
                       (int64_t[]){4, 3, 2, 1, 0, 1, 5, 6, 2, 2, 3, 6}, &mesh));
    assert_int_equal(mesh->face_count - count_boundary_faces(keep(mesh)), 3);
    check_rules(mesh, 6, true);
    REFUSED(dge_mesh_create(context, 2, 8, points, 2,
                            (dge_shape[]){DGE_SHAPE_POLYGON, DGE_SHAPE_TRIANGLE},
                            (int64_t[]){0, 5, 8}, (int64_t[]){4, 3, 2, 1, 0, 1, 2, 7}, &mesh),
            DGE_ERROR_INPUT, "cells 0 and 1 lie on the same side");
}

static void faulty_cells_are_refused_by_number(void **state) {
    (void)state;
    static const double faulty[][10] = {{0, 0, 3, 0, 0, 1, 1, 1, 0.5, 0.9},
                                        {0, 0, 2, 0, 2, 2, 1, 0, 0, 2},
                                        {0, 0, 1, 0, 1, 0, 1, 1, 0, 1},
                                        {0, 0, 1, 1, 2, 2, 3, 3, 4, 4}};
    dge_mesh *mesh = NULL;
    for (int i = 0; i < LENGTH(faulty); i++) {
        REFUSED(make_polygon(5, faulty[i], &mesh), DGE_ERROR_INPUT,
                "cell 0, a polygon, intersects");
        REFUSED(make_column(5, faulty[i], 0, &mesh), DGE_ERROR_INPUT,
                "cell 0, a polyhedron, has a face");
    }
    REFUSED(make_column(4, (double[]){0, 0, 1, 0, 1, 1, 0, 1}, 1, &mesh), DGE_ERROR_INPUT,
            "cell 0, a polyhedron, is open");
    /* A cube whose lid is dented, and then dented through the floor. */
    double nodes[] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1,   0,   0,  0,
                      1, 1, 0, 1, 1, 1, 1, 0, 1, 1, 0.5, 0.5, 0.2};
    const int64_t cells[] = {0, 9}, offsets[] = {0, 4, 8, 12, 16, 20, 23, 26, 29, 32};
    const int64_t items[] = {0, 1, 2, 3, 0, 1, 5, 4, 1, 2, 6, 5, 2, 3, 7, 6,
                             3, 0, 4, 7, 4, 5, 8, 5, 6, 8, 6, 7, 8, 7, 4, 8};
    OK(dge_mesh_create_polyhedra(context, 9, nodes, 1, cells, offsets, items, &mesh));
    check_rules(keep(mesh), 4, true);
    nodes[26] = -0.2;
    REFUSED(dge_mesh_create_polyhedra(context, 9, nodes, 1, cells, offsets, items, &mesh),
            DGE_ERROR_INPUT, "passes through a face");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_u_is_integrated_and_located),      TEST(random_stars_have_positive_rules),
        TEST(warped_voronoi_faces_are_shared),    TEST(polygons_join_standard_cells),
        TEST(faulty_cells_are_refused_by_number),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
