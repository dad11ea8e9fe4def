#include "support/meshes.h"
#include "support/wave.h"

static double static_error(dge_mesh *mesh, int degree, int power) {
    wave *const exact = make_wave(
        (wave){.dimension = dge_mesh_dimension(mesh), .power = power, .still = true, .zeta = 5});
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, degree);
    double error = 0;
    OK(dge_field_measure_error(solve_static(make_form(space, wave_model(exact, mesh)), space),
                               wave_displacement, exact, 0, &error));
    return error;
}

static void a_quadratic_is_exact_on_distorted_cells(void **state) {
    assert_below(static_error(scrambled_box(2, 3, MULTILINEAR, 1), 4, 2), 1e-12);
    assert_below(static_error(scrambled_box(3, 2, MULTILINEAR, 1), 5, 2), 1e-11);
}

/* In 3D at degree 2 the error has a smooth part too, of order h^4, which bends this body that is
 * held on one side. The rate is 3.4 from 3 to 4 cells across, and within 0.2 of 3 only past 10. */
static void the_error_falls_as_h_to_the_degree_plus_one(void **state) {
    for (int d = 2; d <= 3; d++)
        for (int degree = 1; degree <= (d == 2 ? 5 : 2); degree++) {
            const int few = d == 2 ? 8 : 10, many = d == 2 ? 16 : 12;
            const double coarse = static_error(scrambled_box(d, few, CURVED, 1), degree, 0);
            const double fine = static_error(scrambled_box(d, many, CURVED, 2), degree, 0);
            assert_near(log(coarse / fine) / log((double)many / few), degree + 1, 0.2);
        }
}

static void the_error_falls_exponentially_with_the_degree(void **state) {
    dge_mesh *const mesh = scrambled_box(2, 2, MULTILINEAR, 1);
    double previous = static_error(mesh, 1, 0);
    for (int degree = 2; degree <= 10; degree++) {
        const double error = static_error(mesh, degree, 0);
        assert_below(error, previous / 6);
        previous = error;
    }
    assert_below(previous, 1e-12);
}

/* A column on rollers settles under its weight by rho g (z^2 - 2 z) / (2 (lambda + 2 mu)). */
static void rollers_fix_one_component(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    dge_forcing *weight = NULL;
    OK(dge_forcing_create_constant(context, 2, (double[]){0, -8}, NULL, &weight));
    OK(dge_model_add_body_force(model, NULL, keep(weight)));
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_X, NULL));
    OK(dge_model_set_fixed(model, "ymin", DGE_COMPONENT_Y, NULL));
    OK(dge_model_set_traction(model, "ymax", NULL));
    dge_space *const space = make_space(mesh, DGE_FAMILY_AUTO, 2);
    const dge_field *const field = solve_static(make_form(space, model), space);
    const dge_probe *const probe = make_probe(space, 1, (double[]){0.3, 0.6});
    double u[2], stress[3], strain[3];
    OK(dge_probe_sample(probe, field, DGE_QUANTITY_DISPLACEMENT, NULL, u));
    OK(dge_probe_sample(probe, field, DGE_QUANTITY_STRESS, model, stress));
    OK(dge_probe_sample(probe, field, DGE_QUANTITY_STRAIN, NULL, strain));
    assert_below(misfit(2, u, (double[]){0, 0.36 - 1.2}), 1e-13);
    assert_below(misfit(3, stress, (double[]){-1.6, -3.2, 0}), 1e-13);
    assert_below(misfit(3, strain, (double[]){0, -0.8, 0}), 1e-13);
}

static void a_body_free_to_move_is_refused(void **state) {
    for (int d = 2; d <= 3; d++)
        for (int components = 0; components < (d == 2 ? 3 : 7); components++) {
            dge_mesh *const mesh = unit_box(d, 2, DGE_BOX_TENSOR);
            dge_model *const model = uniform_model(mesh, 1, 2, 1, 0.5);
            if (components != 0)
                OK(dge_model_set_fixed(model, "xmin", components, NULL));
            dge_space *const space = make_space(mesh, DGE_FAMILY_AUTO, 2);
            dge_solver *solver = NULL;
            OK(dge_solver_create(make_form(space, model), &solver));
            REFUSED(dge_solver_solve_static(keep(solver), 0,
                                            make_field(space, DGE_QUANTITY_DISPLACEMENT)),
                    DGE_ERROR_INPUT, "free to move rigidly");
        }
}

static void a_body_free_only_to_turn_is_refused(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_Y, NULL));
    OK(dge_model_set_fixed(model, "ymin", DGE_COMPONENT_X, NULL));
    dge_space *const space = make_space(mesh, DGE_FAMILY_AUTO, 2);
    dge_solver *solver = NULL;
    OK(dge_solver_create(make_form(space, model), &solver));
    REFUSED(dge_solver_solve_static(keep(solver), 0, make_field(space, DGE_QUANTITY_DISPLACEMENT)),
            DGE_ERROR_INPUT, "free to move rigidly");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_quadratic_is_exact_on_distorted_cells),
        TEST(the_error_falls_as_h_to_the_degree_plus_one),
        TEST(the_error_falls_exponentially_with_the_degree),
        TEST(rollers_fix_one_component),
        TEST(a_body_free_to_move_is_refused),
        TEST(a_body_free_only_to_turn_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
