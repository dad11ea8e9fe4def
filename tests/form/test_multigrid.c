/* Static solves by multigrid, against the direct solver and closed forms. */
#include "base/context.h"
#include "form/multigrid/multigrid.h"
#include "form/solvers/fill.h"
#include "support/graded.h"
#include "support/meshes.h"
#include "support/periodic.h"
#include "support/polytopes.h"
#include "support/wave.h"

static dge_solver *make_solver(dge_form *form, dge_linear_solver method) {
    dge_solver *solver = NULL;
    OK(dge_solver_create(form, &solver));
    OK(dge_solver_set_linear_solver(keep(solver), method));
    return solver;
}

static dge_model *hang_on_wall(dge_model *model, dge_mesh *mesh) {
    dge_forcing *weight = NULL, *shift = NULL;
    const int d = dge_mesh_dimension(mesh);
    OK(dge_forcing_create_constant(context, d, (double[]){0.2, -1, 0.4}, NULL, &weight));
    OK(dge_forcing_create_constant(context, d, (double[]){1e-3, 0, 2e-3}, NULL, &shift));
    OK(dge_model_add_body_force(model, NULL, keep(weight)));
    add_wave_wall(mesh);
    OK(dge_model_set_fixed(model, "wave wall", DGE_COMPONENT_ALL, keep(shift)));
    return model;
}

static dge_model *plain_model(dge_mesh *mesh) {
    return hang_on_wall(uniform_model(mesh, 1, 2, 1, 0), mesh);
}

/* Every other quarter or eighth of the box is 1,000 times as stiff. */
static dge_model *chequered_model(dge_mesh *mesh) {
    dge_model *const model = plain_model(mesh);
    dge_material *stiff = NULL;
    OK(dge_material_create_lame(context, 1, 2000, 1000, &stiff));
    keep(stiff);
    for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++) {
        double x[3] = {0};
        OK(dge_mesh_get_cell(mesh, cell, NULL, x, NULL));
        if (((x[0] > 0.5) + (x[1] > 0.5) + (x[2] > 0.5)) % 2 == 1)
            OK(dge_model_set_cell_material(model, cell, stiff));
    }
    return model;
}

static dge_field *iterate(dge_form *form, dge_space *space, double *iterations) {
    dge_solver *const solver = make_solver(form, DGE_LINEAR_SOLVER_ITERATIVE);
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    OK(dge_solver_solve_static(solver, 0, field));
    assert_int_equal(dge_solver_linear_solver(solver), DGE_LINEAR_SOLVER_ITERATIVE);
    *iterations = (double)dge_solver_iteration_count(solver);
    return field;
}

/* Returns the iterations. */
static double compare_form(dge_form *form, dge_space *space) {
    double iterations = 0;
    dge_field *const got = iterate(form, space, &iterations);
    dge_field *const wanted = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    OK(dge_solver_solve_static(make_solver(form, DGE_LINEAR_SOLVER_DIRECT), 0, wanted));
    assert_below(
        misfit(dge_field_size(got), dge_field_coefficients(got), dge_field_coefficients(wanted)),
        1e-8);
    assert_string_equal(warnings, "");
    return iterations;
}

static double compare(dge_space *space, dge_model *model) {
    return compare_form(make_form(space, model), space);
}

static double count_iterations(dge_mesh *mesh, dge_family family, int degree) {
    dge_model *const model = plain_model(mesh);
    dge_space *const space = make_space(mesh, family, degree);
    double iterations = 0;
    iterate(make_form(space, model), space, &iterations);
    return iterations;
}

static dge_mesh *refine_some(dge_mesh *mesh) {
    int8_t *const marks = temporary_array(dge_mesh_cell_count(mesh), sizeof *marks);
    for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell += 3)
        marks[cell] = 1;
    dge_mesh *refined = NULL;
    OK(dge_mesh_adapt(mesh, marks, &refined));
    return keep(refined);
}

