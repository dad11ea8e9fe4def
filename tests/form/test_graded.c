/* Materials that vary within a cell: rates of convergence, penalties, stresses and estimates. */
#include "form/runs.h"
#include "linalg/dense.h"
#include "support/graded.h"
#include "support/harmonic.h"
#include "support/lossy.h"
#include "support/meshes.h"

/* u_i = sin(i + WAVES[i] . x) solves a static problem, or a harmonic one. */
static const double WAVES[3][3] = {{1.3, 2.1, -0.8}, {-1.9, 0.7, 1.1}, {0.6, -1.2, 1.7}};

typedef struct solution {
    grading ground;
    double omega;
} solution;

static double phase(int d, const double *x, int i) {
    return i + dot(d, WAVES[i], x);
}

static void find_stress(const solution *self, const double *x, double *stress) {
    const int d = self->ground.dimension, size = dgi_voigt_size(d);
    double stiffness[36], strain[6] = {0};
    grading_at(&self->ground, x, stiffness);
    for (int k = 0; k < d * d; k++)
        strain[dgi_voigt_index(d, k / d, k % d)] += WAVES[k / d][k % d] * cos(phase(d, x, k / d));
    for (int64_t a = 0; a < size; a++)
        stress[a] = dot(size, stiffness + a * size, strain);
}

static dge_status displacement(void *user, int64_t count, const double *points,
                               const double *normals, double time, double *values) {
    const int d = ((solution *)user)->ground.dimension;
    for (int64_t i = 0; i < count * d; i++)
        values[i] = sin(phase(d, points + i - i % d, (int)(i % d)));
    return DGE_OK;
}

static dge_status gradient(void *user, int64_t count, const double *points, const double *normals,
                           double time, double *values) {
    const int d = ((solution *)user)->ground.dimension;
    for (int64_t q = 0; q < count; q++)
        for (int k = 0; k < d * d; k++)
            *values++ = WAVES[k / d][k % d] * cos(phase(d, points + q * d, k / d));
    return DGE_OK;
}

/* The divergence is by central differences, which are good to about 1e-9. */
static dge_status force(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    const solution *const self = user;
    const int d = self->ground.dimension;
    displacement(user, count, points, normals, time, values);
    for (int64_t q = 0; q < count; q++, points += d, values += d) {
        double stiffness[36], stress[6];
        const double rho = grading_at(&self->ground, points, stiffness);
        for (int i = 0; i < d; i++)
            values[i] *= -rho * self->omega * self->omega;
        for (int k = 0; k < 2 * d; k++) {
            const double step = k % 2 == 0 ? 1e-5 : -1e-5;
            double x[3];
            dgi_widen(d, points, x);
            x[k / 2] += step;
            find_stress(self, x, stress);
            for (int i = 0; i < d; i++)
                values[i] -= stress[dgi_voigt_index(d, i, k / 2)] / (2 * step);
        }
    }
    return DGE_OK;
}

static dge_status traction(void *user, int64_t count, const double *points, const double *normals,
                           double time, double *values) {
    const int d = ((solution *)user)->ground.dimension;
    for (int64_t q = 0; q < count; q++) {
        double stress[6];
        find_stress(user, points + q * d, stress);
        for (int k = 0; k < d * d; k++)
            values[q * d + k / d] +=
                stress[dgi_voigt_index(d, k / d, k % d)] * normals[q * d + k % d];
    }
    return DGE_OK;
}

static dge_forcing *shape_of(dge_function function, solution *exact) {
    dge_forcing *forcing = NULL;
    OK(dge_forcing_create_shape(context, function, exact, NULL, &forcing));
    return keep(forcing);
}

typedef struct method {
    layout kind;
    dge_flux flux;
    int dimension, degree, cells;
    bool modal; /* on the mesh of that kind */
} method;

typedef struct outcome {
    dge_space *space;
    dge_model *model;
    dge_form *form;
    dge_field *field;
} outcome;

