#include "model/signal.h"

#include "base/numeric.h"
#include "model/difference.h"

static dge_status create_wavelet(dge_context *context, dgi_signal_kind kind, double width,
                                 double delay, dge_signal **signal) {
    REQUIRE_HANDLE(context);
    REQUIRE(context, signal != NULL, "there is no place for the new signal");
    REQUIRE(context, dgi_is_positive(width), "the width must be positive, not %g", width);
    REQUIRE(context, isfinite(delay), "the delay must be finite");
    NEW_HANDLE(context, dge_signal, self);
    self->kind = kind;
    self->width = width;
    self->delay = delay;
    self->original = self;
    *signal = dgi_retain(self);
    return DGE_OK;
}

dge_status dge_signal_create_ricker(dge_context *context, double frequency, double delay,
                                    dge_signal **signal) {
    REQUIRE_HANDLE(context);
    REQUIRE(context, dgi_is_positive(frequency), "the frequency must be positive, not %g",
            frequency);
    return create_wavelet(context, DGI_RICKER, 1 / (DGI_PI * frequency), delay, signal);
}

dge_status dge_signal_create_gaussian(dge_context *context, double width, double delay,
                                      dge_signal **signal) {
    return create_wavelet(context, DGI_GAUSSIAN, width, delay, signal);
}

dge_status dge_signal_create_step(dge_context *context, double width, double delay,
                                  dge_signal **signal) {
    return create_wavelet(context, DGI_STEP, width, delay, signal);
}

dge_status dge_signal_create_table(dge_context *context, int64_t count, const double *times,
                                   const double *values, dge_interpolation interpolation,
                                   dge_signal **signal) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, signal);
    NEW_HANDLE(context, dge_signal, self);
    TRY(dgi_time_table_make(POOL(self), count, times, values, interpolation, &self->table));
    self->kind = interpolation == DGE_INTERPOLATION_CUBIC ? DGI_SPLINE : DGI_LINES;
    self->original = self;
    *signal = dgi_retain(self);
    return DGE_OK;
}

dge_status dge_signal_create_accelerogram(dge_context *context, int64_t count, const double *times,
                                          const double *accelerations, dge_signal **signal) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, accelerations);
    REQUIRE_POINTER(context, signal);
    NEW_HANDLE(context, dge_signal, self);
    TRY(dgi_time_table_make(POOL(self), count, times, accelerations, DGE_INTERPOLATION_LINEAR,
                            &self->accelerations));
    TRY(dgi_time_table_integrate_twice(POOL(self), &self->accelerations, &self->table));
    self->kind = DGI_ACCELEROGRAM;
    self->original = self;
    *signal = dgi_retain(self);
    return DGE_OK;
}

dge_status dge_signal_create_function(dge_context *context, dge_time_function function, void *user,
                                      dge_signal **signal) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, function);
    REQUIRE_POINTER(context, signal);
    NEW_HANDLE(context, dge_signal, self);
    self->kind = DGI_TIME_FUNCTION;
    self->function = function;
    self->user = user;
    self->original = self;
    *signal = dgi_retain(self);
    return DGE_OK;
}

dge_status dge_signal_create_delayed(dge_signal *signal, double delay, dge_signal **delayed) {
    REQUIRE_HANDLE(signal);
    REQUIRE_POINTER(CONTEXT(signal), delayed);
    REQUIRE(CONTEXT(signal), isfinite(signal->delay + delay), "the delay must be finite");
    NEW_HANDLE(CONTEXT(signal), dge_signal, self);
    const dgi_handle handle = self->handle;
    *self = *signal;
    self->handle = handle;
    self->delay += delay;
    self->name = NULL;
    if (dgi_is_wavelet(self))
        self->original = self;
    else
        TRY(dgi_hold(self, self->original));
    *delayed = dgi_retain(self);
    return DGE_OK;
}

dge_status dge_signal_set_name(dge_signal *signal, const char *name) {
    REQUIRE_HANDLE(signal);
    REQUIRE_POINTER(CONTEXT(signal), name);
    char *copy = NULL;
    TRY(dgi_copy_text(POOL(signal), name, &copy));
    dgi_free(POOL(signal), signal->name);
    signal->name = copy;
    return DGE_OK;
}

