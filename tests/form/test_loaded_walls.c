/* Fixed faces with a traction in their other components. The solution is G x, times t^2 in a run.
 * Both data are spoiled in the components where they must not count. */
#include "base/numeric.h"
#include "base/pool.h"
#include "support/meshes.h"
#include "support/motion.h"

static const double G[3][3] = {{0.3, -0.7, 0.2}, {0.5, 0.9, -0.4}, {-0.6, 0.1, 0.8}};
static const double LAMBDA = 2, MU = 1, SPOIL = 7;

typedef struct data {
    int dimension, spoiled; /* the latter's bits are components */
    double scale;
} data;

static dge_status displacement(void *user, int64_t count, const double *points,
                               const double *normals, double time, double *values) {
    const data *const self = user;
    const int d = dgi_dimension(self->dimension);
    for (int64_t k = 0; k < count * d; k++)
        values[k] = self->scale * dot(d, G[k % d], points + k - k % d) +
                    SPOIL * (self->spoiled >> k % d & 1);
    return DGE_OK;
}

static dge_status traction(void *user, int64_t count, const double *points, const double *normals,
                           double time, double *values) {
    const data *const self = user;
    const int d = dgi_dimension(self->dimension);
    for (int64_t k = 0; k < count * d; k++) {
        const int64_t i = k % d;
        values[k] = SPOIL * (self->spoiled >> i & 1);
        for (int j = 0; j < d; j++)
            values[k] +=
                LAMBDA * G[j][j] * normals[k] + MU * (G[i][j] + G[j][i]) * normals[k - i + j];
    }
    return DGE_OK;
}

static dge_status square(void *user, double time, double *value) {
    *value = time * time;
    return DGE_OK;
}

static dge_forcing *make_forcing(dge_function shape, data numbers, dge_signal *signal) {
    data *const kept = temporary_array(1, sizeof *kept);
    *kept = numbers;
    dge_forcing *forcing = NULL;
    OK(dge_forcing_create_shape(context, shape, kept, signal, &forcing));
    return keep(forcing);
}

/* Each side holds the component along its normal, but xmin holds all the others. */
static dge_model *make_model(dge_mesh *mesh, double inertia, dge_signal *signal) {
    static const char *const sides[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    const int d = dgi_dimension(dge_mesh_dimension(mesh)), all = (1 << d) - 1;
    dge_model *const model = uniform_model(mesh, 1, LAMBDA, MU, 0);
    for (int side = 0; side < 2 * d; side++) {
        const int fixed = side == 0 ? all - 1 : 1 << side / 2;
        OK(dge_model_set_fixed_with_traction(
            model, sides[side], fixed,
            make_forcing(displacement, (data){d, all - fixed, 1}, signal),
            make_forcing(traction, (data){d, fixed, 1}, signal)));
    }
    OK(dge_model_add_body_force(model, NULL,
                                make_forcing(displacement, (data){d, 0, inertia}, NULL)));
    return model;
}

static double error_of(const dge_field *field, int dimension, double scale) {
    double error = 1;
    OK(dge_field_measure_error(field, displacement, &(data){dimension, 0, scale}, 0, &error));
    return error;
}

static dge_field *solve_harmonic(dge_form *form, dge_space *space, double omega) {
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    dge_solver *solver = NULL;
    OK(dge_solver_create(form, &solver));
    OK(dge_solver_solve_harmonic(keep(solver), omega));
    OK(dge_solver_get_harmonic(solver, DGE_PART_REAL, field));
    return field;
}

typedef struct method {
    dge_box_cells cells;
    dge_family family;
    dge_continuity continuity;
    dge_flux flux;
} method;

static const method METHODS[] = {
    {DGE_BOX_TENSOR, DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_MESH, DGE_FLUX_SIP},
    {DGE_BOX_TENSOR, DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_CELL, DGE_FLUX_SIP},
    {DGE_BOX_SIMPLEX, DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL, DGE_FLUX_SIP},
    {DGE_BOX_TENSOR, DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL, DGE_FLUX_NIP},
    {DGE_BOX_TENSOR, DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL, DGE_FLUX_LDG},
    {DGE_BOX_TENSOR, DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL, DGE_FLUX_FDG},
    {DGE_BOX_TENSOR, DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL, DGE_FLUX_ALT},
    {DGE_BOX_SIMPLEX, DGE_FAMILY_MIXED, DGE_CONTINUITY_MESH, DGE_FLUX_SIP},
    {DGE_BOX_SIMPLEX, DGE_FAMILY_MIXED, DGE_CONTINUITY_CELL, DGE_FLUX_SIP}};

typedef struct problem {
    dge_space *space;
    dge_form *form;
} problem;

static problem pose(const method *how, int d, double inertia, dge_signal *signal) {
    dge_mesh *const mesh = unit_box(d, 2, how->cells);
    dge_space *const space = make_space(mesh, how->family, 2);
    OK(dge_space_set_continuity(space, how->continuity));
    dge_form *const form = make_form(space, make_model(mesh, inertia, signal));
    if (how->flux != DGE_FLUX_SIP)
        OK(dge_form_set_flux(form, how->flux));
    return (problem){space, form};
}

static void harmonic_solves_are_exact_in_every_space(void **state) {
    for (int d = 2; d <= 3; d++)
        for (const method *how = METHODS; how < METHODS + LENGTH(METHODS); how++) {
            const problem it = pose(how, d, -0.49, NULL);
            assert_below(error_of(solve_harmonic(it.form, it.space, 0.7), d, 1), 1e-10);
        }
}

static void static_solves_are_exact_and_leave_no_residual(void **state) {
    for (int d = 2; d <= 3; d++)
        for (const method *how = METHODS; how->flux == DGE_FLUX_SIP; how++) {
            const problem it = pose(how, d, 0, NULL);
            const dge_field *const field = solve_static(it.form, it.space);
            assert_below(error_of(field, d, 1), 1e-11);
            dge_estimator *estimator = NULL;
            double estimate = 1;
            OK(dge_estimator_create(it.form, DGE_INDICATOR_ENERGY, &estimator));
            OK(dge_estimator_assess_static(keep(estimator), field, 0));
            OK(dge_estimator_get_estimate(estimator, DGE_ESTIMATE_PRESENT, &estimate));
            assert_below(estimate, 1e-10);
        }
}

static void runs_are_exact_with_every_scheme(void **state) {
    static const dge_scheme schemes[] = {DGE_SCHEME_LEAPFROG, DGE_SCHEME_LEAPFROG4,
                                         DGE_SCHEME_NEWMARK, DGE_SCHEME_DG};
    dge_signal *signal = NULL;
    OK(dge_signal_create_function(context, square, NULL, &signal));
    keep(signal);
    for (const method *how = METHODS; how->family != DGE_FAMILY_MIXED; how++)
        for (int i = 0; i < LENGTH(schemes) && how->flux != DGE_FLUX_NIP; i++) {
            const problem it = pose(how, 2, 2, signal);
            dge_integrator *const run = make_integrator(it.form, schemes[i], 0.005);
            dge_field *const field = make_field(it.space, DGE_QUANTITY_DISPLACEMENT);
            OK(dge_integrator_advance(run, 0.2));
            OK(dge_integrator_get_field(run, field));
            assert_below(error_of(field, 2, pow(dge_integrator_time(run), 2)), 1e-10);
        }
}

static dge_model *pushed_model(dge_mesh *mesh, dge_forcing *wall, dge_forcing *load) {
    dge_model *const model = uniform_model(mesh, 1, LAMBDA, MU, 0);
    OK(dge_model_set_fixed_with_traction(model, "xmin", DGE_COMPONENT_Y, wall, load));
    return model;
}

static void the_traction_has_a_bandwidth_and_no_time_in_a_harmonic_solve(void **state) {
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_TENSOR);
    dge_model *const model = pushed_model(mesh, push(NULL), push(make_ricker(3, 1)));
    double omega = 0;
    OK(dge_model_find_bandwidth(model, 2, &omega));
    assert_between(omega / (2 * DGI_PI), 6, 9);
    dge_solver *solver = NULL;
    OK(dge_solver_create(make_form(make_space(mesh, DGE_FAMILY_AUTO, 2), model), &solver));
    REFUSED(dge_solver_solve_harmonic(keep(solver), 1), DGE_ERROR_UNSUPPORTED,
            "a boundary condition has a signal");
}

