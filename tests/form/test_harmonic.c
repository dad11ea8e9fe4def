/* Time-harmonic solves in the modal and spectral spaces, and resonances in every space. */
#include "support/harmonic.h"
#include "support/meshes.h"

static const double POINT[] = {0.7, 0.4};

static double complex sample(const dge_solver *solver, dge_space *space, dge_quantity quantity) {
    double parts[2][2];
    for (int part = 0; part < 2; part++)
        OK(dge_probe_sample(make_probe(space, 1, POINT),
                            read_harmonic(solver, space, quantity, (dge_part)part), quantity, NULL,
                            parts[part]));
    return pair(parts[0][0], parts[1][0]);
}

static double complex bar_amplitude(double omega, double zeta) {
    const double complex k = pair(zeta, omega) / 2;
    return csinh(k * POINT[0]) / (4 * k * ccosh(k));
}

static void damped_bar_follows_its_closed_form_through_a_sweep(void **state) {
    static const dge_flux fluxes[] = {DGE_FLUX_SIP, DGE_FLUX_SIP, DGE_FLUX_NIP, DGE_FLUX_LDG,
                                      DGE_FLUX_FDG};
    for (int i = 0; i < 5; i++) {
        dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
        dge_space *const space =
            make_space(mesh, i == 0 ? DGE_FAMILY_SPECTRAL : DGE_FAMILY_MODAL, 6);
        dge_form *const form = make_form(space, pulled_bar(mesh, 0.3));
        OK(dge_form_set_flux(form, fluxes[i]));
        dge_solver *const solver = make_solver(form);
        for (int step = 0; step < 3; step++) {
            const double omega = step * M_PI / 2;
            const double complex u = bar_amplitude(omega, 0.3), rate = pair(0, omega);
            OK(dge_solver_solve_harmonic(solver, omega));
            assert_below(cabs(sample(solver, space, DGE_QUANTITY_DISPLACEMENT) - u), 1e-6);
            assert_below(cabs(sample(solver, space, DGE_QUANTITY_VELOCITY) - rate * u), 1e-5);
            assert_below(cabs(sample(solver, space, DGE_QUANTITY_ACCELERATION) - rate * rate * u),
                         1e-5);
        }
    }
    assert_string_equal(warnings, "");
}

/* A wave enters through an absorbing side or from a moving wall, and leaves through xmax. */
static void plane_wave_passes_through(void **state) {
    for (int i = 0; i < 4; i++) {
        dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
        dge_space *const space =
            make_space(mesh, i < 2 ? DGE_FAMILY_SPECTRAL : DGE_FAMILY_MODAL, 7);
        dge_model *const model = pulled_bar(mesh, 0);
        dge_forcing *amplitude = NULL;
        OK(dge_forcing_create_constant(context, 2, (const double[]){1, 0}, NULL, &amplitude));
        keep(amplitude);
        OK(i % 2 == 0 ? dge_model_set_absorbing(model, "xmin", amplitude)
                      : dge_model_set_fixed(model, "xmin", DGE_COMPONENT_ALL, amplitude));
        OK(dge_model_set_absorbing(model, "xmax", NULL));
        dge_form *const form = make_form(space, model);
        OK(dge_form_set_velocity_penalty(form, 0.1));
        dge_solver *const solver = make_solver(form);
        OK(dge_solver_solve_harmonic(solver, 5));
        assert_below(
            cabs(sample(solver, space, DGE_QUANTITY_DISPLACEMENT) - cexp(pair(0, -2.5 * POINT[0]))),
            1e-6);
    }
}

static void polynomials_are_exact_with_their_rotation(void **state) {
    for (int d = 2; d <= 3; d++)
        for (dge_family family = DGE_FAMILY_SPECTRAL; family <= DGE_FAMILY_MODAL; family++) {
            dge_mesh *const mesh = unit_box(d, 1, DGE_BOX_SIMPLEX);
            vibration *const exact = make_vibration((wave){.dimension = d, .power = 2}, 0, 0, 3);
            dge_space *const space = make_space(mesh, family, 2);
            dge_solver *const solver = make_solver(make_form(space, vibration_model(exact, mesh)));
            OK(dge_solver_solve_harmonic(solver, 3));
            assert_below(
                relative_error(solver, space, DGE_QUANTITY_DISPLACEMENT, wave_displacement, exact),
                1e-11);
            double got[3], wanted[3];
            const double point[] = {0.3, 0.6, 0.2};
            OK(dge_probe_sample(
                make_probe(space, 1, point),
                read_harmonic(solver, space, DGE_QUANTITY_DISPLACEMENT, DGE_PART_REAL),
                DGE_QUANTITY_ROTATION, NULL, got));
            OK(vibration_rotation(exact, 1, point, NULL, 0, wanted));
            assert_below(misfit(2 * d - 3, got, wanted), 1e-10);
        }
}

