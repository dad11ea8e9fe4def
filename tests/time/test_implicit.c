/* What holds for every implicit scheme, and Newmark and backward Euler in particular. */
#include "support/meshes.h"
#include "support/motion.h"
#include "support/wave.h"

static void check_parabola(wave *exact, dge_space *space, dge_form *form, dge_scheme scheme,
                           dge_linear_solver solver, double tolerance) {
    dge_integrator *const integrator = make_integrator(form, scheme, 0.13);
    OK(scheme == DGE_SCHEME_DG ? dge_integrator_set_degree(integrator, 2)
                               : dge_integrator_set_newmark(integrator, 0.36, 0.7));
    OK(dge_integrator_set_linear_solver(integrator, solver));
    OK(dge_integrator_set_residual(integrator, 1e-12));
    start_from_wave(exact, space, integrator);
    const double point[3] = {0, 0.3, 0.6};
    dge_probe *const probe = make_probe(space, 1, point);
    const dge_function functions[] = {wave_displacement, wave_velocity};
    const dge_recorder *recorders[3];
    for (int order = 0; order < 3; order++)
        recorders[order] = make_recorder(integrator, probe, (dge_quantity)order, 0.05);
    OK(dge_integrator_advance(integrator, 0.2));
    OK(dge_integrator_set_step_length(integrator, 0.08));
    OK(dge_integrator_advance(integrator, 0.4));
    assert_below(wave_error(exact, space, integrator), tolerance);
    assert_int_equal(dge_integrator_linear_solver(integrator), solver);
    const int64_t d = exact->dimension;
    for (int row = 0; row <= 8; row++) {
        double wanted[3], later[3];
        for (int order = 0; order < 2; order++) {
            OK(functions[order](exact, 1, point, NULL, 0.05 * row, wanted));
            for (int c = 0; c < d; c++)
                assert_near(dge_recorder_values(recorders[order])[row * d + c], wanted[c], 1e-7);
        }
        OK(wave_velocity(exact, 1, point, NULL, 0.05 * row + 1, later));
        for (int c = 0; c < d; c++)
            assert_near(dge_recorder_values(recorders[2])[row * d + c], later[c] - wanted[c], 1e-6);
    }
}

static void a_parabola_is_exact_in_every_space_and_flux(void **state) {
    for (int kind = 0; kind < 10; kind++) {
        const bool modal = kind <= DGE_FLUX_ALT || kind == 9;
        const int d = kind == 8 ? 3 : 2;
        wave *const exact = make_wave((wave){.dimension = d, .power = 2, .zeta = 0.7});
        dge_mesh *const mesh =
            unit_box(d, d == 2 ? 2 : 1, kind == 7 ? DGE_BOX_TENSOR : DGE_BOX_SIMPLEX);
        dge_space *const space =
            make_space(mesh, modal ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, kind == 7 ? 4 : 2);
        dge_form *const form = make_form(space, wave_model(exact, mesh));
        if (modal)
            OK(dge_form_set_flux(form, kind == 9 ? DGE_FLUX_LDG : (dge_flux)kind));
        /* The load of a velocity penalty differences the wall's function, to seven digits at t = 0.
         */
        const double tolerance = kind == 9 ? 1e-8 : 1e-10;
        if (kind == 9)
            OK(dge_form_set_velocity_penalty(form, 0.01));
        for (dge_linear_solver solver = DGE_LINEAR_SOLVER_DIRECT;
             solver <= DGE_LINEAR_SOLVER_ITERATIVE; solver++) {
            check_parabola(exact, space, form, DGE_SCHEME_DG, solver, tolerance);
            check_parabola(exact, space, form, DGE_SCHEME_NEWMARK, solver, tolerance);
        }
    }
}

static double error_from(dge_scheme scheme, double beta, double gamma, double start, double step) {
    wave *const exact = make_wave((wave){.dimension = 2, .power = 2, .omega = 5, .zeta = 0.4});
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_SIMPLEX);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_integrator *const integrator =
        make_integrator(make_form(space, wave_model(exact, mesh)), scheme, step);
    if (scheme == DGE_SCHEME_NEWMARK)
        OK(dge_integrator_set_newmark(integrator, beta, gamma));
    OK(dge_integrator_set_start_time(integrator, start));
    for (int order = 0; order < 2; order++) {
        dge_field *const field = make_field(space, (dge_quantity)order);
        OK(dge_field_project(field, order == 0 ? wave_displacement : wave_velocity, exact, start));
        OK(dge_integrator_set_initial(integrator, field));
    }
    OK(dge_integrator_advance(integrator, start + 0.5));
    return wave_error(exact, space, integrator);
}

