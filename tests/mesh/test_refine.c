#include "support/mesh_checks.h"

static void bent(const double xi[3], double x[3]) {
    x[0] = xi[0] + 0.2 * xi[1] * xi[1] + 0.1 * xi[0] * xi[1];
    x[1] = xi[1] + 0.1 * sin(2 * xi[0] + xi[2]);
    x[2] = xi[2] + 0.15 * xi[0] * xi[1] * (1 + xi[2]);
}

static void check_refined_cell(dge_shape shape, int node_count) {
    dge_mesh *coarse = NULL, *fine = NULL;
    OK(make_single_cell(shape, node_count, bent, &coarse));
    OK(dge_mesh_add_group(keep(coarse), DGE_GROUP_REGION, "all", 0, 1, (int64_t[]){0}));
    for (int64_t face = 0; face < coarse->face_count; face++)
        OK(dge_mesh_add_group(coarse, DGE_GROUP_BOUNDARY, NULL, face + 1, 1, &face));
    OK(dge_mesh_refine(coarse, 2, &fine));
    check_topology(keep(fine));
    const int pieces = coarse->dimension == 2 ? 4 : 16;
    assert_int_equal(fine->cell_count, shape == DGE_SHAPE_PYRAMID ? 6 * 10 + 4 * 8 : 4 * pieces);
    assert_int_equal(count_boundary_faces(fine), pieces * coarse->face_count);
    assert_near(group_measure(fine, DGE_GROUP_REGION, "all"), mesh_volume(coarse), 1e-13);
    for (int64_t face = 0; face < coarse->face_count; face++) {
        const dgi_group *const group = fine->groups[DGE_GROUP_BOUNDARY] + face;
        assert_int_equal(group->count, pieces);
        double wanted[3] = {0}, normal[3] = {0};
        OK(dge_mesh_get_face(coarse, face, NULL, NULL, wanted));
        for (int64_t i = 0; i < group->count; i++) {
            OK(dge_mesh_get_face(fine, group->members[i], NULL, NULL, normal));
            assert_between(dgi_dot3(normal, wanted), 0.9, 1 + 1e-14);
        }
    }
}

static void every_shape_keeps_its_volume_and_groups(void **state) {
    for (dge_shape shape = DGE_SHAPE_TRIANGLE; shape <= DGE_SHAPE_PYRAMID; shape++) {
        const dgi_reference *const reference = dgi_reference_of(shape);
        check_refined_cell(shape, reference->corner_count);
        check_refined_cell(shape, reference->corner_count + reference->edge_count);
        check_refined_cell(shape, reference->node_count);
    }
    assert_string_equal(warnings, "");
}

static dge_mesh *make_cube(int64_t n, dge_box_cells cells) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 3, (double[3]){0}, (double[]){1, 1, 1}, (int64_t[]){n, n, n},
                           cells, &mesh));
    return keep(mesh);
}

static void a_refined_box_is_the_finer_box(void **state) {
    for (dge_box_cells cells = DGE_BOX_TENSOR; cells <= DGE_BOX_SIMPLEX; cells++) {
        for (int times = 0; times < 3; times++) {
            const dge_mesh *const wanted = make_cube(2 << times, cells);
            dge_mesh *fine = NULL;
            OK(dge_mesh_refine(make_cube(2, cells), times, &fine));
            assert_int_equal(dge_mesh_node_count(keep(fine)), wanted->node_count);
            assert_int_equal(fine->face_count, wanted->face_count);
            assert_near(group_measure(fine, DGE_GROUP_BOUNDARY, "zmax"), 1, 1e-13);
            for (int64_t cell = 0; cell < fine->cell_count; cell++)
                assert_below(dgi_cell_diameter(fine, cell), dgi_cell_diameter(wanted, 0) + 1e-14);
        }
    }
}

static void impossible_refinements_are_refused(void **state) {
    const dge_mesh *const mesh = make_cube(1, DGE_BOX_TENSOR);
    dge_mesh *fine = NULL;
    REFUSED(dge_mesh_refine(mesh, -1, &fine), DGE_ERROR_INPUT, "-1 times");
    REFUSED(dge_mesh_refine(mesh, 30, &fine), DGE_ERROR_MEMORY, "30 times");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_shape_keeps_its_volume_and_groups),
        TEST(a_refined_box_is_the_finer_box),
        TEST(impossible_refinements_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
