#include "base/context.h"
#include "mesh/build.h"
#include "mesh/refinement/overlay.h"
#include "support/face_checks.h"
#include "support/meshes.h"

/* Moves the inner nodes of the unit box at random, so that any edge may be a
 * cell's longest. */
static dge_status shake(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    uint64_t seed = 7;
    const int dimension = *(const int *)user;
    for (int64_t i = 0; i < count * dimension; i++) {
        const bool inner = points[i] > 0.01 && points[i] < 0.99;
        values[i] = points[i] + (inner ? 0.13 * (dgi_random(&seed) - 0.5) : 0);
    }
    /* A shear of determinant 1 takes the lead from the diagonals of the box. */
    for (int64_t n = 0; n < count; n++)
        values[n * dimension] -= 0.75 * values[n * dimension + 1];
    return DGE_OK;
}

/* Kinds 0 to 3: quadrilaterals, hexahedra, triangles and tetrahedra. Its volume
 * is 1. */
static dge_mesh *rough_mesh(int kind) {
    int dimension = 2 + kind % 2;
    dge_mesh *mesh = NULL;
    OK(dge_mesh_transform(unit_box(dimension, 3, (dge_box_cells)(kind / 2)), shake, &dimension,
                          &mesh));
    OK(dge_mesh_add_group(mesh, DGE_GROUP_REGION, "some", 0, 3, (int64_t[]){0, 4, 5}));
    return keep(mesh);
}

static dge_mesh *adapted(dge_mesh *mesh, const int8_t *marks) {
    dge_mesh *result = NULL;
    OK(dge_mesh_adapt(mesh, marks, &result));
    return keep(result);
}

static int8_t *equal_marks(const dge_mesh *mesh, int mark) {
    return memset(temporary_array(mesh->cell_count, 1), mark, (size_t)mesh->cell_count);
}

/* A few cells are refined, and most of the others may be coarsened. */
static int8_t *random_marks(const dge_mesh *mesh, uint64_t *seed) {
    int8_t *const marks = equal_marks(mesh, 0);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        marks[cell] = (int8_t)(dgi_random(seed) < 0.1 ? 0 : dgi_random(seed) < 0.5 ? -1 : -2);
    for (int i = 0; i < 3; i++)
        marks[(int64_t)(dgi_random(seed) * (double)mesh->cell_count)] =
            (int8_t)(1 + i / dgi_level_bits(mesh));
    return marks;
}

static dgi_overlay overlay_of(const dge_mesh *first, const dge_mesh *second, dgi_pool *pool) {
    dgi_overlay overlay;
    OK(dgi_mesh_overlay(first, second, pool, &overlay));
    return overlay;
}

static void check_faces(const dge_mesh *mesh) {
    for (const dgi_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++) {
        assert_true(face->whole[0]);
        if (face->cells[1] < 0)
            continue;
        if (dgi_is_simplex(mesh->shapes[0]))
            assert_true(face->whole[1]);
        else
            assert_int_equal(mesh->places[face->cells[0]].depth -
                                 mesh->places[face->cells[1]].depth,
                             face->whole[1] ? 0 : mesh->dimension);
    }
}

static void check_marks_obeyed(const dge_mesh *mesh, const int8_t *marks, const dge_mesh *next) {
    SCRATCH(scratch, context);
    const dgi_overlay overlay = overlay_of(mesh, next, &scratch);
    for (const dgi_overlap *at = overlay.at; at < overlay.at + overlay.count; at++)
        assert_true(next->places[at->cells[1]].depth >=
                    dgi_place_of(mesh, at->cells[0]).depth +
                        marks[at->cells[0]] * dgi_level_bits(mesh));
}

static void check_same_mesh(const dge_mesh *a, const dge_mesh *b) {
    assert_int_equal(a->cell_count, b->cell_count);
    assert_int_equal(a->node_count, b->node_count);
    assert_int_equal(a->face_count, b->face_count);
    assert_memory_equal(a->nodes, b->nodes, (size_t)a->node_count * sizeof *a->nodes);
    assert_memory_equal(a->cell_nodes.items, b->cell_nodes.items,
                        (size_t)a->cell_nodes.offsets[a->cell_count] * sizeof(int64_t));
    for (int kind = 0; kind < 2; kind++) {
        assert_int_equal(a->group_counts[kind], b->group_counts[kind]);
        for (int64_t g = 0; g < a->group_counts[kind]; g++) {
            const dgi_group *const x = a->groups[kind] + g, *const y = b->groups[kind] + g;
            assert_string_equal(x->name, y->name);
            assert_int_equal(x->count, y->count);
            assert_memory_equal(x->members, y->members, (size_t)x->count * sizeof(int64_t));
        }
    }
}

