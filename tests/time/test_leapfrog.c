#include "support/meshes.h"
#include "support/wave.h"

static void a_parabola_in_time_is_exact_at_any_time(void **state) {
    for (int d = 2; d <= 3; d++) {
        wave *const exact = make_wave((wave){.dimension = d, .power = 2, .zeta = 0.7});
        dge_mesh *const mesh = scrambled_box(d, 2, MULTILINEAR, 3);
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 5);
        dge_integrator *const integrator =
            make_integrator(make_form(space, wave_model(exact, mesh)), DGE_SCHEME_LEAPFROG, 0);
        start_from_wave(exact, space, integrator);
        const double points[6] = {0.3, 0.2, 0, 0, 0.5, 1};
        dge_probe *const probe = make_probe(space, 2, points);
        const dge_quantity quantities[] = {DGE_QUANTITY_DISPLACEMENT, DGE_QUANTITY_VELOCITY,
                                           DGE_QUANTITY_STRESS};
        const dge_function functions[] = {wave_displacement, wave_velocity, wave_stress};
        const dge_recorder *recorders[3];
        for (int k = 0; k < 3; k++)
            recorders[k] = make_recorder(integrator, probe, quantities[k], 0.003);
        OK(dge_integrator_advance(integrator, 0.0021));
        assert_below(wave_error(exact, space, integrator), 1e-11);
        OK(dge_integrator_advance(integrator, 0.3));
        assert_below(wave_error(exact, space, integrator), 1e-11);
        for (int k = 0; k < 3; k++) {
            assert_int_equal(dge_recorder_row_count(recorders[k]), 101);
            const int64_t width = 2 * (int64_t)dge_quantity_size(quantities[k], d);
            for (int row = 0; row <= 100; row++) {
                double wanted[12];
                OK(functions[k](exact, 2, points, NULL, 0.003 * row, wanted));
                assert_below(misfit(width, dge_recorder_values(recorders[k]) + row * width, wanted),
                             1e-9);
            }
        }
    }
}

static double transient_error(int divisions, int degree, double omega, double step) {
    wave *const exact = make_wave((wave){.dimension = 2, .omega = omega, .zeta = 0.4});
    dge_mesh *const mesh = scrambled_box(2, divisions, CURVED, 3);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, degree);
    dge_integrator *const integrator =
        make_integrator(make_form(space, wave_model(exact, mesh)), DGE_SCHEME_LEAPFROG, step);
    start_from_wave(exact, space, integrator);
    OK(dge_integrator_advance(integrator, 0.7));
    return wave_error(exact, space, integrator);
}

static void the_error_is_of_second_order_in_time(void **state) {
    assert_near(log2(transient_error(2, 8, 9, 2e-3) / transient_error(2, 8, 9, 1e-3)), 2, 0.05);
}

static void the_error_falls_as_h_to_the_degree_plus_one(void **state) {
    for (int degree = 1; degree <= 4; degree++)
        assert_near(log2(transient_error(8, degree, 0, 0) / transient_error(16, degree, 0, 0)),
                    degree + 1, 0.2);
}

static dge_integrator *shaken(dge_mesh *mesh, dge_model *model, double share_of_limit) {
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    dge_form *const form = make_form(space, model);
    double limit = 0;
    OK(dge_form_find_stable_step(form, &limit));
    dge_integrator *const integrator =
        make_integrator(form, DGE_SCHEME_LEAPFROG, share_of_limit * limit);
    OK(dge_integrator_set_initial(integrator, random_field(space, DGE_QUANTITY_DISPLACEMENT, 1)));
    OK(dge_integrator_set_initial(integrator, random_field(space, DGE_QUANTITY_VELOCITY, 2)));
    return integrator;
}

static double energy_after(dge_integrator *integrator, int steps) {
    for (int step = 0; step < steps; step++)
        OK(dge_integrator_step(integrator));
    double energy = 0;
    OK(dge_integrator_measure_energy(integrator, &energy));
    return energy;
}

static void energy_is_conserved_over_ten_thousand_steps(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *const mesh = scrambled_box(d, d == 2 ? 5 : 2, CURVED, 1);
        dge_model *const model = random_model(mesh, false, 10, 0, 1);
        if (d == 2)
            OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_X, NULL));
        dge_integrator *const integrator = shaken(mesh, model, d == 2 ? 0.999 : 0);
        const double start = energy_after(integrator, 0);
        for (int round = 0; round < 10; round++)
            assert_near(energy_after(integrator, 1000) / start, 1, 1e-11);
    }
}

static void dashpots_and_damping_only_remove_energy(void **state) {
    dge_mesh *const mesh = scrambled_box(2, 4, CURVED, 1);
    dge_model *const model = random_model(mesh, false, 10, 3, 1);
    OK(dge_model_set_absorbing(model, NULL, NULL));
    dge_integrator *const integrator = shaken(mesh, model, 0.999);
    const double start = energy_after(integrator, 0);
    double previous = start;
    for (int step = 0; step < 500; step++) {
        const double energy = energy_after(integrator, 1);
        assert_between(energy, 0, previous);
        previous = energy;
    }
    assert_below(previous, 0.5 * start);
}

static dge_status incident_wave(void *user, int64_t count, const double *points,
                                const double *normals, double time, double *values) {
    for (int64_t i = 0; i < count; i++)
        OK(dge_signal_evaluate(user, time, &values[2 * i]));
    return DGE_OK;
}

/* A plane S wave enters at the base, doubles at the free surface and leaves again. */
static void an_incident_wave_doubles_at_the_surface(void **state) {
    dge_signal *const ricker = make_ricker(2, 0.8);
    for (int general = 0; general <= 1; general++) {
        dge_mesh *mesh = NULL;
        OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){0.2, 1}, (int64_t[]){1, 6},
                               DGE_BOX_TENSOR, &mesh));
        dge_model *const model = uniform_model(keep(mesh), 2, 5, 8, 0);
        dge_forcing *incident = NULL;
        if (general)
            OK(dge_forcing_create_function(context, incident_wave, ricker, NULL, &incident));
        else
            OK(dge_forcing_create_constant(context, 2, (double[]){1, 0}, ricker, &incident));
        OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_Y, NULL));
        OK(dge_model_set_absorbing(model, "ymin", keep(incident)));
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 6);
        dge_integrator *const integrator =
            make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, 5e-4);
        const dge_recorder *const recorder = make_recorder(
            integrator, make_probe(space, 1, (double[]){0.1, 1}), DGE_QUANTITY_DISPLACEMENT, 0.01);
        OK(dge_integrator_advance(integrator, 3));
        for (int64_t row = 0; row <= 300; row++) {
            double wanted = 0;
            OK(dge_signal_evaluate(ricker, 0.01 * (double)row - 0.5, &wanted));
            assert_near(dge_recorder_values(recorder)[2 * row], 2 * wanted, 2e-4);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_parabola_in_time_is_exact_at_any_time),
        TEST(the_error_is_of_second_order_in_time),
        TEST(the_error_falls_as_h_to_the_degree_plus_one),
        TEST(energy_is_conserved_over_ten_thousand_steps),
        TEST(dashpots_and_damping_only_remove_energy),
        TEST(an_incident_wave_doubles_at_the_surface),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
