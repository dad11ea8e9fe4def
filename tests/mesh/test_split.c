/* Splitting into quadrilaterals or hexahedra, and smoothing. */
#include "support/mesh_checks.h"

static void bent(const double xi[3], double x[3]) {
    x[0] = xi[0] + 0.2 * xi[1] * xi[1] + 0.1 * xi[0] * xi[1];
    x[1] = xi[1] + 0.1 * sin(2 * xi[0] + xi[2]);
    x[2] = xi[2] + 0.15 * xi[0] * xi[1] * (1 + xi[2]);
}

static dge_mesh *changed(dge_status (*change)(const dge_mesh *, dge_mesh **),
                         const dge_mesh *mesh) {
    dge_mesh *result = NULL;
    OK(change(mesh, &result));
    check_topology(keep(result));
    return result;
}

static void check_split_cell(dge_shape shape, int node_count) {
    const dgi_reference *const reference = dgi_reference_of(shape);
    dge_mesh *cell = NULL;
    OK(make_single_cell(shape, node_count, bent, &cell));
    OK(dge_mesh_add_group(keep(cell), DGE_GROUP_REGION, "all", 0, 1, (int64_t[]){0}));
    for (int64_t face = 0; face < cell->face_count; face++)
        OK(dge_mesh_add_group(cell, DGE_GROUP_BOUNDARY, NULL, face + 1, 1, &face));
    const dge_mesh *const mesh = changed(dge_mesh_smooth, changed(dge_mesh_split, cell));
    assert_int_equal(mesh->cell_count, reference->corner_count);
    assert_int_equal(
        count_shape(mesh, cell->dimension == 2 ? DGE_SHAPE_QUADRILATERAL : DGE_SHAPE_HEXAHEDRON),
        mesh->cell_count);
    assert_int_equal(count_boundary_faces(mesh), cell->dimension * mesh->cell_count);
    assert_near(group_measure(mesh, DGE_GROUP_REGION, "all"), mesh_volume(cell), 1e-13);
    for (int64_t face = 0; face < cell->face_count; face++) {
        const dgi_group *const group = mesh->groups[DGE_GROUP_BOUNDARY] + face;
        assert_int_equal(group->count, dgi_list_size(&cell->face_nodes, face));
        double wanted[3] = {0}, normal[3] = {0};
        OK(dge_mesh_get_face(cell, face, NULL, NULL, wanted));
        for (int64_t i = 0; i < group->count; i++) {
            OK(dge_mesh_get_face(mesh, group->members[i], NULL, NULL, normal));
            assert_between(dgi_dot3(normal, wanted), 0.9, 1 + 1e-14);
        }
    }
}

static void every_shape_keeps_its_volume_and_groups(void **state) {
    for (dge_shape shape = DGE_SHAPE_TRIANGLE; shape <= DGE_SHAPE_PRISM; shape++) {
        const dgi_reference *const reference = dgi_reference_of(shape);
        check_split_cell(shape, reference->corner_count);
        check_split_cell(shape, reference->corner_count + reference->edge_count);
        check_split_cell(shape, reference->node_count);
    }
    assert_string_equal(warnings, "");
}

/* A prism, with a hexahedron at its side and a tetrahedron on top. */
static void mixed_cells_still_fit(void **state) {
    static const double nodes[] = {0, 0, 0, 1, 0, 0,  0, 1, 0,  0, 0, 1,  1, 0, 1,  0, 1,
                                   1, 0, 0, 2, 0, -1, 0, 1, -1, 0, 0, -1, 1, 1, -1, 1};
    dge_mesh *mixed = NULL;
    OK(dge_mesh_create(context, 3, 11, nodes, 3,
                       (dge_shape[]){DGE_SHAPE_PRISM, DGE_SHAPE_HEXAHEDRON, DGE_SHAPE_TETRAHEDRON},
                       (int64_t[]){0, 6, 14, 18},
                       (int64_t[]){0, 1, 2, 3, 4, 5, 7, 8, 1, 0, 9, 10, 4, 3, 3, 4, 5, 6}, &mixed));
    const dge_mesh *const mesh = changed(dge_mesh_smooth, changed(dge_mesh_split, keep(mixed)));
    assert_int_equal(count_shape(mesh, DGE_SHAPE_HEXAHEDRON), 18);
    assert_int_equal(count_boundary_faces(mesh), 7 * 4 + 4 * 3);
    assert_near(mesh_volume(mesh), 0.5 + 1 + 1.0 / 6, 1e-13);
}

