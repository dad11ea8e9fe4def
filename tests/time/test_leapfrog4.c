#include "support/ground.h"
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

/* Damping so weak that the error of the phase is all that shows. */
static void the_phase_is_of_fourth_order_in_a_damped_model(void **state) {
    for (int kind = 0; kind < 3; kind++) {
        dge_mesh *const mesh = unit_box(2, 2, kind == 0 ? DGE_BOX_TENSOR : DGE_BOX_SIMPLEX);
        dge_space *const space =
            make_space(mesh, kind == 1 ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, 1);
        dge_model *const model = random_model(mesh, true, 1, 1e-9, 1);
        dge_forcing *push = NULL;
        OK(dge_forcing_create_constant(context, 2, (double[]){1, 2}, make_ricker(1, 1.6), &push));
        OK(dge_model_set_traction(model, "xmax", keep(push)));
        OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X, push));
        dge_form *const form = make_form(space, model);
        const double *results[3];
        for (int k = 0; k < 3; k++) { /* time-DG is the reference */
            dge_integrator *const run = make_integrator(
                form, k < 2 ? DGE_SCHEME_LEAPFROG4 : DGE_SCHEME_DG, k == 1 ? 0.005 : 0.01);
            if (k == 2)
                OK(dge_integrator_set_degree(run, 5));
            dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
            OK(dge_integrator_advance(run, 4));
            OK(dge_integrator_get_field(run, field));
            results[k] = dge_field_coefficients(field);
        }
        const int64_t size = count_unknowns(space);
        assert_near(
            log2(misfit(size, results[0], results[2]) / misfit(size, results[1], results[2])), 4,
            0.2);
    }
}

static void a_plane_wave_meets_its_closed_form(void **state) {
    enum { COUNT = 100 };
    for (int k = 0; k < 2; k++) {
        const site made =
            make_site((ground){.sides = k == 0 ? DASHPOTS : LAYERS, .lossy = k == 1, .degree = 6});
        OK(dge_model_add_plane_wave(made.model, -3, (double[]){1, 0},
                                    make_ricker(SITE_FREQUENCY, 7)));
        dge_integrator *const run =
            make_integrator(make_form(made.space, made.model), DGE_SCHEME_LEAPFROG4, 0);
        OK(dge_integrator_set_end_time(run, 0.2 * COUNT));
        OK(dge_integrator_set_tolerance(run, 1e-4));
        dge_recorder *const recorder = make_recorder(
            run, make_probe(made.space, 1, (double[]){0.3, 0}), DGE_QUANTITY_DISPLACEMENT, 0.2);
        OK(dge_integrator_advance(run, 0.2 * COUNT));
        double wanted[2 * COUNT] = {0};
        for (int64_t row = 0; row < COUNT; row++)
            wanted[2 * row] = layer_motion(k == 1, false, -3, 0, 0.2 * (double)row - 7);
        assert_below(misfit(2 * (int64_t)COUNT, dge_recorder_values(recorder), wanted),
                     k == 0 ? 1e-4 : 5e-3);
    }
}

static void a_random_state_dies_away_at_the_longest_step(void **state) {
    const ground grounds[] = {{.sides = DASHPOTS},
                              {.sides = DASHPOTS, .modal = true, .degree = 2, .lossy = true},
                              {.sides = LAYERS},
                              {.sides = LAYERS, .modal = true, .degree = 1},
                              {.sides = LAYERS_ON_DASHPOTS, .lossy = true, .degree = 3}};
    for (int k = 0; k < (int)(sizeof grounds / sizeof *grounds); k++) {
        const site made = make_site(grounds[k]);
        dge_form *const form = make_form(made.space, made.model);
        double limit = 0, sizes[2];
        OK(dge_form_find_stable_step(form, &limit));
        dge_integrator *const run = make_integrator(form, DGE_SCHEME_LEAPFROG4, 1.22 * limit);
        REFUSED(dge_integrator_set_step_length(run, 1.23 * limit), DGE_ERROR_INPUT, "stable limit");
        dge_field *const field = random_field(made.space, DGE_QUANTITY_VELOCITY, 1);
        OK(dge_integrator_set_initial(run, field));
        for (int look = 0; look < 2; look++) {
            OK(dge_integrator_advance(run, (look == 0 ? 500 : 8000) * limit));
            OK(dge_integrator_get_field(run, field));
            sizes[look] = dot(dge_field_size(field), dge_field_coefficients(field),
                              dge_field_coefficients(field));
        }
        assert_below(sizes[1], sizes[0]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_error_is_of_fourth_order),
        TEST(a_parabola_in_time_is_exact),
        TEST(energy_is_conserved_at_the_longer_stable_step),
        TEST(the_phase_is_of_fourth_order_in_a_damped_model),
        TEST(a_plane_wave_meets_its_closed_form),
        TEST(a_random_state_dies_away_at_the_longest_step),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
