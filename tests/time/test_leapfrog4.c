#include "support/meshes.h"
#include "support/wave.h"

enum { ROWS = 54, QUANTITIES = 3 };

/* The displacement, velocity and acceleration at two points, recorded and then read at the end. */
typedef struct outcome {
    const double *recorded[QUANTITIES];
    double read[QUANTITIES][4];
    double error;
} outcome;

static outcome run_wave(dge_mesh *mesh, dge_family family, int degree, double step) {
    wave *const exact = make_wave((wave){.dimension = 2, .power = 1, .omega = 9, .zeta = 0.8});
    dge_space *const space = make_space(mesh, family, degree);
    dge_integrator *const integrator =
        make_integrator(make_form(space, wave_model(exact, mesh)), DGE_SCHEME_LEAPFROG4, step);
    start_from_wave(exact, space, integrator);
    dge_probe *const probe = make_probe(space, 2, (double[]){0.7, 0.4, 0.1, 0.8});
    dge_recorder *recorders[QUANTITIES];
    for (int k = 0; k < QUANTITIES; k++)
        recorders[k] = make_recorder(integrator, probe, (dge_quantity)k, 0.0131);
    OK(dge_integrator_advance(integrator, 0.0131 * (ROWS - 1)));
    outcome result = {.error = wave_error(exact, space, integrator)};
    for (int k = 0; k < QUANTITIES; k++) {
        assert_int_equal(dge_recorder_row_count(recorders[k]), ROWS);
        result.recorded[k] = dge_recorder_values(recorders[k]);
        dge_field *const field = make_field(space, (dge_quantity)k);
        OK(dge_integrator_get_field(integrator, field));
        OK(dge_probe_sample(probe, field, (dge_quantity)k, NULL, result.read[k]));
    }
    return result;
}

/* With damping, loads and a moving wall; on a lumped, a weakly fixed and a coupled mass. The
 * rate of a recorded velocity scatters by 0.25 from one halving to the next, so this spans three.
 */
static void the_error_is_of_fourth_order(void **state) {
    for (int kind = 0; kind < 3; kind++) {
        dge_mesh *const mesh = unit_box(2, 2, kind == 0 ? DGE_BOX_TENSOR : DGE_BOX_SIMPLEX);
        const dge_family family = kind == 1 ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL;
        const int degree = kind == 0 ? 2 : 1;
        const outcome coarse = run_wave(mesh, family, degree, 0.004);
        const outcome fine = run_wave(mesh, family, degree, 0.0005);
        const outcome finest = run_wave(mesh, family, degree, 0.000125);
        assert_near(log2(coarse.error / fine.error) / 3, 4, 0.2);
        for (int k = 0; k < 2; k++) {
            const double before = misfit(4 * (int64_t)ROWS, coarse.recorded[k], finest.recorded[k]);
            const double after = misfit(4 * (int64_t)ROWS, fine.recorded[k], finest.recorded[k]);
            assert_near(log2(before / after) / 3, 4, 0.2);
        }
        for (int k = 0; k < QUANTITIES; k++)
            assert_below(misfit(4, finest.read[k], finest.recorded[k] + 4 * (int64_t)(ROWS - 1)),
                         1e-6);
    }
}

static void a_parabola_in_time_is_exact(void **state) {
    wave *const exact = make_wave((wave){.dimension = 3, .power = 2});
    dge_mesh *const mesh = unit_box(3, 2, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 3);
    dge_integrator *const integrator =
        make_integrator(make_form(space, wave_model(exact, mesh)), DGE_SCHEME_LEAPFROG4, 0);
    start_from_wave(exact, space, integrator);
    for (int k = 0; k < 3; k++) {
        OK(dge_integrator_advance(integrator, 0.004 * pow(k, 6)));
        assert_below(wave_error(exact, space, integrator), 1e-11);
    }
}

static void energy_is_conserved_at_the_longer_stable_step(void **state) {
    dge_mesh *const mesh = scrambled_box(2, 4, CURVED, 1);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    dge_model *const model = random_model(mesh, false, 10, 0, 1);
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_X, NULL));
    dge_form *const form = make_form(space, model);
    double limit = 0, start = 0, end = 0;
    OK(dge_form_find_stable_step(form, &limit));
    dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_LEAPFROG4, 1.73 * limit);
    REFUSED(dge_integrator_set_step_length(integrator, 1.74 * limit), DGE_ERROR_INPUT,
            "stable limit");
    OK(dge_integrator_set_initial(integrator, random_field(space, DGE_QUANTITY_DISPLACEMENT, 1)));
    OK(dge_integrator_measure_energy(integrator, &start));
    OK(dge_integrator_advance(integrator, 1e4 * limit));
    OK(dge_integrator_measure_energy(integrator, &end));
    assert_near(end / start, 1, 1e-11);
}

static void damping_that_would_lower_the_order_is_refused(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_model *const models[] = {uniform_model(mesh, 1, 2, 1, 0),
                                 random_model(mesh, true, 1, 1, 1)};
    OK(dge_model_set_absorbing(models[0], "xmax", NULL));
    for (int k = 0; k < 2; k++)
        REFUSED(dge_integrator_start(
                    make_integrator(make_form(space, models[k]), DGE_SCHEME_LEAPFROG4, 0)),
                DGE_ERROR_UNSUPPORTED, k == 0 ? "absorbing" : "zeta that differs");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_error_is_of_fourth_order),
        TEST(a_parabola_in_time_is_exact),
        TEST(energy_is_conserved_at_the_longer_stable_step),
        TEST(damping_that_would_lower_the_order_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
