#include "support/benchmark.h"
#include "support/estimates.h"
#include "support/meshes.h"
#include "support/wave.h"

static dge_form *paper_form(dge_space *space, dge_model *model) {
    dge_form *const form = make_form(space, model);
    OK(dge_form_set_penalty(form, DGE_PENALTY_A_POSTERIORI, 100));
    return form;
}

/* From FEniCS: the errors in L2 and in the norm (4.10), and the duality and energy estimators. */
static void matches_an_independent_code(void **state) {
    static const double rows[][6] = {
        {1, 4, 1.54464e-01, 2.59754e+00, 1.57058e+01, 4.44512e+01},
        {1, 8, 4.29820e-02, 1.33404e+00, 4.22796e+00, 2.39291e+01},
        {1, 16, 1.11337e-02, 6.58741e-01, 1.09121e+00, 1.23506e+01},
        {1, 32, 2.81594e-03, 3.26098e-01, 2.75959e-01, 6.24647e+00},
        {2, 4, 1.93837e-02, 8.36562e-01, 7.62283e+00, 2.15691e+01},
        {2, 8, 2.69245e-03, 2.26035e-01, 1.02426e+00, 5.79640e+00},
        {2, 16, 3.50025e-04, 5.77052e-02, 1.30436e-01, 1.47632e+00},
        {2, 32, 4.43133e-05, 1.44724e-02, 1.64030e-02, 3.71307e-01},
        {3, 4, 3.07495e-03, 2.33628e-01, 2.62644e+00, 7.43117e+00},
        {3, 8, 2.08850e-04, 2.83887e-02, 1.70639e-01, 9.65544e-01},
        {3, 16, 1.32963e-05, 3.20237e-03, 1.06272e-02, 1.20257e-01},
        {3, 32, 8.34424e-07, 3.68754e-04, 6.58899e-04, 1.49115e-02},
    };
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        dge_mesh *const mesh = unit_box(2, (int64_t)rows[i][1], DGE_BOX_SIMPLEX);
        dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, (int)rows[i][0]);
        dge_form *const form = paper_form(space, benchmark_model(mesh));
        const dge_field *const u = solve_static(form, space);
        dge_model *const unit_stiffness = uniform_model(mesh, 1, 0, 0.5, 0);
        OK(dge_model_set_fixed(unit_stiffness, NULL, DGE_COMPONENT_ALL, NULL));
        double found[4] = {0, 0, indicator_of(form, DGE_INDICATOR_UNSCALED_DUALITY, u),
                           indicator_of(form, DGE_INDICATOR_UNSCALED_ENERGY, u)};
        OK(dge_field_measure_error(u, benchmark_displacement, NULL, 0, &found[0]));
        OK(dge_form_measure_error(paper_form(space, unit_stiffness), u, NULL,
                                  benchmark_displacement, benchmark_gradient, NULL, NULL, 0,
                                  &found[1]));
        for (int k = 0; k < 4; k++) {
            assert_near(found[k] / rows[i][2 + k], 1, 1e-3);
        }
    }
}

static dge_mesh *voronoi_box(int dimension, int64_t cells) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_voronoi(context, dimension, (double[]){0, 0, 0}, (double[]){1, 1, 1}, cells,
                               1, 20, &mesh));
    return keep(mesh);
}

typedef struct ratios {
    double energy, duality;
} ratios;

static ratios effectivity(dge_space *space, dge_model *model, dge_function exact,
                          dge_function gradient, void *user) {
    dge_form *const form = make_form(space, model);
    const dge_field *const u = solve_static(form, space);
    double l2, dg;
    OK(dge_field_measure_error(u, exact, user, 0, &l2));
    OK(dge_form_measure_error(form, u, NULL, exact, gradient, NULL, user, 0, &dg));
    return (ratios){indicator_of(form, DGE_INDICATOR_ENERGY, u) / dg,
                    indicator_of(form, DGE_INDICATOR_DUALITY, u) / l2};
}

static void stays_within_ten_times_the_error(void **state) {
    dge_mesh *const meshes[] = {unit_box(2, 6, DGE_BOX_SIMPLEX), voronoi_box(2, 40),
                                unit_box(2, 6, DGE_BOX_TENSOR)};
    for (int m = 0; m < 3; m++)
        for (int degree = 1; degree <= 5; degree++) {
            const ratios found = effectivity(make_space(meshes[m], DGE_FAMILY_AUTO, degree),
                                             benchmark_model(meshes[m]), benchmark_displacement,
                                             benchmark_gradient, NULL);
            assert_between(found.energy, 1, 10);
            assert_between(found.duality, 1, 20);
        }
}

/* Anisotropic, with a moving wall and tractions, on curved, hanging and polyhedral cells. */
static void holds_in_every_space(void **state) {
    for (int d = 2; d <= 3; d++) {
        const struct {
            dge_mesh *mesh;
            dge_family family;
        } cases[] = {{scrambled_box(d, 5 - d, CURVED, 1), DGE_FAMILY_SPECTRAL},
                     {adapt_randomly(unit_box(d, 2, DGE_BOX_TENSOR), 0, 1, 2), DGE_FAMILY_SPECTRAL},
                     {unit_box(d, 2, DGE_BOX_SIMPLEX), DGE_FAMILY_SPECTRAL},
                     {voronoi_box(d, 8), DGE_FAMILY_MODAL}};
        for (int i = 0; i < 4; i++) {
            wave *const exact = make_wave((wave){.dimension = d, .still = true});
            dge_model *const model = wave_model(exact, cases[i].mesh);
            assert_between(effectivity(make_space(cases[i].mesh, cases[i].family, 2), model,
                                       wave_displacement, wave_gradient, exact)
                               .energy,
                           1, 10);
        }
    }
}