static void random_marks_keep_volume_surface_and_groups(void **state) {
    uint64_t seed = 1;
    for (int kind = 0; kind < 4; kind++) {
        dge_mesh *const root = rough_mesh(kind), *mesh = root;
        for (int step = 0; step < 8; step++) {
            const int8_t *const marks = random_marks(mesh, &seed);
            dge_mesh *const next = adapted(mesh, marks);
            check_marks_obeyed(mesh, marks, next);
            mesh = next;
            check_faces(mesh);
            assert_near(mesh_volume(mesh), 1, 1e-11);
            /* A face that found no neighbour would add to the boundary. */
            assert_near(exposed_measure(mesh, NULL), exposed_measure(root, NULL), 1e-11);
            assert_near(group_measure(mesh, DGE_GROUP_BOUNDARY, "xmax"), 1.25, 1e-12);
            assert_near(group_measure(mesh, DGE_GROUP_BOUNDARY, "ymin"), 1, 1e-12);
            assert_near(group_measure(mesh, DGE_GROUP_REGION, "some"),
                        group_measure(root, DGE_GROUP_REGION, "some"), 1e-12);
        }
        check_closed_cells(mesh, 1e-10);
        check_same_mesh(adapted(mesh, equal_marks(mesh, INT8_MIN)), root);
        for (int64_t before = 0; before != mesh->cell_count;) {
            before = mesh->cell_count;
            mesh = adapted(mesh, equal_marks(mesh, -1));
        }
        check_same_mesh(mesh, root);
    }
}

static void a_level_halves_a_simplex_and_the_edges_of_other_cells(void **state) {
    for (int dimension = 2; dimension <= 3; dimension++) {
        dge_mesh *const tensor = unit_box(dimension, 3, DGE_BOX_TENSOR);
        int8_t *const marks = equal_marks(tensor, 0);
        marks[0] = 1;
        assert_int_equal(adapted(tensor, marks)->cell_count, dimension == 2 ? 9 + 3 : 27 + 7);
        marks[0] = 2; /* its neighbours across faces and edges follow by one level */
        assert_int_equal(adapted(tensor, marks)->cell_count,
                         dimension == 2 ? 9 + 15 + 2 * 3 : 27 + 63 + 6 * 7);
        dge_mesh *const simplex = unit_box(dimension, 2, DGE_BOX_SIMPLEX);
        const dge_mesh *const fine = adapted(simplex, equal_marks(simplex, dimension));
        assert_int_equal(fine->cell_count, simplex->cell_count << dimension);
        assert_int_equal(fine->node_count, dimension == 2 ? 25 : 125);
    }
}

/* The least volume over diameter to the dimension. */
static double worst_shape(const dge_mesh *mesh) {
    double worst = INFINITY;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        dgi_map map;
        dgi_matrix3 jacobian, inverse;
        dgi_map_load(mesh, cell, &map);
        dgi_map_evaluate(&map, (double[3]){0}, NULL, &jacobian);
        worst = fmin(worst, dgi_invert3(&jacobian, &inverse) /
                                pow(dgi_cell_diameter(mesh, cell), mesh->dimension));
    }
    return worst;
}

static dge_mesh *refined_at(dge_mesh *mesh, const double *point) {
    int64_t cell = -1;
    OK(dge_mesh_locate(mesh, 1, point, &cell));
    int8_t *const marks = equal_marks(mesh, 0);
    marks[cell] = 1;
    return adapted(mesh, marks);
}

/* Each simplex has finitely many shapes of descendants, and all occur within a
 * few levels. */
