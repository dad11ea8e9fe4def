#include "mesh/build.h"
#include "support/face_checks.h"
#include "support/meshes.h"

/* Blocks are stacked along x. */
static dge_mesh *block(int dimension, const double from[3], const double to[3], int64_t divisions,
                       dge_box_cells cells) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, dimension, from, to, (int64_t[]){2, divisions, divisions},
                           cells, &mesh));
    return keep(mesh);
}

static dge_mesh *cube_at(int dimension, double x, int64_t divisions) {
    return block(dimension, (double[]){x, 0, 0}, (double[]){x + 1, 1, 1}, divisions,
                 DGE_BOX_TENSOR);
}

/* Both as one mesh, with no node in common. */
static dge_mesh *both(const dge_mesh *first, const dge_mesh *second) {
    const int dimension = first->dimension;
    const int64_t room = first->cell_count + second->cell_count;
    double *const points =
        temporary_array(first->node_count + second->node_count, 3 * sizeof *points);
    dge_shape *const shapes = temporary_array(room, sizeof *shapes);
    int64_t *const offsets = temporary_array(room + 1, sizeof *offsets);
    int64_t *const items = temporary_array(room * DGI_MAX_MAP_NODES, sizeof *items);
    int64_t nodes = 0, cells = 0;
    for (int k = 0; k < 2; k++) {
        const dge_mesh *const part = k == 0 ? first : second;
        for (int64_t cell = 0; cell < part->cell_count; cell++, cells++) {
            shapes[cells] = part->shapes[cell];
            offsets[cells + 1] = offsets[cells];
            for (int64_t i = 0; i < dgi_list_size(&part->cell_nodes, cell); i++)
                items[offsets[cells + 1]++] = nodes + dgi_list(&part->cell_nodes, cell)[i];
        }
        for (int64_t node = 0; node < part->node_count; node++, nodes++)
            COPY(points + dimension * nodes, part->nodes[node], dimension);
    }
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, dimension, nodes, points, cells, shapes, offsets, items, &mesh));
    return keep(mesh);
}

/* Turns about x, bulges, tilts and shifts in that order. */
typedef struct motion {
    int dimension;
    double twist, bulge, tilt, shift[3];
} motion;

static dge_status move(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    const motion *const m = user;
    for (int64_t n = 0; n < count; n++) {
        double p[3];
        dgi_widen(m->dimension, points + n * m->dimension, p);
        const double y = cos(m->twist) * p[1] - sin(m->twist) * p[2];
        const double z = sin(m->twist) * p[1] + cos(m->twist) * p[2];
        const double x = p[0] + m->bulge * y * (1 - y) * (1 + z);
        const double moved[3] = {cos(m->tilt) * x + sin(m->tilt) * y + m->shift[0],
                                 cos(m->tilt) * y - sin(m->tilt) * x + m->shift[1],
                                 z + m->shift[2]};
        COPY(values + n * m->dimension, moved, m->dimension);
    }
    return DGE_OK;
}

static dge_mesh *moved(const dge_mesh *mesh, motion how) {
    dge_mesh *result = NULL;
    how.dimension = mesh->dimension;
    OK(dge_mesh_transform(mesh, move, &how, &result));
    return keep(result);
}

static dge_mesh *glued(const dge_mesh *mesh, double tolerance) {
    dge_mesh *result = NULL;
    OK(dge_mesh_glue(mesh, tolerance, &result));
    return keep(result);
}

static double interface_measure(const dge_mesh *apart, const dge_mesh *joined) {
    return (exposed_measure(apart, NULL) - exposed_measure(joined, NULL)) / 2;
}

