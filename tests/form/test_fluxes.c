#include "support/benchmark.h"
#include "support/meshes.h"
#include "support/wave.h"

/* The figures are those of an implementation in FEniCS. */
static void every_flux_matches_an_independent_code(void **state) {
    const struct {
        dge_flux flux;
        int degree, divisions;
        double displacement, stress;
    } rows[] = {
        {DGE_FLUX_SIP, 1, 4, 1.16160e-01, 7.23950e+00},
        {DGE_FLUX_SIP, 1, 8, 3.42993e-02, 3.84326e+00},
        {DGE_FLUX_SIP, 1, 16, 9.05374e-03, 1.94260e+00},
        {DGE_FLUX_SIP, 2, 4, 1.97985e-02, 2.17942e+00},
        {DGE_FLUX_SIP, 2, 8, 2.72634e-03, 5.82128e-01},
        {DGE_FLUX_SIP, 2, 16, 3.53928e-04, 1.48176e-01},
        {DGE_FLUX_NIP, 1, 4, 1.13584e-01, 7.21508e+00},
        {DGE_FLUX_NIP, 1, 8, 3.12590e-02, 3.81653e+00},
        {DGE_FLUX_NIP, 1, 16, 8.01181e-03, 1.93555e+00},
        {DGE_FLUX_NIP, 2, 4, 2.53801e-02, 2.17893e+00},
        {DGE_FLUX_NIP, 2, 8, 4.36193e-03, 5.79647e-01},
        {DGE_FLUX_NIP, 2, 16, 8.40003e-04, 1.47159e-01},
        {DGE_FLUX_IIP, 1, 4, 1.15010e-01, 7.21012e+00},
        {DGE_FLUX_IIP, 1, 8, 3.24916e-02, 3.81257e+00},
        {DGE_FLUX_IIP, 1, 16, 8.39632e-03, 1.93349e+00},
        {DGE_FLUX_IIP, 2, 4, 2.22626e-02, 2.17220e+00},
        {DGE_FLUX_IIP, 2, 8, 3.38805e-03, 5.78852e-01},
        {DGE_FLUX_IIP, 2, 16, 5.51512e-04, 1.47176e-01},
        {DGE_FLUX_LDG, 1, 4, 9.46830e-02, 3.90639e+00},
        {DGE_FLUX_LDG, 1, 8, 2.58619e-02, 1.91836e+00},
        {DGE_FLUX_LDG, 1, 16, 6.66859e-03, 9.36162e-01},
        {DGE_FLUX_LDG, 2, 4, 1.63254e-02, 1.10368e+00},
        {DGE_FLUX_LDG, 2, 8, 2.13375e-03, 2.74358e-01},
        {DGE_FLUX_LDG, 2, 16, 2.69236e-04, 6.89772e-02},
        {DGE_FLUX_FDG, 1, 4, 1.93738e-01, 2.31328e+00},
        {DGE_FLUX_FDG, 1, 8, 2.90417e-02, 6.25134e-01},
        {DGE_FLUX_FDG, 1, 16, 5.53375e-03, 1.87557e-01},
        {DGE_FLUX_FDG, 2, 4, 1.46969e-02, 7.27877e-01},
        {DGE_FLUX_FDG, 2, 8, 1.93261e-03, 1.61637e-01},
        {DGE_FLUX_FDG, 2, 16, 2.47217e-04, 3.91319e-02},
    };
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        dge_mesh *const mesh = unit_box(2, rows[k].divisions, DGE_BOX_SIMPLEX);
        dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, rows[k].degree);
        dge_form *const form = make_form(space, benchmark_model(mesh));
        OK(dge_form_set_flux(form, rows[k].flux));
        if (rows[k].flux < DGE_FLUX_LDG)
            OK(dge_form_set_penalty(form, DGE_PENALTY_STABILITY, 10));
        const dge_field *const displacement = solve_static(form, space);
        dge_field *const stress = make_field(space, DGE_QUANTITY_STRESS);
        OK(dge_form_recover_stress(form, displacement, 0, stress));
        double errors[2];
        OK(dge_field_measure_error(displacement, benchmark_displacement, NULL, 0, &errors[0]));
        OK(dge_field_measure_error(stress, benchmark_stress, NULL, 0, &errors[1]));
        assert_near(errors[0] / rows[k].displacement, 1, 1e-3);
        assert_near(errors[1] / rows[k].stress, 1, 1e-3);
    }
}