static dge_mesh *make_box(int dimension, dge_box_cells cells) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, dimension, (double[3]){0}, (double[]){4, 4, 4},
                           (int64_t[]){4, 4, 4}, cells, &mesh));
    return keep(mesh);
}

/* Pushes the middle node of a box most of the way to a neighbour. */
static dge_status dent(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *moved) {
    const int d = *(const int *)user;
    COPY(moved, points, count * d);
    for (double *x = moved; x < moved + count * d; x += d)
        if (x[0] == 2 && x[1] == 2 && x[d - 1] == 2)
            x[0] += 0.9;
    return DGE_OK;
}

static dge_mesh *dented(const dge_mesh *box) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_transform(box, dent, &(int){box->dimension}, &mesh));
    return keep(mesh);
}

static double largest_move(const dge_mesh *from, const dge_mesh *to) {
    double move = 0;
    for (int64_t node = 0; node < from->node_count; node++)
        move = fmax(move, dgi_distance3(from->nodes[node], to->nodes[node]));
    return move;
}

static void smoothing_keeps_a_box_and_mends_a_dent(void **state) {
    for (int d = 2; d <= 3; d++)
        for (dge_box_cells cells = DGE_BOX_TENSOR; cells <= DGE_BOX_SIMPLEX; cells++) {
            const dge_mesh *const box = make_box(d, cells);
            assert_true(largest_move(box, changed(dge_mesh_smooth, box)) == 0);
            assert_below(largest_move(box, changed(dge_mesh_smooth, dented(box))), 0.1);
        }
}

static void smoothing_keeps_interfaces_and_marked_faces(void **state) {
    for (int d = 2; d <= 3; d++)
        for (dge_group_kind kind = DGE_GROUP_REGION; kind <= DGE_GROUP_BOUNDARY; kind++) {
            dge_mesh *const mesh = dented(make_box(d, DGE_BOX_TENSOR));
            const int64_t middle = mesh->node_count / 2;
            const dgi_lists *const lists =
                kind == DGE_GROUP_REGION ? &mesh->cell_nodes : &mesh->face_nodes;
            int64_t item = 0;
            while (lists->items[item] != middle)
                item++;
            OK(dge_mesh_add_group(mesh, kind, "kept", 0, 1,
                                  (int64_t[]){item / dgi_list_size(lists, 0)}));
            const dge_mesh *const smoothed = changed(dge_mesh_smooth, mesh);
            assert_true(largest_move(mesh, smoothed) > 0.1);
            assert_memory_equal(smoothed->nodes[middle], mesh->nodes[middle], sizeof *mesh->nodes);
            assert_near(group_measure(smoothed, kind, "kept"), group_measure(mesh, kind, "kept"),
                        1e-14);
        }
}

static void other_meshes_are_refused(void **state) {
    dge_mesh *mesh = NULL, *result = NULL;
    OK(make_single_cell(DGE_SHAPE_PYRAMID, 5, bent, &mesh));
    REFUSED(dge_mesh_split(keep(mesh), &result), DGE_ERROR_UNSUPPORTED, "is a pyramid");
    assert_true(largest_move(mesh, changed(dge_mesh_smooth, mesh)) == 0);
    OK(dge_mesh_agglomerate(make_box(2, DGE_BOX_TENSOR), 3, &mesh));
    REFUSED(dge_mesh_split(keep(mesh), &result), DGE_ERROR_UNSUPPORTED, "polygon");
    REFUSED(dge_mesh_smooth(mesh, &result), DGE_ERROR_UNSUPPORTED, "polygon");
    OK(dge_mesh_tie(make_box(2, DGE_BOX_TENSOR), DGE_AXIS_X, &mesh));
    REFUSED(dge_mesh_split(keep(mesh), &result), DGE_ERROR_UNSUPPORTED, "periodic");
    REFUSED(dge_mesh_smooth(mesh, &result), DGE_ERROR_UNSUPPORTED, "periodic");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_shape_keeps_its_volume_and_groups),
        TEST(mixed_cells_still_fit),
        TEST(smoothing_keeps_a_box_and_mends_a_dent),
        TEST(smoothing_keeps_interfaces_and_marked_faces),
        TEST(other_meshes_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
