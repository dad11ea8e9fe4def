#include "model/signal.h"

#include "base/numeric.h"
#include "model/time_table.h"

/* Checkpoints store these values. */
typedef enum signal_kind { RICKER, GAUSSIAN, STEP, LINES, FUNCTION, SPLINE } signal_kind;

/* A wavelet is at rest, to round-off, beyond this many widths from its centre. */
enum { REACH = 7 };

struct dge_signal {
    dgi_handle handle;
    signal_kind kind;
    double width, delay; /* the closed forms are functions of (t - delay) / width */
    dgi_time_table table;
    dge_time_function function;
    void *user;
};

static bool is_table(const dge_signal *self) {
    return self->kind == LINES || self->kind == SPLINE;
}

static dge_status create_wavelet(dge_context *context, signal_kind kind, double width, double delay,
                                 dge_signal **signal) {
    REQUIRE_HANDLE(context);
    REQUIRE(context, signal != NULL, "there is no place for the new signal");
    REQUIRE(context, dgi_is_positive(width), "the width must be positive, not %g", width);
    REQUIRE(context, isfinite(delay), "the delay must be finite");
    NEW_HANDLE(context, dge_signal, self);
    self->kind = kind;
    self->width = width;
    self->delay = delay;
    *signal = dgi_retain(self);
    return DGE_OK;
}

dge_status dge_signal_create_ricker(dge_context *context, double frequency, double delay,
                                    dge_signal **signal) {
    REQUIRE_HANDLE(context);
    REQUIRE(context, dgi_is_positive(frequency), "the frequency must be positive, not %g",
            frequency);
    return create_wavelet(context, RICKER, 1 / (DGI_PI * frequency), delay, signal);
}

dge_status dge_signal_create_gaussian(dge_context *context, double width, double delay,
                                      dge_signal **signal) {
    return create_wavelet(context, GAUSSIAN, width, delay, signal);
}

dge_status dge_signal_create_step(dge_context *context, double width, double delay,
                                  dge_signal **signal) {
    return create_wavelet(context, STEP, width, delay, signal);
}

dge_status dge_signal_create_table(dge_context *context, int64_t count, const double *times,
                                   const double *values, dge_interpolation interpolation,
                                   dge_signal **signal) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, signal);
    NEW_HANDLE(context, dge_signal, self);
    TRY(dgi_time_table_make(POOL(self), count, times, values, interpolation, &self->table));
    self->kind = interpolation == DGE_INTERPOLATION_CUBIC ? SPLINE : LINES;
    *signal = dgi_retain(self);
    return DGE_OK;
}

dge_status dge_signal_create_function(dge_context *context, dge_time_function function, void *user,
                                      dge_signal **signal) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, function);
    REQUIRE_POINTER(context, signal);
    NEW_HANDLE(context, dge_signal, self);
    self->kind = FUNCTION;
    self->function = function;
    self->user = user;
    *signal = dgi_retain(self);
    return DGE_OK;
}

void dge_signal_destroy(dge_signal *signal) {
    dgi_release(signal);
}

static double wavelet_value(const dge_signal *self, bool slope, double time) {
    const double s = (time - self->delay) / self->width, bell = exp(-s * s);
    if (self->kind == STEP)
        return slope ? bell / (sqrt(DGI_PI) * self->width) : erfc(-s) / 2;
    if (bell == 0)
        return 0;
    if (self->kind == GAUSSIAN)
        return slope ? -2 * s * bell / self->width : bell;
    return slope ? (4 * s * s - 6) * s * bell / self->width : (1 - 2 * s * s) * bell;
}

static dge_status call(const dge_signal *self, double time, double *value) {
    if (self->function(self->user, time, value) != DGE_OK)
        return FAIL(CONTEXT(self), DGE_ERROR_CALLBACK, "a signal failed at t = %g", time);
    if (!isfinite(*value))
        return FAIL(CONTEXT(self), DGE_ERROR_NUMERIC, "a signal is not finite at t = %g", time);
    return DGE_OK;
}

dge_status dgi_signal_value(const dge_signal *signal, bool slope, double time, double *value) {
    if (signal == NULL) {
        *value = slope ? 0 : 1;
    } else if (is_table(signal)) {
        *value = dgi_time_table_value(&signal->table, slope, time);
    } else if (signal->kind != FUNCTION) {
        *value = wavelet_value(signal, slope, time);
    } else if (!slope) {
        return call(signal, time, value);
    } else {
        const dgi_difference around = dgi_difference_around(time);
        double before = 0, after = 0;
        TRY(call(signal, around.before, &before));
        TRY(call(signal, around.after, &after));
        *value = (after - before) / (around.after - around.before);
    }
    return DGE_OK;
}

double dgi_signal_next_break(const dge_signal *signal, double time) {
    if (signal == NULL || signal->kind == FUNCTION)
        return INFINITY;
    if (is_table(signal))
        return dgi_time_table_next_row(&signal->table, time);
    for (int widths = -REACH; widths <= REACH; widths += REACH)
        if (signal->delay + widths * signal->width > time)
            return signal->delay + widths * signal->width;
    return INFINITY;
}

dge_status dge_signal_evaluate(const dge_signal *signal, double time, double *value) {
    REQUIRE_HANDLE(signal);
    REQUIRE_POINTER(CONTEXT(signal), value);
    REQUIRE(CONTEXT(signal), isfinite(time), "the time must be finite");
    return dgi_signal_value(signal, false, time, value);
}

/* From the mean squares of a sampled signal and of its first two derivatives. These give two mean
 * frequencies; the multiple of their spread is the one that is right for a Ricker wavelet. */
static double top_frequency(const dgi_time_table *table, double end) {
    double squares[3];
    dgi_time_table_squares(table, end, squares);
    if (!(squares[0] > 0 && squares[1] > 0))
        return 0;
    const double low = squares[1] / squares[0], high = fmax(low, squares[2] / squares[1]);
    return (sqrt(high) + 1.67 * sqrt(high - low)) / (2 * DGI_PI);
}

dge_status dgi_signal_top_frequency(const dge_signal *signal, double end, double *frequency) {
    enum { SAMPLES = 16384 };
    if (signal == NULL) {
        *frequency = 0;
    } else if (is_table(signal)) {
        *frequency = top_frequency(&signal->table, end);
    } else if (signal->kind == FUNCTION) {
        SCRATCH(scratch, CONTEXT(signal));
        NEW(&scratch, double, times, SAMPLES);
        NEW(&scratch, double, values, SAMPLES);
        for (int i = 0; i < SAMPLES; i++) {
            times[i] = end * i / (SAMPLES - 1);
            TRY(call(signal, times[i], &values[i]));
        }
        *frequency = top_frequency(&(dgi_time_table){SAMPLES, times, values, NULL}, end);
    } else if (signal->delay - REACH * signal->width >= end) {
        *frequency = 0;
    } else {
        *frequency = (signal->kind == RICKER ? 2.5 : 1.9) / (DGI_PI * signal->width);
    }
    return DGE_OK;
}

void dgi_digest_signal(dgi_digest *digest, const dge_signal *signal) {
    dgi_digest_integer(digest, signal != NULL ? (int)signal->kind : -1);
    if (signal == NULL)
        return;
    dgi_digest_block(digest, 1, &signal->width);
    dgi_digest_block(digest, 1, &signal->delay);
    dgi_digest_block(digest, signal->table.count, signal->table.times);
    dgi_digest_block(digest, signal->table.count, signal->table.values);
}