enum { SPACE_KINDS = 4 };

/* Modal and spectral, on simplices and on distorted tensor cells; each holds the quadratics. */
static dge_space *discontinuous_space(int d, int kind, dge_mesh **mesh) {
    *mesh = kind % 2 == 0 ? unit_box(d, 4 - d, DGE_BOX_SIMPLEX)
                          : scrambled_box(d, 2, d == 2 ? MULTILINEAR : ALIGNED, 1);
    dge_space *const space =
        make_space(*mesh, kind < 2 ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, kind == 3 ? 6 - d : 2);
    OK(dge_space_set_continuity(space, DGE_CONTINUITY_CELL));
    return space;
}

static void every_flux_passes_the_patch_test_in_time(void **state) {
    for (int d = 2; d <= 3; d++)
        for (int kind = 0; kind < SPACE_KINDS; kind++)
            for (dge_flux flux = DGE_FLUX_SIP; flux <= DGE_FLUX_ALT; flux++) {
                dge_mesh *mesh = NULL;
                dge_space *const space = discontinuous_space(d, kind, &mesh);
                wave *const exact = make_wave((wave){.dimension = d, .power = 2, .zeta = 0.7});
                dge_form *const form = make_form(space, wave_model(exact, mesh));
                OK(dge_form_set_flux(form, flux));
                if (flux != DGE_FLUX_ALT)
                    OK(dge_form_set_flux_weight(form, 0.3));
                dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_LEAPFROG, 0);
                start_from_wave(exact, space, integrator);
                OK(dge_integrator_advance(integrator, 0.03));
                dge_field *const u = make_field(space, DGE_QUANTITY_DISPLACEMENT);
                dge_field *const v = make_field(space, DGE_QUANTITY_VELOCITY);
                OK(dge_integrator_get_field(integrator, u));
                OK(dge_integrator_get_field(integrator, v));
                double error = 0;
                OK(dge_form_measure_error(form, u, v, wave_displacement, wave_gradient,
                                          wave_velocity, exact, 0.03, &error));
                assert_below(error, 1e-9);
            }
}

static dge_integrator *shaken(dge_space *space, dge_form *form) {
    dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_LEAPFROG, 0);
    OK(dge_integrator_set_initial(integrator, random_field(space, DGE_QUANTITY_DISPLACEMENT, 1)));
    OK(dge_integrator_set_initial(integrator, random_field(space, DGE_QUANTITY_VELOCITY, 2)));
    return integrator;
}

static double energy_ratio(dge_integrator *integrator, int steps) {
    double start = 0, end = 0;
    OK(dge_integrator_measure_energy(integrator, &start));
    OK(dge_integrator_advance(integrator, steps * dge_integrator_step_length(integrator)));
    OK(dge_integrator_measure_energy(integrator, &end));
    return end / start;
}

static void the_symmetric_fluxes_conserve_their_energy(void **state) {
    const dge_flux fluxes[] = {DGE_FLUX_SIP, DGE_FLUX_LDG, DGE_FLUX_FDG, DGE_FLUX_ALT};
    for (int d = 2; d <= 3; d++)
        for (int k = 0; k < 4 * SPACE_KINDS; k++) {
            dge_mesh *mesh = NULL;
            dge_space *const space = discontinuous_space(d, k / 4, &mesh);
            dge_model *const model = random_model(mesh, false, 100, 0, 1);
            if (k / 4 % 3 != 0)
                OK(dge_model_set_fixed(model, NULL,
                                       k / 4 == 1 ? DGE_COMPONENT_Y : DGE_COMPONENT_ALL, NULL));
            dge_form *const form = make_form(space, model);
            OK(dge_form_set_flux(form, fluxes[k % 4]));
            assert_near(energy_ratio(shaken(space, form), d == 2 ? 2000 : 200), 1, 1e-10);
        }
    assert_string_equal(warnings, "");
}

