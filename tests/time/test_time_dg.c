#include "support/kronecker.h"
#include "support/meshes.h"
#include "support/motion.h"
#include "support/wave.h"

/* A bilinear square, fixed on the left and along y, whose right side moves as one: its mass is 1/2
 * and its stiffness lambda + 2 mu. The figures are those of an independent implementation. */
static void an_oscillator_matches_reference_figures(void **state) {
    const struct {
        int degree;
        double c, e, step;
        int slabs;
        double u, v;
    } rows[] = {
        {1, 0, 4, 0.5, 4, -3.333333333333e-01, 4.444444444444e-01},
        {1, 0.6, 25, 0.25, 8, -5.573186780834e-02, -3.080390883374e-01},
        {1, 0, 10000, 1, 1, -9.996000799840e-01, -1.999600079984e+00},
        {2, 0, 4, 0.5, 4, -6.466495153117e-01, 1.468823132871e+00},
        {2, 0.6, 25, 0.25, 8, -4.538645284303e-01, 1.181048674166e+00},
        {2, 0, 10000, 1, 1, 9.964021612937e-01, 5.989202166475e+00},
        {3, 0, 4, 0.5, 4, -6.534405157414e-01, 1.513155403325e+00},
        {3, 0.6, 25, 0.25, 8, -4.826678529814e-01, 1.448778535106e+00},
        {3, 0, 10000, 1, 1, -9.856460621030e-01, -1.190174697165e+01},
        {4, 0, 4, 0.5, 4, -6.536431502863e-01, 1.513602721098e+00},
        {4, 0.6, 25, 0.25, 8, -4.832380767993e-01, 1.453681683352e+00},
        {4, 0, 10000, 1, 1, 9.604148941316e-01, 1.951859760624e+01},
        {5, 0, 4, 0.5, 4, -6.536436174204e-01, 1.513604983669e+00},
        {5, 0.6, 25, 0.25, 8, -4.832408725498e-01, 1.453722740937e+00},
        {5, 0, 10000, 1, 1, -9.122683399287e-01, -2.833715562962e+01},
        {6, 0, 4, 0.5, 4, -6.536436208603e-01, 1.513604990602e+00},
        {6, 0.6, 25, 0.25, 8, -4.832408883347e-01, 1.453722949279e+00},
        {6, 0, 10000, 1, 1, 8.326497292113e-01, 3.742359604980e+01},
    };
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        const double zeta = rows[k].c / 2, modulus = (rows[k].e - zeta * zeta) / 2;
        dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_TENSOR);
        dge_model *const model = uniform_model(mesh, 1, modulus / 2, modulus / 4, zeta);
        OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_Y, NULL));
        OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_ALL, NULL));
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 1);
        dge_integrator *const integrator =
            make_time_dg(make_form(space, model), rows[k].degree, rows[k].step);
        dge_field *const ones = make_field(space, DGE_QUANTITY_DISPLACEMENT);
        for (int i = 0; i < 8; i++)
            dge_field_coefficients(ones)[i] = 1;
        OK(dge_integrator_set_initial(integrator, ones));
        OK(dge_integrator_advance(integrator, rows[k].step * rows[k].slabs));
        const double *const moving = dge_field_coefficients(ones);
        assert_near(dot(8, read_state(integrator, space, DGE_QUANTITY_DISPLACEMENT), moving) / 2,
                    rows[k].u, 1e-9);
        assert_near(dot(8, read_state(integrator, space, DGE_QUANTITY_VELOCITY), moving) / 2,
                    rows[k].v, 1e-9);
    }
}

