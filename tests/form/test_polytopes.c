#include "linalg/dense.h"
#include "linalg/matrix.h"
#include "support/meshes.h"
#include "support/polytopes.h"
#include "support/wave.h"

typedef struct errors {
    double l2, dg;
} errors;

static errors solve_wave(dge_mesh *mesh, int degree, wave choices) {
    choices.dimension = dge_mesh_dimension(mesh);
    choices.still = true;
    wave *const exact = make_wave(choices);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, degree);
    dge_form *const form = make_form(space, wave_model(exact, mesh));
    const dge_field *const field = solve_static(form, space);
    errors result;
    OK(dge_field_measure_error(field, wave_displacement, exact, 0, &result.l2));
    OK(dge_form_measure_error(form, field, NULL, wave_displacement, wave_gradient, NULL, exact, 0,
                              &result.dg));
    return result;
}

static void a_quadratic_is_exact_on_any_cells(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *const meshes[] = {
            unit_voronoi(d, 20, 1, 0), agglomerate(unit_voronoi(d, 40, 2, 0), 5),
            scrambled_box(d, 2, CURVED, 1), agglomerate(scrambled_box(d, 6 - d, CURVED, 1), 3)};
        for (int k = 0; k < 4; k++)
            assert_below(solve_wave(meshes[k], 2, (wave){.power = 2}).dg, 1e-10);
    }
}

static void the_rates_on_polygons_are_p_and_p_plus_one(void **state) {
    dge_mesh *const coarse = unit_voronoi(2, 100, 1, 30), *const fine = unit_voronoi(2, 900, 1, 30);
    for (int degree = 1; degree <= 4; degree++) {
        const errors before = solve_wave(coarse, degree, (wave){0});
        const errors after = solve_wave(fine, degree, (wave){0});
        assert_near(log(before.dg / after.dg) / log(3), degree, 0.2);
        assert_near(log(before.l2 / after.l2) / log(3), degree + 1, 0.2);
    }
}

typedef struct placement {
    int dimension;
    double scale, shift[3];
} placement;

static dge_status place(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    const placement *const self = user;
    for (int64_t i = 0; i < self->dimension * count; i++)
        values[i] = self->scale * points[i] + self->shift[i % self->dimension];
    return DGE_OK;
}

/* On a sine, a cell's error depends on its phase, and differently at odd and even degrees. Over two
 * copies of the mesh a quarter of a wavelength apart, that drops out. */
static errors solve_in_both_phases(const dge_mesh *mesh, double scale, int degree, wave choices) {
    errors total = {0};
    for (int quarters = 0; quarters < 2; quarters++) {
        placement where = {dge_mesh_dimension(mesh), scale, {quarters * M_PI / 2 / choices.k[0]}};
        dge_mesh *copy = NULL;
        OK(dge_mesh_transform(mesh, place, &where, &copy));
        const errors part = solve_wave(keep(copy), degree, choices);
        total = (errors){hypot(total.l2, part.l2), hypot(total.dg, part.dg)};
    }
    return total;
}

/* More polyhedra in a box are also rounder ones, as fewer of them touch its sides. Up to thousands
 * of cells that adds as much as 0.4 to a rate at degrees 2 and 3, so those keep the shapes, and
 * halve the whole mesh. A norm over an eighth of the volume is then smaller by 2^1.5. */
static void the_rates_on_polyhedra_are_p_and_p_plus_one(void **state) {
    const errors coarse = solve_wave(unit_voronoi(3, 64, 1, 10), 1, (wave){0});
    const errors fine = solve_wave(unit_voronoi(3, 343, 1, 10), 1, (wave){0});
    assert_near(log(coarse.dg / fine.dg) / log(7.0 / 4), 1, 0.2);
    assert_near(log(coarse.l2 / fine.l2) / log(7.0 / 4), 2, 0.2);
    const dge_mesh *const mesh = unit_voronoi(3, 20, 1, 10);
    const wave oblique = {.k = {2.1, -1.4, 1.7}};
    for (int degree = 1; degree <= 3; degree++) {
        const errors before = solve_in_both_phases(mesh, 0.5, degree, oblique);
        const errors after = solve_in_both_phases(mesh, 0.25, degree, oblique);
        assert_near(log2(before.dg / after.dg) - 1.5, degree, 0.2);
        assert_near(log2(before.l2 / after.l2) - 1.5, degree + 1, 0.2);
    }
}

/* Squeezes the unit square a hundred times, across its diagonal. */
static dge_status squeeze(void *user, int64_t count, const double *points, const double *normals,
                          double time, double *values) {
    for (int64_t i = 0; i < 2 * count; i += 2) {
        values[i] = 0.8 * points[i] - 0.006 * points[i + 1];
        values[i + 1] = 0.6 * points[i] + 0.008 * points[i + 1];
    }
    return DGE_OK;
}

