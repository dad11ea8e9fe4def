/* The AFW and mixed DG methods. */
#include "form/mixed/mixed.h"
#include "linalg/dense.h"
#include "support/harmonic.h"
#include "support/meshes.h"

#define EACH_METHOD(name)                                                                          \
    for (dge_continuity name = DGE_CONTINUITY_MESH; (name) <= DGE_CONTINUITY_CELL; (name) += 2)

/* A bent box whose cells list their corners in a random order. */
static dge_mesh *scrambled_simplices(int d, int64_t divisions) {
    const dge_mesh *const box = unit_box(d, divisions, DGE_BOX_SIMPLEX);
    double *const nodes = temporary_array(box->node_count, d * sizeof *nodes);
    for (int64_t node = 0; node < box->node_count; node++)
        OK(bend_box(&d, 1, box->nodes[node], NULL, 0, nodes + node * d));
    int64_t *const corners = temporary_array(box->cell_count, (d + 1) * sizeof *corners);
    uint64_t seed = 5;
    for (int64_t cell = 0; cell < box->cell_count; cell++)
        for (int i = 0; i <= d; i++) {
            int64_t *const own = corners + cell * (d + 1);
            const int j = (int)(dgi_random(&seed) * (i + 1));
            own[i] = own[j];
            own[j] = dgi_list(&box->cell_nodes, cell)[i];
        }
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, d, box->node_count, nodes, box->cell_count, box->shapes,
                       box->cell_nodes.offsets, corners, &mesh));
    return keep(mesh);
}

typedef struct outcome {
    dge_space *space;
    dge_solver *solver;
    double stress; /* the relative error in H(div) */
} outcome;

static outcome solve(vibration *exact, dge_mesh *mesh, int degree, dge_continuity continuity) {
    outcome found = {.space = make_mixed_space(mesh, degree, continuity)};
    found.solver = make_solver(make_form(found.space, vibration_model(exact, mesh)));
    OK(dge_solver_solve_harmonic(found.solver, exact->omega));
    OK(dge_solver_measure_stress_error(found.solver, wave_stress, vibration_divergence, exact,
                                       &found.stress));
    double norm = 0, divergence = 0;
    OK(dge_field_measure_error(make_field(found.space, DGE_QUANTITY_STRESS), wave_stress, exact, 0,
                               &norm));
    OK(dge_field_measure_error(make_field(found.space, DGE_QUANTITY_ACCELERATION),
                               vibration_divergence, exact, 0, &divergence));
    found.stress /= hypot(norm, divergence);
    return found;
}

static double error_of(outcome found, dge_quantity quantity, dge_function exact, vibration *user) {
    return relative_error(found.solver, found.space, quantity, exact, user);
}

static void polynomials_are_exact_at_every_degree(void **state) {
    for (int d = 2; d <= 3; d++)
        for (int degree = 1; degree <= (d == 2 ? 7 : 4); degree++)
            EACH_METHOD(method) {
                vibration *const exact =
                    make_vibration((wave){.dimension = d, .power = degree}, 0, 0, 2);
                const outcome found = solve(exact, scrambled_simplices(d, 4 - d), degree, method);
                assert_below(found.stress, 1e-8);
                assert_below(error_of(found, DGE_QUANTITY_STRESS, wave_stress, exact), 1e-8);
                assert_below(error_of(found, DGE_QUANTITY_ROTATION, vibration_rotation, exact),
                             1e-8);
            }
}

static void the_rate_in_3d_is_the_degree(void **state) {
    for (int degree = 1; degree <= 2; degree++)
        EACH_METHOD(method) {
            vibration *const exact = make_vibration((wave){.dimension = 3}, 2, 1, 0.3);
            double errors[2][3];
            for (int i = 0; i < 2; i++) {
                const outcome found = solve(exact, scrambled_simplices(3, 2 + i), degree, method);
                errors[i][0] = found.stress;
                errors[i][1] = error_of(found, DGE_QUANTITY_ROTATION, vibration_rotation, exact);
                errors[i][2] = error_of(found, DGE_QUANTITY_DISPLACEMENT, wave_displacement, exact);
            }
            for (int k = 0; k < 3; k++)
                assert_near(log(errors[0][k] / errors[1][k]) / log(1.5), degree, 0.2);
        }
}