static void every_space_agrees_with_the_direct_solver_across_jumps(void **state) {
    for (int d = 2; d <= 3; d++) {
        const int n = d == 2 ? 4 : 2;
        const struct {
            dge_mesh *mesh;
            dge_family family;
            dge_continuity continuity;
        } cases[] = {
            {scrambled_box(d, n, CURVED, 1), DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_MESH},
            {scrambled_box(d, n, MULTILINEAR, 2), DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_CELL},
            {refine_some(unit_box(d, n, DGE_BOX_TENSOR)), DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_MESH},
            {unit_box(d, n, DGE_BOX_SIMPLEX), DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_MESH},
            {unit_box(d, n, DGE_BOX_SIMPLEX), DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL},
            {unit_voronoi(d, 16, 1, 5), DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL},
        };
        for (int k = 0; k < LENGTH(cases); k++) {
            dge_model *const model = chequered_model(cases[k].mesh);
            dge_space *const space = make_space(cases[k].mesh, cases[k].family, d == 2 ? 4 : 2);
            OK(dge_space_set_continuity(space, cases[k].continuity));
            assert_below(compare(space, model), 60);
        }
    }
}

static void glued_blocks_and_agglomerates_agree_across_jumps(void **state) {
    dge_mesh *const meshes[] = {glued_square(), agglomerate(unit_box(2, 24, DGE_BOX_SIMPLEX), 12),
                                agglomerate(unit_box(3, 4, DGE_BOX_SIMPLEX), 6)};
    for (int k = 0; k < LENGTH(meshes); k++) {
        dge_model *const model = chequered_model(meshes[k]);
        assert_below(compare(make_space(meshes[k], DGE_FAMILY_AUTO, 5 - k), model), 60);
    }
}

static void the_units_do_not_matter(void **state) {
    dge_mesh *const mesh = unit_box(2, 3, DGE_BOX_TENSOR);
    for (int k = 0; k < 4; k++) {
        const double unit = k < 2 ? 1e-28 : 1e28;
        dge_model *const model = hang_on_wall(uniform_model(mesh, 1, 2 * unit, unit, 0), mesh);
        dge_space *const space =
            make_space(mesh, k % 2 == 0 ? DGE_FAMILY_SPECTRAL : DGE_FAMILY_MODAL, 3);
        assert_below(compare(space, model), 20);
    }
}

static void uneven_degrees_ties_and_varying_materials_agree_too(void **state) {
    for (int modal = 0; modal < 2; modal++) {
        dge_mesh *const mesh = tie(unit_box(2, 5, DGE_BOX_TENSOR), DGE_AXIS_Y);
        dge_model *const model = hang_on_wall(
            graded_model(mesh, (grading){.dimension = 2, .anisotropic = true, .strength = 1}),
            mesh);
        dge_space *const space =
            make_space(mesh, modal ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, 1);
        int degrees[25];
        for (int cell = 0; cell < LENGTH(degrees); cell++)
            degrees[cell] = 1 + cell / 2 % 5;
        OK(dge_space_set_cell_degrees(space, degrees));
        assert_below(compare(space, model), 60);
    }
}

static void the_cycle_of_sip_serves_the_other_fluxes(void **state) {
    const dge_flux fluxes[] = {DGE_FLUX_NIP, DGE_FLUX_IIP, DGE_FLUX_LDG, DGE_FLUX_FDG};
    dge_mesh *const mesh = unit_box(2, 3, DGE_BOX_SIMPLEX);
    dge_model *const model = plain_model(mesh);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 3);
    for (int k = 0; k < LENGTH(fluxes); k++) {
        dge_form *const form = make_form(space, model);
        OK(dge_form_set_flux(form, fluxes[k]));
        assert_below(compare_form(form, space), 100);
    }
}

static void iterations_hardly_grow_with_the_cells_or_the_degree(void **state) {
    const double few = count_iterations(unit_box(3, 4, DGE_BOX_TENSOR), DGE_FAMILY_SPECTRAL, 2);
    assert_below(count_iterations(unit_box(3, 10, DGE_BOX_TENSOR), DGE_FAMILY_SPECTRAL, 2),
                 1.3 * few);
    for (int degree = 2; degree <= 8; degree += 3) {
        assert_below(count_iterations(scrambled_box(3, 2, CURVED, 1), DGE_FAMILY_SPECTRAL, degree),
                     60);
        assert_below(count_iterations(unit_voronoi(2, 30, 1, 5), DGE_FAMILY_MODAL, degree), 60);
    }
}

