#include "form/form.h"
#include "kernels/leap.h"
#include "support/meshes.h"
#include "support/polytopes.h"
#include "support/setup.h"

typedef struct method {
    dge_flux flux;
    double delta;
} method;

static const method SIP = {DGE_FLUX_SIP, 0.5};

static dge_form *form_of(dge_space *space, dge_model *model, method how) {
    dge_form *const form = make_form(space, model);
    OK(dge_form_set_flux(form, how.flux));
    OK(dge_form_set_flux_weight(form, how.delta));
    return form;
}

/* On every instruction set that this processor has. Returns whether some faces are stored. */
static bool compare_with_matrix(dge_space *space, dge_model *model, method how) {
    static const char *const names[] = {"modal-baseline", "modal-avx2", "modal-avx512"};
    const int64_t size = count_unknowns(space);
    const double *const u = random_vector(size, 3);
    const double *const wanted =
        multiply(export_term(form_of(space, model, how), DGE_TERM_STIFFNESS), u);
    double *const got = temporary_array(size, sizeof *got);
    const char *name = "";
    const dgi_isa widest = context->isa;
    for (dgi_isa isa = DGI_ISA_BASELINE; isa <= widest && isa < LENGTH(names); isa++) {
        context->isa = isa;
        dge_form *const form = form_of(space, model, how);
        OK(dge_form_get_kernel(form, &name));
        assert_non_null(strstr(name, names[isa]));
        OK(dge_form_apply(form, DGE_TERM_STIFFNESS, u, got));
        assert_below(misfit(size, got, wanted), 1e-12);
    }
    return strchr(name, '+') != NULL;
}

/* The first cell has the top degree. */
static dge_space *random_degrees(dge_mesh *mesh, int top, uint64_t seed) {
    int *const degrees = temporary_array(mesh->cell_count, sizeof *degrees);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        degrees[cell] = cell == 0 ? top : 1 + (int)(top * dgi_random(&seed));
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 1);
    OK(dge_space_set_cell_degrees(space, degrees));
    return space;
}

static bool compare_on(dge_mesh *mesh, int top) {
    dge_model *const model = random_model(mesh, false, 10, 1, 7);
    OK(dge_model_set_fixed(model, NULL, 3, NULL));
    return compare_with_matrix(random_degrees(mesh, top, 5), model, SIP);
}

static void every_degree_equals_the_matrix(void **state) {
    for (int d = 2; d <= 3; d++)
        for (int degree = 1; degree <= (d == 2 ? 10 : 5); degree++) {
            dge_mesh *const mesh = unit_voronoi(d, d == 2 ? 6 : 3, degree, 1);
            assert_false(compare_with_matrix(make_space(mesh, DGE_FAMILY_MODAL, degree),
                                             random_model(mesh, true, 10, 0, 2), SIP));
        }
}

static void degree_ten_in_space_equals_the_matrix(void **state) {
    const double points[] = {0, 0, 0, 1, 0.1, 0, 0.2, 1, 0, 0.1, 0.3, 0.8, 0.4, 0.2, -1};
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 3, 5, points, 2,
                       (dge_shape[]){DGE_SHAPE_TETRAHEDRON, DGE_SHAPE_TETRAHEDRON},
                       (int64_t[]){0, 4, 8}, (int64_t[]){0, 1, 2, 3, 0, 1, 2, 4}, &mesh));
    keep(mesh);
    compare_with_matrix(random_degrees(mesh, 10, 5), random_model(mesh, false, 10, 0, 2), SIP);
}

/* With more than one task, and rough cells that have tiny faces. */
static void every_flux_and_boundary_equals_the_matrix(void **state) {
    const method methods[] = {{DGE_FLUX_SIP, 0.2}, {DGE_FLUX_NIP, 0.5}, {DGE_FLUX_IIP, 1}};
    for (int d = 2; d <= 3; d++) {
        dge_mesh *const mesh = unit_voronoi(d, 70, 4, 0);
        dge_model *const model = random_model(mesh, false, 100, 1, 8);
        OK(dge_model_set_fixed(model, "xmin", 1, NULL));
        OK(dge_model_set_fixed(model, "xmax", 2, NULL));
        OK(dge_model_set_fixed(model, "ymin", d == 2 ? 3 : 7, NULL));
        dge_space *const space = random_degrees(mesh, d == 2 ? 6 : 2, 1);
        for (int k = 0; k < LENGTH(methods); k++)
            assert_false(compare_with_matrix(space, model, methods[k]));
    }
}

