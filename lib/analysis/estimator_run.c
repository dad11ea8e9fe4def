/* The estimator during a run: the sums of (4.26), and of Theorem 6.1 with analysis/euler.h. */
#include "analysis/estimator.h"
#include "model/quality.h"
#include "space/transfer.h"

enum { EXPLICIT_STRIDE = 32 };

static bool is_euler(const dge_estimator *self) {
    return self->integrator->scheme->has_estimator;
}

/* From an indicator to the L2 error: Poincare's inequality, where the units need it. */
static double to_l2(const dgi_residual_sampler *sampler) {
    return sampler->indicator == DGE_INDICATOR_ENERGY
               ? sampler->duration / sqrt(sampler->mean_density)
               : 1;
}

/* Takes what the sampler has sampled as the latest state. */
static void note_state(dge_estimator *self) {
    const dgi_residual_sampler *const sampler = self->sampler;
    dgi_error_sums *const sums = &self->sums;
    COPY(self->earlier, sampler->residuals, sampler->points * sampler->dimension);
    self->present = dgi_sampler_indicator(sampler, NULL, NULL);
    self->norm = fmax(self->norm, sampler->norm);
    self->has_state = true;
    sums->time = self->integrator->reached;
    sums->step_count = self->integrator->step_count;
}

static void note_peak(dge_estimator *self) {
    dgi_error_sums *const sums = &self->sums;
    const double indicator = to_l2(self->sampler) * self->present;
    sums->peak = fmax(sums->peak, indicator);
    sums->euler_peak = fmax(sums->euler_peak, indicator + sums->euler.data_lag);
}

/* A failure leaves the sums as they were. */
static dge_status assess_last_step(dge_estimator *self) {
    dgi_residual_sampler *const sampler = self->sampler;
    dgi_error_sums *const sums = &self->sums;
    const double end = self->integrator->reached, span = end - sums->time;
    TRY(dgi_sample_run(sampler, self->integrator, end));
    if (is_euler(self))
        TRY(dgi_euler_add_step(&sums->euler, sampler, sums->time, end));
    if (self->integrator->step_count == sums->step_count + 1)
        sums->rate = to_l2(sampler) * dgi_sampler_indicator(sampler, self->earlier, NULL) / span;
    note_state(self);
    note_peak(self);
    sums->drift += sums->mesh_has_changed ? sums->before_change + to_l2(sampler) * self->present
                                          : sums->rate * span;
    sums->mesh_has_changed = false;
    sums->velocity_effect += span * sums->lost_velocity;
    return DGE_OK;
}

dge_status dgi_estimator_catch_up(dge_estimator *self) {
    if (self->sums.step_count == self->integrator->step_count)
        return DGE_OK;
    TRY(dge_integrator_start(self->integrator)); /* which fails if it has halted */
    return assess_last_step(self);
}

static dge_status observe_step(void *estimator) {
    dge_estimator *const self = estimator;
    const int64_t usual = self->integrator->scheme->implicit ? 1 : EXPLICIT_STRIDE;
    const int64_t stride = self->stride > 0 && !is_euler(self) ? self->stride : usual;
    return self->integrator->step_count % stride <= 1 ? dgi_estimator_catch_up(self) : DGE_OK;
}

void dgi_estimator_leave(dge_estimator *self) {
    if (self->integrator == NULL)
        return;
    dgi_remove_observer(self->integrator, &self->observer);
    dgi_release(self->integrator);
    self->integrator = NULL;
}

static void attach(dge_estimator *self, dge_integrator *integrator) {
    dgi_estimator_leave(self);
    self->integrator = dgi_retain(integrator);
    self->observer = (dgi_observer){observe_step, self, NULL};
    dgi_add_observer(integrator, &self->observer);
    note_state(self);
}

static dge_status begin(dge_estimator *self, dge_integrator *integrator) {
    dgi_residual_sampler *const sampler = self->sampler;
    const double time = integrator->reached;
    REQUIRE(CONTEXT(self), integrator->given_form == sampler->form,
            "the integrator must be of the estimator's form");
    TRY(dge_integrator_start(integrator));
    GROW(POOL(sampler), self->earlier, sampler->points * sampler->dimension);
    self->has_state = false;
    TRY(dgi_sample_run(sampler, integrator, time));
    double errors[2] = {0};
    for (int k = 0; k < 2; k++)
        if (self->initial[k] != NULL)
            TRY(dge_field_measure_error(k == 0 ? sampler->displacement : sampler->velocity,
                                        self->initial[k], self->initial_users[k], time,
                                        &errors[k]));
    self->sums =
        (dgi_error_sums){.initial = sqrt(2) * errors[0] + 2 * sampler->duration * errors[1]};
    if (integrator->scheme->has_estimator)
        TRY(dgi_euler_begin(&self->sums.euler, sampler, time, integrator->step));
    self->norm = 0;
    attach(self, integrator);
    note_peak(self);
    self->sums.first = self->sums.peak;
    return DGE_OK;
}

/* The new sampler has sampled its first state. It is left with the transferred inertia. */
static dge_status measure_losses(const dgi_residual_sampler *old, dgi_residual_sampler *sampler,
                                 dgi_losses *losses) {
    const dge_model *const model = sampler->form->model;
    const dge_field *const before[3] = {old->displacement, old->velocity, old->inertia};
    const dge_field *const after[3] = {sampler->displacement, sampler->velocity, sampler->inertia};
    SCRATCH(scratch, CONTEXT(sampler));
    NEW(&scratch, double, weights, model->mesh->cell_count);
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++)
        weights[cell] = dgi_model_material(model, cell)->rho / sampler->mean_density;
    double products[9];
    TRY(dgi_multiply_differences(3, before, after, weights, products));
    *losses = (dgi_losses){fabs(products[0]), products[1], fabs(products[4]), fabs(products[8])};
    return DGE_OK;
}

