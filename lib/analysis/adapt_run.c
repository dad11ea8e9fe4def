/* A run is cut into windows of time, each with a mesh of its own. Trial runs through a window find
 * a mesh that holds the wave wherever it goes, before the run itself takes a step on it. */
#include "analysis/sizing.h"
#include "base/context.h"
#include "model/drives.h"
#include "space/transfer.h"

enum { DEFAULT_WINDOWS = 40, MAX_LOOKS = 12, MAX_TRIALS = 10, MAX_CROWDED_TRIALS = 3 };

/* A new mesh aims this far below the tolerance, and is not worth a change if it saves little. */
static const double AIM = 0.7, WORTH_KEEPING = 0.85;

typedef struct window {
    double start, end;
    int looks;
    const dge_field *state[2]; /* at the start, on the mesh before; NULL for none */
    bool first;                /* then the adapter's initial functions count too */
} window;

static dge_status load_state(const dge_adapter *self, const window *span, dge_integrator *run) {
    dge_space *const space = run->form->space;
    AUTO_RELEASE dge_field *u = NULL;
    AUTO_RELEASE dge_field *v = NULL;
    TRY(dge_field_create(space, DGE_QUANTITY_DISPLACEMENT, &u));
    TRY(dge_field_create(space, DGE_QUANTITY_VELOCITY, &v));
    dge_field *const fields[2] = {u, v};
    if (span->state[0] != NULL && span->state[0]->space != space)
        TRY(dgi_transfer_fields(2, span->state, fields));
    for (int k = 0; k < 2; k++) {
        if (span->state[k] != NULL && span->state[k]->space == space)
            COPY(fields[k]->coefficients, span->state[k]->coefficients, dge_field_size(u));
        if (span->first && self->initial[k] != NULL)
            TRY(dge_field_project(fields[k], self->initial[k], self->initial_users[k],
                                  span->start));
        TRY(dge_integrator_set_initial(run, fields[k]));
    }
    return DGE_OK;
}

/* An automatic step lands on the window's end, and each window has its share of the tolerance. */
static dge_status start_run(const dge_adapter *self, const window *span, dge_form *form,
                            dge_integrator **run) {
    const dge_integrator *const pattern = self->pattern;
    AUTO_RELEASE dge_integrator *made = NULL;
    TRY(dgi_integrator_create_like(pattern, form, &made));
    TRY(dge_integrator_set_start_time(made, span->start));
    TRY(dge_integrator_set_end_time(made, span->end));
    if (made->scheme->adapts_step)
        made->settings[DGI_TOLERANCE] *=
            sqrt(fmin(1, (span->end - span->start) / (pattern->end - pattern->origin)));
    TRY(load_state(self, span, made));
    TRY(dge_integrator_start(made));
    *run = dgi_retain(made);
    return DGE_OK;
}

/* Finds the largest `squares` of dgi_size_mesh() in the window, and the solution's largest norm. */
static dge_status try_mesh(const dge_adapter *self, const window *span, dge_form *form,
                           double *squares, double *norm) {
    const int64_t count = form->space->mesh->cell_count;
    AUTO_RELEASE dge_integrator *run = NULL;
    AUTO_RELEASE dgi_residual_sampler *sampler = NULL;
    TRY(start_run(self, span, form, &run));
    TRY(dgi_sampler_create(form, self->indicator, &sampler));
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, present, count);
    ZERO(squares, 2 * count);
    *norm = 0;
    for (int look = 0; look <= span->looks; look++) {
        const double time = span->start + (span->end - span->start) * look / span->looks;
        TRY(dge_integrator_advance(run, time));
        TRY(dgi_sample_run(sampler, run, time));
        dgi_sampler_indicator(sampler, NULL, present);
        for (int64_t cell = 0; cell < count; cell++) {
            squares[cell] = fmax(squares[cell], present[cell]);
            squares[count + cell] = fmax(squares[count + cell], sampler->contents[cell]);
        }
        *norm = fmax(*norm, sampler->norm);
    }
    return DGE_OK;
}

typedef struct choice {
    dge_form *form;
    double norm, relative;
    bool at_cell_limit;
} choice;

static void release_choice(const choice *chosen) {
    dgi_release(chosen->form);
}

