#include "time/integrator.h"

#include "form/fluxes/soundness.h"
#include "form/loads/fixed.h"
#include "form/pml/tuning.h"
#include "form/runs.h"
#include "space/field.h"
#include "space/part.h"
#include "time/balance.h"
#include "time/coupler.h"
#include "time/growth.h"

static const dgi_scheme *const schemes[] = {[DGE_SCHEME_LEAPFROG] = &dgi_leapfrog,
                                            [DGE_SCHEME_LEAPFROG4] = &dgi_leapfrog4,
                                            [DGE_SCHEME_NEWMARK] = &dgi_newmark,
                                            [DGE_SCHEME_BACKWARD_EULER] = &dgi_backward_euler,
                                            [DGE_SCHEME_DG] = &dgi_time_dg,
                                            [DGE_SCHEME_AUTO] = &dgi_automatic,
                                            [DGE_SCHEME_LEAPFROG_LOCAL] = &dgi_leapfrog_local};

const char *dge_scheme_name(dge_scheme scheme) {
    return (unsigned)scheme < LENGTH(schemes) ? schemes[scheme]->name : NULL;
}

int dge_scheme_is_implicit(dge_scheme scheme) {
    return dge_scheme_name(scheme) != NULL && schemes[scheme]->implicit;
}

const dgi_scheme *dgi_find_scheme(dge_scheme number, const dge_form *form) {
    const dgi_scheme *const scheme = schemes[number];
    return scheme->choose_variant != NULL ? scheme->choose_variant(form) : scheme;
}

static void finalise(void *handle) {
    const dge_integrator *const self = handle;
    dgi_release(self->stepper);
    dgi_release(self->form);
}

