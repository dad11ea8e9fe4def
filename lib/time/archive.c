#include "time/archive.h"

#include "form/fluxes/soundness.h"
#include "form/runs.h"
#include "model/quality.h"
#include "time/coupler.h"
#include "time/memory.h"

static const int64_t MAX_STEP_COUNT = INT64_C(1) << 52U;

dge_status dgi_check_archived(const dgi_archive *archive, bool sound, const char *part) {
    REQUIRE(archive->context, sound, "it is damaged: %s cannot be right", part);
    return DGE_OK;
}

dge_status dgi_archive_reals(dgi_archive *archive, int64_t count, double *values) {
    TRY(archive->move_words(archive, count, values));
    return dgi_check_archived(archive, dgi_all_finite(count, values), "a non-finite number");
}

dge_status dgi_archive_integer(dgi_archive *archive, int64_t low, int64_t high, int64_t *value) {
    TRY(archive->move_words(archive, 1, value));
    return dgi_check_archived(archive, *value >= low && *value <= high, "a count");
}

dge_status dgi_archive_count(dgi_archive *archive, int64_t words_each, int64_t *count) {
    return dgi_archive_integer(
        archive, 0, archive->restoring ? (archive->words_left - 1) / words_each : INT64_MAX, count);
}

static dge_status archive_clock(dgi_archive *archive, dge_integrator *self) {
    int64_t depth = self->depth;
    TRY(dgi_archive_reals(archive, 1, &self->step));
    TRY(dgi_archive_reals(archive, 1, &self->reached));
    TRY(dgi_archive_reals(archive, 1, &self->time));
    TRY(dgi_archive_integer(archive, 0, MAX_STEP_COUNT, &self->step_count));
    TRY(dgi_archive_integer(archive, 1, DGI_MAX_HISTORY, &depth));
    self->depth = (int)depth;
    const double slack = 2 * DGI_TIME_SLACK * self->time;
    return dgi_check_archived(archive,
                              self->step > 0 && self->time + slack >= self->origin &&
                                  self->time - slack <= self->reached &&
                                  (self->wanted_step == 0 || self->wanted_step == self->step),
                              "its clock");
}

/* A resumed run keeps the scheme that was chosen for it. */
static dge_status archive_choice(dgi_archive *archive, dge_integrator *self) {
    if (self->wanted_scheme != DGE_SCHEME_AUTO)
        return DGE_OK;
    int64_t chosen = self->scheme->number;
    TRY(dgi_archive_integer(archive, 0, INT32_MAX, &chosen));
    const dge_scheme number = (dge_scheme)chosen;
    TRY(dgi_check_archived(archive, dgi_is_candidate(number), "its scheme"));
    self->scheme = dgi_find_scheme(number, self->form);
    return DGE_OK;
}

static bool is_sound(const dgi_relaxation *self) {
    bool sound = dgi_is_within(self->band[0], DGI_MAX_SCALE) &&
                 dgi_is_within(self->band[1], DGI_MAX_SCALE) && self->band[0] < self->band[1];
    for (int k = 0; k < self->count; k++) {
        sound &= dgi_is_within(self->omegas[k], DGI_MAX_SCALE) && self->basis[0][k] >= 0;
        for (int m = 0; m <= k; m++) {
            double product = -(m == k);
            for (int l = 0; l < self->count; l++)
                product += self->basis[k][l] * self->basis[m][l];
            sound &= fabs(product) < 1e-9;
        }
    }
    return sound;
}

/* A resumed run keeps its mechanisms, as it keeps its step, even if the end has moved. */
static dge_status archive_relaxation(dgi_archive *archive, const dge_form *form,
                                     dgi_relaxation *self) {
    if (!dgi_model_is_lossy(form->model))
        return DGE_OK;
    int64_t count = self->count, rank = self->rank;
    TRY(dgi_archive_reals(archive, 2, self->band));
    TRY(dgi_archive_integer(archive, 1, DGI_MAX_MECHANISMS, &count));
    TRY(dgi_archive_integer(archive, 1, dgi_min(count, DGI_MAX_RANK), &rank));
    self->count = (int)count;
    self->rank = (int)rank;
    TRY(dgi_archive_reals(archive, count, self->omegas));
    for (int k = 0; k < count; k++)
        TRY(dgi_archive_reals(archive, count, self->basis[k]));
    return dgi_check_archived(archive, is_sound(self), "its mechanisms");
}