void dge_signal_destroy(dge_signal *signal) {
    dgi_release(signal);
}

static double wavelet_value(const dge_signal *self, bool slope, double time) {
    const double s = (time - self->delay) / self->width, bell = exp(-s * s);
    if (self->kind == DGI_STEP)
        return slope ? bell / (sqrt(DGI_PI) * self->width) : erfc(-s) / 2;
    if (bell == 0)
        return 0;
    if (self->kind == DGI_GAUSSIAN)
        return slope ? -2 * s * bell / self->width : bell;
    return slope ? (4 * s * s - 6) * s * bell / self->width : (1 - 2 * s * s) * bell;
}

static dge_status call(const void *signal, double time, double *value) {
    const dge_signal *const self = signal;
    if (self->function(self->user, time - self->delay, value) != DGE_OK)
        return FAIL(CONTEXT(self), DGE_ERROR_CALLBACK, "a signal failed at t = %g", time);
    if (!isfinite(*value))
        return FAIL(CONTEXT(self), DGE_ERROR_NUMERIC, "a signal is not finite at t = %g", time);
    return DGE_OK;
}

static double closed_form(const dge_signal *self, bool slope, double time) {
    return dgi_is_table(self) ? dgi_time_table_value(&self->table, self->delay, slope, time)
                              : wavelet_value(self, slope, time);
}

dge_status dgi_signal_value(const dge_signal *signal, double time, double *value) {
    if (signal != NULL && signal->kind == DGI_TIME_FUNCTION)
        return call(signal, time, value);
    *value = signal != NULL ? closed_form(signal, false, time) : 1;
    return DGE_OK;
}

dge_status dgi_signal_slope(const dge_signal *signal, double time, double step, double *slope) {
    double work[2];
    if (signal != NULL && signal->kind == DGI_TIME_FUNCTION)
        return dgi_differentiate(&(dgi_function_of_time){1, call, signal}, time, step, work, slope);
    *slope = signal != NULL ? closed_form(signal, true, time) : 0;
    return DGE_OK;
}

double dgi_signal_next_break(const dge_signal *signal, double time) {
    if (signal == NULL || signal->kind == DGI_TIME_FUNCTION)
        return INFINITY;
    if (dgi_is_table(signal))
        return dgi_time_table_next_row(&signal->table, signal->delay, time);
    for (int widths = -DGI_WAVELET_REACH; widths <= DGI_WAVELET_REACH; widths += DGI_WAVELET_REACH)
        if (signal->delay + widths * signal->width > time)
            return signal->delay + widths * signal->width;
    return INFINITY;
}

dge_status dge_signal_evaluate(const dge_signal *signal, double time, double *value) {
    REQUIRE_HANDLE(signal);
    REQUIRE_POINTER(CONTEXT(signal), value);
    REQUIRE(CONTEXT(signal), isfinite(time), "the time must be finite");
    return dgi_signal_value(signal, time, value);
}

/* As dgi_digest_block() of the delayed times, which are not stored. They rise. */
static void digest_times(dgi_digest *digest, const dgi_time_table *table, double delay) {
    const double largest =
        fmax(fabs(table->times[0] + delay), fabs(table->times[table->count - 1] + delay));
    int exponent = 0;
    const double fraction = frexp(largest, &exponent);
    dgi_digest_integer(digest, true);
    dgi_digest_term(digest, exponent + 2 * fraction);
    for (int64_t i = 0; i < table->count; i++)
        dgi_digest_term(digest, (table->times[i] + delay) / largest);
}

/* A delayed table is the same signal as a table of the delayed times. */
void dgi_digest_signal(dgi_digest *digest, const dge_signal *signal) {
    dgi_digest_integer(digest, signal != NULL ? (int)signal->kind : -1);
    if (signal == NULL)
        return;
    const bool is_table = dgi_is_table(signal);
    dgi_digest_block(digest, 1, &signal->width);
    dgi_digest_block(digest, is_table ? 0 : 1, &signal->delay);
    if (is_table)
        digest_times(digest, &signal->table, signal->delay);
    else
        dgi_digest_block(digest, 0, NULL);
    dgi_digest_block(digest, signal->table.count, signal->table.values);
}