static void each_scheme_has_its_order_from_any_start(void **state) {
    const struct {
        dge_scheme scheme;
        double beta, gamma, steps, order;
    } rows[] = {{DGE_SCHEME_LEAPFROG, 0, 0, 100, 2},
                {DGE_SCHEME_NEWMARK, 0.25, 0.5, 100, 2},
                {DGE_SCHEME_NEWMARK, 0, 0.5, 100, 2},
                {DGE_SCHEME_NEWMARK, 1.0 / 6, 0.5, 100, 2},
                {DGE_SCHEME_NEWMARK, 0.5, 0.9, 400, 1},
                {DGE_SCHEME_BACKWARD_EULER, 0, 0, 400, 1},
                {DGE_SCHEME_DG, 0, 0, 16, 5}};
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        double errors[2];
        for (int i = 0; i < 2; i++)
            errors[i] = error_from(rows[k].scheme, rows[k].beta, rows[k].gamma, 1.37,
                                   ldexp(0.5 / rows[k].steps, -i));
        assert_near(log2(errors[0] / errors[1]), rows[k].order, 0.2);
    }
}

static void rows_stay_at_the_multiples_of_their_interval(void **state) {
    const block body = make_block(0, push(NULL));
    dge_probe *const probe = make_probe(body.space, 1, (const double[]){0.5, 0.5});
    for (dge_scheme scheme = 0; scheme <= DGE_SCHEME_DG; scheme++)
        for (int k = 0; k < 2; k++) {
            const double start = k == 0 ? 0.23 : 0.1 + 0.2;
            dge_integrator *const integrator = make_integrator(body.form, scheme, 0.004);
            const dge_recorder *const rows =
                make_recorder(integrator, probe, DGE_QUANTITY_VELOCITY, 0.1);
            OK(dge_integrator_set_start_time(integrator, start));
            assert_near(dge_integrator_time(integrator), start, 0);
            OK(dge_integrator_advance(integrator, 0.6));
            assert_int_equal(dge_recorder_row_count(rows), 4);
            for (int64_t row = 0; row < 4; row++) {
                assert_near(dge_recorder_times(rows)[row], 0.1 * (double)(row + 3), 0);
                assert_near(dge_recorder_values(rows)[2 * row], 0.1 * (double)(row + 3) - start,
                            1e-10);
            }
            REFUSED(dge_integrator_set_start_time(integrator, 1), DGE_ERROR_IN_USE, "start time");
        }
}

typedef struct plate {
    dge_space *space;
    dge_form *form;
    double limit;
} plate;

/* Nowhere fixed. */
static plate make_plate(void) {
    dge_mesh *const mesh = scrambled_box(2, 3, MULTILINEAR, 5);
    plate self = {.space = make_space(mesh, DGE_FAMILY_SPECTRAL, 3)};
    self.form = make_form(self.space, random_model(mesh, false, 10, 0, 7));
    OK(dge_form_find_stable_step(self.form, &self.limit));
    return self;
}

static void energy_never_grows_at_a_thousand_times_the_explicit_limit(void **state) {
    const plate body = make_plate();
    for (int kind = -1; kind <= 8; kind++) {
        const double step = 1000 * body.limit;
        dge_integrator *const integrator =
            kind > 0
                ? make_time_dg(body.form, kind, step)
                : make_integrator(body.form,
                                  kind < 0 ? DGE_SCHEME_NEWMARK : DGE_SCHEME_BACKWARD_EULER, step);
        shake(integrator, body.space);
        const double first = energy_of(integrator);
        double energy = first;
        for (int n = 0; n < 50; n++) {
            const double before = energy;
            OK(dge_integrator_step(integrator));
            energy = energy_of(integrator);
            assert_below(energy, before + 1e-7 * first);
        }
        if (kind < 0)
            assert_near(energy / first, 1, 1e-7);
    }
}

static void a_conditionally_stable_pair_is_held_to_its_limit(void **state) {
    const plate body = make_plate();
    const double limit = sqrt(3) * body.limit; /* of the linear acceleration method */
    dge_integrator *const integrator = make_integrator(body.form, DGE_SCHEME_NEWMARK, 1.01 * limit);
    REFUSED(dge_integrator_set_newmark(integrator, 1.0 / 6, 0.5), DGE_ERROR_INPUT, "stable limit");
    OK(dge_integrator_set_step_length(integrator, 0.99 * limit));
    OK(dge_integrator_set_newmark(integrator, 1.0 / 6, 0.5));
    REFUSED(dge_integrator_set_step_length(integrator, 1.01 * limit), DGE_ERROR_INPUT,
            "stable limit");
    shake(integrator, body.space);
    const double first = energy_of(integrator);
    OK(dge_integrator_advance(integrator, 500 * limit));
    assert_below(energy_of(integrator), 2 * first);
}

