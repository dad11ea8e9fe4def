/* A PML in harmonic solves, its kernels, and what it refuses. */
#include "base/context.h"
#include "base/handle.h"
#include "base/numeric.h"
#include "support/harmonic.h"
#include "support/lossy.h"
#include "support/meshes.h"

static double complex hankel(int order, double x) {
    return pair(jn(order, x), -yn(order, x));
}

/* Of a unit force along x in the plane, with rho = mu = 1 and vp = 2. */
static double complex green(double omega, const double *x, int component) {
    const double r = hypot(x[0], x[1]), along = component == 0,
                 turn = 2 * x[0] * x[component] / (r * r) - along;
    const double complex sum = hankel(0, omega * r / 2) / 4 + hankel(0, omega * r);
    const double complex difference = hankel(2, omega * r / 2) / 4 - hankel(2, omega * r);
    return (along * sum - turn * difference) / pair(0, 8);
}

static double complex amplitude(const dge_solver *solver, dge_space *space, const double *x,
                                int component) {
    double parts[2][3];
    for (int part = 0; part < 2; part++)
        OK(dge_probe_sample(make_probe(space, 1, x),
                            read_harmonic(solver, space, DGE_QUANTITY_DISPLACEMENT, part),
                            DGE_QUANTITY_DISPLACEMENT, NULL, parts[part]));
    return pair(parts[0][component], parts[1][component]);
}

static void a_point_force_radiates_in_every_space(void **state) {
    const double omega = 14, source[] = {0.38, 0.44}, receiver[] = {0.7, 0.66}, x[] = {0.32, 0.22};
    const layout kinds[] = {CONTINUOUS, CURVED_DG, HANGING, VORONOI};
    for (int k = 0; k < LENGTH(kinds); k++) {
        dge_mesh *mesh = NULL;
        dge_space *const space = space_of_layout(kinds[k], 2, 12, 4, &mesh);
        dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
        OK(dge_model_set_pml(model, NULL, 0.25));
        OK(dge_model_add_force(model, source, (double[]){1, 0}, NULL));
        dge_solver *const solver = make_solver(make_form(space, model));
        OK(dge_solver_solve_harmonic(solver, omega));
        for (int c = 0; c < 2; c++)
            assert_below(cabs(amplitude(solver, space, receiver, c) - green(omega, x, c)),
                         5e-3 * cabs(green(omega, x, 0)));
    }
}

/* A bar between rollers, pulled at one end, in 2D and 3D. */
static void a_lossy_bar_has_no_end(void **state) {
    const char *const sides[] = {"ymin", "ymax", "zmin", "zmax"};
    for (int k = 0; k < 4; k++) {
        const int d = 2 + k / 2;
        dge_mesh *mesh = NULL;
        OK(dge_mesh_create_box(context, d, (double[]){0, 0, 0}, (double[]){8, 1, 1},
                               (int64_t[]){8, 1, 1}, DGE_BOX_TENSOR, &mesh));
        dge_model *const model = uniform_model(keep(mesh), 1, 2, 1, 0);
        OK(dge_model_set_material(model, NULL, lossy_material(1, 2, 1, 8, 8)));
        OK(dge_model_set_attenuation(model, 1));
        for (int side = 0; side < 2 * d - 2; side++)
            OK(dge_model_set_fixed(model, sides[side], 2 << side / 2, NULL));
        dge_forcing *pull = NULL;
        OK(dge_forcing_create_constant(context, d, (double[]){1, 0, 0}, NULL, &pull));
        OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_ALL, keep(pull)));
        OK(dge_model_set_pml(model, "xmax", 0));
        dge_space *const space =
            make_space(mesh, k % 2 == 0 ? DGE_FAMILY_SPECTRAL : DGE_FAMILY_MODAL, 4);
        dge_solver *const solver = make_solver(make_form(space, model));
        const double gamma = atan(1.0 / 8) / DGI_PI;
        for (int omega = 1; omega <= 2; omega++) {
            const double complex speed =
                2 * cos(DGI_PI * gamma / 2) * cpow(pair(0, omega / (2 * DGI_PI)), gamma);
            OK(dge_solver_solve_harmonic(solver, omega));
            assert_below(cabs(amplitude(solver, space, (double[]){4.5, 0.3, 0.6}, 0) -
                              cexp(pair(0, -4.5 * omega) / speed)),
                         1e-4);
        }
    }
    assert_string_equal(warnings, "");
}

static void a_backward_wave_at_the_frequency_gets_a_warning(void **state) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){8, 2}, (int64_t[]){16, 4},
                           DGE_BOX_TENSOR, &mesh));
    dge_model *const model = uniform_model(keep(mesh), 1, 1.24, 1, 0);
    OK(dge_model_set_pml(model, "xmax", 0));
    OK(dge_model_add_force(model, (double[]){1, 2}, (double[]){0, 1}, NULL));
    dge_solver *const solver =
        make_solver(make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 4), model));
    OK(dge_solver_solve_harmonic(solver, 1));
    assert_null(strstr(warnings, "backward"));
    OK(dge_solver_solve_harmonic(solver, 2.75));
    assert_non_null(
        strstr(warnings, "at omega = 2.75 the ground in the PML at xmax carries backward waves"));
}