/* A wave without divergence is the one that locks displacement methods. */
static void the_stress_does_not_lock(void **state) {
    EACH_METHOD(method) {
        double errors[2];
        for (int i = 0; i < 2; i++) {
            const double nu = i == 0 ? 0.499 : 0.499999;
            vibration *const exact = make_vibration((wave){.dimension = 2, .k = {1.5, -2.4}},
                                                    2 * nu / (1 - 2 * nu), 1, 2);
            errors[i] = solve(exact, scrambled_simplices(2, 8), 4, method).stress;
        }
        assert_below(errors[0], 1e-4);
        assert_near(errors[1] / errors[0], 1, 0.01);
    }
}

static void units_and_low_frequencies_cost_no_digits(void **state) {
    EACH_METHOD(method)
    for (int decades = 0; decades <= 9; decades += 3) {
        vibration *const exact = make_vibration((wave){.dimension = 2, .power = 3, .rho = 2500},
                                                3e10, 2e10, 3000 * pow(0.1, decades));
        const outcome found = solve(exact, scrambled_simplices(2, 3), 4, method);
        assert_below(found.stress, 1e-8);
        assert_below(error_of(found, DGE_QUANTITY_DISPLACEMENT, wave_displacement, exact), 1e-8);
    }
    assert_string_equal(warnings, "");
}

static dge_status force_on_the_right(void *user, int64_t count, const double *points,
                                     const double *normals, double time, double *values) {
    for (int64_t i = 0; i < 2 * count; i++)
        values[i] = i % 2 == 0 && points[i] > 0.5 ? 3 : 0;
    return DGE_OK;
}

/* At omega = 1, U_x is a sin(x / 2) on the left, and b cos(2 x - 1) + c sin(2 x - 1) - 1/12 on the
 * right. The displacement and the traction are continuous, and the pull at x = 1 is 1. */
static void material_and_force_may_jump(void **state) {
    const double a = (1 + 1.5 * sin(1)) / (2 * cos(0.25) * cos(1) - 18 * sin(0.25) * sin(1));
    EACH_METHOD(method) {
        dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
        dge_model *const model = pulled_bar(mesh, 0);
        dge_space *const space = make_mixed_space(mesh, 7, method);
        dge_probe *const probe = make_probe(space, 1, (const double[]){0.2, 0.3});
        dge_material *heavy = NULL;
        dge_forcing *force = NULL;
        OK(dge_material_create_lame(context, 36, 6, 1.5, &heavy));
        keep(heavy);
        for (int64_t cell = 0; cell < mesh->cell_count; cell++)
            if (space->modes[cell].centre[0] > 0.5)
                OK(dge_model_set_cell_material(model, cell, heavy));
        OK(dge_forcing_create_shape(context, force_on_the_right, NULL, NULL, &force));
        OK(dge_model_add_body_force(model, NULL, keep(force)));
        dge_solver *const solver = make_solver(make_form(space, model));
        OK(dge_solver_solve_harmonic(solver, 1));
        double stress[3];
        OK(dge_probe_sample(probe, read_harmonic(solver, space, DGE_QUANTITY_STRESS, DGE_PART_REAL),
                            DGE_QUANTITY_STRESS, NULL, stress));
        assert_near(stress[0], 2 * a * cos(0.1), 1e-8);
    }
}

/* The least eigenvalue of a block of 6 x 6 numbers. */
static double least_eigenvalue(const double *block, int64_t stride) {
    double copy[6][6], values[6];
    for (int64_t i = 0; i < 6; i++)
        COPY(copy[i], block + i * stride, 6);
    OK(dgi_symmetric_eigen(context, 6, copy[0], false, values));
    return values[0];
}

static void a_resonance_of_one_cell_is_harmless(void **state) {
    EACH_METHOD(method) {
        dge_mesh *const mesh = scrambled_simplices(2, 2);
        vibration *const exact = make_vibration((wave){.dimension = 2, .power = 2}, 2, 1, 1);
        const dgi_mixed *const system = (dgi_mixed *)solve(exact, mesh, 2, method).solver->harmonic;
        exact->omega =
            sqrt(least_eigenvalue(system->cell_rows, system->local_width) / exact->shape.rho);
        assert_below(solve(exact, mesh, 2, method).stress, 1e-8);
    }
}