static dge_status archive_tuning(dgi_archive *archive, const dge_form *form, dgi_pml_tuning *self) {
    if (form->pml.dimension == 0)
        return DGE_OK;
    TRY(dgi_archive_reals(archive, 1, &self->shift));
    TRY(dgi_archive_reals(archive, DGI_BOX_SIDES, self->strengths));
    TRY(dgi_archive_reals(archive, DGI_BOX_SIDES, self->ratios));
    TRY(dgi_archive_reals(archive, 1, &self->viscosity));
    TRY(dgi_archive_reals(archive, 1, &self->echo));
    bool sound = self->shift > 0 && self->viscosity >= 0;
    for (int side = 0; side < DGI_BOX_SIDES; side++)
        sound &= self->strengths[side] >= 0 && self->ratios[side] >= 0 && self->ratios[side] <= 1;
    return dgi_check_archived(archive, sound, "the tuning of its PML");
}

static dge_status archive_state(dgi_archive *archive, const dge_integrator *self) {
    TRY(dgi_archive_amplitude(archive, &self->stepper->storage));
    TRY(self->scheme->archive(self->stepper, archive));
    TRY(dgi_archive_memory(archive, self->stepper->memory));
    TRY(dgi_archive_couplers(archive, self));
    return dgi_archive_recorders(archive, self);
}

/* Starts afresh with the saved step as if it had been given, and then takes the saved state. */
static dge_status restore_stepper(dgi_archive *archive, const dge_integrator *saved,
                                  dge_integrator *self) {
    self->stepper = NULL;
    self->scheme = saved->scheme;
    self->wanted_step = self->step = saved->step;
    self->reached = self->time = self->origin;
    self->step_count = 0;
    self->halted = DGI_RUNNING;
    self->at_rest = false;
    TRY(self->scheme->start(self, &self->stepper));
    TRY(dgi_check_archived(archive, self->scheme->implicit || self->depth == saved->depth,
                           "its number of levels"));
    self->wanted_step = saved->wanted_step;
    self->reached = saved->reached;
    self->time = saved->time;
    self->step_count = saved->step_count;
    self->depth = saved->depth;
    return archive_state(archive, self);
}

static dge_status restore(dgi_archive *archive, dge_integrator *self) {
    TRY(dgi_ready_couplers(self));
    dge_integrator before = *self, saved = *self;
    TRY(archive_clock(archive, &saved));
    TRY(archive_choice(archive, &saved));
    dgi_relaxation relaxation = {0};
    TRY(archive_relaxation(archive, self->form, &relaxation));
    dge_form *form = NULL;
    dgi_pml_tuning tuning = {0};
    TRY(archive_tuning(archive, self->form, &tuning));
    TRY(dgi_form_with_plan(self->given_form, &relaxation, &tuning, self->precision, &form));
    TRY(dgi_check_penalty(form));
    self->form = dgi_retain(form);
    const dge_status status = restore_stepper(archive, &saved, self);
    if (status != DGE_OK) {
        dgi_release(self->stepper);
        dgi_release(self->form);
        before.handle = self->handle;
        *self = before;
        return status;
    }
    dgi_accept_couplers(self);
    self->recorders_primed = true;
    if (before.stepper == NULL)
        dgi_end_start(self);
    dgi_release(before.stepper);
    dgi_release(before.form);
    return DGE_OK;
}

/* A file that is refused must not leave its mechanisms or its tuning with the user's form. */
static dge_status restore_or_keep_plan(dgi_archive *archive, dge_integrator *self) {
    dge_form *const given = self->given_form;
    AUTO_RELEASE dge_form *earlier = dgi_retain(given->for_run);
    const dge_status status = restore(archive, self);
    if (status != DGE_OK) {
        dgi_release(given->for_run);
        given->for_run = dgi_retain(earlier);
    }
    return status;
}

dge_status dgi_archive_integrator(dgi_archive *archive, dge_integrator *integrator) {
    if (archive->restoring)
        return restore_or_keep_plan(archive, integrator);
    TRY(dgi_get_ready(integrator));
    TRY(archive_clock(archive, integrator));
    TRY(archive_choice(archive, integrator));
    TRY(archive_relaxation(archive, integrator->form, &integrator->form->relaxation));
    TRY(archive_tuning(archive, integrator->form, &integrator->form->pml.tuning));
    return archive_state(archive, integrator);
}