static void kernels_agree_on_any_threads_and_instructions(void **state) {
    const layout kinds[] = {CONTINUOUS, HANGING, VORONOI};
    const dgi_isa widest = context->isa;
    for (int k = 0; k < 2 * LENGTH(kinds); k++) {
        const int d = 2 + k % 2;
        dge_mesh *mesh = NULL;
        dge_space *const space =
            space_of_layout(kinds[k / 2], d, d == 2 ? 24 : 4, d == 2 ? 3 : 2, &mesh);
        dge_model *const model =
            k < 2 ? random_lossy_model(mesh, 10, 3) : uniform_model(mesh, 1, 1, 1, 0);
        OK(dge_model_set_pml(model, NULL, 0.25));
        const int64_t size = count_unknowns(space);
        const double *const wanted = run_on_threads(space, model, 1);
        assert_memory_equal(run_on_threads(space, model, 3), wanted, size * sizeof(double));
        for (context->isa = DGI_ISA_BASELINE; context->isa < widest; context->isa++)
            assert_below(misfit(size, run_on_threads(space, model, 1), wanted), 1e-9);
    }
}

static dge_status check_layer(dge_mesh *mesh, const char *boundary, double thickness) {
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0);
    OK(dge_model_set_pml(model, boundary, thickness));
    return dge_model_find_interior(model, (double[3]){0}, (double[3]){0});
}

static dge_status bend_top(void *user, int64_t count, const double *points, const double *normals,
                           double time, double *moved) {
    for (int64_t i = 0; i < 2 * count; i += 2) {
        moved[i] = points[i];
        moved[i + 1] = points[i + 1] * (1 + 0.01 * points[i]);
    }
    return DGE_OK;
}

static void layers_that_cannot_be_are_refused(void **state) {
    dge_mesh *const box = unit_box(2, 8, DGE_BOX_TENSOR), *bent = NULL;
    OK(dge_mesh_transform(box, bend_top, NULL, &bent));
    REFUSED(check_layer(keep(bent), "ymax", 0), DGE_ERROR_INPUT,
            "needs flat sides that are normal to an axis");
    OK(check_layer(bent, "xmax", 0));
    REFUSED(check_layer(box, NULL, 0.5), DGE_ERROR_INPUT, "leaves no interior");
    REFUSED(check_layer(unit_box(2, 6, DGE_BOX_TENSOR), NULL, 0), DGE_ERROR_INPUT,
            "leaves no interior");
}

static void the_interior_holds_sources_and_recorders(void **state) {
    dge_mesh *const mesh = unit_box(2, 8, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0), *const other =
                                                                  uniform_model(mesh, 1, 1, 1, 0);
    double low[2], high[2];
    OK(dge_model_set_pml(model, "xmin", 0));
    OK(dge_model_set_pml(model, "ymax", 0.125));
    OK(dge_model_find_interior(model, low, high));
    assert_near(low[0], 0.375, 1e-12);
    assert_near(high[1], 0.875, 1e-12);
    assert_true(low[1] == -INFINITY && high[0] == INFINITY);
    dge_form *const form = make_form(space, model), *refused = NULL;
    assert_non_null(strstr(warnings, "the PML at ymax is only 1 cells thick"));
    dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_LEAPFROG, 0),
                          *implicit = NULL;
    dge_recorder *recorder = NULL;
    REFUSED(dge_recorder_create(integrator, make_probe(space, 2, (double[]){0.375, 0.5, 0.37, 0.5}),
                                DGE_QUANTITY_VELOCITY, 0, &recorder),
            DGE_ERROR_INPUT, "point 1 at (0.37, 0.5) lies inside the PML at xmin");
    for (dge_scheme scheme = 0; dge_scheme_name(scheme) != NULL; scheme++)
        if (dge_scheme_is_implicit(scheme))
            REFUSED(dge_integrator_create(form, scheme, &implicit), DGE_ERROR_UNSUPPORTED,
                    "takes no PML, since");
    OK(dge_model_set_pml(other, "xmin", 0));
    OK(dge_model_add_force(other, (double[]){0.1, 0.5}, (double[]){1, 0}, NULL));
    REFUSED(dge_form_create(space, other, &refused), DGE_ERROR_INPUT,
            "the source at (0.1, 0.5) lies inside the PML at xmin");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_point_force_radiates_in_every_space),
        TEST(a_lossy_bar_has_no_end),
        TEST(a_backward_wave_at_the_frequency_gets_a_warning),
        TEST(kernels_agree_on_any_threads_and_instructions),
        TEST(layers_that_cannot_be_are_refused),
        TEST(the_interior_holds_sources_and_recorders),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