/* Bisection finds where the two cells of a square resonate with its sides held. */
static void a_resonance_of_a_patch_falls_back_on_umfpack(void **state) {
    dge_mesh *const mesh = unit_box(2, 5, DGE_BOX_SIMPLEX);
    vibration *const exact = make_vibration((wave){.dimension = 2, .power = 2}, 2, 1, 1);
    dge_solver *const solver = solve(exact, mesh, 2, DGE_CONTINUITY_MESH).solver;
    const dgi_mixed *const system = (dgi_mixed *)solver->harmonic;
    int64_t row = 0;
    while (dgi_face_diameter(mesh, row / 6) < 0.25)
        row += 6;
    const int64_t first = system->matrix->offsets[row];
    const int64_t length = system->matrix->offsets[row + 1] - first;
    const double *const block = system->matrix->values + first +
                                dgi_lower_bound(length, system->matrix->columns + first, row);
    double low = 1;
    double high = sqrt(least_eigenvalue(system->cell_rows, system->local_width) / exact->shape.rho);
    for (int i = 0; i < 45; i++) {
        exact->omega = (low + high) / 2;
        OK(dge_solver_solve_harmonic(solver, exact->omega));
        *(least_eigenvalue(block, length) > 0 ? &low : &high) = exact->omega;
    }
    assert_ptr_equal(system->factor, system->umfpack);
    assert_below(solve(exact, mesh, 2, DGE_CONTINUITY_MESH).stress, 1e-8);
}

static void a_small_penalty_is_reported(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
    dge_space *const space = make_mixed_space(mesh, 4, DGE_CONTINUITY_CELL);
    for (int i = 0; i < 2; i++) {
        dge_form *const form = make_form(space, pulled_bar(mesh, 0));
        OK(dge_form_set_penalty(form, DGE_PENALTY_TIME_HARMONIC, i == 0 ? 100 : 5));
        OK(dge_solver_solve_harmonic(make_solver(form), 1));
        assert_int_equal(strstr(warnings, "too small") != NULL, i);
    }
}

static void what_the_space_cannot_do_is_refused(void **state) {
    const dge_status no = DGE_ERROR_UNSUPPORTED;
    dge_space *space = NULL;
    REFUSED(dge_space_create(unit_box(2, 1, DGE_BOX_TENSOR), DGE_FAMILY_MIXED, 2, &space), no,
            "use the modal space");
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_SIMPLEX);
    space = make_space(mesh, DGE_FAMILY_MIXED, 2);
    assert_int_equal(dge_space_family(space), DGE_FAMILY_MIXED);
    REFUSED(dge_space_set_continuity(space, DGE_CONTINUITY_REGION), no, "not by region");
    OK(dge_space_set_cell_degrees(space, (const int[]){2, 3}));
    REFUSED(dge_space_get_unknown_count(space, &(int64_t){0}), no, "one degree");
    OK(dge_space_set_cell_degrees(space, (const int[]){2, 2}));
    dge_form *const form = make_form(space, pulled_bar(mesh, 0));
    dge_matrix *matrix = NULL;
    REFUSED(dge_form_export(form, DGE_TERM_MASS, &matrix), no, "harmonic solves only");
    REFUSED(dge_form_set_flux(form, DGE_FLUX_LDG), no, "one flux");
    REFUSED(dge_form_set_penalty(form, DGE_PENALTY_TIME_HARMONIC, 9), no, "has no penalty");
    dge_solver *const solver = make_solver(form);
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    REFUSED(dge_solver_solve_static(solver, 0, field), no, "harmonic solves only");
    REFUSED(dge_solver_solve_harmonic(solver, 0), no, "modal or spectral");
    double values[3];
    REFUSED(dge_probe_sample(make_probe(space, 1, (const double[]){0.2, 0.3}), field,
                             DGE_QUANTITY_STRAIN, NULL, values),
            DGE_ERROR_INPUT, "of its own");
    REFUSED(dge_solver_solve_harmonic(make_solver(make_form(space, pulled_bar(mesh, 1))), 1), no,
            "no damping");
    dge_integrator *integrator = NULL;
    dge_status status = dge_integrator_create(form, DGE_SCHEME_LEAPFROG, &integrator);
    if (status == DGE_OK)
        status = dge_integrator_start(keep(integrator));
    REFUSED(status, no, "harmonic solves only");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(polynomials_are_exact_at_every_degree),
        TEST(the_rate_in_3d_is_the_degree),
        TEST(the_stress_does_not_lock),
        TEST(units_and_low_frequencies_cost_no_digits),
        TEST(material_and_force_may_jump),
        TEST(a_resonance_of_one_cell_is_harmless),
        TEST(a_resonance_of_a_patch_falls_back_on_umfpack),
        TEST(a_small_penalty_is_reported),
        TEST(what_the_space_cannot_do_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
