#include "support/estimates.h"
#include "support/meshes.h"
#include "support/wave.h"

static double norm_of(const dge_field *field) {
    double norm;
    OK(dge_field_measure_error(field, NULL, NULL, 0, &norm));
    return norm;
}

static dge_field *transfer(const dge_field *field, dge_space *space) {
    dge_field *const target = make_field(space, DGE_QUANTITY_VELOCITY);
    OK(dge_field_transfer(field, target));
    return target;
}

/* A space that holds both fields loses nothing, and there Pythagoras tells a projection. */
static void check_projection(dge_mesh *root, dge_family family, int levels) {
    dge_mesh *const first = adapt_randomly(root, 0, levels, 1);
    dge_space *const from = make_space(first, family, 2);
    dge_space *const to = make_space(adapt_randomly(root, -1, 1, 2), family, 2);
    dge_space *const common = make_space(adapt_randomly(first, 1, 1, 3), family, 2);
    OK(dge_space_set_continuity(common, DGE_CONTINUITY_CELL));
    dge_field *const field = random_field(from, DGE_QUANTITY_VELOCITY, 4);
    dge_field *const kept = transfer(field, to), *const lost = transfer(field, common);
    assert_below(misfit(dge_field_size(field), dge_field_coefficients(transfer(lost, from)),
                        dge_field_coefficients(field)),
                 1e-10);
    const double *const part = dge_field_coefficients(transfer(kept, common));
    for (int64_t i = 0; i < dge_field_size(lost); i++)
        dge_field_coefficients(lost)[i] -= part[i];
    assert_between(norm_of(lost) / norm_of(field), 0.01, 1);
    assert_near(hypot(norm_of(kept), norm_of(lost)) / norm_of(field), 1, 1e-10);
}

static void is_the_l2_projection(void **state) {
    for (int d = 2; d <= 3; d++)
        for (dge_family family = DGE_FAMILY_SPECTRAL; family <= DGE_FAMILY_MODAL; family++) {
            check_projection(unit_box(d, d == 2 ? 4 : 2, DGE_BOX_SIMPLEX), family, 2);
            check_projection(unit_box(d, d == 2 ? 4 : 2, DGE_BOX_TENSOR), family, 1);
        }
    check_projection(scrambled_box(2, 3, MULTILINEAR, 1), DGE_FAMILY_SPECTRAL, 1);
    check_projection(scrambled_box(2, 3, CURVED, 1), DGE_FAMILY_SPECTRAL, 1);
}

static void keeps_a_polynomial_between_families(void **state) {
    wave *const exact = make_wave((wave){.dimension = 2, .power = 2, .still = true});
    dge_mesh *const root = unit_box(2, 3, DGE_BOX_TENSOR);
    dge_field *const field = make_field(
        make_space(adapt_randomly(root, 0, 2, 1), DGE_FAMILY_MODAL, 2), DGE_QUANTITY_VELOCITY);
    OK(dge_field_project(field, wave_displacement, exact, 0));
    double error;
    OK(dge_field_measure_error(
        transfer(field, make_space(adapt_randomly(root, 0, 2, 2), DGE_FAMILY_SPECTRAL, 3)),
        wave_displacement, exact, 0, &error));
    assert_below(error, 1e-12);
    dge_space *const stranger = make_space(unit_box(2, 3, DGE_BOX_TENSOR), DGE_FAMILY_MODAL, 2);
    REFUSED(dge_field_transfer(field, make_field(stranger, DGE_QUANTITY_VELOCITY)), DGE_ERROR_INPUT,
            "same mesh");
}

/* Any mesh holds this solution, if the conditions, the force and the material have come along. */
static void carries_a_model_to_an_adapted_mesh(void **state) {
    wave *const exact = make_wave((wave){.dimension = 2, .power = 2, .still = true});
    dge_mesh *const root = unit_box(2, 3, DGE_BOX_SIMPLEX);
    dge_model *const first = wave_model(exact, root);
    dge_space *const coarse = make_space(root, DGE_FAMILY_MODAL, 2);
    dge_form *const pattern = make_form(coarse, first);
    OK(dge_form_set_flux(pattern, DGE_FLUX_FDG));
    dge_mesh *const mesh = adapt_randomly(root, 0, 3, 1);
    dge_model *model = NULL;
    dge_space *space = NULL;
    dge_form *form = NULL;
    dge_matrix *matrix = NULL;
    OK(dge_model_transfer(first, mesh, &model));
    OK(dge_space_transfer(coarse, mesh, &space));
    OK(dge_form_transfer(pattern, keep(space), keep(model), &form));
    REFUSED(dge_form_export(keep(form), DGE_TERM_ELASTIC, &matrix), DGE_ERROR_UNSUPPORTED, "FDG");
    double error;
    OK(dge_field_measure_error(solve_static(form, space), wave_displacement, exact, 0, &error));
    assert_below(error, 1e-9);
}

static void merges_no_different_materials(void **state) {
    dge_mesh *const root = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_mesh *const fine = adapt_randomly(root, 1, 1, 1);
    dge_model *there = NULL, *back = NULL;
    OK(dge_model_transfer(random_model(root, false, 10, 0, 1), fine, &there));
    OK(dge_model_transfer(keep(there), root, &back));
    keep(back);
    REFUSED(dge_model_transfer(random_model(fine, true, 10, 0, 1), root, &back), DGE_ERROR_INPUT,
            "different materials");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(is_the_l2_projection),
        TEST(keeps_a_polynomial_between_families),
        TEST(carries_a_model_to_an_adapted_mesh),
        TEST(merges_no_different_materials),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