static void three_faces_meet_two_in_four_pieces(void **state) {
    for (int dimension = 2; dimension <= 3; dimension++) {
        dge_mesh *const apart = both(cube_at(dimension, -1, 3), cube_at(dimension, 0, 2));
        dge_mesh *const mesh = glued(apart, 0);
        int pieces = 0, whole = 0;
        for (int64_t f = 0; f < mesh->face_count; f++) {
            if (!dgi_is_part_of_side(mesh->faces + f, 1))
                continue;
            pieces++;
            whole += mesh->faces[f].whole[0];
        }
        assert_int_equal(pieces, dimension == 2 ? 4 : 16);
        assert_int_equal(whole, dimension == 2 ? 2 : 4);
        assert_near(interface_measure(apart, mesh), 1, 1e-13);
        check_closed_cells(mesh, 1e-13);
        assert_int_equal(glued(mesh, 0)->face_count, mesh->face_count);

        dge_model *model = NULL;
        OK(dge_model_create(mesh, &model));
        dge_model_destroy(model);
        assert_string_equal(warnings, "");
        dge_mesh *other = NULL;
        REFUSED(dge_mesh_refine(mesh, 1, &other), DGE_ERROR_UNSUPPORTED, "afterwards");
        REFUSED(dge_mesh_transform(mesh, move, &(motion){dimension}, &other), DGE_ERROR_UNSUPPORTED,
                "afterwards");
    }
}

static void duplicate_nodes_are_merged_also_on_curved_faces(void **state) {
    for (int dimension = 2; dimension <= 3; dimension++) {
        dge_mesh *const left = scrambled_box(dimension, 3, CURVED, 1);
        dge_mesh *const right = moved(scrambled_box(dimension, 3, CURVED, 2), (motion){0});
        for (int64_t node = 0; node < right->node_count; node++)
            right->nodes[node][0] *= -1;
        dge_mesh *const mesh = glued(moved(both(left, right), (motion){.bulge = 0.2}), 0);
        assert_int_equal(count_boundary_faces(mesh), dimension == 2 ? 18 : 90);
        check_topology(mesh);
        check_closed_cells(mesh, 1e-12);
        dge_mesh *fine = NULL;
        OK(dge_mesh_refine(mesh, 1, &fine));
        assert_int_equal(count_boundary_faces(keep(fine)), dimension == 2 ? 36 : 360);
    }
}

static void random_blocks_share_the_intersection_of_their_sides(void **state) {
    uint64_t seed = 4;
    for (int trial = 0; trial < 60; trial++) {
        const int dimension = 2 + trial % 2;
        double from[3] = {0}, to[3] = {1}, common = 1;
        for (int i = 1; i < dimension; i++) {
            /* Tenths make corners and edges coincide up to round-off. */
            const double steps = trial % 3 == 0 ? 10 : 1e9;
            from[i] = floor(steps * (dgi_random(&seed) - 0.3)) / steps;
            to[i] = from[i] + floor(steps * (0.5 + dgi_random(&seed))) / steps;
            common *= fmin(to[i], 1) - fmax(from[i], 0);
        }
        dge_mesh *const left = block(dimension, (double[]){-1, 0, 0}, (double[]){0, 1, 1},
                                     1 + trial % 5, (dge_box_cells)(trial / 2 % 2));
        dge_mesh *const right =
            block(dimension, from, to, 1 + trial % 7, (dge_box_cells)(trial / 4 % 2));
        const double far = trial % 5 == 4 ? 1e5 : 0, tolerance = far > 0 ? 1e-8 : 1e-12;
        dge_mesh *const apart = moved(both(left, right), (motion){.twist = (dimension - 2) * trial,
                                                                  .tilt = floor(trial / 3.0),
                                                                  .shift = {far, 3 * far}});
        dge_mesh *const mesh = glued(apart, 0);
        assert_near(interface_measure(apart, mesh), common, tolerance);
        check_closed_cells(mesh, tolerance);
    }
}

