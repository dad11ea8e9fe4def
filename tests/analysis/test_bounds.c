#include "support/estimates.h"
#include "support/meshes.h"
#include "support/wave.h"

typedef struct run {
    wave *exact;
    dge_model *model;
    dge_space *space;
    dge_form *form;
    dge_integrator *integrator;
    dge_estimator *estimator;
} run;

/* A damped wave with a moving wall and tractions, from its elliptic projection. */
static run start_run(int64_t divisions, int degree, dge_scheme scheme, double step) {
    run self = {make_wave((wave){.dimension = 2, .omega = 3, .zeta = 0.2})};
    dge_mesh *const mesh = unit_box(2, divisions, DGE_BOX_SIMPLEX);
    self.model = wave_model(self.exact, mesh);
    self.space = make_space(mesh, DGE_FAMILY_MODAL, degree);
    self.form = make_form(self.space, self.model);
    self.integrator = make_integrator(self.form, scheme, step);
    self.estimator = make_estimator(self.form, DGE_INDICATOR_DUALITY);
    for (dge_quantity q = DGE_QUANTITY_DISPLACEMENT; q <= DGE_QUANTITY_VELOCITY; q++) {
        const dge_function exact = q == DGE_QUANTITY_VELOCITY ? wave_velocity : wave_displacement;
        dge_field *const field = make_field(self.space, q);
        OK(dge_form_project(self.form, exact, NULL, self.exact, 0, field));
        OK(dge_integrator_set_initial(self.integrator, field));
        OK(dge_estimator_set_initial(self.estimator, q, exact, self.exact));
    }
    OK(dge_estimator_follow(self.estimator, self.integrator));
    return self;
}

static double largest_error(const run *self, double end) {
    double largest = 0;
    for (int k = 0; k <= 4; k++) {
        OK(dge_integrator_advance(self->integrator, end * k / 4));
        largest = fmax(largest, wave_error(self->exact, self->space, self->integrator));
    }
    return largest;
}

static void check_rate(const run runs[2], dge_estimate estimate, double end, double rate) {
    double errors[2], bounds[2];
    for (int k = 0; k < 2; k++) {
        errors[k] = largest_error(&runs[k], end);
        bounds[k] = estimate_of(runs[k].estimator, estimate);
        assert_between(bounds[k] / errors[k], 1, 1000);
        assert_true(estimate_of(runs[k].estimator, DGE_ESTIMATE_MESH_CHANGE) == 0);
    }
    assert_near(log2(errors[0] / errors[1]), rate, 0.2);
    assert_near(log2(bounds[0] / bounds[1]), rate, 0.2);
}

static void semi_discrete_falls_with_the_error(void **state) {
    static const dge_scheme schemes[] = {DGE_SCHEME_LEAPFROG, DGE_SCHEME_LEAPFROG4,
                                         DGE_SCHEME_NEWMARK, DGE_SCHEME_DG};
    for (int i = 0; i < 4; i++) {
        const double step = i < 2 ? 0.001 : 0.005;
        check_rate((run[]){start_run(6, 2, schemes[i], step), start_run(12, 2, schemes[i], step)},
                   DGE_ESTIMATE_SEMI_DISCRETE, 0.2, 3);
    }
}

static void fully_discrete_falls_with_the_error(void **state) {
    const dge_scheme euler = DGE_SCHEME_BACKWARD_EULER;
    check_rate((run[]){start_run(2, 5, euler, 0.02), start_run(2, 5, euler, 0.01)},
               DGE_ESTIMATE_FULLY_DISCRETE, 0.4, 1);
    check_rate((run[]){start_run(4, 1, euler, 0.02), start_run(8, 1, euler, 0.005)},
               DGE_ESTIMATE_FULLY_DISCRETE, 0.4, 2);
}

static dge_status ramp(void *user, double time, double *value) {
    *value = time;
    return DGE_OK;
}

/* A free unit square of unit density under the force (t, 0) moves rigidly. Then g is the mean of
 * the force less its last value, -tau / 2, and each part has a closed form. */