/* Both are too large for the lowest level's factors. */
static void aggregation_finds_a_linear_solution(void **state) {
    for (int modal = 0; modal < 2; modal++) {
        dge_mesh *const mesh = unit_box(3, modal ? 14 : 21, DGE_BOX_TENSOR);
        wave *const exact = make_wave((wave){.dimension = 3, .power = 1, .still = true});
        dge_model *const model = wave_model(exact, mesh);
        dge_space *const space =
            make_space(mesh, modal ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, 1);
        double iterations = 0, error = 1;
        OK(dge_field_measure_error(iterate(make_form(space, model), space, &iterations),
                                   wave_displacement, exact, 0, &error));
        assert_below(error, 1e-8);
        assert_between(iterations, 3, 25);
    }
}

static void the_cycle_is_symmetric_and_positive(void **state) {
    for (uint64_t seed = 0; seed < 4; seed++) {
        dge_mesh *const mesh = refine_some(scrambled_box(2, 3, MULTILINEAR, seed));
        dge_model *const model = hang_on_wall(random_model(mesh, false, 1000, 1, seed), mesh);
        dge_space *const space =
            make_space(mesh, seed % 2 == 0 ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, 3);
        dgi_hierarchy *levels = NULL;
        dgi_cycle *cycle = NULL;
        OK(dgi_hierarchy_create(make_form(space, model), NULL, &levels));
        OK(dgi_cycle_create(keep(levels), (double)seed, 2, &cycle));
        const int64_t size = count_unknowns(space);
        double *const x = random_vector(size, seed), *const y = random_vector(size, seed + 9);
        double *const image = temporary_array(2 * size, sizeof *image);
        OK(dgi_cycle_apply(keep(cycle), x, image));
        OK(dgi_cycle_apply(cycle, y, image + size));
        assert_true(dot(size, x, image) > 0);
        assert_near(dot(size, y, image), dot(size, x, image + size), 1e-10 * dot(size, x, image));
    }
}

static void threads_change_nothing(void **state) {
    dge_mesh *const mesh = unit_box(2, 18, DGE_BOX_TENSOR);
    dge_model *const model = plain_model(mesh);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 8);
    double *results[2], iterations = 0;
    for (int k = 0; k < 2; k++) {
        OK(dge_context_set_thread_count(context, 1 + k));
        results[k] = dge_field_coefficients(iterate(make_form(space, model), space, &iterations));
    }
    /* But for round-off in BLAS, on the lowest level. */
    assert_below(misfit(count_unknowns(space), results[0], results[1]), 1e-12);
}

/* Its factors would take some 1e11 operations. */
static dge_form *large_form(dge_space **space, wave **exact) {
    dge_mesh *const mesh = unit_box(3, 6, DGE_BOX_TENSOR);
    *exact = make_wave((wave){.dimension = 3, .power = 2, .still = true});
    dge_model *const model = wave_model(*exact, mesh);
    *space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    return make_form(*space, model);
}

static void auto_iterates_only_where_factors_are_dear(void **state) {
    dge_space *space = NULL;
    wave *exact = NULL;
    dge_form *const form = large_form(&space, &exact);
    dge_solver *solver = make_solver(form, DGE_LINEAR_SOLVER_AUTO);
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    double error = 1;
    OK(dge_solver_solve_static(solver, 0, field));
    assert_int_equal(dge_solver_linear_solver(solver), DGE_LINEAR_SOLVER_ITERATIVE);
    OK(dge_field_measure_error(field, wave_displacement, exact, 0, &error));
    assert_below(error, 1e-8);
    OK(dge_form_project(form, wave_displacement, wave_gradient, exact, 0, field));
    OK(dge_field_measure_error(field, wave_displacement, exact, 0, &error));
    assert_below(error, 1e-8);

    dge_mesh *const mesh = unit_box(2, 20, DGE_BOX_TENSOR);
    dge_model *const model = plain_model(mesh);
    space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    solver = make_solver(make_form(space, model), DGE_LINEAR_SOLVER_AUTO);
    OK(dge_solver_solve_static(solver, 0, make_field(space, DGE_QUANTITY_DISPLACEMENT)));
    assert_int_equal(dge_solver_linear_solver(solver), DGE_LINEAR_SOLVER_DIRECT);
    assert_int_equal(dge_solver_iteration_count(solver), 0);
}