static void simplices_and_curved_cells_equal_the_matrix(void **state) {
    for (int d = 2; d <= 3; d++) {
        compare_on(unit_box(d, 2, DGE_BOX_SIMPLEX), d == 2 ? 10 : 3);
        compare_on(scrambled_box(d, 2, MULTILINEAR, 1), d == 2 ? 10 : 4);
        compare_on(scrambled_box(d, 2, CURVED, 2), d == 2 ? 10 : 3);
    }
}

static void agglomerates_store_their_crowded_faces(void **state) {
    dge_mesh *const small = agglomerate(unit_voronoi(2, 24, 1, 2), 8);
    compare_on(small, 10);
    assert_false(compare_with_matrix(make_space(small, DGE_FAMILY_MODAL, 10),
                                     random_model(small, false, 10, 1, 7), SIP));
    assert_true(compare_on(agglomerate(unit_voronoi(2, 400, 1, 2), 4), 2));
    assert_true(compare_on(agglomerate(unit_voronoi(3, 60, 1, 2), 3), 2));
    compare_on(agglomerate(scrambled_box(2, 5, CURVED, 3), 4), 7);
}

/* Interfaces of either orientation, sides that fix other components, and a cell tied to itself. */
static void stored_faces_take_every_flux_and_boundary(void **state) {
    const method methods[] = {{DGE_FLUX_SIP, 0.2}, {DGE_FLUX_NIP, 0.5}, {DGE_FLUX_IIP, 1}};
    for (int d = 2; d <= 3; d++)
        for (int cells = 1; cells <= 5; cells += 4) {
            dge_mesh *tied = NULL;
            OK(dge_mesh_tie(unit_box(d, d == 2 ? 20 : 4, DGE_BOX_SIMPLEX), DGE_AXIS_Y, &tied));
            dge_mesh *const mesh = agglomerate(keep(tied), cells);
            dge_model *const model = random_model(mesh, false, 100, 1, 8);
            OK(dge_model_set_fixed(model, "xmin", 1, NULL));
            OK(dge_model_set_fixed(model, "xmax", 2, NULL));
            dge_space *const space = random_degrees(mesh, 3, 1);
            for (int k = 0; k < LENGTH(methods); k++)
                assert_true(compare_with_matrix(space, model, methods[k]));
        }
}

/* Their modes come from their surfaces. The check takes the rule of the fine cells. */
static void large_agglomerates_have_orthonormal_modes(void **state) {
    dge_mesh *tied = NULL;
    OK(dge_mesh_tie(unit_box(3, 4, DGE_BOX_SIMPLEX), DGE_AXIS_X, &tied));
    dge_mesh *const meshes[] = {
        agglomerate(unit_voronoi(3, 60, 1, 0), 5), agglomerate(scrambled_box(3, 3, CURVED, 1), 3),
        agglomerate(scrambled_box(3, 3, MULTILINEAR, 1), 3), agglomerate(keep(tied), 2)};
    SCRATCH(scratch, context);
    dgi_rule rule = {.pool = &scratch};
    for (int k = 0; k < LENGTH(meshes); k++) {
        const int degree = k == 0 ? DGI_MAX_SURFACE_DEGREE : 3, size = dgi_mode_count(3, degree);
        dge_space *const space = make_space(meshes[k], DGE_FAMILY_MODAL, degree);
        OK(dgi_space_build(space));
        for (int64_t cell = 0; cell < meshes[k]->cell_count; cell++) {
            OK(dgi_cell_rule(meshes[k], cell, dgi_form_accuracy(space, cell), &rule));
            const dgi_measure measure = dgi_measure_of(&rule, 0);
            double *const values =
                temporary_array(dgi_modes_work_size(size, rule.count), sizeof *values);
            double *const weighted = values + size * rule.count, products[DGI_MAX_MODES];
            dgi_modes_tabulate(&space->modes[cell], &measure, values);
            for (int i = 0; i < size; i++) {
                for (int64_t q = 0; q < rule.count; q++)
                    weighted[q] = rule.weights[q] * values[i * rule.count + q];
                dgi_dot_rows(rule.count, weighted, i + 1, values, products);
                for (int j = 0; j <= i; j++)
                    assert_near(products[j], i == j, 1e-12);
            }
        }
    }
}

static void a_thin_dart_among_mixed_cells_equals_the_matrix(void **state) {
    const double points[] = {0, 0, 2, 0, 2, 0.02, 1, 0.008, 0, 0.02, 3, 0, 3, 0.02};
    const dge_shape shapes[] = {DGE_SHAPE_POLYGON, DGE_SHAPE_TRIANGLE, DGE_SHAPE_QUADRILATERAL};
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 2, 7, points, 3, shapes, (int64_t[]){0, 5, 8, 12},
                       (int64_t[]){0, 1, 2, 3, 4, 4, 3, 2, 1, 5, 6, 2}, &mesh));
    assert_false(compare_on(keep(mesh), 10));
}

