/* Promises of the headers, each against a closed form. */
#include "support/harmonic.h"
#include "support/meshes.h"

static dge_status stretch(void *user, int64_t count, const double *points, const double *normals,
                          double time, double *values) {
    for (int64_t i = 0; i < count; i++) {
        values[2 * i] = points[2 * i];
        values[2 * i + 1] = 0;
    }
    return DGE_OK;
}

/* For u = v = (x, 0) in the unit square: lambda + 2 mu, plus rho / 3. */
static void the_energy_norm_without_a_velocity_lacks_the_kinetic_term(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 1);
    dge_form *const form = make_form(space, uniform_model(mesh, 6, 2, 1, 0));
    dge_field *const u = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    dge_field *const v = make_field(space, DGE_QUANTITY_VELOCITY);
    OK(dge_field_project(u, stretch, NULL, 0));
    OK(dge_field_project(v, stretch, NULL, 0));
    for (dge_flux flux = DGE_FLUX_SIP; flux <= DGE_FLUX_LDG; flux++) {
        double norm = 0;
        OK(dge_form_set_flux(form, flux));
        OK(dge_form_measure_error(form, u, NULL, NULL, NULL, NULL, NULL, 0, &norm));
        assert_near(norm * norm, 4, 1e-12);
        OK(dge_form_measure_error(form, u, v, NULL, NULL, NULL, NULL, 0, &norm));
        assert_near(norm * norm, 6, 1e-12);
        REFUSED(dge_form_measure_error(form, u, NULL, NULL, NULL, stretch, NULL, 0, &norm),
                DGE_ERROR_INPUT, "no field of velocity");
    }
}

/* At omega = 2 the bar has a stress of cos(x) / cos(1) along it, and half of that across. */
static void the_stress_error_without_functions_is_the_norm(void **state) {
    dge_mesh *const mesh = unit_box(2, 3, DGE_BOX_SIMPLEX);
    dge_solver *const solver =
        make_solver(make_form(make_mixed_space(mesh, 4, DGE_CONTINUITY_MESH), pulled_bar(mesh, 0)));
    OK(dge_solver_solve_harmonic(solver, 2));
    double norm = 0;
    OK(dge_solver_measure_stress_error(solver, NULL, NULL, NULL, &norm));
    const double cosine = 0.5 + sin(2) / 4, sine = 1 - cosine;
    assert_near(norm, sqrt(1.25 * cosine + sine) / cos(1), 1e-6);
}

static void a_transfer_keeps_a_space_mixed_and_its_penalty_from_others(void **state) {
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_SIMPLEX), *fine = NULL;
    OK(dge_mesh_adapt(mesh, (int8_t[]){1, 1}, &fine));
    dge_space *const space = make_mixed_space(mesh, 1, DGE_CONTINUITY_CELL), *moved = NULL;
    OK(dge_space_transfer(space, keep(fine), &moved));
    assert_int_equal(dge_space_family(keep(moved)), DGE_FAMILY_MIXED);
    dge_form *const form = make_form(space, pulled_bar(mesh, 0)), *copy = NULL;
    OK(dge_form_set_penalty(form, DGE_PENALTY_TIME_HARMONIC, 100));
    dge_model *const model = pulled_bar(fine, 0);
    REFUSED(dge_form_transfer(form, make_space(fine, DGE_FAMILY_MODAL, 1), model, &copy),
            DGE_ERROR_UNSUPPORTED, "for the mixed space");
    OK(dge_form_transfer(form, moved, model, &copy));
    keep(copy);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_energy_norm_without_a_velocity_lacks_the_kinetic_term),
        TEST(the_stress_error_without_functions_is_the_norm),
        TEST(a_transfer_keeps_a_space_mixed_and_its_penalty_from_others),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