static void the_dg_norm_of_a_method_with_a_stress_is_its_energy(void **state) {
    for (dge_flux flux = DGE_FLUX_LDG; flux <= DGE_FLUX_ALT; flux++) {
        dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
        dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 2);
        dge_model *const model = random_model(mesh, false, 10, 0, 1);
        OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_ALL, NULL));
        dge_form *const form = make_form(space, model);
        OK(dge_form_set_flux(form, flux));
        dge_field *const u = random_field(space, DGE_QUANTITY_DISPLACEMENT, 3);
        const int64_t size = dge_field_size(u);
        double norm = 0, *const product = temporary_array(size, sizeof *product);
        OK(dge_form_measure_error(form, u, NULL, NULL, NULL, NULL, NULL, 0, &norm));
        OK(dge_form_apply(form, DGE_TERM_ELASTIC, dge_field_coefficients(u), product));
        assert_near(norm * norm / dot(size, dge_field_coefficients(u), product), 1, 1e-12);
        dge_matrix *matrix = NULL;
        if (flux == DGE_FLUX_FDG)
            REFUSED(dge_form_export(form, DGE_TERM_STIFFNESS, &matrix), DGE_ERROR_UNSUPPORTED,
                    "dense");
        else
            assert_below(
                misfit(size,
                       multiply(export_term(form, DGE_TERM_ELASTIC), dge_field_coefficients(u)),
                       product),
                1e-12);
    }
}

static void the_velocity_penalty_is_consistent_and_dissipates(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 2);
    wave *const exact = make_wave((wave){.dimension = 2, .power = 2});
    dge_form *form = make_form(space, wave_model(exact, mesh));
    OK(dge_form_set_velocity_penalty(form, 0.1));
    dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_LEAPFROG, 0);
    start_from_wave(exact, space, integrator);
    OK(dge_integrator_advance(integrator, 0.5));
    assert_below(wave_error(exact, space, integrator), 1e-8);

    form = make_form(space, uniform_model(mesh, 1, 2, 1, 0));
    OK(dge_form_set_velocity_penalty(form, 0.1));
    assert_between(energy_ratio(shaken(space, form), 200), 0, 0.5);
}

static void a_flux_without_a_guarantee_says_so(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 1);
    dge_model *const model = wave_model(make_wave((wave){.dimension = 2}), mesh);
    const char *const texts[] = {"", "NIP has no guarantee", "IIP has no guarantee", "",
                                 "", "ALT has no guarantee"};
    dge_form *form = NULL;
    for (dge_flux flux = DGE_FLUX_SIP; flux <= DGE_FLUX_ALT; flux++) {
        form = make_form(space, model);
        OK(dge_form_set_flux(form, flux));
        warnings[0] = '\0';
        OK(dge_integrator_start(make_integrator(form, DGE_SCHEME_LEAPFROG, 0)));
        assert_true(texts[flux][0] == '\0' ? warnings[0] == '\0'
                                           : strstr(warnings, texts[flux]) != NULL);
        REFUSED(dge_form_set_flux(form, flux), DGE_ERROR_IN_USE, "integrator");
    }
    dge_solver *solver = NULL;
    OK(dge_solver_create(form, &solver));
    REFUSED(dge_solver_solve_static(keep(solver), 0, make_field(space, DGE_QUANTITY_DISPLACEMENT)),
            DGE_ERROR_UNSUPPORTED, "ALT");
    REFUSED(
        dge_form_set_flux(make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 1), model), DGE_FLUX_LDG),
        DGE_ERROR_UNSUPPORTED, "discontinuous at every face");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_flux_matches_an_independent_code),
        TEST(every_flux_passes_the_patch_test_in_time),
        TEST(the_symmetric_fluxes_conserve_their_energy),
        TEST(the_dg_norm_of_a_method_with_a_stress_is_its_energy),
        TEST(the_velocity_penalty_is_consistent_and_dissipates),
        TEST(a_flux_without_a_guarantee_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