/* Uniform damping splits exactly; layers and dashpots need GMRES. */
static dge_model *loaded_model(dge_mesh *mesh, int kind) {
    dge_model *const model = uniform_model(mesh, 2, 3, 1, 0.4);
    dge_material *soft = NULL;
    OK(dge_material_create_lame(context, 1, 0.2, 0.1, &soft));
    OK(dge_material_set_damping(keep(soft), kind == 1 ? 6 : 0.4));
    for (int64_t cell = 0; cell < 3; cell++)
        OK(dge_model_set_cell_material(model, cell, soft));
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_ALL, NULL));
    if (kind == 2)
        OK(dge_model_set_absorbing(model, NULL, NULL));
    OK(dge_model_add_force(model, (const double[]){0.4, 0.7}, (const double[]){1, 2},
                           make_ricker(1, 0.4)));
    return model;
}

static void changing_slabs_agree_with_the_kronecker_system(void **state) {
    for (int run = 0; run < 6; run++) {
        const int kind = run % 3;
        const bool direct = run < 3;
        dge_mesh *const mesh = unit_box(2, 2, kind == 1 ? DGE_BOX_SIMPLEX : DGE_BOX_TENSOR);
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 3);
        dge_form *const form = make_form(space, loaded_model(mesh, kind));
        dge_integrator *const integrator = make_time_dg(form, 1, 0.1);
        OK(dge_integrator_set_linear_solver(integrator, direct ? DGE_LINEAR_SOLVER_DIRECT
                                                               : DGE_LINEAR_SOLVER_ITERATIVE));
        shake(integrator, space);
        double *const u = read_state(integrator, space, DGE_QUANTITY_DISPLACEMENT);
        double *const v = read_state(integrator, space, DGE_QUANTITY_VELOCITY);
        const int64_t size = count_unknowns(space),
                      before = dge_integrator_iteration_count(integrator);
        for (int degree = 1; degree <= 8; degree++) {
            const slabs plan = {degree, 2, dge_integrator_time(integrator), 0.06 + 0.04 * degree};
            OK(advance_by_kronecker(form, size, plan, u, v));
            OK(dge_integrator_set_degree(integrator, degree));
            OK(dge_integrator_set_step_length(integrator, plan.length));
            OK(dge_integrator_advance(integrator, plan.start + 2 * plan.length));
            assert_below(misfit(size, read_state(integrator, space, DGE_QUANTITY_DISPLACEMENT), u),
                         1e-8);
            assert_below(misfit(size, read_state(integrator, space, DGE_QUANTITY_VELOCITY), v),
                         1e-8);
        }
        assert_int_equal(dge_integrator_step_count(integrator), 16);
        const double iterations =
            (double)(dge_integrator_iteration_count(integrator) - before) / 16;
        if (direct)
            assert_between(iterations, kind == 0 ? 0 : 1, kind == 0 ? 0 : 12);
    }
}

static double space_time_error(int degree, double step) {
    wave *const exact = make_wave((wave){.dimension = 2, .power = 2, .omega = 5, .zeta = 0.4});
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_SIMPLEX);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_integrator *const integrator =
        make_time_dg(make_form(space, wave_model(exact, mesh)), degree, step);
    start_from_wave(exact, space, integrator);
    double error = 0;
    OK(dge_integrator_measure_error(integrator, wave_displacement, wave_gradient, wave_velocity,
                                    exact, 1, &error));
    return error;
}

static void the_rate_in_the_space_time_norm_is_half_below_the_degree(void **state) {
    for (int degree = 2; degree <= 4; degree++)
        assert_near(log2(space_time_error(degree, 1.0 / 64) / space_time_error(degree, 1.0 / 128)),
                    degree - 0.5, 0.1);
}

/* Testing the unforced scheme with its own solution makes the square of its norm u.Ku + v.Mv+, for
 * the initial u and v and the velocity v+ just after them. */