dge_status dge_integrator_create(dge_form *form, dge_scheme scheme, dge_integrator **integrator) {
    REQUIRE_HANDLE(form);
    REQUIRE_POINTER(CONTEXT(form), integrator);
    REQUIRE(CONTEXT(form), dge_scheme_name(scheme) != NULL, "there is no scheme %d", scheme);
    if (form->pml.dimension > 0 && schemes[scheme]->pml_obstacle != NULL)
        return FAIL(
            CONTEXT(form), DGE_ERROR_UNSUPPORTED,
            "the scheme %s takes no PML, since %s; use an explicit scheme, or absorbing boundaries",
            schemes[scheme]->name, schemes[scheme]->pml_obstacle);
    NEW_HANDLE(CONTEXT(form), dge_integrator, self);
    self->handle.finalise = finalise;
    TRY(dgi_hold(self, form));
    self->given_form = form;
    self->form = dgi_retain(form);
    self->wanted_scheme = scheme;
    self->scheme = dgi_find_scheme(scheme, form);
    COPY(self->settings, schemes[scheme]->defaults, DGI_MAX_SETTINGS);
    self->linear = (dgi_linear){.tolerance = 1e-10, .max_iterations = 20000};
    *integrator = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_integrator_create_like(const dge_integrator *pattern, dge_form *form,
                                      dge_integrator **integrator) {
    AUTO_RELEASE dge_integrator *self = NULL;
    /* The recorders go from mesh to mesh, so the scheme may not change. */
    TRY(dge_integrator_create(form, pattern->scheme->number, &self));
    self->waves = pattern->waves;
    COPY(self->settings, pattern->settings, DGI_MAX_SETTINGS);
    self->precision = pattern->precision;
    self->linear = pattern->linear;
    self->checks.waived = true;
    TRY(dge_integrator_set_step_length(self, pattern->wanted_step));
    *integrator = dgi_retain(self);
    return DGE_OK;
}

void dge_integrator_destroy(dge_integrator *integrator) {
    dgi_release(integrator);
}

dge_scheme dge_integrator_scheme(const dge_integrator *integrator) {
    if (integrator == NULL)
        return DGE_SCHEME_AUTO;
    return integrator->stepper != NULL ? integrator->scheme->number : integrator->wanted_scheme;
}

dge_status dgi_check_unadapted(const dge_integrator *self, const char *setting) {
    REQUIRE_HANDLE(self);
    if (self->adapters > 0)
        return FAIL(CONTEXT(self), DGE_ERROR_IN_USE,
                    "the %s cannot change: the integrator is the pattern of an adapter that has "
                    "started",
                    setting);
    return DGE_OK;
}

dge_status dgi_check_unstarted(const dge_integrator *self, const char *setting) {
    TRY(dgi_check_unadapted(self, setting));
    if (self->stepper != NULL)
        return FAIL(CONTEXT(self), DGE_ERROR_IN_USE,
                    "the %s cannot change once the integrator has started", setting);
    return DGE_OK;
}

dge_status dgi_check_scheme(const dge_integrator *self, const dgi_scheme *owner,
                            const char *sentence) {
    return self->scheme == owner ? DGE_OK
                                 : FAIL(CONTEXT(self), DGE_ERROR_UNSUPPORTED, "%s", sentence);
}

dge_status dgi_plan_form(dge_integrator *self) {
    if (self->stepper != NULL)
        return DGE_OK;
    dge_form *form = NULL;
    TRY(dgi_form_for_run(self->given_form, self->end, self->precision, &form));
    dgi_retain(form);
    dgi_release(self->form);
    self->form = form;
    return DGE_OK;
}

static dge_status check_step(dge_integrator *self, double length) {
    if (length == 0 || self->scheme->check_step == NULL)
        return DGE_OK;
    TRY(dgi_plan_form(self));
    return self->scheme->check_step(self, length);
}

dge_status dge_integrator_set_step_length(dge_integrator *integrator, double length) {
    TRY(dgi_check_unadapted(integrator, "time step"));
    if (!integrator->scheme->implicit)
        TRY(dgi_check_unstarted(integrator, "time step"));
    REQUIRE(CONTEXT(integrator), length >= 0 && isfinite(length),
            "the time step must be positive, not %g", length);
    if (length == 0 && integrator->stepper != NULL && !integrator->scheme->adapts_step)
        return FAIL(CONTEXT(integrator), DGE_ERROR_UNSUPPORTED,
                    "only time-DG can go over to automatic steps");
    /* A check for an unknown end would replace the variant that earlier runs have prepared. */
    if (integrator->end > 0 || integrator->given_form->shot == NULL ||
        integrator->given_form->for_run == NULL)
        TRY(check_step(integrator, length));
    integrator->wanted_step = length;
    if (length > 0 || integrator->stepper == NULL)
        integrator->step = length;
    return DGE_OK;
}

dge_status dge_integrator_set_precision(dge_integrator *integrator, dge_precision precision) {
    TRY(dgi_check_unstarted(integrator, "precision"));
    REQUIRE(CONTEXT(integrator), (unsigned)precision <= DGE_PRECISION_SINGLE,
            "there is no precision %d", precision);
    if (precision == DGE_PRECISION_SINGLE && integrator->scheme->implicit)
        return FAIL(CONTEXT(integrator), DGE_ERROR_UNSUPPORTED,
                    "single precision is for the explicit schemes, since the linear systems of %s "
                    "need double precision",
                    integrator->scheme->name);
    if (precision == DGE_PRECISION_SINGLE && integrator->gradients > 0)
        return FAIL(CONTEXT(integrator), DGE_ERROR_UNSUPPORTED,
                    "a gradient cannot be found with single precision");
    integrator->precision = precision;
    return DGE_OK;
}

dge_precision dge_integrator_precision(const dge_integrator *integrator) {
    if (integrator == NULL || (integrator->stepper != NULL && !integrator->stepper->storage.single))
        return DGE_PRECISION_DOUBLE;
    return integrator->precision;
}

dge_status dge_integrator_set_start_time(dge_integrator *integrator, double time) {
    TRY(dgi_check_unstarted(integrator, "start time"));
    REQUIRE(CONTEXT(integrator), time >= 0 && isfinite(time),
            "the start time must be 0 or more, not %g", time);
    integrator->origin = integrator->reached = integrator->time = time;
    return DGE_OK;
}

dge_status dge_integrator_set_end_time(dge_integrator *integrator, double time) {
    TRY(dgi_check_unstarted(integrator, "end time"));
    REQUIRE(CONTEXT(integrator), dgi_is_positive(time), "the end time must be positive, not %g",
            time);
    integrator->end = time;
    return DGE_OK;
}

static dge_status check_field(const dge_integrator *self, const dge_field *field) {
    REQUIRE(CONTEXT(self), field != NULL && field->space == self->form->space,
            "the field must be in the space of the integrator's form");
    return DGE_OK;
}

dge_status dge_integrator_set_initial(dge_integrator *integrator, const dge_field *field) {
    TRY(dgi_check_unstarted(integrator, "initial state"));
    TRY(check_field(integrator, field));
    if (integrator->gradients > 0)
        return FAIL(CONTEXT(integrator), DGE_ERROR_UNSUPPORTED,
                    "a gradient cannot be found with an initial state; start at rest");
    REQUIRE(CONTEXT(integrator), field->quantity <= DGE_QUANTITY_VELOCITY,
            "the initial state is a displacement and a velocity");
    const int64_t size = dge_field_size(field);
    REQUIRE(CONTEXT(integrator), dgi_all_finite(size, field->coefficients),
            "the initial %s is not finite", dge_quantity_name(field->quantity));
    const int order = dgi_time_order(field->quantity);
    GROW(POOL(integrator), integrator->initial[order], size);
    COPY(integrator->initial[order], field->coefficients, size);
    return DGE_OK;
}

double dgi_fit_step(const dge_integrator *integrator, double limit) {
    const double span = integrator->end - integrator->origin;
    return span > 0 ? span / fmax(1, ceil(span / limit)) : limit;
}

double dgi_share_done(const dge_integrator *integrator, double now, double time) {
    const double span = fmax(integrator->end, time) - integrator->origin;
    return span > 0 ? fmin(1, (now - integrator->origin) / span) : 1;
}

dge_status dgi_halt(dge_integrator *integrator, dgi_halt_cause cause) {
    integrator->halted = cause;
    if (cause == DGI_UNSTABLE)
        return FAIL(
            CONTEXT(integrator), DGE_ERROR_NUMERIC,
            "%s is unstable here: by t = %g the energy is several times all that the loads "
            "and the initial state have supplied, and earlier results may be wrong too; use "
            "SIP, or damp the jumps with a velocity penalty",
            dgi_flux_of(integrator->form)->acronym, integrator->reached);
    if (cause == DGI_GROWING)
        return FAIL(
            CONTEXT(integrator), DGE_ERROR_NUMERIC,
            "waves are growing in the PML at t = %g, and the last results may be wrong too; make "
            "the layer thicker, give the ground in it a Q, or use absorbing boundaries",
            integrator->reached);
    if (cause == DGI_HALF_STEPPED)
        return FAIL(CONTEXT(integrator), DGE_ERROR_NUMERIC,
                    "the step after t = %g failed halfway, and cannot be taken back",
                    integrator->time);
    return FAIL(CONTEXT(integrator), DGE_ERROR_NUMERIC,
                "the solution turned non-finite after t = %g", integrator->time);
}

bool dgi_starts_at_rest(const dge_integrator *self) {
    return self->initial[0] == NULL && self->initial[1] == NULL &&
           !dgi_team_any(CONTEXT(self), self->form->fixed->moves);
}

void dgi_end_start(dge_integrator *self) {
    dgi_warn_of_unproven_flux(self->form);
    dgi_warn_of_pml_echo(self->form);
    if (self->form->single.obstacle != NULL)
        dgi_log(CONTEXT(self), DGE_LOG_WARNING,
                "this run is in double precision, not in single, because %s",
                self->form->single.obstacle);
    for (int order = 0; order < 2; order++) {
        dgi_free(POOL(self), self->initial[order]);
        self->initial[order] = NULL;
    }
}

dge_status dge_integrator_start(dge_integrator *integrator) {
    REQUIRE_HANDLE(integrator);
    if (integrator->halted != DGI_RUNNING)
        return dgi_halt(integrator, integrator->halted);
    TRY(dgi_ready_couplers(integrator));
    TRY(dgi_check_run(integrator));
    if (integrator->stepper != NULL)
        return DGE_OK;
    TRY(dgi_check_unadapted(integrator, "state"));
    REQUIRE(CONTEXT(integrator), integrator->end == 0 || integrator->end > integrator->origin,
            "the end time %g is not after the start time %g", integrator->end, integrator->origin);
    TRY(dgi_plan_form(integrator));
    TRY(check_step(integrator, integrator->wanted_step)); /* its limit depends on that plan */
    TRY(dgi_check_penalty(integrator->form));
    TRY(dgi_find_recorded_waves(integrator));
    TRY(dgi_choose_scheme(integrator));
    TRY(integrator->scheme->start(integrator, &integrator->stepper));
    integrator->at_rest = dgi_starts_at_rest(integrator);
    dgi_end_start(integrator);
    dgi_warn_of_time_error(integrator);
    return DGE_OK;
}

dge_status dgi_get_ready(dge_integrator *self) {
    TRY(dge_integrator_start(self));
    TRY(dgi_ready_recorders(self));
    if (self->recorders != NULL && !self->recorders_primed)
        TRY(self->scheme->publish_start(self->stepper));
    self->recorders_primed = true;
    return DGE_OK;
}

static dge_status move_within_step(dge_integrator *self, double time) {
    TRY(dgi_record(self, time));
    self->time = time;
    return DGE_OK;
}

void dgi_add_observer(dge_integrator *self, dgi_observer *observer) {
    /* A gradient joins before any estimator, and must see each step before that reads the state. */
    dgi_observer **link = &self->observers;
    while (*link != NULL)
        link = &(*link)->next;
    observer->next = NULL;
    *link = observer;
}

void dgi_remove_observer(dge_integrator *self, const dgi_observer *observer) {
    dgi_observer **link = &self->observers;
    while (*link != observer)
        link = &(*link)->next;
    *link = observer->next;
}

static const char STEPPING[] = "time stepping";

static dge_status tell_observers(const dge_integrator *self) {
    for (const dgi_observer *at = self->observers; at != NULL; at = at->next)
        TRY(at->observe(at->user));
    return DGE_OK;
}

static dge_status take_step(dge_integrator *self, double goal) {
    self->linear.stage = STEPPING;
    self->linear.done = dgi_share_done(self, self->reached, goal);
    TRY(tell_observers(self));
    TRY(move_within_step(self, self->reached));
    TRY(dgi_check_coupled_step(self));
    self->at_rest = false;
    TRY(dgi_team_report(CONTEXT(self), dgi_open_balance(self)));
    TRY(dgi_team_report(CONTEXT(self), dgi_open_growth_watch(self)));
    const dge_status status = self->scheme->step(self->stepper);
    /* The ranks cancel together, so they can still go on or write a checkpoint. */
    TRY(status == DGE_ERROR_CANCELLED ? status : dgi_team_report(CONTEXT(self), status));
    self->step_count++;
    TRY(dgi_settle_balance(self));
    TRY(dgi_watch_growth(self));
    return tell_observers(self);
}

static bool is_before(double time, double other) {
    return time < other * (1 - DGI_TIME_SLACK);
}

int64_t dgi_first_level_at(const dge_integrator *integrator, double time) {
    const double origin = integrator->origin, step = integrator->step;
    int64_t level = (int64_t)fmax(0, (time * (1 - DGI_TIME_SLACK) - origin) / step - 1);
    while (is_before(origin + (double)level * step, time))
        level++;
    return level;
}

static dge_status check_reach(const dge_integrator *self, double time) {
    REQUIRE(CONTEXT(self), time < DGI_MAX_STEPS * self->step,
            "t = %g is more than %g steps of %g away from 0: check the units", time, DGI_MAX_STEPS,
            self->step);
    return DGE_OK;
}

dge_status dge_integrator_step(dge_integrator *integrator) {
    TRY(dgi_get_ready(integrator));
    TRY(check_reach(integrator, integrator->reached));
    if (!is_before(integrator->time, integrator->reached))
        TRY(take_step(integrator, integrator->reached + integrator->step));
    return move_within_step(integrator, integrator->reached);
}

dge_status dge_integrator_advance(dge_integrator *integrator, double time) {
    REQUIRE_HANDLE(integrator);
    dge_context *const context = CONTEXT(integrator);
    REQUIRE(context, isfinite(time) && !is_before(time, integrator->time),
            "the integrator is at t = %g and cannot advance to %g", integrator->time, time);
    TRY(dgi_get_ready(integrator));
    TRY(check_reach(integrator, time));
    while (is_before(integrator->reached, time)) {
        TRY(take_step(integrator, time));
        TRY(dgi_progress(context, STEPPING, dgi_share_done(integrator, integrator->reached, time)));
    }
    TRY(dge_context_agree_on_status(context, DGE_OK, NULL));
    return move_within_step(integrator, time);
}

double dge_integrator_time(const dge_integrator *integrator) {
    return integrator != NULL ? integrator->time : 0;
}

int64_t dge_integrator_step_count(const dge_integrator *integrator) {
    return integrator != NULL ? integrator->step_count : 0;
}

double dge_integrator_step_length(const dge_integrator *integrator) {
    return integrator != NULL ? integrator->step : 0;
}

dge_status dge_integrator_get_field(dge_integrator *integrator, dge_field *field) {
    REQUIRE_HANDLE(integrator);
    TRY(check_field(integrator, field));
    REQUIRE(CONTEXT(integrator), field->quantity <= DGE_QUANTITY_ACCELERATION,
            "an integrator gives the displacement, the velocity or the acceleration");
    TRY(dge_integrator_start(integrator));
    TRY(dgi_read_state(integrator, integrator->time, dgi_time_order(field->quantity),
                       field->coefficients));
    TRY(dgi_fetch_ghosts(field->space, field->coefficients));
    dgi_media *const media =
        field->quantity == DGE_QUANTITY_DISPLACEMENT ? integrator->form->media : NULL;
    TRY(dgi_field_set_media(field, media));
    for (int r = 0; media != NULL && r < media->rank; r++) {
        integrator->scheme->read_memory(integrator->stepper, integrator->time, r, field->memory[r]);
        TRY(dgi_fetch_ghosts(field->space, field->memory[r]));
    }
    return DGE_OK;
}

dge_status dge_integrator_get_attenuation(dge_integrator *integrator, double *band, int *mechanisms,
                                          double *error) {
    REQUIRE_HANDLE(integrator);
    REQUIRE_POINTER(CONTEXT(integrator), band);
    REQUIRE_POINTER(CONTEXT(integrator), mechanisms);
    REQUIRE_POINTER(CONTEXT(integrator), error);
    TRY(dge_integrator_start(integrator));
    const dgi_relaxation *const relaxation = &integrator->form->relaxation;
    for (int k = 0; k < 2; k++)
        band[k] = relaxation->band[k] / (2 * DGI_PI);
    *mechanisms = relaxation->count;
    *error = integrator->form->q_error;
    if (relaxation->count > 0 && *error == 0)
        TRY(dgi_measure_q_error(integrator->form->model->whole, relaxation, error));
    integrator->form->q_error = *error;
    return DGE_OK;
}

dge_status dge_integrator_get_pml(dge_integrator *integrator, double *ratio, double *echo) {
    REQUIRE_HANDLE(integrator);
    REQUIRE_POINTER(CONTEXT(integrator), ratio);
    REQUIRE_POINTER(CONTEXT(integrator), echo);
    TRY(dge_integrator_start(integrator));
    *ratio =
        integrator->form->pml.tuning.ratios[dgi_least_matched_side(&integrator->form->pml.tuning)];
    *echo = integrator->form->pml.tuning.echo;
    return DGE_OK;
}

dge_status dge_integrator_measure_energy(dge_integrator *integrator, double *energy) {
    REQUIRE_HANDLE(integrator);
    REQUIRE_POINTER(CONTEXT(integrator), energy);
    TRY(dge_integrator_start(integrator));
    TRY(integrator->scheme->measure_energy(integrator->stepper, energy));
    return dgi_team_status(CONTEXT(integrator));
}
