#include "support/mesh_checks.h"

static dge_mesh *make_box(int dimension, dge_box_cells cells) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, dimension, (double[]){-1, 0, 2}, (double[]){1, 3, 7},
                           (int64_t[]){4, 3, 2}, cells, &mesh));
    return keep(mesh);
}

static void boxes_have_their_counts_volumes_and_walls(void **state) {
    static const int64_t cells[] = {12, 24, 24, 144}, faces[] = {31, 43, 98, 340};
    static const char *const walls[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    const double lengths[] = {2, 3, 5}, planes[] = {-1, 1, 0, 3, 2, 7};
    for (int variant = 0; variant < 4; variant++) {
        const int dimension = 2 + variant / 2;
        const dge_mesh *const mesh = make_box(dimension, (dge_box_cells)(variant % 2));
        const double volume = dimension == 2 ? 6 : 30;
        check_topology(mesh);
        assert_int_equal(dge_mesh_cell_count(mesh), cells[variant]);
        assert_int_equal(dge_mesh_face_count(mesh), faces[variant]);
        assert_near(mesh_volume(mesh), volume, 1e-12);
        double bounds[2][3], centre[3], normal[3];
        OK(dge_mesh_get_bounds(mesh, bounds[0], bounds[1]));
        for (int wall = 0; wall < 2 * dimension; wall++) {
            const dgi_group *const group = group_of(mesh, DGE_GROUP_BOUNDARY, walls[wall]);
            assert_int_equal(group->tag, wall + 1);
            assert_near(group_measure(mesh, DGE_GROUP_BOUNDARY, walls[wall]),
                        volume / lengths[wall / 2], 1e-13);
            OK(dge_mesh_get_face(mesh, group->members[0], NULL, centre, normal));
            assert_near(centre[wall / 2], planes[wall], 1e-14);
            assert_near(normal[wall / 2], wall % 2 * 2 - 1, 1e-14);
            assert_near(bounds[wall % 2][wall / 2], planes[wall], 0);
        }
    }
    assert_string_equal(warnings, "");
}

static void bad_boxes_are_refused(void **state) {
    dge_mesh *mesh = NULL;
    const double zero[3] = {0}, one[] = {1, 1, 1};
    const int64_t few[] = {2, 2, 2}, none[] = {2, 0, 2}, many[] = {INT64_MAX, INT64_MAX, 2};
    REFUSED(dge_mesh_create_box(context, 3, one, zero, few, 0, &mesh), DGE_ERROR_INPUT,
            "low to high");
    REFUSED(dge_mesh_create_box(context, 3, zero, one, none, 0, &mesh), DGE_ERROR_INPUT, "along y");
    REFUSED(dge_mesh_create_box(context, 1, zero, one, few, 0, &mesh), DGE_ERROR_INPUT, "2 or 3");
    REFUSED(dge_mesh_create_box(context, 3, zero, one, many, 0, &mesh), DGE_ERROR_MEMORY, "cells");
    assert_null(mesh);
}

/* The unit square, then further points for the cases below. */
static const double POINTS[] = {0, 0, 1, 0, 1, 1,   0,   1, 0.5, -1,  2,
                                0, 1, 0, 1, 1, 0.5, 0.1, 1, 0.5, 0.5, 0.5};

static dge_status make_triangles(int count, const int64_t *nodes) {
    const dge_shape shapes[3] = {DGE_SHAPE_TRIANGLE};
    dge_mesh *mesh = NULL;
    TRY(dge_mesh_create(context, 2, LENGTH(POINTS) / 2, POINTS, count, shapes,
                        (int64_t[]){0, 3, 6, 9}, nodes, &mesh));
    check_topology(keep(mesh));
    return DGE_OK;
}

static void broken_topology_is_refused(void **state) {
    OK(make_triangles(2, (int64_t[]){0, 1, 2, 0, 3, 2}));
    REFUSED(make_triangles(2, (int64_t[]){0, 1, 2, 2, 1, 0}), DGE_ERROR_INPUT,
            "0 and 1 are duplicates");
    REFUSED(make_triangles(2, (int64_t[]){0, 1, 2, 0, 1, 3}), DGE_ERROR_INPUT,
            "0 and 1 are folded");
    REFUSED(make_triangles(3, (int64_t[]){0, 1, 2, 0, 1, 4, 0, 1, 3}), DGE_ERROR_INPUT,
            "0, 1 and 2 all share one face");
    REFUSED(make_triangles(2, (int64_t[]){0, 1, 2, 0, 1, 5}), DGE_ERROR_INPUT,
            "cell 1, a triangle");
    REFUSED(make_triangles(1, (int64_t[]){0, 1, 1}), DGE_ERROR_INPUT, "degenerate");
    REFUSED(make_triangles(1, (int64_t[]){0, 1, 99}), DGE_ERROR_INPUT, "node 99");
}

static dge_status make_cell(const double *points, dge_shape shape, int64_t count,
                            const int64_t *nodes) {
    dge_mesh *mesh = NULL;
    return dge_mesh_create(context, 2, 4, points, 1, &shape, (int64_t[]){0, count}, nodes, &mesh);
}

static void bad_cells_are_refused(void **state) {
    const int64_t crossed[10] = {0, 1, 3, 2};
    const double infinite[] = {0, 0, 1, 0, INFINITY, 1, 0, 1};
    REFUSED(make_cell(POINTS, DGE_SHAPE_QUADRILATERAL, 4, crossed), DGE_ERROR_INPUT, "tangled");
    REFUSED(make_cell(POINTS, DGE_SHAPE_TRIANGLE, 4, crossed), DGE_ERROR_INPUT, "has 4 nodes");
    REFUSED(make_cell(POINTS, DGE_SHAPE_TRIANGLE, 10, crossed), DGE_ERROR_UNSUPPORTED,
            "second order");
    REFUSED(make_cell(POINTS, DGE_SHAPE_TETRAHEDRON, 4, crossed), DGE_ERROR_INPUT, "dimension 2");
    REFUSED(make_cell(infinite, DGE_SHAPE_TRIANGLE, 3, crossed), DGE_ERROR_INPUT, "node 2");
}

static void a_face_curved_from_one_side_only_is_refused(void **state) {
    const dge_shape shapes[2] = {DGE_SHAPE_TRIANGLE};
    dge_mesh *mesh = NULL;
    REFUSED(dge_mesh_create(context, 2, LENGTH(POINTS) / 2, POINTS, 2, shapes, (int64_t[]){0, 6, 9},
                            (int64_t[]){0, 1, 2, 8, 9, 10, 0, 4, 1}, &mesh),
            DGE_ERROR_INPUT, "0.1 apart");
}

static void duplicate_nodes_give_one_warning(void **state) {
    const dge_shape shapes[2] = {DGE_SHAPE_TRIANGLE};
    dge_mesh *mesh = NULL, *fine = NULL;
    OK(dge_mesh_create(context, 2, LENGTH(POINTS) / 2, POINTS, 2, shapes, (int64_t[]){0, 3, 6},
                       (int64_t[]){0, 1, 2, 6, 5, 7}, &mesh));
    OK(dge_mesh_refine(keep(mesh), 2, &fine));
    assert_int_equal(count_boundary_faces(keep(fine)), 24);
    assert_string_equal(warnings, "");
    for (int i = 0; i < 2; i++) {
        dge_model *model = NULL;
        OK(dge_model_create(fine, &model));
        dge_model_destroy(model);
    }
    const char *const position = strstr(warnings, "touch at (1, ");
    assert_non_null(position);
    assert_null(strstr(position + 1, "touch at"));
}

static void groups_are_found_by_name_before_tag(void **state) {
    dge_mesh *const mesh = make_box(2, DGE_BOX_TENSOR);
    const dge_group_kind kind = DGE_GROUP_REGION;
    OK(dge_mesh_add_group(mesh, kind, NULL, 5, 1, (int64_t[]){0}));
    OK(dge_mesh_add_group(mesh, kind, "5", 2, 4, (int64_t[]){7, 3, 7, 1}));
    assert_ptr_equal(group_of(mesh, kind, "5"), group_of(mesh, kind, "2"));
    const char *name = NULL;
    const int64_t *members = NULL, sorted[] = {1, 3, 7};
    int64_t count = 0;
    OK(dge_mesh_get_group(mesh, kind, 1, &name, NULL, &count, &members));
    assert_string_equal(name, "5");
    assert_int_equal(count, 3);
    assert_memory_equal(members, sorted, sizeof sorted);

    REFUSED(dge_mesh_find_group(mesh, DGE_GROUP_BOUNDARY, "top", &count), DGE_ERROR_INPUT,
            "'top'; the mesh has xmin (1), xmax (2), ymin (3), ymax (4)");
    REFUSED(dge_mesh_add_group(mesh, kind, "5", 0, 0, NULL), DGE_ERROR_INPUT, "already");
    REFUSED(dge_mesh_add_group(mesh, kind, "a", 2, 0, NULL), DGE_ERROR_INPUT, "already");
    REFUSED(dge_mesh_add_group(mesh, kind, NULL, 0, 0, NULL), DGE_ERROR_INPUT, "name or a tag");
    REFUSED(dge_mesh_add_group(mesh, kind, "a", 0, 1, (int64_t[]){12}), DGE_ERROR_INPUT, "12");
    assert_int_equal(dge_mesh_group_count(mesh, kind), 2);
}

static void faces_are_found_by_their_corners(void **state) {
    const dge_mesh *const mesh = make_box(3, DGE_BOX_TENSOR);
    int64_t face = -1, cells[2];
    OK(dge_mesh_find_face(mesh, 4, (int64_t[]){26, 1, 21, 6}, &face));
    OK(dge_mesh_get_face(mesh, face, cells, NULL, NULL));
    assert_true(cells[0] == 0 && cells[1] == 1);
    REFUSED(dge_mesh_find_face(mesh, 4, (int64_t[]){1, 1, 21, 6}, &face), DGE_ERROR_INPUT,
            "no face");
    REFUSED(dge_mesh_find_face(mesh, 3, (int64_t[]){-1, 1, 21}, &face), DGE_ERROR_INPUT, "no face");
}

/* Multiplies x by one factor where it is negative, and by another elsewhere. */
static dge_status scale_x(void *user, int64_t count, const double *points, const double *normals,
                          double time, double *values) {
    const double *const factors = user;
    for (int64_t i = 0; i < 3 * count; i++)
        values[i] = points[i] * (i % 3 == 0 ? factors[points[i] >= 0] : 1);
    return factors[0] != 0 ? DGE_OK : DGE_ERROR_INPUT;
}

static void a_reflection_keeps_groups_and_a_fold_is_refused(void **state) {
    const dge_mesh *const box = make_box(3, DGE_BOX_SIMPLEX);
    dge_mesh *mesh = NULL;
    REFUSED(dge_mesh_transform(box, scale_x, (double[]){-1, 2}, &mesh), DGE_ERROR_INPUT, "folded");
    REFUSED(dge_mesh_transform(box, scale_x, (double[]){0, 0}, &mesh), DGE_ERROR_CALLBACK,
            "failed");
    OK(dge_mesh_transform(box, scale_x, (double[]){-2, -2}, &mesh));
    check_topology(keep(mesh));
    assert_near(mesh_volume(mesh), 60, 1e-12);
    const dgi_group *const wall = group_of(mesh, DGE_GROUP_BOUNDARY, "xmin");
    assert_int_equal(wall->count, 12);
    for (int64_t i = 0; i < wall->count; i++) {
        double centre[3];
        OK(dge_mesh_get_face(mesh, wall->members[i], NULL, centre, NULL));
        assert_near(centre[0], 2, 1e-14);
    }
}

static void nodes_and_cells_come_back_in_positive_orientation(void **state) {
    const double given[] = {0, 0, 2, 0, 0, 1, 9, 9, 2, 1, 3, 2, 1, 3};
    const dge_shape shapes[] = {DGE_SHAPE_TRIANGLE, DGE_SHAPE_TRIANGLE, DGE_SHAPE_POLYGON};
    const int64_t offsets[] = {0, 3, 6, 10}, wanted[] = {0, 1, 2, 1, 4, 2, 2, 4, 5, 6};
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 2, 7, given, 3, shapes, offsets,
                       (int64_t[]){0, 1, 2, 1, 2, 4, 2, 6, 5, 4}, &mesh));
    double coordinates[15] = {[14] = 7};
    OK(dge_mesh_get_coordinates(keep(mesh), coordinates));
    assert_memory_equal(coordinates, given, sizeof given);
    assert_true(coordinates[14] == 7);
    int64_t count = 0;
    const int64_t *nodes = NULL;
    for (int cell = 0; cell < 3; cell++) {
        OK(dge_mesh_get_cell_nodes(mesh, cell, &count, &nodes));
        assert_int_equal(count, offsets[cell + 1] - offsets[cell]);
        assert_memory_equal(nodes, wanted + offsets[cell], (size_t)count * sizeof *nodes);
    }
    REFUSED(dge_mesh_get_cell_nodes(mesh, 3, &count, &nodes), DGE_ERROR_INPUT, "no cell 3");
    REFUSED(dge_mesh_get_cell_nodes(mesh, 0, &count, NULL), DGE_ERROR_INPUT, "NULL");
    REFUSED(dge_mesh_get_cell_nodes(NULL, 0, &count, &nodes), DGE_ERROR_INPUT, NULL);
    REFUSED(dge_mesh_get_coordinates(mesh, NULL), DGE_ERROR_INPUT, "NULL");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(boxes_have_their_counts_volumes_and_walls),
        TEST(bad_boxes_are_refused),
        TEST(broken_topology_is_refused),
        TEST(bad_cells_are_refused),
        TEST(a_face_curved_from_one_side_only_is_refused),
        TEST(duplicate_nodes_give_one_warning),
        TEST(groups_are_found_by_name_before_tag),
        TEST(nodes_and_cells_come_back_in_positive_orientation),
        TEST(faces_are_found_by_their_corners),
        TEST(a_reflection_keeps_groups_and_a_fold_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
