#include "model/signal.h"

#include <float.h>

#include "base/numeric.h"

/* Checkpoints store these values. */
typedef enum signal_kind { RICKER, GAUSSIAN, STEP, TABLE, FUNCTION } signal_kind;

struct dge_signal {
    dgi_handle handle;
    signal_kind kind;
    double width, delay; /* the closed forms are functions of (t - delay) / width */
    int64_t count;
    double *times, *values;
    dge_time_function function;
    void *user;
};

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
                                   const double *values, dge_signal **signal) {
    REQUIRE_HANDLE(context);
    REQUIRE(context, count >= 2, "a time table needs at least two rows");
    REQUIRE_POINTER(context, times);
    REQUIRE_POINTER(context, values);
    REQUIRE_POINTER(context, signal);
    for (int64_t i = 0; i < count; i++) {
        REQUIRE(context, isfinite(times[i]) && isfinite(values[i]),
                "a time table must be finite, but has the row %g, %g", times[i], values[i]);
        REQUIRE(context, i == 0 || times[i] > times[i - 1],
                "the times of a table must rise, but %g follows %g", times[i], times[i - 1]);
    }
    NEW_HANDLE(context, dge_signal, self);
    self->kind = TABLE;
    self->count = count;
    ALLOCATE(POOL(self), self->times, count);
    ALLOCATE(POOL(self), self->values, count);
    COPY(self->times, times, count);
    COPY(self->values, values, count);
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

/* The slope from row i to the next, and zero outside the table. */
static double table_slope(const dge_signal *self, int64_t i) {
    if (i < 0 || i + 1 >= self->count)
        return 0;
    return (self->values[i + 1] - self->values[i]) / (self->times[i + 1] - self->times[i]);
}

/* The last row that is not after the time, or -1. */
static int64_t find_row(const dge_signal *self, double time) {
    int64_t row = -1;
    for (int64_t above = self->count; above - row > 1;) {
        const int64_t middle = (row + above) / 2;
        if (self->times[middle] <= time)
            row = middle;
        else
            above = middle;
    }
    return row;
}

static double table_value(const dge_signal *self, bool slope, double time) {
    const double slack = 8 * DBL_EPSILON * fabs(time);
    const int64_t row = find_row(self, time + slack);
    if (row < 0)
        return slope ? 0 : self->values[0];
    const double past = time - self->times[row];
    if (!slope)
        return self->values[row] + past * table_slope(self, row);
    /* At a row itself the mean of both sides keeps a time step of second order. */
    return past > slack || time == 0 ? table_slope(self, row)
                                     : (table_slope(self, row - 1) + table_slope(self, row)) / 2;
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
    } else if (signal->kind == TABLE) {
        *value = table_value(signal, slope, time);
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
    if (signal->kind == TABLE) {
        const int64_t next = find_row(signal, time) + 1;
        return next < signal->count ? signal->times[next] : INFINITY;
    }
    for (int widths = -7; widths <= 7; widths += 7)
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
static double top_frequency(int64_t count, const double *times, const double *values) {
    double squares[3] = {0}, previous_slope = 0;
    for (int64_t i = 0; i + 1 < count; i++) {
        const double length = times[i + 1] - times[i];
        const double slope = (values[i + 1] - values[i]) / length;
        squares[0] += length * (values[i] * values[i] + values[i + 1] * values[i + 1]) / 2;
        squares[1] += length * slope * slope;
        if (i > 0)
            squares[2] += 2 * pow(slope - previous_slope, 2) / (times[i + 1] - times[i - 1]);
        previous_slope = slope;
    }
    if (!(squares[0] > 0 && squares[1] > 0))
        return 0;
    const double low = squares[1] / squares[0], high = fmax(low, squares[2] / squares[1]);
    return (sqrt(high) + 1.67 * sqrt(high - low)) / (2 * DGI_PI);
}

dge_status dgi_signal_top_frequency(const dge_signal *signal, double end, double *frequency) {
    enum { SAMPLES = 16384 };
    if (signal == NULL) {
        *frequency = 0;
    } else if (signal->kind == TABLE) {
        const int64_t first = dgi_max(find_row(signal, 0), 0);
        int64_t count = signal->count;
        while (count > first + 1 && signal->times[count - 2] >= end)
            count--;
        *frequency = top_frequency(count - first, signal->times + first, signal->values + first);
    } else if (signal->kind == FUNCTION) {
        SCRATCH(scratch, CONTEXT(signal));
        NEW(&scratch, double, times, SAMPLES);
        NEW(&scratch, double, values, SAMPLES);
        for (int i = 0; i < SAMPLES; i++) {
            times[i] = end * i / (SAMPLES - 1);
            TRY(call(signal, times[i], &values[i]));
        }
        *frequency = top_frequency(SAMPLES, times, values);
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
    dgi_digest_block(digest, signal->count, signal->times);
    dgi_digest_block(digest, signal->count, signal->values);
}