static void a_solve_that_falls_short_says_so_and_can_be_repeated(void **state) {
    const plate body = make_plate();
    for (dge_scheme scheme = DGE_SCHEME_NEWMARK; scheme <= DGE_SCHEME_DG; scheme++) {
        dge_integrator *runs[2];
        for (int k = 0; k < 2; k++) {
            runs[k] = make_integrator(body.form, scheme, 1000 * body.limit);
            shake(runs[k], body.space);
        }
        OK(dge_integrator_set_linear_solver(runs[1], DGE_LINEAR_SOLVER_ITERATIVE));
        OK(dge_integrator_set_iteration_limit(runs[1], 5));
        REFUSED(dge_integrator_step(runs[1]), DGE_ERROR_NUMERIC,
                "after 5 iterations its relative residual is");
        assert_near(dge_integrator_time(runs[1]), 0, 0);
        OK(dge_integrator_set_iteration_limit(runs[1], 5000));
        OK(dge_integrator_step(runs[0]));
        OK(dge_integrator_step(runs[1]));
        assert_below(misfit(count_unknowns(body.space),
                            read_state(runs[1], body.space, DGE_QUANTITY_DISPLACEMENT),
                            read_state(runs[0], body.space, DGE_QUANTITY_DISPLACEMENT)),
                     1e-5);
    }
}

static void large_bodies_iterate_and_thin_ones_do_not(void **state) {
    const int64_t divisions[2][3] = {{8, 8, 8}, {1, 1, 8}};
    for (int thin = 0; thin < 2; thin++) {
        dge_mesh *mesh = NULL;
        OK(dge_mesh_create_box(context, 3, (const double[]){0, 0, 0}, (const double[]){1, 1, 1},
                               divisions[thin], DGE_BOX_TENSOR, &mesh));
        dge_form *const form = make_form(make_space(keep(mesh), DGE_FAMILY_SPECTRAL, 4),
                                         uniform_model(mesh, 1, 1, 1, 0));
        dge_integrator *const integrator = make_time_dg(form, 3, 0.1);
        OK(dge_integrator_start(integrator));
        assert_int_equal(dge_integrator_linear_solver(integrator),
                         thin ? DGE_LINEAR_SOLVER_DIRECT : DGE_LINEAR_SOLVER_ITERATIVE);
    }
}

static void bad_settings_are_refused(void **state) {
    dge_form *const form = make_block(0, NULL).form;
    dge_integrator *const dg = make_time_dg(form, 1, 1), *const newmark = make_integrator(
                                                             form, DGE_SCHEME_NEWMARK, 0);
    REFUSED(dge_integrator_set_degree(dg, 9), DGE_ERROR_INPUT, "from 1 to 8");
    REFUSED(dge_integrator_set_degree(newmark, 2), DGE_ERROR_UNSUPPORTED, "only time-DG");
    REFUSED(dge_integrator_set_tolerance(dg, NAN), DGE_ERROR_INPUT, "tolerance");
    REFUSED(dge_integrator_set_newmark(dg, 0.25, 0.5), DGE_ERROR_UNSUPPORTED, "only Newmark");
    REFUSED(dge_integrator_set_newmark(newmark, 0.25, 0.4), DGE_ERROR_INPUT, "gamma");
    REFUSED(dge_integrator_set_residual(dg, 0), DGE_ERROR_INPUT, "residual");
    REFUSED(dge_integrator_start(newmark), DGE_ERROR_UNSUPPORTED, "give the step");
    REFUSED(dge_integrator_set_linear_solver(make_integrator(form, DGE_SCHEME_LEAPFROG, 0),
                                             DGE_LINEAR_SOLVER_DIRECT),
            DGE_ERROR_UNSUPPORTED, "explicit");
    REFUSED(dge_integrator_set_start_time(dg, -1), DGE_ERROR_INPUT, "start time");
    OK(dge_integrator_set_start_time(dg, 2));
    OK(dge_integrator_set_end_time(dg, 1));
    REFUSED(dge_integrator_start(dg), DGE_ERROR_INPUT, "not after the start");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_parabola_is_exact_in_every_space_and_flux),
        TEST(each_scheme_has_its_order_from_any_start),
        TEST(rows_stay_at_the_multiples_of_their_interval),
        TEST(energy_never_grows_at_a_thousand_times_the_explicit_limit),
        TEST(a_conditionally_stable_pair_is_held_to_its_limit),
        TEST(a_solve_that_falls_short_says_so_and_can_be_repeated),
        TEST(large_bodies_iterate_and_thin_ones_do_not),
        TEST(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