static void a_checkpoint_tells_the_traction_from_the_displacement(void **state) {
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_TENSOR);
    dge_forcing *const one = push(NULL), *const given[][2] = {{NULL, one},
                                                              {NULL, one},
                                                              {one, NULL},
                                                              {NULL, NULL},
                                                              {one, one}};
    const char *const path = temporary_path("state");
    for (int i = 0; i < LENGTH(given); i++) {
        dge_form *const form = make_form(make_space(mesh, DGE_FAMILY_AUTO, 1),
                                         pushed_model(mesh, given[i][0], given[i][1]));
        dge_checkpoint *file = NULL;
        OK(dge_checkpoint_create(make_integrator(form, DGE_SCHEME_LEAPFROG, 0.01), &file));
        keep(file);
        if (i < 2)
            OK(i == 0 ? dge_checkpoint_write(file, path) : dge_checkpoint_read(file, path));
        else
            REFUSED(dge_checkpoint_read(file, path), DGE_ERROR_INPUT, "the boundary conditions");
    }
}

static void other_setters_replace_the_whole_condition(void **state) {
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_TENSOR);
    dge_model *const model = pushed_model(mesh, NULL, push(NULL));
    REFUSED(dge_model_set_fixed_with_traction(model, "xmin", DGE_COMPONENT_ALL, NULL, push(NULL)),
            DGE_ERROR_INPUT, "every component is fixed");
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_Y, NULL));
    assert_non_null(strstr(warnings, "had another condition"));
    dge_space *const space = make_space(mesh, DGE_FAMILY_AUTO, 1);
    double load[8];
    OK(dge_form_evaluate_load(make_form(space, model), 0, load));
    assert_near(dot(8, load, load), 0, 0);

    dge_model *const freed = pushed_model(mesh, NULL, push(NULL));
    OK(dge_model_set_traction(freed, "xmin", push(NULL)));
    int64_t fixed_count = -1;
    OK(dge_form_evaluate_fixed(make_form(space, freed), 0, &fixed_count, NULL, NULL));
    assert_int_equal(fixed_count, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(harmonic_solves_are_exact_in_every_space),
        TEST(static_solves_are_exact_and_leave_no_residual),
        TEST(runs_are_exact_with_every_scheme),
        TEST(the_traction_has_a_bandwidth_and_no_time_in_a_harmonic_solve),
        TEST(a_checkpoint_tells_the_traction_from_the_displacement),
        TEST(other_setters_replace_the_whole_condition),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
