/* No check of the geometry passes what it has not looked at, and each calls a fault by its name. */
#include "support/mesh_checks.h"

/* Unit squares with these lower left corners, which share no nodes. */
static const char *warnings_of_squares(int count, const double (*corners)[2]) {
    const dgi_reference *const square = dgi_reference_of(DGE_SHAPE_QUADRILATERAL);
    double points[32];
    int64_t nodes[16], offsets[5] = {0};
    dge_shape shapes[4];
    for (int k = 0; k < 4 * count; k++) {
        for (int i = 0; i < 2; i++)
            points[2 * k + i] = corners[k / 4][i] + square->corners[k % 4][i];
        nodes[k] = k;
        offsets[k / 4 + 1] = k + 1;
        shapes[k / 4] = DGE_SHAPE_QUADRILATERAL;
    }
    dge_mesh *mesh = NULL;
    dge_model *model = NULL;
    warnings[0] = '\0';
    OK(dge_mesh_create(context, 2, 4L * count, points, count, shapes, offsets, nodes, &mesh));
    OK(dge_model_create(keep(mesh), &model));
    dge_model_destroy(model);
    return warnings;
}

static void an_overlap_is_no_crack(void **state) {
    static const double shifts[][2] = {{0.9, 0.2}, {0.999, 0}, {0, 0}};
    for (int i = 0; i < LENGTH(shifts); i++) {
        const double corners[2][2] = {{0, 0}, {shifts[i][0], shifts[i][1]}};
        assert_non_null(strstr(warnings_of_squares(2, corners), "cells 0 and 1 overlap at"));
        assert_null(strstr(warnings, "crack"));
    }
    const double row[4][2] = {{0, 0}, {1, 0}, {5, 0}, {5.7, 0}};
    assert_non_null(strstr(warnings_of_squares(3, row), "cells 0 and 1 touch at (1, 0.5)"));
    assert_non_null(strstr(warnings_of_squares(4, row), "cells 2 and 3 overlap at (6, 0.5)"));
}

static void a_thin_layer_is_no_overlap(void **state) {
    dge_mesh *mesh = NULL;
    dge_model *model = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){1, 2e-5}, (int64_t[]){1, 7},
                           DGE_BOX_TENSOR, &mesh));
    OK(dge_model_create(keep(mesh), &model));
    dge_model_destroy(model);
    assert_string_equal(warnings, "");
}

static double margin;

/* The Jacobian is least, and equal to the margin, at a point between all samples of a grid of 64.
 */
static void dented(const double xi[3], double x[3]) {
    const double u = xi[0] - 17.5 / 64, v = xi[1];
    x[0] = xi[0];
    x[1] = v * (u * u + margin) + v * v / 2;
    x[2] = xi[2];
}

/* The same on a whole plane, slanting across the cell. */
static void creased(const double xi[3], double x[3]) {
    const double u = xi[0] + 0.37 * xi[2] - 0.6;
    x[0] = xi[0];
    x[1] = xi[1] * (u * u + margin);
    x[2] = xi[2];
}

static void a_tiny_fold_is_found_or_doubted(void **state) {
    dge_mesh *mesh = NULL;
    margin = -1e-5;
    REFUSED(make_single_cell(DGE_SHAPE_QUADRILATERAL, 9, dented, &mesh), DGE_ERROR_INPUT,
            "tangled");
    margin = 1e-5;
    OK(make_single_cell(DGE_SHAPE_QUADRILATERAL, 9, dented, &mesh));
    keep(mesh);
    assert_string_equal(warnings, "");
    OK(make_single_cell(DGE_SHAPE_HEXAHEDRON, 27, creased, &mesh));
    keep(mesh);
    assert_non_null(strstr(warnings, "a fold in it cannot be ruled out"));
}

/* A straight cube on a curved one. One edge of the face between them sags, and its middle does not.
 * The upper cube has the lower one's corners there, or copies of them. */
static dge_status stack_cubes(bool shared, dge_mesh **mesh) {
    const dgi_reference *const cube = dgi_reference_of(DGE_SHAPE_HEXAHEDRON);
    double points[3 * 35];
    int64_t nodes[35];
    for (int k = 0; k < 35; k++) {
        for (int i = 0; i < 3; i++)
            points[3 * k + i] = cube->halves[k % 27][i] + (i == 2 && k >= 27 ? 2 : 0);
        nodes[k] = shared && k >= 27 && k < 31 ? k - 23 : k;
    }
    points[3 * dgi_reference_node(cube, (int[]){1, 0, 2}) + 2] -= 0.1;
    const dge_shape shapes[] = {DGE_SHAPE_HEXAHEDRON, DGE_SHAPE_HEXAHEDRON};
    return dge_mesh_create(context, 3, 35, points, 2, shapes, (int64_t[]){0, 27, 35}, nodes, mesh);
}

static void faces_must_meet_along_their_edges_too(void **state) {
    dge_mesh *mesh = NULL, *glued = NULL;
    REFUSED(stack_cubes(true, &mesh), DGE_ERROR_INPUT, "0.1 apart at (1, 0, 1.9)");
    OK(stack_cubes(false, &mesh));
    REFUSED(dge_mesh_glue(keep(mesh), 0, &glued), DGE_ERROR_UNSUPPORTED, "do not match");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(an_overlap_is_no_crack),
        TEST(a_thin_layer_is_no_overlap),
        TEST(a_tiny_fold_is_found_or_doubted),
        TEST(faces_must_meet_along_their_edges_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