static void the_norm_obeys_the_energy_identity(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_form *const form = make_form(space, uniform_model(mesh, 2, 3, 1, 0.7));
    dge_integrator *runs[2];
    for (int k = 0; k < 2; k++) {
        runs[k] = make_time_dg(form, 3, 0.2);
        shake(runs[k], space);
    }
    const dge_matrix *const mass = export_term(form, DGE_TERM_MASS);
    const double *const given = read_state(runs[0], space, DGE_QUANTITY_VELOCITY);
    const double *const momentum = multiply(mass, given), energy = energy_of(runs[0]);
    OK(dge_integrator_advance(runs[0], 1e-14));
    const int64_t size = count_unknowns(space);
    const double work = 2 * energy - dot(size, momentum, given) +
                        dot(size, momentum, read_state(runs[0], space, DGE_QUANTITY_VELOCITY));
    double norm = 0;
    OK(dge_integrator_measure_error(runs[1], NULL, NULL, NULL, NULL, 1, &norm));
    assert_near(norm * norm / work, 1, 1e-10);
    REFUSED(dge_integrator_measure_error(runs[1], NULL, NULL, NULL, NULL, 2, &norm),
            DGE_ERROR_IN_USE, "first step");
}

static dge_status switched(void *user, double time, double *value) {
    *value = time > 0.2345 && time < 0.61;
    return DGE_OK;
}

static dge_status switched_everywhere(void *user, int64_t count, const double *points,
                                      const double *normals, double time, double *values) {
    for (int64_t p = 0; p < count; p++) {
        values[2 * p + 1] = 0;
        OK(switched(NULL, time, &values[2 * p]));
    }
    return DGE_OK;
}

/* One slab holds the whole pulse. A free block then has its exact momentum and place. */
static void check_pulse(dge_forcing *force, double impulse, double centre, double tolerance) {
    const block body = make_block(0, force);
    dge_integrator *const integrator = make_time_dg(body.form, 2, 1);
    OK(dge_integrator_step(integrator));
    assert_near(read_state(integrator, body.space, DGE_QUANTITY_VELOCITY)[0] / impulse, 1,
                tolerance);
    assert_near(read_state(integrator, body.space, DGE_QUANTITY_DISPLACEMENT)[0] / impulse,
                1 - centre, tolerance);
}

static void loads_may_switch_inside_a_slab(void **state) {
    dge_signal *signal = NULL;
    OK(dge_signal_create_function(context, switched, NULL, &signal));
    check_pulse(push(keep(signal)), 0.61 - 0.2345, (0.61 + 0.2345) / 2, 1e-10);
    OK(dge_signal_create_table(context, 3, (const double[]){0.3, 0.3001, 0.3005},
                               (const double[]){0, 1, 0}, DGE_INTERPOLATION_LINEAR, &signal));
    check_pulse(push(keep(signal)), 0.00025, 0.3002, 1e-10);
    OK(dge_signal_create_gaussian(context, 1e-4, 0.77, &signal));
    check_pulse(push(keep(signal)), 1e-4 * sqrt(acos(-1)), 0.77, 1e-10);
    dge_forcing *force = NULL;
    OK(dge_forcing_create_function(context, switched_everywhere, NULL, NULL, &force));
    check_pulse(keep(force), 0.61 - 0.2345, (0.61 + 0.2345) / 2, 1e-5);
}

static void factors_are_reused_and_only_a_few_kept(void **state) {
    dge_integrator *const integrator = make_time_dg(make_block(0, NULL).form, 3, 1);
    const int lengths[] = {1, 2, 1, 2, 3, 4, 1, 5, 1, 2}, counts[] = {1, 2, 2, 2, 3, 4, 4, 5, 5, 6};
    for (int k = 0; k < 10; k++) {
        OK(dge_integrator_set_step_length(integrator, lengths[k]));
        OK(dge_integrator_step(integrator));
        assert_int_equal(dge_integrator_factorisation_count(integrator), counts[k]);
    }
    assert_near(dge_integrator_time(integrator), 22, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(an_oscillator_matches_reference_figures),
        TEST(changing_slabs_agree_with_the_kronecker_system),
        TEST(the_rate_in_the_space_time_norm_is_half_below_the_degree),
        TEST(the_norm_obeys_the_energy_identity),
        TEST(loads_may_switch_inside_a_slab),
        TEST(factors_are_reused_and_only_a_few_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