/* A pyramid stands on a hexahedron, and a prism is glued to a part of its side. */
static void glued_and_mixed_solids_equal_the_matrix(void **state) {
    const double points[][3] = {{0, 0, 0},     {1, 0, 0},     {1, 1, 0},     {0, 1, 0},
                                {0, 0, 1},     {1, 0, 1},     {1, 1, 1},     {0, 1, 1},
                                {0.4, 0.5, 2}, {1, 0.1, 0.1}, {1, 0.9, 0.2}, {1, 0.3, 0.8},
                                {2, 0.1, 0.1}, {2, 0.9, 0.2}, {2, 0.3, 0.8}};
    const dge_shape shapes[] = {DGE_SHAPE_HEXAHEDRON, DGE_SHAPE_PYRAMID, DGE_SHAPE_PRISM};
    const int64_t nodes[] = {0, 1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14};
    dge_mesh *apart = NULL, *mesh = NULL;
    OK(dge_mesh_create(context, 3, LENGTH(points), (const double *)points, 3, shapes,
                       (int64_t[]){0, 8, 13, 19}, nodes, &apart));
    OK(dge_mesh_glue(keep(apart), 0, &mesh));
    assert_true(mesh->has_cut_faces);
    assert_false(compare_on(keep(mesh), 4));
}

static void any_number_of_threads_gives_the_same_bits(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *const mesh = unit_box(d, d == 2 ? 24 : 5, DGE_BOX_SIMPLEX);
        dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, d == 2 ? 3 : 2);
        dge_model *const model = random_model(mesh, true, 2, 1, 4);
        const double *const serial = run_on_threads(space, model, 1);
        for (int threads = 2; threads <= 3; threads++)
            assert_memory_equal(run_on_threads(space, model, threads), serial,
                                count_unknowns(space) * sizeof(double));
    }
    dge_mesh *const merged = agglomerate(unit_voronoi(2, 3000, 1, 0), 100);
    dge_space *const space = make_space(merged, DGE_FAMILY_MODAL, 3);
    dge_model *const model = random_model(merged, true, 2, 1, 4);
    assert_true(compare_with_matrix(space, model, SIP));
    assert_memory_equal(run_on_threads(space, model, 1), run_on_threads(space, model, 3),
                        count_unknowns(space) * sizeof(double));
}

/* No cell may see a neighbour that has been updated already. */
static void the_update_follows_the_whole_product(void **state) {
    dge_mesh *const mesh = unit_voronoi(2, 300, 2, 1);
    dge_space *const space = random_degrees(mesh, 3, 2);
    dge_form *const form = make_form(space, uniform_model(mesh, 1, 2, 1, 0));
    const int64_t size = count_unknowns(space);
    double *const u = random_vector(size, 1), *const sum = random_vector(size, 2);
    double *const wanted = temporary_array(size, sizeof *wanted);
    const double *const gain = random_vector(size / 2, 3), scale = -1e-5;
    OK(dge_form_apply(form, DGE_TERM_ELASTIC, u, wanted));
    for (int64_t i = 0; i < size; i++)
        wanted[i] = u[i] + gain[i / 2] * (sum[i] + scale * wanted[i]);
    const dgi_leap leap = dgi_leap_make(context, dgi_doubles(u), dgi_doubles(gain),
                                        dgi_doubles(NULL), dgi_doubles(NULL));
    dgi_sweep sweep = {.u = u, .sum = sum, .scale = scale, .update = &leap.base};
    OK(form->elastic->sweep(form->elastic, &sweep));
    assert_true(sweep.finite);
    assert_below(misfit(size, u, wanted), 1e-14);
    u[0] = NAN;
    OK(form->elastic->sweep(form->elastic, &sweep));
    assert_false(sweep.finite);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_degree_equals_the_matrix),
        TEST(degree_ten_in_space_equals_the_matrix),
        TEST(every_flux_and_boundary_equals_the_matrix),
        TEST(simplices_and_curved_cells_equal_the_matrix),
        TEST(agglomerates_store_their_crowded_faces),
        TEST(stored_faces_take_every_flux_and_boundary),
        TEST(large_agglomerates_have_orthonormal_modes),
        TEST(a_thin_dart_among_mixed_cells_equals_the_matrix),
        TEST(glued_and_mixed_solids_equal_the_matrix),
        TEST(any_number_of_threads_gives_the_same_bits),
        TEST(the_update_follows_the_whole_product),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