static dge_status check_successor(const dge_estimator *self, const dge_integrator *integrator) {
    dge_context *const context = CONTEXT(self);
    const double end = self->integrator->reached;
    REQUIRE(context, integrator != self->integrator && integrator->step_count == 0,
            "to go on, the estimator needs a new integrator that has taken no step");
    REQUIRE(context, integrator->scheme == self->integrator->scheme,
            "the estimator cannot go on with another scheme");
    REQUIRE(context, fabs(integrator->origin - end) <= 1e3 * DGI_TIME_SLACK * end,
            "the new integrator starts at t = %g, but the last step ended at %g",
            integrator->origin, end);
    REQUIRE(context, self->integrator->step_count > 0,
            "the estimator has seen no step on its present mesh");
    return DGE_OK;
}

static dge_status follow_successor(dge_estimator *self, dge_integrator *integrator) {
    TRY(check_successor(self, integrator));
    TRY(dgi_estimator_catch_up(self));
    TRY(dge_integrator_start(integrator));
    const double time = integrator->origin;
    dgi_error_sums sums = self->sums;
    AUTO_RELEASE dgi_residual_sampler *sampler = NULL;
    TRY(dgi_sampler_create(integrator->given_form, self->sampler->indicator, &sampler));
    NEW(POOL(sampler), double, earlier, sampler->points * sampler->dimension);
    TRY(dgi_sample_run(sampler, integrator, time));
    if (is_euler(self)) {
        TRY(dge_field_transfer(self->sampler->inertia, sampler->inertia));
        TRY(dgi_sample_residuals(sampler, time));
    }
    dgi_losses losses;
    TRY(measure_losses(self->sampler, sampler, &losses));
    if (is_euler(self))
        TRY(dgi_euler_move(&sums.euler, self->sampler, sampler, time, &losses));
    sums.lost_displacement += sqrt(losses.displacement);
    sums.lost_velocity += sqrt(losses.velocity);
    sums.before_change = to_l2(self->sampler) * self->present;
    sums.mesh_has_changed = true;
    dgi_release(self->sampler);
    self->sampler = dgi_retain(sampler);
    self->earlier = earlier;
    self->sums = sums;
    attach(self, integrator);
    return DGE_OK;
}

dge_status dgi_check_estimable(const dge_form *form) {
    if (dgi_model_is_lossy(form->model))
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "a run with a Q has no error estimate, and so cannot adapt its mesh: the "
                    "estimates are proven for Hooke's law, and bound no error in the memory");
    if (form->model->plane_wave_count > 0)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "a run with a plane-wave source has no error estimate, and so cannot adapt its "
                    "mesh: the residuals lack the free field; use an incident wave on the bottom");
    if (form->pml.dimension > 0)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "a run with a PML has no error estimate, and so cannot adapt its mesh: the "
                    "estimates rest on an energy, which a layer lacks; use absorbing boundaries");
    return DGE_OK;
}

dge_status dge_estimator_follow(dge_estimator *estimator, dge_integrator *integrator) {
    REQUIRE_HANDLE(estimator);
    REQUIRE_POINTER(CONTEXT(estimator), integrator);
    REQUIRE(CONTEXT(estimator), CONTEXT(integrator) == CONTEXT(estimator),
            "the integrator belongs to another context");
    TRY(dgi_check_estimable(integrator->form));
    return estimator->integrator == NULL ? begin(estimator, integrator)
                                         : follow_successor(estimator, integrator);
}

dge_status dgi_estimator_read_run(const dge_estimator *self, dge_estimate estimate, double *value) {
    const dgi_error_sums *const sums = &self->sums;
    const dgi_euler *const terms = &sums->euler;
    const bool euler = is_euler(self);
    if (!euler && (estimate == DGE_ESTIMATE_FULLY_DISCRETE || estimate >= DGE_ESTIMATE_EVOLUTION))
        return FAIL(CONTEXT(self), DGE_ERROR_UNSUPPORTED,
                    "only backward Euler has the estimate '%s'", dge_estimate_name(estimate));
    const double start = sqrt(2) * sums->first, drift = 2 * sums->drift + terms->data_drift;
    const double peak =
        euler ? fmax(to_l2(self->sampler) * terms->first_slope, 3 * sums->euler_peak) : sums->peak;
    const double change =
        (euler ? terms->mesh_change : sums->lost_displacement) + sums->velocity_effect;
    const double values[] = {
        [DGE_ESTIMATE_SEMI_DISCRETE] =
            start + sums->peak + 2 * sums->drift + sums->initial + 2 * change,
        [DGE_ESTIMATE_FULLY_DISCRETE] =
            start + peak + drift + sums->initial +
            2 * (change + terms->evolution + terms->oscillation + terms->reconstruction),
        [DGE_ESTIMATE_SPACE] = start + peak + drift,
        [DGE_ESTIMATE_SPACE_START] = start,
        [DGE_ESTIMATE_SPACE_PEAK] = peak,
        [DGE_ESTIMATE_SPACE_DRIFT] = drift,
        [DGE_ESTIMATE_INITIAL] = sums->initial,
        [DGE_ESTIMATE_MESH_CHANGE] = change,
        [DGE_ESTIMATE_EVOLUTION] = terms->evolution,
        [DGE_ESTIMATE_OSCILLATION] = terms->oscillation,
        [DGE_ESTIMATE_RECONSTRUCTION] = terms->reconstruction};
    *value = values[estimate];
    return DGE_OK;
}
