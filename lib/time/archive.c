#include "time/archive.h"

#include "form/fluxes/soundness.h"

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

/* Starts afresh with the saved step as if it had been given, and then takes the saved state. */
static dge_status restore_stepper(dgi_archive *archive, const dge_integrator *saved,
                                  dge_integrator *self) {
    self->stepper = NULL;
    self->wanted_step = self->step = saved->step;
    self->reached = self->time = self->origin;
    self->step_count = 0;
    self->halted = DGI_RUNNING;
    TRY(self->scheme->start(self, &self->stepper));
    TRY(dgi_check_archived(archive, self->scheme->implicit || self->depth == saved->depth,
                           "its number of levels"));
    self->wanted_step = saved->wanted_step;
    self->reached = saved->reached;
    self->time = saved->time;
    self->step_count = saved->step_count;
    self->depth = saved->depth;
    TRY(self->scheme->archive(self->stepper, archive));
    return dgi_archive_recorders(archive, self);
}

static dge_status restore(dgi_archive *archive, dge_integrator *self) {
    dge_integrator before = *self, saved = *self;
    TRY(archive_clock(archive, &saved));
    TRY(dgi_check_penalty(self->form));
    const dge_status status = restore_stepper(archive, &saved, self);
    if (status != DGE_OK) {
        dgi_release(self->stepper);
        before.handle = self->handle;
        *self = before;
        return status;
    }
    self->recorders_primed = true;
    if (before.stepper == NULL)
        dgi_end_start(self);
    dgi_release(before.stepper);
    return DGE_OK;
}

dge_status dgi_archive_integrator(dgi_archive *archive, dge_integrator *integrator) {
    if (archive->restoring)
        return restore(archive, integrator);
    TRY(dgi_get_ready(integrator));
    TRY(archive_clock(archive, integrator));
    TRY(integrator->scheme->archive(integrator->stepper, archive));
    return dgi_archive_recorders(archive, integrator);
}
