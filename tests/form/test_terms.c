#include "linalg/dense.h"
#include "linalg/matrix.h"
#include "support/meshes.h"
#include "support/setup.h"

static dge_model *varied_model(dge_mesh *mesh) {
    dge_model *const model = random_model(mesh, false, 100, 2, 1);
    OK(dge_model_set_absorbing(model, NULL, NULL));
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_Y, NULL));
    return model;
}

static void each_term_is_symmetric_and_applies_as_exported(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *const mesh = unit_box(d, 2, DGE_BOX_TENSOR);
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 3);
        dge_form *const form = make_form(space, varied_model(mesh));
        const int64_t size = count_unknowns(space);
        const double *const u = random_vector(size, 1), *const v = random_vector(size, 2);
        double *const product = temporary_array(size, sizeof *product);
        for (dge_term term = DGE_TERM_MASS; term <= DGE_TERM_ELASTIC; term++) {
            const dge_matrix *const matrix = export_term(form, term);
            OK(dge_form_apply(form, term, u, product));
            assert_below(misfit(size, product, multiply(matrix, u)), 1e-13);
            assert_near(dot(size, v, product), dot(size, u, multiply(matrix, v)),
                        1e-13 * dot(size, u, product));
        }
    }
}

/* Against a translation along x: mass, 2 zeta mass with the dashpots, and zeta^2 mass. */
static void a_translation_measures_the_body(void **state) {
    dge_mesh *const mesh = scrambled_box(3, 2, MULTILINEAR, 1);
    dge_model *const model = uniform_model(mesh, 4, 7, 1, 0.5);
    OK(dge_model_set_absorbing(model, NULL, NULL));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 3);
    dge_form *const form = make_form(space, model);
    const int64_t size = count_unknowns(space);
    double *const u = temporary_array(size, sizeof *u);
    for (int64_t i = 0; i < size; i += 3)
        u[i] = 1;
    const double wanted[] = {4, 4 + 2 * 6 + 4 * 2, 1, 0};
    for (dge_term term = DGE_TERM_MASS; term <= DGE_TERM_ELASTIC; term++)
        assert_near(dot(size, u, multiply(export_term(form, term), u)), wanted[term], 1e-11);
}

static double dense_limit(dge_form *form) {
    const dge_matrix *const mass = export_term(form, DGE_TERM_MASS);
    const dge_matrix *const stiffness = export_term(form, DGE_TERM_STIFFNESS);
    const int64_t n = mass->row_count;
    double *const scales = temporary_array(n, sizeof *scales);
    int64_t *const fixed = temporary_array(n, sizeof *fixed), fixed_count = 0;
    for (int64_t i = 0; i < n; i++)
        scales[i] = 1 / sqrt(dgi_matrix_entry(mass, i, i));
    OK(dge_form_evaluate_fixed(form, 0, &fixed_count, fixed, NULL));
    for (int64_t k = 0; k < fixed_count; k++)
        scales[fixed[k]] = 0;
    double *const dense = temporary_array(n * n, sizeof *dense);
    for (int64_t k = 0; k < n * n; k++)
        dense[k] = scales[k / n] * dgi_matrix_entry(stiffness, k / n, k % n) * scales[k % n];
    OK(dgi_symmetric_eigen(context, (int)n, dense, false, scales));
    return 2 / sqrt(scales[n - 1]);
}

static void the_stable_step_is_that_of_the_dense_eigenproblem(void **state) {
    for (int n = 1; n <= 5; n += 2)
        for (int degree = 1; degree <= 3; degree++) {
            dge_mesh *const mesh = unit_box(2, n, DGE_BOX_TENSOR);
            dge_form *const form =
                make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, degree),
                          degree == 2 ? uniform_model(mesh, 1, 2, 1, 0) : varied_model(mesh));
            dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_LEAPFROG, 0);
            OK(dge_integrator_start(integrator));
            double step = 0;
            OK(dge_form_find_stable_step(form, &step));
            assert_near(step / dense_limit(form), 1, 1e-4);
            assert_between(dge_integrator_step_length(integrator) / step, 0.94, 0.96);
        }
}

static dge_status sine(void *user, double time, double *value) {
    *value = sin(2 * M_PI * 5 * time);
    return DGE_OK;
}

static double resolution(dge_signal *signal) {
    dge_mesh *const mesh = unit_box(2, 10, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_add_force(model, (double[]){0.5, 0.5}, (double[]){1, 0}, signal));
    double points = 0;
    double omega = 0;
    OK(dge_model_find_bandwidth(model, 2, &omega));
    OK(dge_form_find_resolution(make_form(make_space(mesh, DGE_FAMILY_AUTO, 4), model), omega,
                                &points));
    return points;
}

static void an_under_resolved_source_gives_a_warning(void **state) {
    assert_true(isinf(resolution(NULL)));
    assert_near(resolution(make_ricker(2, 1)), 8, 1e-12);
    dge_signal *signal = NULL;
    OK(dge_signal_create_function(context, sine, NULL, &signal));
    assert_near(resolution(keep(signal)), 8, 0.3);
    double times[201], values[201];
    for (int i = 0; i <= 200; i++) {
        times[i] = i * 0.01;
        OK(dge_signal_evaluate(make_ricker(2, 1), times[i], &values[i]));
    }
    OK(dge_signal_create_table(context, 201, times, values, DGE_INTERPOLATION_LINEAR, &signal));
    assert_near(resolution(keep(signal)), 8, 0.3);
    assert_string_equal(warnings, "");
    assert_near(resolution(make_ricker(8, 1)), 2, 1e-12);
    assert_non_null(strstr(warnings, "under-resolved"));
}

static void resolve_layers(int64_t layers, bool point_source) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){2, layers},
                           DGE_BOX_TENSOR, &mesh));
    dge_model *const model = uniform_model(keep(mesh), 1, 2, 1, 0);
    if (point_source)
        OK(dge_model_add_force(model, (double[]){0.5, 0.5}, (double[]){1, 0}, NULL));
    double points = 0;
    warnings[0] = '\0';
    OK(dge_form_find_resolution(make_form(make_space(mesh, DGE_FAMILY_AUTO, 4), model), 8 * M_PI,
                                &points));
    assert_near(points, 2, 1e-12);
}

static void the_warning_names_a_direction_that_is_resolved(void **state) {
    resolve_layers(10, false);
    assert_non_null(strstr(warnings, "a plane wave along (0, 1), with 10 points"));
    resolve_layers(10, true);
    assert_non_null(strstr(warnings, "the source is under-resolved"));
    resolve_layers(3, false);
    assert_non_null(strstr(warnings, "the source is under-resolved"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_term_is_symmetric_and_applies_as_exported),
        TEST(a_translation_measures_the_body),
        TEST(the_stable_step_is_that_of_the_dense_eigenproblem),
        TEST(an_under_resolved_source_gives_a_warning),
        TEST(the_warning_names_a_direction_that_is_resolved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