static void the_error_falls_exponentially_on_thin_cells(void **state) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_transform(unit_voronoi(2, 9, 1, 10), squeeze, NULL, &mesh));
    keep(mesh);
    const wave ripple = {.k = {12, 9}};
    /* The term of degree p in the Legendre series of a wave is 4 p / (k h) times smaller than the
     * one before, once that is above 1. Here k is 15, and a cell at most 0.6 long. */
    double previous = solve_in_both_phases(mesh, 1, 4, ripple).dg;
    for (int degree = 5; degree <= 10; degree++) {
        const double error = solve_in_both_phases(mesh, 1, degree, ripple).dg;
        assert_below(error, previous / (4 * degree / (15 * 0.6)));
        previous = error;
    }
}

/* The eigenvalues of K with its diagonal scaled to 1, which must be symmetric. */
static const double *scaled_eigenvalues(const dge_matrix *matrix) {
    const int64_t n = matrix->row_count;
    double *const dense = temporary_array(n * n, sizeof *dense);
    double *const values = temporary_array(n, sizeof *values);
    for (int64_t i = 0; i < n; i++)
        values[i] = sqrt(dgi_matrix_entry(matrix, i, i));
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++) {
            dense[i * n + j] = dgi_matrix_entry(matrix, i, j) / (values[i] * values[j]);
            if (j < i)
                assert_near(dense[i * n + j], dense[j * n + i], 1e-12);
        }
    OK(dgi_symmetric_eigen(context, (int)n, dense, false, values));
    return values;
}

static void the_automatic_penalty_is_coercive_on_random_meshes(void **state) {
    for (int seed = 0; seed < 40; seed++) {
        const int d = seed % 4 == 3 ? 3 : 2;
        dge_mesh *const mesh =
            seed % 3 == 0   ? unit_voronoi(d, 10, seed, 0)
            : seed % 3 == 1 ? agglomerate(unit_voronoi(d, 30, seed, 0), 7)
                            : agglomerate(unit_box(d, 8 - 2 * d, DGE_BOX_SIMPLEX), 4 + seed % 5);
        const int64_t cells = dge_mesh_cell_count(mesh);
        const double *const draws = random_vector(cells + 1, seed);
        int *const degrees = temporary_array(cells, sizeof *degrees);
        for (int64_t cell = 0; cell < cells; cell++)
            degrees[cell] = 1 + (int)(fabs(draws[cell]) * (d == 2 ? 6 : 3));
        dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 1);
        OK(dge_space_set_cell_degrees(space, degrees));
        dge_model *const model = random_model(mesh, seed % 2, 1e6, 0, seed);
        OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, NULL));
        dge_form *const form = make_form(space, model);
        OK(dge_form_set_flux_weight(form, seed % 5 == 0 ? fabs(draws[cells]) : 0.5));
        assert_between(scaled_eigenvalues(export_term(form, DGE_TERM_STIFFNESS))[0], 1e-10, 1);
    }
}

static void a_small_penalty_is_refused_with_one_that_works(void **state) {
    dge_mesh *const mesh = unit_voronoi(2, 30, 1, 0);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 3);
    dge_model *const model = random_model(mesh, false, 10, 0, 1);
    for (dge_penalty rule = DGE_PENALTY_AUTO; rule <= DGE_PENALTY_A_POSTERIORI; rule++) {
        dge_form *const form = make_form(space, model);
        double step = 0;
        OK(dge_form_set_penalty(form, rule, 0.05));
        REFUSED(dge_form_find_stable_step(form, &step), DGE_ERROR_INPUT, "0.05 is too small");
        OK(dge_form_set_penalty(
            form, rule, strtod(strstr(dge_context_error(context), "the value ") + 10, NULL)));
        OK(dge_form_find_stable_step(form, &step));
        assert_between(scaled_eigenvalues(export_term(form, DGE_TERM_STIFFNESS))[0], -1e-13, 1e-13);
    }
}

static void a_small_penalty_is_found_where_a_factorisation_is_dear(void **state) {
    dge_mesh *const mesh = unit_box(3, 8, DGE_BOX_SIMPLEX);
    dge_form *const form =
        make_form(make_space(mesh, DGE_FAMILY_MODAL, 1), uniform_model(mesh, 1, 2, 1, 0));
    OK(dge_form_set_penalty(form, DGE_PENALTY_POLYTOPIC, 0.5));
    REFUSED(dge_integrator_start(make_integrator(form, DGE_SCHEME_LEAPFROG, 0)), DGE_ERROR_INPUT,
            "too small");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_quadratic_is_exact_on_any_cells),
        TEST(the_rates_on_polygons_are_p_and_p_plus_one),
        TEST(the_rates_on_polyhedra_are_p_and_p_plus_one),
        TEST(the_error_falls_exponentially_on_thin_cells),
        TEST(the_automatic_penalty_is_coercive_on_random_meshes),
        TEST(a_small_penalty_is_refused_with_one_that_works),
        TEST(a_small_penalty_is_found_where_a_factorisation_is_dear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