static void auto_turns_to_factors_if_iterations_fall_short(void **state) {
    dge_mesh *const mesh = unit_box(3, 3, DGE_BOX_TENSOR);
    wave *const exact = make_wave((wave){.dimension = 3, .power = 2, .still = true});
    dge_model *const model = wave_model(exact, mesh);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 6);
    dge_solver *const solver = make_solver(make_form(space, model), DGE_LINEAR_SOLVER_AUTO);
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    double error = 1;
    OK(dge_solver_set_iteration_limit(solver, 1));
    OK(dge_solver_solve_static(solver, 0, field));
    assert_non_null(strstr(warnings, "the direct solver takes over"));
    assert_int_equal(dge_solver_linear_solver(solver), DGE_LINEAR_SOLVER_DIRECT);
    OK(dge_field_measure_error(field, wave_displacement, exact, 0, &error));
    assert_below(error, 1e-10);
}

/* George's count for a grid of n x n nodes is 31/4 n^2 log2 n entries and 829/84 n^3 products, less
 * terms of lower order. Two unknowns at a node make those 4 and 8 times as many. */
static void the_analysis_follows_the_theory_of_nested_dissection(void **state) {
    double entries[2];
    dgi_fill fill;
    for (int k = 0; k < 2; k++) {
        const int n = 128 << k;
        dge_mesh *const mesh = unit_box(2, n, DGE_BOX_TENSOR);
        OK(dgi_analyse_fill(
            make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 1), uniform_model(mesh, 1, 1, 1, 0)),
            &fill));
        entries[k] = fill.factor_bytes / (4 * sizeof(double) * n * n);
    }
    assert_near(entries[1] - entries[0], 31.0 / 4, 1);
    assert_near(fill.operations / (2 * 8 * pow(256, 3)), 829.0 / 84, 1.5);
}

static void factors_that_cannot_fit_are_refused_before_any_assembly(void **state) {
    dge_space *space = NULL;
    wave *exact = NULL;
    dge_form *const form = large_form(&space, &exact);
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    context->byte_limit = 100000000;
    REFUSED(dge_solver_solve_static(make_solver(form, DGE_LINEAR_SOLVER_DIRECT), 0, field),
            DGE_ERROR_MEMORY, "GB are left; use the iterative solver");
    dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_NEWMARK, 0.1);
    OK(dge_integrator_set_linear_solver(integrator, DGE_LINEAR_SOLVER_DIRECT));
    REFUSED(dge_integrator_step(integrator), DGE_ERROR_MEMORY, "a direct solve would need");
    assert_below((double)dge_context_peak_bytes(context), 2e7);
}

static void a_nearly_incompressible_solid_fails_with_a_remedy(void **state) {
    dge_mesh *const mesh = unit_box(2, 6, DGE_BOX_TENSOR);
    dge_model *const model = hang_on_wall(uniform_model(mesh, 1, 1e5, 1, 0), mesh);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    dge_solver *const solver = make_solver(make_form(space, model), DGE_LINEAR_SOLVER_ITERATIVE);
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    OK(dge_solver_set_iteration_limit(solver, 50));
    REFUSED(dge_solver_solve_static(solver, 0, field), DGE_ERROR_NUMERIC,
            "after 50 iterations its relative residual is");
    assert_non_null(strstr(dge_context_error(context), "or use the direct solver"));
    assert_true(dge_field_coefficients(field)[dge_field_size(field) / 2] == 0);
    OK(dge_solver_set_linear_solver(solver, DGE_LINEAR_SOLVER_DIRECT));
    OK(dge_solver_solve_static(solver, 0, field));
    REFUSED(dge_solver_set_residual(solver, 0), DGE_ERROR_INPUT, "at least 1e-15");
    REFUSED(dge_solver_set_iteration_limit(solver, 0), DGE_ERROR_INPUT, "must be positive");
    REFUSED(dge_solver_set_linear_solver(solver, 3), DGE_ERROR_INPUT, "no linear solver 3");
}

static dge_status stop_half_way(void *user, const char *stage, double fraction) {
    *(double *)user = fraction;
    return strcmp(stage, "solving") == 0 && fraction > 0.5 ? DGE_ERROR_CANCELLED : DGE_OK;
}

