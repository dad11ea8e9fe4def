/* Gradients against differences of the misfit, for each combination of features. */
#include "base/context.h"
#include "support/inversion.h"
#include "support/meshes.h"
#include "support/polytopes.h"

enum {
    LAME = DGE_PROPERTY_RHO + DGE_PROPERTY_LAMBDA + DGE_PROPERTY_MU,
    YOUNG = DGE_PROPERTY_RHO + DGE_PROPERTY_YOUNG + DGE_PROPERTY_POISSON
};

static dge_mesh *bent_box(int dimension, int64_t divisions, dge_box_cells cells) {
    dge_mesh *bent = NULL;
    OK(dge_mesh_transform(unit_box(dimension, divisions, cells), bend_box, &dimension, &bent));
    return keep(bent);
}

static dge_space *broken_space(dge_mesh *mesh, int degree) {
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, degree);
    OK(dge_space_set_continuity(space, DGE_CONTINUITY_CELL));
    return space;
}

static inversion combination(dge_mesh *mesh, dge_space *space, int k) {
    return (inversion){mesh,
                       space,
                       (sides)(k % 3),
                       (parametrisation)(k / 3 % 3),
                       k / 9 % 2 == 0 ? DGE_SCHEME_LEAPFROG : DGE_SCHEME_LEAPFROG4,
                       .lossy = k / 18 == 1};
}

/* Of the sides, the parameters, the scheme and the Q: all 36 for a stride of 1. */
static void check_combinations(dge_mesh *mesh, dge_space *space, int first, int stride) {
    for (int k = first; k < 36; k += stride) {
        inversion problem = combination(mesh, space, k);
        problem.steps = dge_mesh_dimension(mesh) == 3 ? 24 : 0;
        check_derivatives(&problem);
    }
}

static void spectral_gradients_are_exact(void **state) {
    dge_mesh *const mesh = bent_box(2, 4, DGE_BOX_TENSOR);
    check_combinations(mesh, make_space(mesh, DGE_FAMILY_SPECTRAL, 3), 0, 1);
    check_combinations(mesh, broken_space(mesh, 2), 1, 5);
}

static void modal_gradients_are_exact(void **state) {
    dge_mesh *mesh = unit_box(2, 3, DGE_BOX_SIMPLEX);
    check_combinations(mesh, make_space(mesh, DGE_FAMILY_MODAL, 2), 0, 1);
    mesh = agglomerate(unit_voronoi(2, 24, 1, 2), 9);
    check_combinations(mesh, make_space(mesh, DGE_FAMILY_MODAL, 3), 1, 15);
}

static void solid_gradients_are_exact(void **state) {
    dge_mesh *mesh = bent_box(3, 3, DGE_BOX_TENSOR);
    check_combinations(mesh, make_space(mesh, DGE_FAMILY_SPECTRAL, 2), 0, 7);
    mesh = bent_box(3, 2, DGE_BOX_TENSOR);
    check_combinations(mesh, broken_space(mesh, 2), 4, 22);
    check_combinations(mesh, make_space(mesh, DGE_FAMILY_MODAL, 1), 4, 31);
    mesh = unit_box(3, 2, DGE_BOX_TENSOR);
    check_combinations(mesh, make_space(mesh, DGE_FAMILY_MODAL, 2), 1, 25);
}

static void hanging_faces_and_uneven_degrees_are_exact(void **state) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_adapt(unit_box(2, 3, DGE_BOX_TENSOR), (int8_t[9]){[1] = 1, [8] = 1}, &mesh));
    keep(mesh);
    for (dge_family family = DGE_FAMILY_SPECTRAL; family <= DGE_FAMILY_MODAL; family++) {
        dge_space *const space = make_space(mesh, family, 2);
        OK(dge_space_set_cell_degrees(space, (int[]){2, 3, 2, 2, 1, 3, 2, 2, 4, 2, 2, 3, 2, 2, 2}));
        check_combinations(mesh, space, 4, 11);
    }
}

static void name_sides(dge_mesh *square) {
    static const char *const names[] = {"xmin", "xmax", "ymin", "ymax"};
    int64_t *const faces = temporary_array(dge_mesh_face_count(square), sizeof *faces);
    for (int side = 0; side < 4; side++) {
        int64_t count = 0;
        for (int64_t face = 0; face < dge_mesh_face_count(square); face++) {
            double centre[3];
            OK(dge_mesh_get_face(square, face, NULL, centre, NULL));
            if (fabs(centre[side / 2] - side % 2) < 1e-9)
                faces[count++] = face;
        }
        OK(dge_mesh_add_group(square, DGE_GROUP_BOUNDARY, names[side], 0, count, faces));
    }
}

static void glued_faces_are_exact(void **state) {
    dge_mesh *const mesh = glued_square();
    name_sides(mesh);
    for (dge_family family = DGE_FAMILY_SPECTRAL; family <= DGE_FAMILY_MODAL; family++)
        check_combinations(mesh, make_space(mesh, family, 2), 3, 14);
}

static dge_status tilt_layers(void *dimension, int64_t count, const double *points,
                              const double *normals, double time, double *values) {
    const int d = *(const int *)dimension;
    memcpy(values, points, (size_t)(count * d) * sizeof *values);
    for (double *x = values; x < values + count * d; x += d)
        x[d - 1] += x[d - 1] * (1 - x[d - 1]) * (0.4 * x[0] - 0.2 * x[d - 2]);
    return DGE_OK;
}

