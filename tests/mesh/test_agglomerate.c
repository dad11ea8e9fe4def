#include "linalg/sets.h"
#include "support/mesh_checks.h"
#include "support/meshes.h"
#include "support/polytopes.h"

static void check_connected(const dge_mesh *mesh) {
    const dge_mesh *const fine = mesh->fine;
    int64_t *const sets = temporary_array(fine->cell_count, sizeof *sets);
    dgi_sets_reset(fine->cell_count, sets);
    for (const dgi_face *face = fine->faces; face < fine->faces + fine->face_count; face++)
        if (face->cells[1] >= 0 && mesh->owners[face->cells[0]] == mesh->owners[face->cells[1]])
            dgi_sets_join(sets, face->cells[0], face->cells[1]);
    assert_int_equal(dgi_sets_label(fine->cell_count, sets), mesh->cell_count);
}

static void any_mesh_gives_connected_cells_with_exact_rules(void **state) {
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        const int n = dimension == 2 ? 12 : 4;
        const dge_mesh *const meshes[] = {unit_box(dimension, n, DGE_BOX_TENSOR),
                                          unit_box(dimension, n, DGE_BOX_SIMPLEX),
                                          unit_voronoi(dimension, 70, 1, 0),
                                          scrambled_box(dimension, n, MULTILINEAR, 1),
                                          scrambled_box(dimension, n, CURVED, 2),
                                          agglomerate(scrambled_box(dimension, n, CURVED, 3), 50)};
        for (int i = 0; i < 3 * LENGTH(meshes); i++) {
            const int64_t wanted = (int[]){1, 7, 41}[i % 3];
            const dge_mesh *const mesh = agglomerate(meshes[i / 3], wanted);
            assert_int_equal(mesh->cell_count, wanted);
            check_connected(mesh);
            check_rules(mesh, 3, true);
            assert_near(integrate_monomial(mesh, (int[]){2, 1, 0}), 1.0 / 6, 1e-13);
        }
    }
    assert_string_equal(warnings, "");
}

static void coplanar_faces_become_one(void **state) {
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        const dge_mesh *const mesh = agglomerate(unit_box(dimension, 5, DGE_BOX_SIMPLEX), 1);
        assert_int_equal(mesh->face_count, 2 * dimension);
        assert_near(boundary_measure(mesh, "ymax"), 1, 1e-14);
    }
}

/* A disc, and a cut that ends inside the mesh. */
static void add_features(dge_mesh *mesh) {
    int64_t *const members = temporary_array(mesh->face_count, sizeof *members), count = 0;
    double x[3] = {0};
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        OK(dge_mesh_get_cell(mesh, cell, NULL, x, NULL));
        if (hypot(x[0] - 0.3, x[1] - 0.3) < 0.2)
            members[count++] = cell;
    }
    OK(dge_mesh_add_group(mesh, DGE_GROUP_REGION, "disc", 3, count, members));
    count = 0;
    for (int64_t face = 0; face < mesh->face_count; face++) {
        OK(dge_mesh_get_face(mesh, face, NULL, x, NULL));
        if (fabs(x[1] - 0.75) < 1e-9 && x[0] > 0.5)
            members[count++] = face;
    }
    OK(dge_mesh_add_group(mesh, DGE_GROUP_BOUNDARY, "cut", 0, count, members));
}

static void regions_and_inner_faces_survive(void **state) {
    (void)state;
    for (int i = 0; i < 6; i++) {
        dge_mesh *const fine = unit_box(2 + i % 2, 8, DGE_BOX_SIMPLEX);
        add_features(fine);
        const dge_mesh *const mesh = agglomerate(fine, 1 + 9 * (i / 2));
        const dgi_group *const disc = group_of(mesh, DGE_GROUP_REGION, "3");
        int64_t held = 0;
        for (int64_t k = 0; k < disc->count; k++)
            held += dgi_list_size(&mesh->fine_cells, disc->members[k]);
        assert_int_equal(held, group_of(fine, DGE_GROUP_REGION, "disc")->count);
        assert_near(boundary_measure(mesh, "cut"), 0.5, 1e-13);
        assert_near(boundary_measure(mesh, "xmax"), 1, 1e-13);
        check_connected(mesh);
        check_rules(mesh, 2, true);
    }
}

static void a_moved_agglomerate_keeps_later_groups(void **state) {
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        dge_mesh *const mesh = agglomerate(unit_box(dimension, 4, DGE_BOX_TENSOR), 5),
                        *moved = NULL;
        const dgi_group wall = *group_of(mesh, DGE_GROUP_BOUNDARY, "xmin");
        OK(dge_mesh_add_group(mesh, DGE_GROUP_BOUNDARY, "later", 0, wall.count, wall.members));
        OK(dge_mesh_transform(mesh, bend_box, &dimension, &moved));
        check_rules(keep(moved), 4, true);
        assert_int_equal(moved->cell_count, 5);
        assert_near(boundary_measure(moved, "later"), 1, 1e-13);
        REFUSED(dge_mesh_agglomerate(mesh, 0, &moved), DGE_ERROR_INPUT, "into 0 cells");
        assert_int_equal(agglomerate(mesh, 99)->cell_count, 5);
    }
}

/* Two small squares beside a large one. */
static void glued_faces_are_kept(void **state) {
    (void)state;
    const double points[] = {0, 0, 2, 0, 2, 2, 0, 2, 2, 1, 3, 0, 3, 1, 3, 2};
    const dge_shape shapes[] = {DGE_SHAPE_QUADRILATERAL, DGE_SHAPE_POLYGON,
                                DGE_SHAPE_QUADRILATERAL};
    dge_mesh *loose = NULL, *glued = NULL;
    OK(dge_mesh_create(context, 2, 8, points, 3, shapes, (int64_t[]){0, 4, 8, 12},
                       (int64_t[]){0, 1, 2, 3, 1, 5, 6, 4, 4, 6, 7, 2}, &loose));
    OK(dge_mesh_glue(keep(loose), 0, &glued));
    check_rules(keep(glued), 5, true);
    check_rules(agglomerate(glued, 2), 5, true);
    const dge_mesh *const whole = agglomerate(glued, 1);
    assert_int_equal(whole->face_count, 4);
    REFUSED(dge_mesh_transform(whole, bend_box, &(int){2}, &loose), DGE_ERROR_UNSUPPORTED, "glued");
    REFUSED(dge_mesh_write(whole, temporary_path("mesh.vtu")), DGE_ERROR_UNSUPPORTED, "glued");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(any_mesh_gives_connected_cells_with_exact_rules),
        TEST(glued_faces_are_kept),
        TEST(coplanar_faces_become_one),
        TEST(regions_and_inner_faces_survive),
        TEST(a_moved_agglomerate_keeps_later_groups),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