static void the_ground_around_a_turned_block_keeps_its_group(void **state) {
    for (int divisions = 1; divisions <= 7; divisions += 3) {
        dge_mesh *const ground =
            block(3, (double[]){-1, -1, -1}, (double[]){0, 1, 1}, divisions, DGE_BOX_TENSOR);
        dge_mesh *const tower = block(3, (double[]){0, -0.2, -0.3}, (double[]){1, 0.4, 0.2},
                                      13 - divisions, DGE_BOX_SIMPLEX);
        dge_mesh *const apart = both(ground, moved(tower, (motion){.twist = 0.4}));
        const dgi_group *const top = group_of(ground, DGE_GROUP_BOUNDARY, "xmax");
        OK(dge_mesh_add_group(apart, DGE_GROUP_BOUNDARY, "top", 0, top->count, top->members));
        OK(dge_mesh_add_group(apart, DGE_GROUP_REGION, "first", 0, 1, (int64_t[]){0}));
        dge_mesh *const mesh = glued(apart, 0);
        assert_near(exposed_measure(mesh, "top"), 4 - 0.3, 1e-12);
        assert_near(group_measure(mesh, DGE_GROUP_REGION, "first"), 2.0 / divisions / divisions,
                    1e-13);
        check_closed_cells(mesh, 1e-12);
        assert_int_equal(glued(mesh, 0)->face_count, mesh->face_count);
    }
}

static void a_misfit_within_tolerance_leaves_no_boundary_sliver(void **state) {
    for (int dimension = 2; dimension <= 3; dimension++) {
        for (double misfit = 1e-14; fabs(misfit) < 2e-3; misfit *= -10) {
            const motion nudge = {.shift = {misfit, misfit, -misfit}};
            dge_mesh *const apart =
                both(cube_at(dimension, -1, 4), moved(cube_at(dimension, 0, 6), nudge));
            dge_mesh *const mesh = glued(apart, fabs(misfit) > 2e-8 ? 3 * fabs(misfit) : 0);
            assert_int_equal(count_boundary_faces(apart) - count_boundary_faces(mesh),
                             dimension == 2 ? 10 : 52);
            check_closed_cells(mesh, 1e-13 + 10 * fabs(misfit));
        }
    }
}

static void gaps_and_overlaps_are_refused_with_size_and_position(void **state) {
    for (int dimension = 2; dimension <= 3; dimension++) {
        dge_mesh *const left = cube_at(dimension, -1, 3), *mesh = NULL;
        REFUSED(dge_mesh_glue(both(left, cube_at(dimension, 0.002, 2)), 0, &mesh), DGE_ERROR_INPUT,
                "gap of 0.002 at (0.001, ");
        REFUSED(dge_mesh_glue(both(left, cube_at(dimension, 1e-6, 3)), 0, &mesh), DGE_ERROR_INPUT,
                "gap of 1e-06");
        REFUSED(dge_mesh_glue(both(left, cube_at(dimension, -0.002, 2)), 0, &mesh), DGE_ERROR_INPUT,
                "overlap of 0.002 at (");
        REFUSED(dge_mesh_glue(both(left, cube_at(dimension, -0.3, 2)), 0, &mesh), DGE_ERROR_INPUT,
                "overlap of ");
        dge_mesh *const right = cube_at(dimension, 0, 2);
        REFUSED(dge_mesh_glue(both(left, moved(right, (motion){.tilt = 0.003})), 0, &mesh),
                DGE_ERROR_INPUT, "gap of ");
        REFUSED(dge_mesh_glue(both(left, right), 0.1, &mesh), DGE_ERROR_INPUT, "over a tenth");
        REFUSED(dge_mesh_glue(left, -1, &mesh), DGE_ERROR_INPUT, "positive");
        REFUSED(dge_mesh_glue(left, NAN, &mesh), DGE_ERROR_INPUT, "positive");
        assert_null(mesh);
    }
}

static void notches_wide_gaps_and_thin_plates_are_left_alone(void **state) {
    for (int dimension = 2; dimension <= 3; dimension++) {
        dge_mesh *const left = cube_at(dimension, -1, 7), *const right = cube_at(dimension, 0, 5);
        dge_mesh *const plate =
            block(dimension, (double[]){0, 0, 0}, (double[]){0.003, 1, 1}, 3, DGE_BOX_SIMPLEX);
        const dge_mesh *const meshes[] = {both(left, cube_at(dimension, 0.05, 5)),
                                          plate,
                                          both(left, moved(right, (motion){.tilt = 0.03})),
                                          both(left, moved(right, (motion){.tilt = 0.2})),
                                          both(left, moved(right, (motion){.shift = {0, 1}})),
                                          scrambled_box(dimension, 3, CURVED, 1),
                                          NULL};
        for (int i = 0; meshes[i] != NULL; i++)
            assert_int_equal(glued(meshes[i], 0)->face_count, meshes[i]->face_count);
        dge_mesh *const sandwich = both(both(left, plate), cube_at(dimension, 0.003, 5));
        assert_near(interface_measure(sandwich, glued(sandwich, 0)), 2, 1e-12);
    }
}