/* Each length of a line has its own code, and so have cells that stand upright. */
static void higher_degrees_and_upright_cells_are_exact(void **state) {
    for (int degree = 3; degree <= 6; degree++) {
        int dimension = degree == 3 ? 3 : 2;
        dge_mesh *mesh = NULL;
        OK(dge_mesh_transform(unit_box(dimension, 2, DGE_BOX_TENSOR), tilt_layers, &dimension,
                              &mesh));
        check_combinations(mesh, make_space(keep(mesh), DGE_FAMILY_SPECTRAL, degree), 4, 36);
    }
}

static void continuous_triangles_are_exact(void **state) {
    dge_mesh *const mesh = unit_box(2, 3, DGE_BOX_SIMPLEX);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    check_combinations(mesh, space, 7, 26);
}

/* A zeta alone makes leapfrog4 scale its state. */
static void zeta_a_late_start_and_other_moduli_are_exact(void **state) {
    dge_mesh *const mesh = bent_box(2, 3, DGE_BOX_TENSOR);
    dge_space *const spaces[] = {make_space(mesh, DGE_FAMILY_SPECTRAL, 3),
                                 make_space(mesh, DGE_FAMILY_MODAL, 2)};
    const int chosen[] = {1, 8, 12, 17, 22, 33};
    for (int k = 0; k < 12; k++) {
        inversion problem = combination(mesh, spaces[k / 6], chosen[k % 6]);
        problem.zeta = 1.5;
        problem.start_time = 0.033;
        problem.properties = (k + k / 6) % 2 == 0 ? LAME : YOUNG;
        check_derivatives(&problem);
    }
}

static void take_polytopic_penalty(dge_form *form) {
    OK(dge_form_set_penalty(form, DGE_PENALTY_POLYTOPIC, 20));
}

static void take_uneven_flux(dge_form *form) {
    OK(dge_form_set_penalty(form, DGE_PENALTY_STABILITY, 20));
    OK(dge_form_set_flux_weight(form, 0.3));
}

static void other_penalties_are_exact(void **state) {
    dge_mesh *const mesh = unit_box(2, 3, DGE_BOX_TENSOR);
    for (int k = 0; k < 2; k++) {
        inversion problem = combination(mesh, make_space(mesh, DGE_FAMILY_MODAL, 2), 22 + 11 * k);
        problem.adjust = k == 0 ? take_polytopic_penalty : take_uneven_flux;
        check_derivatives(&problem);
    }
}

static void less_memory_gives_the_same_bits(void **state) {
    dge_mesh *const mesh = unit_box(2, 4, DGE_BOX_TENSOR);
    for (int k = 0; k < 2; k++) {
        dge_space *const space =
            make_space(mesh, k == 0 ? DGE_FAMILY_SPECTRAL : DGE_FAMILY_MODAL, 3);
        inversion all = combination(mesh, space, k == 0 ? 4 : 32);
        all.steps = k == 0 ? 1000 : 300;
        inversion less = all;
        differentiate(&all);
        assert_true(all.repeated_steps == 0 && all.used == all.unlimited);
        const double shares[] = {0.9, 0.1, k == 0 ? 0.02 : 0.06};
        for (int i = 0; i < 3; i++) {
            less.memory = shares[i] * all.unlimited;
            differentiate(&less);
            assert_memory_equal(less.derivatives, all.derivatives,
                                (size_t)all.count * sizeof(double));
            assert_below(less.used, less.memory);
            assert_true(less.repeated_steps > 0);
            if (k == 0 && i < 2)
                assert_below((double)less.repeated_steps, all.steps);
        }
    }
}

static void threads_and_instruction_sets_agree(void **state) {
    dge_mesh *const mesh = unit_box(2, 26, DGE_BOX_TENSOR);
    inversion first = combination(mesh, make_space(mesh, DGE_FAMILY_SPECTRAL, 4), 23);
    first.steps = 20;
    inversion other = first;
    OK(dge_context_set_thread_count(context, 1));
    differentiate(&first);
    OK(dge_context_set_thread_count(context, 3));
    differentiate(&other);
    assert_memory_equal(other.derivatives, first.derivatives, (size_t)first.count * sizeof(double));

    dge_mesh *const small = unit_box(3, 2, DGE_BOX_TENSOR);
    first = other = combination(small, broken_space(small, 2), 32);
    first.steps = other.steps = 20;
    differentiate(&first);
    while (context->isa > 0) {
        context->isa--;
        differentiate(&other);
        assert_below(misfit(first.count, other.derivatives, first.derivatives), 1e-10);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(spectral_gradients_are_exact),
        TEST(modal_gradients_are_exact),
        TEST(solid_gradients_are_exact),
        TEST(hanging_faces_and_uneven_degrees_are_exact),
        TEST(glued_faces_are_exact),
        TEST(higher_degrees_and_upright_cells_are_exact),
        TEST(continuous_triangles_are_exact),
        TEST(zeta_a_late_start_and_other_moduli_are_exact),
        TEST(other_penalties_are_exact),
        TEST(less_memory_gives_the_same_bits),
        TEST(threads_and_instruction_sets_agree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
