#include "mesh/geometry/locate.h"
#include "mesh/submesh.h"
#include "support/face_checks.h"
#include "support/meshes.h"
#include "support/periodic.h"
#include "support/polytopes.h"

static void every_cell_is_closed_and_only_untied_sides_remain(void **state) {
    for (int d = 2; d <= 3; d++)
        for (cell_kind kind = 0; kind < CELL_KINDS; kind++)
            for (int width = 1; width <= 3; width++) {
                const dge_mesh *const strip = periodic_box(d, kind, width, 2, DGE_AXIS_X);
                check_closed_cells(strip, 1e-12);
                assert_near(exposed_measure(strip, NULL), 2 * (d - 1), 1e-12);
                const dge_mesh *const torus = periodic_box(d, kind, width, width, all_axes(d));
                check_closed_cells(torus, 1e-12);
                assert_int_equal(count_boundary_faces(torus), 0);
            }
}

/* A rank keeps such a part, in which a tied face may lose either of its cells. */
static void the_cells_of_a_part_are_closed(void **state) {
    for (cell_kind kind = 0; kind < CELL_KINDS; kind++) {
        const dge_mesh *const mesh = periodic_box(3, kind, 2, 2, all_axes(3));
        bool *const kept = temporary_array(mesh->cell_count, sizeof *kept);
        for (int64_t cell = 0; cell < mesh->cell_count; cell++)
            kept[cell] = cell % 3 != 1;
        SCRATCH(scratch, context);
        dgi_submesh part;
        OK(dgi_submesh_create(&scratch, mesh, kept, &part));
        for (int64_t face = 0; face < part.mesh->face_count; face++) {
            const int64_t cell = part.mesh->faces[face].cells[0];
            const int64_t *const nodes = dgi_list(&part.mesh->cell_nodes, cell);
            int64_t found = 0;
            for (int64_t k = 0; k < dgi_list_size(&part.mesh->cell_nodes, cell); k++)
                found += nodes[k] == dgi_list(&part.mesh->face_nodes, face)[0];
            assert_int_equal(found, 1);
        }
        if (kind != AGGLOMERATES)
            check_closed_cells(part.mesh, 1e-12);
    }
}

static void refined_adapted_and_agglomerated_meshes_can_be_tied(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *meshes[3] = {agglomerate(unit_box(d, 3, DGE_BOX_SIMPLEX), 4)};
        OK(dge_mesh_refine(unit_box(d, 1, DGE_BOX_SIMPLEX), 2, &meshes[1]));
        keep(meshes[1]);
        OK(dge_mesh_adapt(unit_box(d, 3, DGE_BOX_TENSOR), (int8_t[27]){1, 0, 1}, &meshes[2]));
        keep(meshes[2]);
        for (int i = 0; i < LENGTH(meshes); i++) {
            const dge_mesh *const tied = tie(meshes[i], DGE_AXIS_X);
            assert_int_equal(tied->cell_count, meshes[i]->cell_count);
            check_closed_cells(tied, 1e-12);
            assert_near(exposed_measure(tied, "xmin"), 0, 0);
            assert_near(exposed_measure(tied, "ymin"), 1, 1e-12);
        }
    }
}

static void a_tied_face_is_in_both_groups_and_takes_no_condition(void **state) {
    dge_mesh *const mesh = periodic_box(2, BRICKS, 3, 1, DGE_AXIS_X);
    const int64_t face = group_of(mesh, DGE_GROUP_BOUNDARY, "xmin")->members[0];
    assert_int_equal(group_of(mesh, DGE_GROUP_BOUNDARY, "xmax")->members[0], face);
    int64_t cells[2], found = -1;
    double centre[2], normal[2];
    OK(dge_mesh_get_face(mesh, face, cells, centre, normal));
    assert_true(cells[0] == 2 && cells[1] == 0);
    assert_near(centre[0], 1, 1e-15);
    assert_near(normal[0], 1, 1e-15);
    for (int64_t first = 0; first <= 3; first += 3) {
        OK(dge_mesh_find_face(mesh, 2, (int64_t[]){first, first + 4}, &found));
        assert_int_equal(found, face);
    }
    dge_model *model = NULL;
    OK(dge_model_create(mesh, &model));
    REFUSED(dge_model_set_absorbing(keep(model), "xmin", NULL), DGE_ERROR_INPUT, "periodic sides");
}