static void vanishes_for_a_solution_in_the_space(void **state) {
    wave *const exact = make_wave((wave){.dimension = 3, .power = 2, .still = true});
    dge_mesh *const mesh = unit_box(3, 1, DGE_BOX_SIMPLEX);
    dge_model *const model = wave_model(exact, mesh);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 2);
    dge_form *const form = make_form(space, model);
    dge_field *const u = solve_static(form, space);
    assert_below(indicator_of(form, DGE_INDICATOR_ENERGY, u), 1e-9);
    dge_field_coefficients(u)[7] += 1e-3;
    assert_between(indicator_of(form, DGE_INDICATOR_ENERGY, u), 1e-3, 10);
}

static ratios effectivity_in_units(bool polygons, double length, double pressure) {
    dge_mesh *mesh = NULL;
    const double from[2] = {0, 0}, to[2] = {length, length};
    OK(polygons
           ? dge_mesh_create_voronoi(context, 2, from, to, 12, 1, 5, &mesh)
           : dge_mesh_create_box(context, 2, from, to, (int64_t[]){3, 3}, DGE_BOX_SIMPLEX, &mesh));
    wave *const exact = make_wave((wave){.dimension = 2, .still = true});
    exact->rho *= pressure / (length * length);
    for (int i = 0; i < 9; i++)
        exact->stiffness[i] *= pressure;
    for (int i = 0; i < 2; i++) {
        exact->k[i] /= length;
        exact->amplitude[i] *= length;
    }
    dge_model *const model = wave_model(exact, keep(mesh));
    return effectivity(make_space(mesh, DGE_FAMILY_MODAL, 3), model, wave_displacement,
                       wave_gradient, exact);
}

static void does_not_depend_on_the_units(void **state) {
    static const double units[][2] = {{1e3, 1}, {1, 1e-9}, {1e-3, 1e9}};
    for (int polygons = 0; polygons < 2; polygons++) {
        const ratios plain = effectivity_in_units(polygons, 1, 1);
        for (int i = 0; i < 3; i++) {
            const ratios other = effectivity_in_units(polygons, units[i][0], units[i][1]);
            assert_near(other.energy / plain.energy, 1, 1e-7);
            assert_near(other.duality / plain.duality, 1, 1e-7);
        }
    }
}

static void marks_the_fewest_cells(void **state) {
    enum { CELLS = 30 };
    dge_mesh *const mesh = voronoi_box(2, CELLS);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 1);
    dge_form *const form = make_form(space, benchmark_model(mesh));
    dge_estimator *const estimator = make_estimator(form, DGE_INDICATOR_ENERGY);
    double cells[CELLS], marked = 0, least = INFINITY, unmarked = 0;
    int8_t marks[CELLS];
    OK(dge_estimator_assess_static(estimator, solve_static(form, space), 0));
    OK(dge_estimator_get_indicators(estimator, cells));
    OK(dge_estimator_mark(estimator, 0.6, marks));
    const double total = pow(estimate_of(estimator, DGE_ESTIMATE_PRESENT), 2);
    assert_near(dot(CELLS, cells, cells) / total, 1, 1e-12);
    for (int c = 0; c < CELLS; c++) {
        marked += marks[c] * cells[c] * cells[c];
        least = marks[c] ? fmin(least, cells[c]) : least;
        unmarked = marks[c] ? unmarked : fmax(unmarked, cells[c]);
    }
    assert_between(0.6 * total, marked - least * least, marked);
    assert_below(unmarked, least);
}

static void refuses_what_it_cannot_tell(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 1);
    dge_form *const form = make_form(space, benchmark_model(mesh));
    dge_estimator *estimator = NULL;
    double value;
    REFUSED(dge_estimator_create(form, DGE_INDICATOR_UNSCALED_ENERGY, &estimator),
            DGE_ERROR_UNSUPPORTED, "a-posteriori");
    estimator = make_estimator(form, DGE_INDICATOR_ENERGY);
    REFUSED(dge_estimator_get_estimate(estimator, DGE_ESTIMATE_PRESENT, &value), DGE_ERROR_INPUT,
            "no solution");
    dge_field *const u = solve_static(form, space);
    OK(dge_estimator_assess_static(estimator, u, 0));
    REFUSED(dge_estimator_get_estimate(estimator, DGE_ESTIMATE_SPACE, &value),
            DGE_ERROR_UNSUPPORTED, "static");
    dge_field_coefficients(u)[0] = NAN;
    REFUSED(dge_estimator_assess_static(estimator, u, 0), DGE_ERROR_NUMERIC, "not finite");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(matches_an_independent_code),  TEST(stays_within_ten_times_the_error),
        TEST(holds_in_every_space),         TEST(vanishes_for_a_solution_in_the_space),
        TEST(does_not_depend_on_the_units), TEST(marks_the_fewest_cells),
        TEST(refuses_what_it_cannot_tell),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
