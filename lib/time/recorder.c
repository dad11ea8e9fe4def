#include "space/probe.h"
#include "time/integrator.h"

struct dge_recorder {
    dgi_handle handle;
    dge_integrator *integrator;
    dge_recorder *next;
    int order; /* of the derivative in time */
    double interval;
    dge_matrix *sampler;

    double *history; /* a ring of samples of the published vectors */
    int64_t published;
    int64_t due; /* the row that comes next, counted from the start */
    int64_t row_count;
    double *times, *values;
};

static void finalise(void *handle) {
    dge_recorder *const self = handle;
    dgi_release(self->sampler);
    for (dge_recorder **link = &self->integrator->recorders; *link != NULL; link = &(*link)->next)
        if (*link == self) {
            *link = self->next;
            return;
        }
}

dge_status dge_recorder_create(dge_integrator *integrator, dge_probe *probe, dge_quantity quantity,
                               double interval, dge_recorder **recorder) {
    REQUIRE_HANDLE(integrator);
    dge_context *const context = CONTEXT(integrator);
    REQUIRE_POINTER(context, probe);
    REQUIRE_POINTER(context, recorder);
    REQUIRE(context, probe->space == integrator->form->space,
            "the probe must be in the space of the integrator's form");
    REQUIRE(context, dge_quantity_name(quantity) != NULL, "there is no quantity %d to record",
            quantity);
    REQUIRE(context, interval >= 0 && isfinite(interval),
            "the sampling interval must be positive, not %g", interval);
    if (integrator->step_count > 0)
        return FAIL(context, DGE_ERROR_IN_USE, "a recorder must be created before the first step");
    NEW_HANDLE(context, dge_recorder, self);
    TRY(dgi_hold(self, integrator));
    self->integrator = integrator;
    self->handle.finalise = finalise;
    self->order = dgi_time_order(quantity);
    self->interval = interval;
    TRY(dgi_probe_matrix(probe, quantity, integrator->form->model, &self->sampler));
    ALLOCATE(POOL(self), self->history, DGI_MAX_HISTORY * self->sampler->row_count);
    self->next = integrator->recorders;
    integrator->recorders = self;
    integrator->recorders_primed = false;
    *recorder = dgi_retain(self);
    return DGE_OK;
}

void dge_recorder_destroy(dge_recorder *recorder) {
    dgi_release(recorder);
}

static double *sample_of(const dge_recorder *self, int64_t published) {
    return self->history + published % DGI_MAX_HISTORY * self->sampler->row_count;
}

void dgi_publish(const dge_integrator *integrator, const double *vector) {
    for (dge_recorder *self = integrator->recorders; self != NULL; self = self->next)
        dgi_matrix_apply(self->sampler, vector, sample_of(self, self->published++));
}

static dge_status add_row(dge_recorder *self, double time) {
    dge_integrator *const integrator = self->integrator;
    const int64_t width = self->sampler->row_count;
    GROW(POOL(self), self->times, self->row_count + 1);
    GROW(POOL(self), self->values, (self->row_count + 1) * width);
    double weights[DGI_MAX_HISTORY];
    integrator->scheme->weigh(integrator->stepper, time, self->order, weights);
    double *const row = self->values + self->row_count * width;
    ZERO(row, width);
    for (int k = 0; k < integrator->depth; k++) {
        const double *const sample = sample_of(self, self->published - integrator->depth + k);
        for (int64_t i = 0; i < width; i++)
            row[i] += weights[k] * sample[i];
    }
    if (!dgi_all_finite(width, row))
        return dgi_diverge(integrator);
    self->times[self->row_count++] = time;
    self->due++;
    return DGE_OK;
}

static double time_due(const dge_recorder *self) {
    if (self->interval > 0) {
        const double first = ceil(self->integrator->origin / self->interval * (1 - DGI_TIME_SLACK));
        return (first + (double)self->due) * self->interval;
    }
    return self->due <= self->integrator->step_count ? self->integrator->reached : INFINITY;
}

dge_status dgi_record(const dge_integrator *integrator, double time) {
    for (dge_recorder *self = integrator->recorders; self != NULL; self = self->next)
        while (time_due(self) * (1 - DGI_TIME_SLACK) <= time)
            TRY(add_row(self, time_due(self)));
    return DGE_OK;
}

int64_t dge_recorder_row_count(const dge_recorder *recorder) {
    return recorder != NULL ? recorder->row_count : 0;
}

const double *dge_recorder_times(const dge_recorder *recorder) {
    return recorder != NULL ? recorder->times : NULL;
}

const double *dge_recorder_values(const dge_recorder *recorder) {
    return recorder != NULL ? recorder->values : NULL;
}

void dge_recorder_clear(dge_recorder *recorder) {
    if (recorder != NULL)
        recorder->row_count = 0;
}