/* A box with groups has a traction on xmax. All else is fixed. */
static outcome solve(method how, int cells, solution *exact) {
    dge_mesh *mesh = NULL;
    outcome made = {space_of_layout(how.kind, how.dimension, cells, how.degree, &mesh)};
    if (how.modal)
        made.space = make_space(mesh, DGE_FAMILY_MODAL, how.degree);
    made.model = graded_model(mesh, exact->ground);
    OK(dge_model_set_fixed(made.model, NULL, how.dimension == 2 ? 3 : 7,
                           shape_of(displacement, exact)));
    if (how.kind == HANGING || how.kind == NODAL_SIMPLICES || how.kind == VORONOI)
        OK(dge_model_set_traction(made.model, "xmax", shape_of(traction, exact)));
    OK(dge_model_add_body_force(made.model, NULL, shape_of(force, exact)));
    if (how.kind == NODAL_SIMPLICES && how.flux != DGE_FLUX_SIP)
        OK(dge_space_set_continuity(made.space, DGE_CONTINUITY_CELL));
    made.form = make_form(made.space, made.model);
    OK(dge_form_set_flux(made.form, how.flux));
    if (exact->omega == 0) {
        made.field = solve_static(made.form, made.space);
        return made;
    }
    dge_solver *const solver = make_solver(made.form);
    OK(dge_solver_solve_harmonic(solver, exact->omega));
    made.field = read_harmonic(solver, made.space, DGE_QUANTITY_DISPLACEMENT, DGE_PART_REAL);
    return made;
}

/* The order is p in the energy and p + 1 in L2. NIP, IIP and ALT lack that gain in any material. */
static void check_rates(method how, bool anisotropic, double omega) {
    solution exact = {{how.dimension, .anisotropic = anisotropic}, omega};
    double errors[2][2];
    for (int k = 0; k < 2; k++) {
        const outcome made = solve(how, (1 + k) * how.cells, &exact);
        OK(dge_field_measure_error(made.field, displacement, &exact, 0, &errors[k][0]));
        OK(dge_form_measure_error(made.form, made.field, NULL, displacement, gradient, NULL, &exact,
                                  0, &errors[k][1]));
    }
    const bool gains =
        how.flux != DGE_FLUX_NIP && how.flux != DGE_FLUX_IIP && how.flux != DGE_FLUX_ALT;
    assert_between(log2(errors[0][0] / errors[1][0]), how.degree + gains - 0.3, INFINITY);
    assert_between(log2(errors[0][1] / errors[1][1]), how.degree - 0.3, INFINITY);
}

static void every_space_has_its_full_order(void **state) {
    for (layout kind = 0; kind < LAYOUT_COUNT; kind++) {
        for (int degree = 1; degree <= (kind == CONTINUOUS     ? 4
                                        : kind == AGGLOMERATES ? 2
                                                               : 3);
             degree++)
            check_rates((method){kind, DGE_FLUX_SIP, 2, degree, degree <= 2 ? 8 : 4},
                        (degree + kind) % 2 == 0, degree % 3 == 0 ? 0 : 1.5);
    }
    check_rates((method){CONTINUOUS, DGE_FLUX_SIP, 3, 2, 3}, true, 0);
    check_rates((method){NODAL_SIMPLICES, DGE_FLUX_SIP, 3, 2, 2}, false, 0);
    check_rates((method){NODAL_SIMPLICES, DGE_FLUX_SIP, 3, 2, 2, .modal = true}, false, 1.5);
}

static void every_flux_has_its_full_order(void **state) {
    const layout kinds[] = {CURVED_DG, NODAL_SIMPLICES, CURVED_MODAL};
    for (dge_flux flux = DGE_FLUX_NIP; dge_flux_name(flux) != NULL; flux++)
        for (int k = 0; k < LENGTH(kinds); k++)
            check_rates((method){kinds[k], flux, 2, 2, 4}, (flux + k) % 2 == 0,
                        flux == DGE_FLUX_ALT ? 1.5 : 0);
}

/* Cells with their mean moduli would be several per cent off. */
static void a_probe_has_the_stress_of_its_own_place(void **state) {
    const double x[] = {0.33, 0.71};
    for (layout kind = CONTINUOUS; kind <= VORONOI; kind += VORONOI) {
        solution exact = {{.dimension = 2}};
        const outcome made = solve((method){kind, DGE_FLUX_SIP, .dimension = 2, 7}, 4, &exact);
        double got[3], wanted[3];
        find_stress(&exact, x, wanted);
        dge_probe *const probe = make_probe(made.space, 1, x);
        OK(dge_probe_sample(probe, made.field, DGE_QUANTITY_STRESS, made.model, got));
        assert_below(misfit(3, got, wanted), 1e-5);
    }
}

static void the_elliptic_projection_is_the_static_solution(void **state) {
    solution exact = {{.dimension = 2}};
    const outcome made = solve((method){CURVED_MODAL, DGE_FLUX_SIP, .dimension = 2, 3}, 4, &exact);
    dge_field *const field = make_field(made.space, DGE_QUANTITY_DISPLACEMENT);
    OK(dge_form_project(made.form, displacement, gradient, &exact, 0, field));
    assert_below(misfit(dge_field_size(field), dge_field_coefficients(field),
                        dge_field_coefficients(made.field)),
                 1e-7);
}

