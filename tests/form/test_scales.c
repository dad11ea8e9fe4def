#include "support/harmonic.h"
#include "support/meshes.h"

typedef struct units {
    double length, density, modulus;
} units;

static dge_mesh *cube(double length) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 3, (double[]){0, 0, 0}, (double[]){length, length, length},
                           (int64_t[]){2, 1, 1}, DGE_BOX_TENSOR, &mesh));
    return keep(mesh);
}

static dge_model *sheared_model(dge_mesh *mesh, double rho, double lambda, double mu) {
    dge_model *const model = uniform_model(mesh, rho, lambda, mu, 0);
    dge_forcing *pull = NULL;
    OK(dge_forcing_create_constant(context, 3, (double[]){0, mu, 0}, NULL, &pull));
    OK(dge_model_set_traction(model, "xmax", keep(pull)));
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_ALL, NULL));
    return model;
}

/* The stable step, and the static, harmonic and transient displacements, without their units. */
static void respond(dge_family family, dge_flux flux, units in, double results[4]) {
    dge_mesh *const mesh = cube(in.length);
    dge_space *const space = make_space(mesh, family, 1);
    dge_form *const form =
        make_form(space, sheared_model(mesh, in.density, 2 * in.modulus, in.modulus));
    OK(dge_form_set_flux(form, flux));
    const double time = in.length * sqrt(in.density / in.modulus);
    OK(dge_form_find_stable_step(form, &results[0]));
    results[0] /= time;
    dge_solver *const solver = make_solver(form);
    OK(dge_solver_solve_harmonic(solver, 0.3 / time));
    dge_field *const fields[] = {
        solve_static(form, space),
        read_harmonic(solver, space, DGE_QUANTITY_DISPLACEMENT, DGE_PART_REAL),
        make_field(space, DGE_QUANTITY_DISPLACEMENT)};
    dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_LEAPFROG, 0.01 * time);
    OK(dge_integrator_advance(integrator, 0.1 * time));
    OK(dge_integrator_get_field(integrator, fields[2]));
    for (int k = 0; k < 3; k++) {
        OK(dge_field_measure_error(fields[k], NULL, NULL, 0, &results[k + 1]));
        results[k + 1] /= pow(in.length, 2.5);
    }
}

static void results_do_not_depend_on_the_units_up_to_their_limits(void **state) {
    for (int method = 0; method < 3; method++) {
        const dge_family family = method == 0 ? DGE_FAMILY_SPECTRAL : DGE_FAMILY_MODAL;
        const dge_flux flux = method == 2 ? DGE_FLUX_FDG : DGE_FLUX_SIP;
        double wanted[4], got[4];
        respond(family, flux, (units){1, 1, 1}, wanted);
        for (int corner = 0; corner < 8; corner++) {
            respond(family, flux,
                    (units){corner % 2 == 0 ? 2e-15 : 5e14, corner / 2 % 2 == 0 ? 2e-30 : 2e29,
                            corner / 4 == 0 ? 2e-30 : 2e29},
                    got);
            for (int k = 0; k < 4; k++)
                assert_near(got[k] / wanted[k], 1, k == 0 ? 1e-4 : 1e-9);
            assert_string_equal(other_warnings(), "");
            warnings[0] = '\0';
        }
    }
}

static void units_past_their_limits_are_refused(void **state) {
    for (int sign = -1; sign <= 1; sign += 2) {
        const double extreme = pow(10, 200 * sign);
        dge_space *space = NULL;
        dge_form *form = NULL;
        REFUSED(dge_space_create(cube(pow(10, 16 * sign)), DGE_FAMILY_AUTO, 1, &space),
                DGE_ERROR_INPUT, "across");
        dge_mesh *const mesh = cube(1);
        space = make_space(mesh, DGE_FAMILY_AUTO, 1);
        REFUSED(dge_form_create(space, uniform_model(mesh, extreme, 2, 1, 0), &form),
                DGE_ERROR_INPUT, "density");
        REFUSED(dge_form_create(space, uniform_model(mesh, 1, 2, extreme, 0), &form),
                DGE_ERROR_INPUT, "modulus");
        REFUSED(dge_form_create(space, uniform_model(mesh, 1, 2, 1, 1e200), &form), DGE_ERROR_INPUT,
                "zeta");
    }
}

static void penalties_out_of_all_proportion_are_refused(void **state) {
    dge_mesh *const mesh = cube(1);
    dge_form *const form =
        make_form(make_space(mesh, DGE_FAMILY_MODAL, 1), sheared_model(mesh, 1, 2, 1));
    REFUSED(dge_form_set_penalty(form, DGE_PENALTY_STABILITY, 1e-300), DGE_ERROR_INPUT, "1e-30");
    REFUSED(dge_form_set_stress_penalty(form, 1e300), DGE_ERROR_INPUT, "stress penalty");
    REFUSED(dge_form_set_velocity_penalty(form, 1e12), DGE_ERROR_INPUT, "too large");
    for (dge_flux flux = DGE_FLUX_SIP; flux <= DGE_FLUX_FDG; flux++) {
        double step = 0;
        OK(dge_form_set_flux(form, flux));
        OK(dge_form_set_penalty(form, DGE_PENALTY_AUTO, 1e20));
        REFUSED(dge_form_find_stable_step(form, &step), DGE_ERROR_INPUT, "too large");
        OK(dge_form_set_penalty(form, DGE_PENALTY_A_POSTERIORI, 1e-10));
        REFUSED(dge_form_find_stable_step(form, &step), DGE_ERROR_INPUT, "too small");
    }
}

static dge_status bend(double lambda) {
    dge_mesh *const mesh = cube(1);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 3);
    return dge_solver_solve_static(make_solver(make_form(space, sheared_model(mesh, 1, lambda, 1))),
                                   0, make_field(space, DGE_QUANTITY_DISPLACEMENT));
}

static void a_static_solve_tells_of_its_round_off(void **state) {
    OK(bend(1e4));
    assert_string_equal(warnings, "");
    OK(bend(1e10));
    assert_non_null(strstr(warnings, "ill-conditioned"));
    REFUSED(bend(1e14), DGE_ERROR_NUMERIC, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(results_do_not_depend_on_the_units_up_to_their_limits),
        TEST(units_past_their_limits_are_refused),
        TEST(penalties_out_of_all_proportion_are_refused),
        TEST(a_static_solve_tells_of_its_round_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