static void resonance_is_never_quiet(void **state) {
    for (int i = 0; i < 4; i++) {
        dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
        dge_space *const space =
            make_space(mesh, i < 3 ? (dge_family)(i + 1) : DGE_FAMILY_MIXED, 7);
        if (i == 3)
            OK(dge_space_set_continuity(space, DGE_CONTINUITY_CELL));
        dge_solver *const solver = make_solver(make_form(space, pulled_bar(mesh, 0)));
        warnings[0] = '\0';
        OK(dge_solver_solve_harmonic(solver, 0.98 * M_PI));
        assert_string_equal(warnings, "");
        OK(dge_solver_solve_harmonic(solver, 0.9999 * M_PI));
        assert_non_null(strstr(warnings, "near a resonance"));
        REFUSED(dge_solver_solve_harmonic(solver, M_PI), DGE_ERROR_NUMERIC, "resonance");
        /* The solution before is kept. */
        assert_below(cabs(sample(solver, space, DGE_QUANTITY_DISPLACEMENT) /
                              bar_amplitude(0.9999 * M_PI, 0) -
                          1),
                     1e-6);
    }
}

/* Between rollers, a uniform force leaves the shear mode at omega = pi sqrt(2) at rest. */
static void a_resonance_shows_even_if_it_is_not_excited(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_model *const model = pulled_bar(mesh, 0);
    dge_forcing *force = NULL;
    OK(dge_forcing_create_constant(context, 2, (const double[]){1, 0}, NULL, &force));
    OK(dge_model_add_body_force(model, NULL, keep(force)));
    OK(dge_model_set_fixed(model, "xmax", DGE_COMPONENT_X, NULL));
    dge_form *const form = make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 5), model);
    OK(dge_solver_solve_harmonic(make_solver(form), M_PI * M_SQRT2));
    assert_non_null(strstr(warnings, "near a resonance"));
}

static void misuse_is_refused(void **state) {
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 2);
    dge_form *const form = make_form(space, uniform_model(mesh, 1, 2, 1, 0));
    REFUSED(dge_form_set_penalty(form, DGE_PENALTY_TIME_HARMONIC, 10), DGE_ERROR_UNSUPPORTED,
            "for the mixed space");
    dge_solver *const solver = make_solver(form);
    dge_field *const stress = make_field(space, DGE_QUANTITY_STRESS);
    REFUSED(dge_solver_get_harmonic(solver, DGE_PART_REAL, stress), DGE_ERROR_INPUT, "no harmonic");
    REFUSED(dge_solver_solve_harmonic(solver, -1), DGE_ERROR_INPUT, "omega");
    REFUSED(dge_solver_solve_harmonic(solver, NAN), DGE_ERROR_INPUT, "omega");
    assert_int_not_equal(dge_solver_solve_harmonic(solver, 0), DGE_OK);
    OK(dge_solver_solve_harmonic(solver, 1));
    REFUSED(dge_solver_get_harmonic(solver, DGE_PART_REAL, stress), DGE_ERROR_UNSUPPORTED,
            "read the displacement");
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_add_force(model, POINT, POINT, make_ricker(1, 1)));
    REFUSED(dge_solver_solve_harmonic(make_solver(make_form(space, model)), 1),
            DGE_ERROR_UNSUPPORTED, "has a signal");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(damped_bar_follows_its_closed_form_through_a_sweep), TEST(plane_wave_passes_through),
        TEST(polynomials_are_exact_with_their_rotation),          TEST(resonance_is_never_quiet),
        TEST(a_resonance_shows_even_if_it_is_not_excited),        TEST(misuse_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