static void parts_match_closed_forms(void **state) {
    enum { STEPS = 10 };
    const double tau = 0.1, poincare_square = 1 / (2 * M_PI * M_PI), least_stiffness = 2;
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_SIMPLEX);
    dge_model *const model = uniform_model(mesh, 1, 3, 1, 0);
    dge_signal *signal = NULL;
    dge_forcing *force = NULL;
    OK(dge_signal_create_function(context, ramp, NULL, &signal));
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 0}, keep(signal), &force));
    OK(dge_model_add_body_force(model, NULL, keep(force)));
    dge_form *const form = make_form(make_space(mesh, DGE_FAMILY_MODAL, 1), model);
    dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_BACKWARD_EULER, tau);
    dge_estimator *const estimator = make_estimator(form, DGE_INDICATOR_UNSCALED_DUALITY);
    OK(dge_estimator_follow(estimator, integrator));
    OK(dge_integrator_advance(integrator, STEPS * tau));
    const double lag = 2 * poincare_square / least_stiffness * tau / 2;
    /* The means of |G| / tau^2 in the first two steps; later it is 1/4. */
    const double first = 7.0 / 24 - 1.0 / 12 - 1.0 / 60, second = 1.0 / 4 + 1.0 / 60;
    const double wanted[] = {
        [DGE_ESTIMATE_SPACE_PEAK] = 3 * lag,
        [DGE_ESTIMATE_SPACE_DRIFT] = 2 * lag,
        [DGE_ESTIMATE_EVOLUTION] = pow(tau, 3) * (first + second + (STEPS - 2) / 4.0),
        [DGE_ESTIMATE_OSCILLATION] = STEPS * pow(tau, 3) / sqrt(12) / (2 * M_PI),
        [DGE_ESTIMATE_RECONSTRUCTION] = sqrt(3) * pow(tau, 3) * STEPS * (STEPS - 1) / (4 * M_PI)};
    double sum = 0;
    for (dge_estimate part = DGE_ESTIMATE_SPACE_START; part <= DGE_ESTIMATE_RECONSTRUCTION;
         part++) {
        assert_near(estimate_of(estimator, part), wanted[part], 1e-10);
        sum += (part >= DGE_ESTIMATE_MESH_CHANGE ? 2 : 1) * wanted[part];
    }
    assert_near(estimate_of(estimator, DGE_ESTIMATE_FULLY_DISCRETE), sum, 1e-10);
}

static void needs_no_more_memory_for_more_steps(void **state) {
    const run self = start_run(2, 1, DGE_SCHEME_BACKWARD_EULER, 0.01);
    OK(dge_integrator_advance(self.integrator, 0.05));
    const int64_t peak = dge_context_peak_bytes(context);
    OK(dge_integrator_advance(self.integrator, 3));
    assert_int_equal(dge_context_peak_bytes(context), peak);
    double value;
    const run other = start_run(2, 1, DGE_SCHEME_DG, 0.01);
    REFUSED(dge_estimator_get_estimate(other.estimator, DGE_ESTIMATE_FULLY_DISCRETE, &value),
            DGE_ERROR_UNSUPPORTED, "backward Euler");
}

static void a_stride_changes_little(void **state) {
    const run self = start_run(3, 2, DGE_SCHEME_LEAPFROG, 0.001);
    dge_estimator *const thorough = make_estimator(self.form, DGE_INDICATOR_DUALITY);
    OK(dge_estimator_set_stride(thorough, 1));
    OK(dge_estimator_follow(thorough, self.integrator));
    OK(dge_integrator_advance(self.integrator, 1));
    assert_near(estimate_of(self.estimator, DGE_ESTIMATE_SPACE) /
                    estimate_of(thorough, DGE_ESTIMATE_SPACE),
                1, 0.1);
}