/* A residual that missed the slope of the moduli would fall as h, whatever the degree. */
static void the_estimate_follows_the_error(void **state) {
    for (layout kind = CONTINUOUS; kind <= VORONOI; kind += VORONOI)
        for (int cells = 3; cells <= 6; cells *= 2) {
            solution exact = {{.dimension = 2}};
            const outcome made =
                solve((method){kind, DGE_FLUX_SIP, .dimension = 2, 4}, cells, &exact);
            dge_estimator *estimator = NULL;
            double error = 0, estimate = 0;
            OK(dge_estimator_create(made.form, DGE_INDICATOR_ENERGY, &estimator));
            OK(dge_estimator_assess_static(keep(estimator), made.field, 0));
            OK(dge_estimator_get_estimate(estimator, DGE_ESTIMATE_PRESENT, &estimate));
            OK(dge_form_measure_error(made.form, made.field, NULL, displacement, gradient, NULL,
                                      &exact, 0, &error));
            assert_between(estimate / error, 1, 10);
        }
}

static void an_adapted_mesh_samples_the_material_anew(void **state) {
    solution exact = {{.dimension = 2}};
    const outcome made =
        solve((method){NODAL_SIMPLICES, DGE_FLUX_SIP, .dimension = 2, 3}, 1, &exact);
    dge_adapter *adapter = NULL;
    OK(dge_adapter_create_static(made.form, 0, &adapter));
    OK(dge_adapter_set_tolerance(keep(adapter), 3e-3));
    OK(dge_adapter_solve(adapter));
    double errors[2];
    OK(dge_field_measure_error(made.field, displacement, &exact, 0, &errors[0]));
    OK(dge_field_measure_error(dge_adapter_solution(adapter), displacement, &exact, 0, &errors[1]));
    assert_below(errors[1], errors[0] / 30);
}

/* Of the sum of a run's stiffnesses on u and on its memory fields, over the largest. */
static double least_eigenvalue(const dge_form *run, dge_matrix *const *terms,
                               const double *weights) {
    const int64_t n = dge_matrix_row_count(terms[0]);
    double *const sum = temporary_array(n * n, sizeof *sum), *const values =
                                                                 temporary_array(n, sizeof *values);
    for (int term = 0; term <= run->relaxation.rank; term++)
        for (int64_t k = 0; k < n * n; k++)
            sum[k] += weights[term] * dgi_matrix_entry(terms[term], k / n, k % n);
    OK(dgi_symmetric_eigen(context, (int)n, sum, false, values));
    return values[0] / values[n - 1];
}

/* The moduli change by a factor of up to 50 within a cell. */
static void the_penalty_keeps_every_stiffness_positive(void **state) {
    for (layout kind = CURVED_DG; kind < LAYOUT_COUNT; kind++)
        for (int k = 0; k < 2; k++) {
            dge_mesh *mesh = NULL;
            dge_space *const space = space_of_layout(kind, 2, 2, 1 + 2 * k, &mesh);
            if (kind == NODAL_SIMPLICES)
                OK(dge_space_set_continuity(space, DGE_CONTINUITY_CELL));
            dge_model *const model = graded_model(
                mesh, (grading){.anisotropic = (k + kind) % 2 == 0, .least_q = 5, .strength = 2});
            OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_X, NULL));
            dge_form *run = NULL;
            OK(dgi_form_for_run(make_form(space, model), 0, DGE_PRECISION_DOUBLE, &run));
            OK(dgi_form_need_operator(run));
            dge_matrix *terms[3] = {export_term(run, DGE_TERM_ELASTIC)};
            for (int r = 0; r < run->relaxation.rank; r++)
                terms[1 + r] = export_term(run->relaxing[r], DGE_TERM_ELASTIC);
            double relaxed[3] = {1, 0, 0};
            for (int l = 0; l < run->relaxation.count; l++) {
                const double own[3] = {0, run->relaxation.basis[0][l], run->relaxation.basis[1][l]};
                assert_between(least_eigenvalue(run, terms, own), -1e-12, 1);
                relaxed[1] -= own[1];
                relaxed[2] -= own[2];
            }
            assert_between(least_eigenvalue(run, terms, relaxed), -1e-12, 1);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_space_has_its_full_order),
        TEST(every_flux_has_its_full_order),
        TEST(a_probe_has_the_stress_of_its_own_place),
        TEST(the_elliptic_projection_is_the_static_solution),
        TEST(the_estimate_follows_the_error),
        TEST(an_adapted_mesh_samples_the_material_anew),
        TEST(the_penalty_keeps_every_stiffness_positive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