static void a_solve_can_be_cancelled_and_repeated(void **state) {
    dge_mesh *const mesh = unit_box(2, 4, DGE_BOX_TENSOR);
    dge_model *const model = plain_model(mesh);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    dge_form *const form = make_form(space, model);
    dge_solver *const solver = make_solver(form, DGE_LINEAR_SOLVER_ITERATIVE);
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    double fraction = 0;
    OK(dge_context_set_progress(context, stop_half_way, &fraction));
    REFUSED(dge_solver_solve_static(solver, 0, field), DGE_ERROR_CANCELLED, "during solving");
    assert_between(fraction, 0.5, 0.8);
    OK(dge_context_set_progress(context, NULL, NULL));
    OK(dge_solver_solve_static(solver, 0, field));
    assert_below(misfit(dge_field_size(field), dge_field_coefficients(field),
                        dge_field_coefficients(solve_static(form, space))),
                 1e-8);
}

/* Returns the iterations of two steps, each `ratio` times leap-frog's limit. */
static double compare_steps(dge_space *space, dge_model *model, dge_scheme scheme, double ratio) {
    dge_form *const form = make_form(space, model);
    double limit = 0, *results[2], iterations = 0;
    OK(dge_form_find_stable_step(form, &limit));
    for (int k = 0; k < 2; k++) {
        dge_integrator *const integrator = make_integrator(form, scheme, ratio * limit);
        OK(dge_integrator_set_linear_solver(integrator, k == 0 ? DGE_LINEAR_SOLVER_DIRECT
                                                               : DGE_LINEAR_SOLVER_ITERATIVE));
        OK(dge_integrator_advance(integrator, 2 * ratio * limit));
        dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
        OK(dge_integrator_get_field(integrator, field));
        results[k] = dge_field_coefficients(field);
        iterations = (double)dge_integrator_iteration_count(integrator);
    }
    assert_below(misfit(count_unknowns(space), results[1], results[0]), 1e-7);
    return iterations;
}

static void long_implicit_steps_take_no_more_iterations_than_short_ones(void **state) {
    const dge_scheme schemes[] = {DGE_SCHEME_DG, DGE_SCHEME_NEWMARK, DGE_SCHEME_BACKWARD_EULER};
    dge_mesh *const mesh = unit_box(2, 8, DGE_BOX_TENSOR);
    dge_model *const models[] = {plain_model(mesh), plain_model(mesh)};
    OK(dge_model_set_absorbing(models[1], NULL, NULL));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    for (int k = 0; k < 2 * LENGTH(schemes); k++)
        assert_below(compare_steps(space, models[k % 2], schemes[k / 2], 1000),
                     2 * compare_steps(space, models[k % 2], schemes[k / 2], 10));
}

static void long_slabs_take_a_free_body_with_a_varying_q(void **state) {
    dge_mesh *const mesh = unit_box(2, 4, DGE_BOX_TENSOR);
    dge_model *const model = graded_model(mesh, (grading){.dimension = 2, .least_q = 20});
    dge_forcing *push = NULL;
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 0.3}, NULL, &push));
    OK(dge_model_set_traction(model, "xmax", keep(push)));
    for (int modal = 0; modal < 2; modal++) {
        dge_space *const space =
            make_space(mesh, modal ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, 3);
        assert_below(compare_steps(space, model, DGE_SCHEME_DG, 300), 300);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_space_agrees_with_the_direct_solver_across_jumps),
        TEST(glued_blocks_and_agglomerates_agree_across_jumps),
        TEST(the_units_do_not_matter),
        TEST(uneven_degrees_ties_and_varying_materials_agree_too),
        TEST(the_cycle_of_sip_serves_the_other_fluxes),
        TEST(iterations_hardly_grow_with_the_cells_or_the_degree),
        TEST(aggregation_finds_a_linear_solution),
        TEST(the_cycle_is_symmetric_and_positive),
        TEST(threads_change_nothing),
        TEST(auto_iterates_only_where_factors_are_dear),
        TEST(auto_turns_to_factors_if_iterations_fall_short),
        TEST(the_analysis_follows_the_theory_of_nested_dissection),
        TEST(factors_that_cannot_fit_are_refused_before_any_assembly),
        TEST(a_nearly_incompressible_solid_fails_with_a_remedy),
        TEST(a_solve_can_be_cancelled_and_repeated),
        TEST(long_implicit_steps_take_no_more_iterations_than_short_ones),
        TEST(long_slabs_take_a_free_body_with_a_varying_q),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