static void a_point_on_a_seam_touches_the_cells_of_both_sides(void **state) {
    const dge_mesh *const mesh = periodic_box(3, BRICKS, 2, 2, DGE_AXIS_X + DGE_AXIS_Z);
    SCRATCH(scratch, context);
    dgi_hits hits = {.pool = &scratch};
    OK(dgi_mesh_locate(mesh, (double[]){1, 0, 0}, &hits));
    assert_int_equal(hits.count, 4);
    assert_int_equal(hits.at[0].cell, 1);
    OK(dgi_mesh_locate(mesh, (double[]){1 - 1e-8, 0.2, 0.2}, &hits));
    assert_int_equal(hits.count, 1);
    double nearest[3], distance = 0, allowance = 0;
    OK(dge_mesh_find_nearest(mesh, 1, (double[]){-0.001, 0.4, 0.3}, nearest, &distance,
                             &allowance));
    assert_near(distance, 0.001, 1e-12);
}

/* Moves the point (x, 0.5), given first, by the vector given next. */
static dge_status nudge(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    const double *const how = user;
    for (int64_t k = 0; k < 2 * count; k++) {
        const double *const x = points + k - k % 2;
        values[k] = points[k] + (hypot(x[0] - how[0], x[1] - 0.5) < 1e-9 ? how[1 + k % 2] : 0);
    }
    return DGE_OK;
}

static dge_mesh *nudged(const dge_mesh *mesh, double x, double right, double up) {
    dge_mesh *moved = NULL;
    OK(dge_mesh_transform(mesh, nudge, (double[]){x, right, up}, &moved));
    return keep(moved);
}

static void sides_that_do_not_match_are_refused_with_a_place(void **state) {
    const dge_mesh *const box = unit_box(2, 4, DGE_BOX_TENSOR);
    dge_mesh *made = NULL;
    tie(nudged(box, 1, 1e-9, 1e-8), DGE_AXIS_X);
    REFUSED(dge_mesh_tie(nudged(box, 1, 0, 0.02), DGE_AXIS_X, &made), DGE_ERROR_INPUT,
            "do not match along x: the face at (0, 0.375)");
    REFUSED(dge_mesh_tie(unit_voronoi(3, 20, 1, 1), DGE_AXIS_Z, &made), DGE_ERROR_INPUT,
            "do not match along z");
    REFUSED(dge_mesh_tie(nudged(nudged(box, 1, -0.002, 0), 0, 0.002, 0), DGE_AXIS_X, &made),
            DGE_ERROR_INPUT, "(0.001, 0.375) lies up to 0.002 off the plane x = 0");
    REFUSED(dge_mesh_tie(nudged(nudged(box, 1, 0.1, 0), 0, -0.1, 0), DGE_AXIS_X, &made),
            DGE_ERROR_INPUT, "no face lies in the planes x = -0.1 and 1.1");
    REFUSED(dge_mesh_tie(scrambled_box(2, 1, CURVED, 1), DGE_AXIS_X, &made), DGE_ERROR_INPUT,
            "curve their shared face differently");
    assert_null(made);
}

static void what_would_lose_the_ties_is_refused(void **state) {
    dge_mesh *const mesh = periodic_box(2, BRICKS, 2, 2, DGE_AXIS_X), *made = NULL;
    const dge_status no = DGE_ERROR_UNSUPPORTED;
    REFUSED(dge_mesh_refine(mesh, 1, &made), no, "tie the sides afterwards");
    REFUSED(dge_mesh_glue(mesh, 0, &made), no, "tie the sides afterwards");
    REFUSED(dge_mesh_transform(mesh, nudge, (double[3]){0}, &made), no, "tie the sides afterwards");
    REFUSED(dge_mesh_write(mesh, temporary_path("a.vtu")), no, "tie the sides afterwards");
    REFUSED(dge_mesh_adapt(mesh, (int8_t[4]){0}, &made), no, "periodic sides cannot be adapted");
    REFUSED(dge_mesh_tie(mesh, DGE_AXIS_Y, &made), no, "at once");
    REFUSED(dge_mesh_tie(mesh, 0, &made), DGE_ERROR_INPUT, "one or more of x, y");
    REFUSED(dge_mesh_tie(mesh, DGE_AXIS_Z, &made), DGE_ERROR_INPUT, "one or more of x, y");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_cell_is_closed_and_only_untied_sides_remain),
        TEST(the_cells_of_a_part_are_closed),
        TEST(refined_adapted_and_agglomerated_meshes_can_be_tied),
        TEST(a_tied_face_is_in_both_groups_and_takes_no_condition),
        TEST(a_point_on_a_seam_touches_the_cells_of_both_sides),
        TEST(sides_that_do_not_match_are_refused_with_a_place),
        TEST(what_would_lose_the_ties_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