static void blocks_that_meet_on_a_curve_are_refused(void **state) {
    const motion bulge = {.bulge = 0.3};
    dge_mesh *mesh = NULL;
    for (int dimension = 2; dimension <= 3; dimension++) {
        dge_mesh *const curved = scrambled_box(dimension, 3, CURVED, 1);
        REFUSED(dge_mesh_glue(moved(both(cube_at(dimension, -1, 2), curved), bulge), 0, &mesh),
                DGE_ERROR_UNSUPPORTED, "curved");
    }
    REFUSED(dge_mesh_glue(moved(both(cube_at(3, -1, 2), cube_at(3, 0, 3)), bulge), 0, &mesh),
            DGE_ERROR_UNSUPPORTED, "curved");
    /* Two polygons on one curve, with lenses between them. */
    REFUSED(dge_mesh_glue(moved(both(cube_at(2, -1, 4), cube_at(2, 0, 8)), bulge), 0, &mesh),
            DGE_ERROR_INPUT, "gap of ");
    REFUSED(dge_mesh_glue(moved(both(cube_at(2, -1, 2), cube_at(2, 0, 4)), (motion){.bulge = 0.6}),
                          0, &mesh),
            DGE_ERROR_INPUT, "gap of ");
}

static void polygons_and_polyhedra_are_glued_like_other_cells(void **state) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 2, 9,
                       (double[]){0, 0, 1, 0, 1, 1, 0.5, 2, 0, 1, 1, 0.25, 2, 0, 2, 2, 1, 1.5}, 2,
                       (dge_shape[]){DGE_SHAPE_POLYGON, DGE_SHAPE_QUADRILATERAL},
                       (int64_t[]){0, 5, 9}, (int64_t[]){0, 1, 2, 3, 4, 5, 6, 7, 8}, &mesh));
    assert_near(interface_measure(mesh, glued(keep(mesh), 0)), 0.75, 1e-13);
    check_closed_cells(glued(mesh, 0), 1e-13);

    /* Two tetrahedra on either side of z = 0, whose bases share a triangle with legs of 1 - shift.
     */
    const int64_t faces[] = {0, 1, 2, 0, 1, 3, 0, 2, 3, 1, 2, 3,
                             4, 5, 6, 4, 5, 7, 4, 6, 7, 5, 6, 7};
    for (int i = 0; i < 2; i++) {
        const double shift = 0.5 * i;
        const double points[] = {0,     0, 0, 1,         0, 0, 0,     1, 0, 0, 0, 1,
                                 shift, 0, 0, 1 + shift, 0, 0, shift, 1, 0, 0, 0, -1};
        OK(dge_mesh_create_polyhedra(context, 8, points, 2, (int64_t[]){0, 4, 8},
                                     (int64_t[]){0, 3, 6, 9, 12, 15, 18, 21, 24}, faces, &mesh));
        assert_near(interface_measure(mesh, glued(keep(mesh), 0)), pow(1 - shift, 2) / 2, 1e-13);
        check_closed_cells(glued(mesh, 0), 1e-13);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(three_faces_meet_two_in_four_pieces),
        TEST(duplicate_nodes_are_merged_also_on_curved_faces),
        TEST(random_blocks_share_the_intersection_of_their_sides),
        TEST(the_ground_around_a_turned_block_keeps_its_group),
        TEST(a_misfit_within_tolerance_leaves_no_boundary_sliver),
        TEST(gaps_and_overlaps_are_refused_with_size_and_position),
        TEST(notches_wide_gaps_and_thin_plates_are_left_alone),
        TEST(blocks_that_meet_on_a_curve_are_refused),
        TEST(polygons_and_polyhedra_are_glued_like_other_cells),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