/* Goes on for five steps in another space, and returns the mesh change so far. */
static double go_on(run *self, dge_mesh *mesh, int degree) {
    const double time = dge_integrator_time(self->integrator);
    dge_model *model = NULL;
    OK(dge_model_transfer(self->model, mesh, &model));
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, degree);
    dge_integrator *const next =
        make_integrator(make_form(space, keep(model)), DGE_SCHEME_BACKWARD_EULER, 0.01);
    for (dge_quantity q = DGE_QUANTITY_DISPLACEMENT; q <= DGE_QUANTITY_VELOCITY; q++) {
        dge_field *const old = make_field(self->space, q), *const new = make_field(space, q);
        OK(dge_integrator_get_field(self->integrator, old));
        OK(dge_field_transfer(old, new));
        OK(dge_integrator_set_initial(next, new));
    }
    REFUSED(dge_estimator_follow(self->estimator, next), DGE_ERROR_INPUT, "starts at t = 0");
    OK(dge_integrator_set_start_time(next, time));
    OK(dge_estimator_follow(self->estimator, next));
    OK(dge_integrator_advance(next, time + 0.05));
    self->space = space;
    self->integrator = next;
    return estimate_of(self->estimator, DGE_ESTIMATE_MESH_CHANGE);
}

static void only_coarsening_counts_as_mesh_change(void **state) {
    run self = {make_wave((wave){.dimension = 2, .omega = 3})};
    dge_mesh *const root = unit_box(2, 3, DGE_BOX_SIMPLEX);
    self.model = wave_model(self.exact, root);
    self.space = make_space(root, DGE_FAMILY_MODAL, 1);
    self.form = make_form(self.space, self.model);
    self.integrator = make_integrator(self.form, DGE_SCHEME_BACKWARD_EULER, 0.01);
    start_from_wave(self.exact, self.space, self.integrator);
    self.estimator = make_estimator(self.form, DGE_INDICATOR_DUALITY);
    OK(dge_estimator_follow(self.estimator, self.integrator));
    OK(dge_integrator_advance(self.integrator, 0.05));
    assert_below(go_on(&self, adapt_randomly(root, 1, 3, 1), 1), 1e-12);

    dge_field *const fine = make_field(self.space, DGE_QUANTITY_DISPLACEMENT);
    dge_field *const coarse =
        make_field(make_space(root, DGE_FAMILY_MODAL, 1), DGE_QUANTITY_DISPLACEMENT);
    double before, after;
    OK(dge_integrator_get_field(self.integrator, fine));
    OK(dge_field_transfer(fine, coarse));
    OK(dge_field_measure_error(fine, NULL, NULL, 0, &before));
    OK(dge_field_measure_error(coarse, NULL, NULL, 0, &after));
    const double lost = sqrt(before * before - after * after);
    assert_between(go_on(&self, root, 1) / lost, 1 + 8.0 / 27, 3);
}

/* Also in a continuous space, and for a body that nothing holds. */
static void projection_keeps_what_the_space_holds(void **state) {
    wave *const exact = make_wave((wave){.dimension = 2, .power = 2, .still = true});
    for (int k = 0; k < 4; k++) {
        dge_mesh *const mesh = adapt_randomly(unit_box(2, 2, DGE_BOX_TENSOR), 0, 1, 1);
        dge_model *const model = k < 2 ? wave_model(exact, mesh) : uniform_model(mesh, 2, 1, 1, 0);
        dge_space *const space =
            make_space(mesh, k % 2 ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, 3);
        dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
        double error;
        OK(dge_form_project(make_form(space, model), wave_displacement, wave_gradient, exact, 0,
                            field));
        OK(dge_field_measure_error(field, wave_displacement, exact, 0, &error));
        assert_below(error, 1e-10);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(semi_discrete_falls_with_the_error),
        TEST(fully_discrete_falls_with_the_error),
        TEST(parts_match_closed_forms),
        TEST(needs_no_more_memory_for_more_steps),
        TEST(a_stride_changes_little),
        TEST(only_coarsening_counts_as_mesh_change),
        TEST(projection_keeps_what_the_space_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
