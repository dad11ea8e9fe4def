#include "support/meshes.h"
#include "support/motion.h"

static dge_integrator *automatic(dge_form *form, int degree, double tolerance, double end) {
    dge_integrator *const integrator = make_time_dg(form, degree, 0);
    OK(dge_integrator_set_end_time(integrator, end));
    OK(dge_integrator_set_tolerance(integrator, tolerance));
    return integrator;
}

/* Without damping, what the energy loses is what the jumps dissipate. */
static void the_loss_of_energy_meets_the_tolerance(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_form *const form = make_form(space, uniform_model(mesh, 1, 2, 1, 0));
    for (int degree = 2; degree <= 5; degree++)
        for (int digits = 1; digits <= degree - 1; digits++) {
            const double tolerance = pow(10, -digits);
            dge_integrator *const integrator = automatic(form, degree, tolerance, 8);
            shake(integrator, space);
            const double first = energy_of(integrator);
            while (dge_integrator_time(integrator) < 8)
                OK(dge_integrator_step(integrator));
            assert_near(dge_integrator_time(integrator), 8, 0);
            const double loss = (1 - energy_of(integrator) / first) / (tolerance * tolerance);
            assert_between(loss, ldexp(0.05, 1 - 2 * degree), 1);
            assert_below((double)dge_integrator_factorisation_count(integrator), 6);
        }
}

static void slabs_shrink_for_a_pulse_and_grow_after_it(void **state) {
    dge_mesh *const mesh = unit_box(2, 4, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 1);
    OK(dge_model_set_absorbing(model, NULL, NULL));
    OK(dge_model_add_force(model, (const double[]){0.4, 0.6}, (const double[]){1, 2},
                           make_ricker(2, 5)));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 3);
    dge_form *const form = make_form(space, model);
    dge_probe *const probe = make_probe(space, 1, (const double[]){0.9, 0.2});
    dge_integrator *const runs[] = {automatic(form, 3, 1e-2, 32), make_time_dg(form, 6, 0.0625)};
    const dge_recorder *traces[2];
    for (int k = 0; k < 2; k++) {
        traces[k] = make_recorder(runs[k], probe, DGE_QUANTITY_DISPLACEMENT, 0.01);
        OK(dge_integrator_advance(runs[k], 5));
    }
    const double shortest = dge_integrator_step_length(runs[0]);
    OK(dge_integrator_advance(runs[1], 8));
    OK(dge_integrator_advance(runs[0], 32));
    assert_below(misfit(1602, dge_recorder_values(traces[0]), dge_recorder_values(traces[1])),
                 1e-3);
    assert_below(shortest, 0.1);
    assert_near(dge_integrator_step_length(runs[0]), 2, 0);
    assert_below((double)dge_integrator_step_count(runs[0]), 0.25 * 32 / shortest);
    assert_string_equal(other_warnings(), "");
}

/* A Ricker wavelet has no mean and no first moment: one long slab of degree 2 would not see it. */
static void a_short_pulse_is_not_stepped_over(void **state) {
    const double frequency = 200, delay = 0.53, pi = acos(-1);
    const block body = make_block(0, push(make_ricker(frequency, delay)));
    dge_integrator *const integrator = automatic(body.form, 2, 1e-2, 16);
    OK(dge_integrator_advance(integrator, delay));
    assert_near(read_state(integrator, body.space, DGE_QUANTITY_DISPLACEMENT)[0] * -2 *
                    pow(pi * frequency, 2),
                1, 1e-3);
}

static void given_and_automatic_slabs_alternate(void **state) {
    const block body = make_block(1, push(NULL));
    dge_integrator *const integrator = automatic(body.form, 4, 1e-5, 3);
    OK(dge_integrator_step(integrator));
    OK(dge_integrator_set_step_length(integrator, 0.0123));
    OK(dge_integrator_step(integrator));
    OK(dge_integrator_set_step_length(integrator, 0));
    while (dge_integrator_time(integrator) < 3 - 1e-9)
        OK(dge_integrator_step(integrator));
    assert_near(dge_integrator_time(integrator), 3, 1e-14);
    assert_near(read_state(integrator, body.space, DGE_QUANTITY_DISPLACEMENT)[0], 1 - 4 * exp(-3),
                1e-8);
    REFUSED(dge_integrator_start(make_time_dg(body.form, 3, 0)), DGE_ERROR_INPUT, "needs an end");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_loss_of_energy_meets_the_tolerance),
        TEST(slabs_shrink_for_a_pulse_and_grow_after_it),
        TEST(a_short_pulse_is_not_stepped_over),
        TEST(given_and_automatic_slabs_alternate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
