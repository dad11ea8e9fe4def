#include "support/meshes.h"
#include "support/setup.h"

static dge_form *alt_form(dge_space *space, dge_model *model, double delta) {
    dge_form *const form = make_form(space, model);
    OK(dge_form_set_flux(form, DGE_FLUX_ALT));
    OK(dge_form_set_flux_weight(form, delta));
    return form;
}

static dge_model *struck_model(dge_mesh *mesh) {
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_add_force(model, (double[]){0.5, 0.41, 0.3}, (double[]){0.6, 0.8, 0},
                           make_ricker(1, 1.2)));
    return model;
}

enum { ROWS = 40, POINTS = 4 };

static const double *shake(dge_space *space, dge_form *form) {
    dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_LEAPFROG, 0.002);
    const double points[2 * POINTS] = {0.1, 0.1, 0.5, 0.8, 0.9, 0.4, 0.2, 0.6};
    const dge_recorder *const recorder = make_recorder(
        integrator, make_probe(space, POINTS, points), DGE_QUANTITY_DISPLACEMENT, 0.05);
    OK(dge_integrator_advance(integrator, 0.05 * ROWS));
    return dge_recorder_values(recorder);
}

static void where_it_holds_every_cell_alt_matches_spectral_elements(void **state) {
    dge_mesh *mesh = unit_box(2, 8, DGE_BOX_TENSOR);
    dge_space *space = make_space(mesh, DGE_FAMILY_SPECTRAL, 5);
    const double *const wanted = shake(space, make_form(space, struck_model(mesh)));
    for (int k = 0; k < 4; k++) {
        mesh = unit_box(2, 6, k < 2 ? DGE_BOX_TENSOR : DGE_BOX_SIMPLEX);
        space = make_space(mesh, DGE_FAMILY_MODAL, 3);
        const double *const got = shake(space, alt_form(space, struck_model(mesh), k % 2));
        assert_below(misfit(2L * ROWS * POINTS, got, wanted), 0.02);
    }
    assert_string_equal(warnings, "");
}

static dge_status start(dge_mesh *mesh, dge_model *model, double delta) {
    dge_form *const form = alt_form(make_space(mesh, DGE_FAMILY_MODAL, 1), model, delta);
    return dge_integrator_start(make_integrator(form, DGE_SCHEME_LEAPFROG, 0));
}

static void a_loose_cell_refuses_a_point_source(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *mesh = scrambled_box(d, 4, ALIGNED, 1);
        REFUSED(start(mesh, struck_model(mesh), 1), DGE_ERROR_UNSUPPORTED, "point source");
        mesh = unit_box(d, 2, DGE_BOX_TENSOR);
        dge_model *const model = struck_model(mesh);
        OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_ALL, NULL));
        OK(start(mesh, model, 0));
        REFUSED(start(mesh, model, 1), DGE_ERROR_UNSUPPORTED, "cell 0 spurious");
    }
    assert_string_equal(other_warnings(), "");
}

static void a_loose_cell_warns_of_a_body_force(void **state) {
    dge_mesh *const mesh = scrambled_box(2, 4, ALIGNED, 1);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    dge_forcing *weight = NULL;
    OK(dge_forcing_create_constant(context, 2, (double[]){0, -1}, NULL, &weight));
    OK(dge_model_add_body_force(model, NULL, keep(weight)));
    OK(start(mesh, model, 1));
    assert_non_null(strstr(warnings, "must be smooth"));
}

static void alt_takes_no_mean_and_no_hanging_face(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR), *adapted = NULL;
    dge_form *const form =
        alt_form(make_space(mesh, DGE_FAMILY_MODAL, 1), uniform_model(mesh, 1, 2, 1, 0), 0);
    REFUSED(dge_form_set_flux_weight(form, 0.5), DGE_ERROR_UNSUPPORTED, "0 or 1");
    OK(dge_mesh_adapt(mesh, (int8_t[]){1, 0, 0, 0}, &adapted));
    dge_space *const space = make_space(keep(adapted), DGE_FAMILY_MODAL, 1);
    dge_model *const model = uniform_model(adapted, 1, 2, 1, 0);
    REFUSED(dge_form_set_flux(make_form(space, model), DGE_FLUX_ALT), DGE_ERROR_UNSUPPORTED,
            "hanging");
    dge_form *moved = NULL;
    REFUSED(dge_form_transfer(form, space, model, &moved), DGE_ERROR_UNSUPPORTED, "hanging");
}

static void ldg_with_next_to_no_penalty_refuses_a_point_source(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_form *const form = make_form(make_space(mesh, DGE_FAMILY_MODAL, 2), struck_model(mesh));
    OK(dge_form_set_flux(form, DGE_FLUX_LDG));
    for (dge_penalty rule = DGE_PENALTY_AUTO; rule <= DGE_PENALTY_SPACE_TIME; rule++) {
        double step = 0;
        OK(dge_form_set_penalty(form, rule, 1));
        OK(dge_form_find_stable_step(form, &step));
        OK(dge_form_set_penalty(form, rule, 1e-3));
        REFUSED(dge_form_find_stable_step(form, &step), DGE_ERROR_INPUT, "point source");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(where_it_holds_every_cell_alt_matches_spectral_elements),
        TEST(a_loose_cell_refuses_a_point_source),
        TEST(a_loose_cell_warns_of_a_body_force),
        TEST(alt_takes_no_mean_and_no_hanging_face),
        TEST(ldg_with_next_to_no_penalty_refuses_a_point_source),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