/* The first trial may coarsen, and the later ones only mend what falls short. */
static dge_status choose_mesh(const dge_adapter *self, const window *span, choice *chosen) {
    SCRATCH(scratch, CONTEXT(self));
    double *squares = NULL;
    for (int trial = 0, crowded_trials = 0;; trial++) {
        const int64_t count = chosen->form->space->mesh->cell_count;
        GROW(&scratch, squares, 2 * count);
        TRY(try_mesh(self, span, chosen->form, squares, &chosen->norm));
        TRY(dgi_spare_sources(chosen->form->model, self->source_sizes, squares));
        chosen->norm = fmax(chosen->norm, self->reference);
        double sum = 0;
        for (int64_t cell = 0; cell < count; cell++)
            sum += squares[cell];
        chosen->relative = dgi_relative(sqrt(sum), chosen->norm);
        const bool met = chosen->relative <= self->tolerance;
        if ((met && trial > 0) || trial == MAX_TRIALS || crowded_trials == MAX_CROWDED_TRIALS)
            return DGE_OK;
        AUTO_RELEASE dge_mesh *mesh = NULL;
        AUTO_RELEASE dge_form *form = NULL;
        const double aim = pow(AIM, trial > 1 ? trial : 1);
        TRY(dgi_size_mesh(self, chosen->form, squares, aim * self->tolerance * chosen->norm,
                          trial == 0, &mesh, &chosen->at_cell_limit));
        if (met && (double)mesh->cell_count > WORTH_KEEPING * (double)count)
            return DGE_OK;
        crowded_trials += chosen->at_cell_limit;
        TRY(dgi_adapter_make_form(self, mesh, &form));
        REPLACE(chosen->form, form);
    }
}

static window plan_window(const dge_adapter *self, double start) {
    const dge_integrator *const pattern = self->pattern;
    const double step = pattern->wanted_step, left = pattern->end - start;
    double length =
        self->interval > 0 ? self->interval : (pattern->end - pattern->origin) / DEFAULT_WINDOWS;
    const bool last = left < 1.25 * length && left > 1e3 * DGI_TIME_SLACK * pattern->end;
    if (step == 0)
        return (window){start, last ? pattern->end : start + length, .looks = MAX_LOOKS};
    const double steps = fmax(1, last ? ceil(left / step - 1e-9) : round(length / step));
    return (window){start, start + steps * step, .looks = (int)fmin(steps, MAX_LOOKS)};
}

/* A run on the original mesh tells how large the loads will make the solution. Without it, the
 * faint onset of a wavelet would be resolved as finely as its peak. */
static dge_status run_pilot(dge_adapter *self) {
    const dge_model *const model = self->original->model;
    GROW(POOL(self), self->source_sizes, model->point_source_count);
    TRY(dgi_find_source_sizes(model, self->pattern->end, self->source_sizes));
    if (dgi_drive_count(model) == 0)
        return DGE_OK;
    const window whole = {self->pattern->origin, self->pattern->end, .looks = DEFAULT_WINDOWS};
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, squares, 2 * self->original->space->mesh->cell_count);
    return try_mesh(self, &whole, self->original, squares, &self->reference);
}

/* Reads the state at the end of the present window, or the pattern's initial one. */
static dge_status read_state(const dge_adapter *self, int order, dge_field **field) {
    const dge_form *const form = self->form != NULL ? self->form : self->original;
    TRY(dge_field_create(form->space,
                         order == 0 ? DGE_QUANTITY_DISPLACEMENT : DGE_QUANTITY_VELOCITY, field));
    if (self->integrator != NULL)
        return dge_integrator_get_field(self->integrator, *field);
    if (self->pattern->initial[order] != NULL)
        COPY((*field)->coefficients, self->pattern->initial[order], dge_field_size(*field));
    return DGE_OK;
}

static dge_status follow(dge_adapter *self, dge_integrator *run) {
    if (self->estimator != NULL)
        return dge_estimator_follow(self->estimator, run);
    AUTO_RELEASE dge_estimator *estimator = NULL;
    TRY(dge_estimator_create(run->given_form, self->indicator, &estimator));
    COPY(estimator->initial, self->initial, 2);
    COPY(estimator->initial_users, self->initial_users, 2);
    TRY(dge_estimator_follow(estimator, run));
    self->estimator = dgi_retain(estimator);
    return DGE_OK;
}

static dge_status change_mesh(dge_adapter *self, const window *span, dge_form *form) {
    dge_integrator *const old = self->integrator;
    dge_integrator *const recording = old != NULL ? old : self->pattern;
    AUTO_RELEASE dge_integrator *run = NULL;
    TRY(start_run(self, span, form, &run));
    TRY(dgi_prepare_recorders(recording, run));
    TRY(follow(self, run)); /* the last that can fail, as it cannot be taken back */
    dgi_move_recorders(recording, run);
    if (old == NULL) {
        self->pattern->adapters++;
    } else {
        self->earlier_steps += old->step_count;
        run->linear.factorisations += old->linear.factorisations;
        run->linear.iterations += old->linear.iterations;
        self->earlier_unknown_time +=
            (span->start - old->origin) * (double)dgi_unknown_count(old->form->space);
    }
    self->mesh_count += form != self->form;
    REPLACE(self->integrator, run);
    dgi_adapter_take_form(self, form);
    return DGE_OK;
}