static void bisection_makes_no_new_shapes_and_stays_local(void **state) {
    for (int kind = 2; kind < 4; kind++) {
        dge_mesh *const root = rough_mesh(kind), *mesh = root;
        double bound = worst_shape(root);
        for (int levels = 1; levels <= 8; levels++)
            bound = fmin(bound, worst_shape(adapted(root, equal_marks(root, levels))));
        assert_between(bound / worst_shape(root), 0.1, 1);
        for (int step = 0; step < 45; step++)
            mesh = refined_at(mesh, (double[]){0.1234, 0.4321, 0.5678});
        check_faces(mesh);
        assert_between(worst_shape(mesh), bound * (1 - 1e-5), 1);
        assert_below((double)mesh->cell_count, kind == 2 ? 45 * 20 : 45 * 400);
    }
}

static void check_overlay(const dge_mesh *first, const dge_mesh *second) {
    SCRATCH(scratch, context);
    const dgi_overlay overlay = overlay_of(first, second, &scratch);
    double *const shares[2] = {temporary_array(first->cell_count, sizeof(double)),
                               temporary_array(second->cell_count, sizeof(double))};
    for (const dgi_overlap *at = overlay.at; at < overlay.at + overlay.count; at++) {
        const dgi_embedding embedding = dgi_overlap_embedding(first, second, at);
        dgi_matrix3 inverse;
        const double share = dgi_invert3(&embedding.matrix, &inverse);
        assert_int_equal(at->same, share == 1);
        double xi[2][3], x[2][3];
        COPY(xi[at->inner], ((double[]){0.1, 0.2, first->dimension == 3 ? 0.4 : 0}), 3);
        dgi_embed(&embedding, xi[at->inner], xi[1 - at->inner]);
        for (int k = 0; k < 2; k++) {
            dgi_map map;
            dgi_map_load(k == 0 ? first : second, at->cells[k], &map);
            dgi_map_evaluate(&map, xi[k], x[k], NULL);
            shares[k][at->cells[k]] += k == at->inner ? 1 : share;
        }
        assert_below(dgi_distance3(x[0], x[1]), 1e-11);
    }
    for (int k = 0; k < 2; k++)
        for (int64_t cell = 0; cell < (k == 0 ? first : second)->cell_count; cell++)
            assert_near(shares[k][cell], 1, 1e-13);
}

static void any_two_meshes_of_a_family_overlay(void **state) {
    enum { MEMBERS = 6 };
    uint64_t seed = 2;
    for (int kind = 0; kind < 4; kind++) {
        dge_mesh *family[MEMBERS] = {rough_mesh(kind)};
        for (int i = 1; i < MEMBERS; i++)
            family[i] = adapted(family[i / 2], random_marks(family[i / 2], &seed));
        for (int i = 0; i < MEMBERS; i++)
            for (int j = 0; j < MEMBERS; j++)
                check_overlay(family[i], family[j]);
        SCRATCH(scratch, context);
        dgi_overlay overlay;
        REFUSED(dgi_mesh_overlay(family[1], rough_mesh(kind), &scratch, &overlay), DGE_ERROR_INPUT,
                "not adapted from the same");
    }
}

static void bend(const double xi[3], double x[3]) {
    x[0] = xi[0] + 0.2 * xi[1] * (1 - xi[1]);
    x[1] = xi[1] + 0.1 * xi[0] * (xi[0] + xi[2]);
    x[2] = xi[2] - 0.1 * xi[0] * xi[1];
}

static void curved_cells_keep_their_geometry(void **state) {
    uint64_t seed = 3;
    enum { ROOTS = 5 };
    dge_mesh *roots[ROOTS] = {scrambled_box(2, 3, CURVED, 1), scrambled_box(3, 2, CURVED, 1)};
    OK(make_single_cell(DGE_SHAPE_TRIANGLE, 6, bend, roots + 2));
    OK(make_single_cell(DGE_SHAPE_TETRAHEDRON, 10, bend, roots + 3));
    OK(make_single_cell(DGE_SHAPE_HEXAHEDRON, 20, bend, roots + 4));
    for (int i = 0; i < ROOTS; i++) {
        dge_mesh *mesh = i < 2 ? roots[i] : keep(roots[i]);
        for (int step = 0; step < 3; step++)
            mesh = adapted(mesh, random_marks(mesh, &seed));
        assert_true(mesh->cell_count > roots[i]->cell_count);
        check_faces(mesh);
        check_overlay(roots[i], mesh);
        check_closed_cells(mesh, 1e-10);
        assert_near(mesh_volume(mesh), mesh_volume(roots[i]), 1e-12);
        check_same_mesh(adapted(mesh, equal_marks(mesh, INT8_MIN)), roots[i]);
    }
}

