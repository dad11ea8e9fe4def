/* Inputs that would give a wrong seismogram without a word. */
#include "support/meshes.h"
#include "support/setup.h"

/* The larger mesh is beyond the size at which the check factorises. */
static void too_small_a_penalty_is_refused_at_any_size(void **state) {
    const dge_flux fluxes[] = {DGE_FLUX_SIP, DGE_FLUX_IIP};
    for (int cells = 4; cells <= 11; cells += 7) {
        dge_mesh *const mesh = unit_box(3, cells, DGE_BOX_TENSOR);
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 1);
        OK(dge_space_set_continuity(space, DGE_CONTINUITY_CELL));
        dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
        for (int k = 0; k < 2; k++) {
            dge_form *const form = make_form(space, model);
            OK(dge_form_set_flux(form, fluxes[k]));
            OK(dge_form_set_penalty(form, DGE_PENALTY_AUTO, 0.01));
            double step = 0;
            REFUSED(dge_form_find_stable_step(form, &step), DGE_ERROR_INPUT, "is too small");
        }
    }
}

static const char *warning_for_moment(double height, const double *tensor) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    dge_material *stiff = NULL;
    OK(dge_material_create_lame(context, 1, 8, 4, &stiff));
    keep(stiff);
    for (int64_t cell = 0; cell < 4; cell++) {
        double centre[2];
        OK(dge_mesh_get_cell(mesh, cell, NULL, centre, NULL));
        if (centre[1] < 0.5)
            OK(dge_model_set_cell_material(model, cell, stiff));
    }
    OK(dge_model_add_moment(model, (double[]){0.5, height}, tensor, NULL));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    warnings[0] = '\0';
    OK(dge_form_evaluate_load(make_form(space, model), 0,
                              temporary_array(count_unknowns(space), sizeof(double))));
    return strstr(warnings, "(0.5, 0.5) lies on an interface");
}

static void a_moment_tensor_on_an_interface_gets_a_warning(void **state) {
    assert_non_null(warning_for_moment(0.5, (double[]){0, 0, 1}));
    assert_non_null(warning_for_moment(0.5, (double[]){0, 1, 0}));
    assert_null(warning_for_moment(0.5, (double[]){1, 0, 0})); /* the strain xx is continuous */
    assert_null(warning_for_moment(0.6, (double[]){0, 0, 1}));
    assert_string_equal(warnings, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(too_small_a_penalty_is_refused_at_any_size),
        TEST(a_moment_tensor_on_an_interface_gets_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