static void judge(dge_adapter *self, const window *span, const choice *chosen) {
    self->reference = chosen->norm;
    self->relative = fmax(self->relative, chosen->relative);
    if (self->outcome == DGE_OUTCOME_LIMITED)
        return;
    self->outcome = chosen->relative <= self->tolerance ? DGE_OUTCOME_MET : DGE_OUTCOME_LIMITED;
    if (self->outcome == DGE_OUTCOME_LIMITED)
        dgi_log(CONTEXT(self), DGE_LOG_WARNING,
                "the limit of %" PRId64 " %s was reached before the tolerance %g, first at t = %g: "
                "the relative estimate is %.3g there",
                chosen->at_cell_limit ? self->cell_limit : MAX_TRIALS,
                chosen->at_cell_limit ? "cells" : "trial meshes", self->tolerance, span->start,
                chosen->relative);
}

/* A trial's warnings are of no concern to the user. */
static dge_status choose_quietly(dge_adapter *self, const window *span, choice *chosen) {
    dge_context *const context = CONTEXT(self);
    const dge_log_function log = context->log;
    context->log = NULL;
    dge_status status = span->first ? run_pilot(self) : DGE_OK;
    if (status == DGE_OK)
        status = choose_mesh(self, span, chosen);
    context->log = log;
    return status;
}

static dge_status open_window(dge_adapter *self) {
    const bool first = self->integrator == NULL;
    window span = plan_window(self, first ? self->pattern->origin : self->window_end);
    AUTO_RELEASE dge_field *u = NULL;
    AUTO_RELEASE dge_field *v = NULL;
    TRY(read_state(self, 0, &u));
    TRY(read_state(self, 1, &v));
    span.state[0] = u;
    span.state[1] = v;
    span.first = first;
    __attribute__((cleanup(release_choice)))
    choice chosen = {.form = dgi_retain(first ? self->original : self->form)};
    TRY(choose_quietly(self, &span, &chosen));
    if (chosen.form != self->form || self->pattern->wanted_step == 0)
        TRY(change_mesh(self, &span, chosen.form));
    self->window_end = span.end;
    judge(self, &span, &chosen);
    return DGE_OK;
}

/* Goes to `time` or to the end of a window, whichever comes first. */
static dge_status advance_in_window(dge_adapter *self, double time) {
    if (self->integrator == NULL || (self->integrator->time >= self->window_end &&
                                     time * (1 - DGI_TIME_SLACK) > self->window_end))
        TRY(open_window(self));
    self->integrator->linear.tolerance = self->pattern->linear.tolerance;
    self->integrator->linear.max_iterations = self->pattern->linear.max_iterations;
    return dge_integrator_advance(self->integrator, fmin(time, self->window_end));
}

static dge_status check_advance(const dge_adapter *self, double time) {
    const dge_integrator *const run = self->integrator;
    TRY(dgi_check_pattern(self->pattern));
    const double now = (run != NULL ? run : self->pattern)->time;
    REQUIRE(CONTEXT(self), isfinite(time) && time >= now * (1 - DGI_TIME_SLACK),
            "the adapter is at t = %g and cannot advance to %g", now, time);
    REQUIRE(
        CONTEXT(self), run == NULL || now * (1 - DGI_TIME_SLACK) <= self->window_end,
        "the adapter's integrator was only lent, but has been advanced beyond t = %g, where its "
        "mesh stops serving",
        self->window_end);
    REQUIRE(CONTEXT(self), run == NULL || self->estimator->integrator == run,
            "the adapter's estimator was only lent, but has been made to follow another run");
    return DGE_OK;
}

dge_status dge_adapter_advance(dge_adapter *adapter, double time) {
    REQUIRE_HANDLE(adapter);
    dge_context *const context = CONTEXT(adapter);
    if (adapter->pattern == NULL)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "this adapter is for a static problem: solve it instead");
    TRY(check_advance(adapter, time));
    TRY(dgi_check_adaptive_run(adapter->pattern));
    do {
        /* Each integrator would report its own window as the whole. */
        const dge_progress_function progress = context->progress;
        context->progress = NULL;
        const dge_status status = advance_in_window(adapter, time);
        context->progress = progress;
        TRY(status);
        TRY(dgi_progress(context, "time stepping",
                         dgi_share_done(adapter->pattern, adapter->integrator->time, time)));
    } while (time * (1 - DGI_TIME_SLACK) > adapter->window_end);
    return DGE_OK;
}