static void groups_added_later_survive_coarsening(void **state) {
    uint64_t seed = 4;
    for (int kind = 0; kind < 4; kind++) {
        dge_mesh *const root = unit_box(2 + kind % 2, 2, (dge_box_cells)(kind / 2));
        dge_mesh *mesh = adapted(root, equal_marks(root, 2));
        mesh = adapted(mesh, random_marks(mesh, &seed));
        double measures[2];
        for (int k = 0; k < 2; k++) {
            int64_t members[6];
            for (int i = 0; i < LENGTH(members); i++)
                members[i] = (int64_t)(dgi_random(&seed) *
                                       (double)(k == 0 ? mesh->cell_count : mesh->face_count));
            OK(dge_mesh_add_group(mesh, (dge_group_kind)k, "late", 0, LENGTH(members), members));
            measures[k] = group_measure(mesh, (dge_group_kind)k, "late");
        }
        for (int step = 0; step < 6; step++) {
            mesh = adapted(mesh, step % 3 == 2 ? equal_marks(mesh, -9) : random_marks(mesh, &seed));
            for (int k = 0; k < 2; k++)
                assert_near(group_measure(mesh, (dge_group_kind)k, "late"), measures[k], 1e-13);
        }
    }
}

static void memory_does_not_grow_with_the_number_of_adaptations(void **state) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){4, 4},
                           DGE_BOX_SIMPLEX, &mesh));
    int64_t bytes = 0;
    for (int step = 0; step < 40; step++) {
        dge_mesh *next = NULL;
        int8_t marks[4 * 32];
        memset(marks, step % 2 == 0 ? 2 : -2, sizeof marks);
        OK(dge_mesh_adapt(mesh, marks, &next));
        dge_mesh_destroy(mesh);
        mesh = next;
        if (step == 1)
            bytes = context->bytes;
    }
    assert_int_equal(context->bytes, bytes);
    dge_mesh_destroy(mesh);
}

static void what_cannot_be_adapted_is_refused(void **state) {
    dge_mesh *mesh = NULL, *result = NULL;
    OK(make_single_cell(DGE_SHAPE_PRISM, 6, bend, &mesh));
    REFUSED(dge_mesh_adapt(keep(mesh), (int8_t[]){1}, &result), DGE_ERROR_UNSUPPORTED, "prism");
    OK(dge_mesh_create(context, 2, 5, (double[]){0, 0, 1, 0, 1, 1, 0, 1, 2, 0}, 2,
                       (dge_shape[]){DGE_SHAPE_QUADRILATERAL, DGE_SHAPE_TRIANGLE},
                       (int64_t[]){0, 4, 7}, (int64_t[]){0, 1, 2, 3, 1, 4, 2}, &mesh));
    REFUSED(dge_mesh_adapt(keep(mesh), (int8_t[]){1, 0}, &result), DGE_ERROR_UNSUPPORTED, "both");
    mesh = unit_box(3, 1, DGE_BOX_TENSOR);
    REFUSED(dge_mesh_adapt(mesh, NULL, &result), DGE_ERROR_INPUT, "NULL");
    REFUSED(dge_mesh_adapt(mesh, (int8_t[]){127}, &result), DGE_ERROR_MEMORY, "would make");
    for (int level = 0; level < 21; level++) {
        int8_t *const marks = equal_marks(mesh, 0);
        marks[0] = 1;
        mesh = adapted(mesh, marks);
    }
    REFUSED(dge_mesh_adapt(mesh, equal_marks(mesh, 1), &result), DGE_ERROR_INPUT, "at most 21");
    assert_null(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(random_marks_keep_volume_surface_and_groups),
        TEST(a_level_halves_a_simplex_and_the_edges_of_other_cells),
        TEST(bisection_makes_no_new_shapes_and_stays_local),
        TEST(any_two_meshes_of_a_family_overlay),
        TEST(curved_cells_keep_their_geometry),
        TEST(groups_added_later_survive_coarsening),
        TEST(memory_does_not_grow_with_the_number_of_adaptations),
        TEST(what_cannot_be_adapted_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
