#ifndef DGI_SIGNAL_H
#define DGI_SIGNAL_H

#include "base/digest.h"
#include "base/handle.h"

/* Two times for differencing a user's function. Their distance scales with the time, which is the
 * only scale known, and they are never negative, where the function may be undefined. */
typedef struct dgi_difference {
    double before, after;
} dgi_difference;

static inline dgi_difference dgi_difference_around(double time) {
    return time > 0 ? (dgi_difference){time * (1 - 1e-6), time * (1 + 1e-6)}
                    : (dgi_difference){0, 1e-9};
}

/* The value, or with `slope` the derivative in time. A NULL signal is the constant 1. */
dge_status dgi_signal_value(const dge_signal *signal, bool slope, double time, double *value);

/* The first time after `time` at which a quadrature should start afresh: a row of a table, or a
 * point of a wavelet, which it might otherwise step over. Infinite if there is none. */
double dgi_signal_next_break(const dge_signal *signal, double time);

/* The frequency above which the signal, from time 0 to `end`, holds only a few per cent of its
 * peak amplitude. */
dge_status dgi_signal_top_frequency(const dge_signal *signal, double end, double *frequency);

/* Adds all that is known of a signal, which of a function is only that it is one, to a digest. */
void dgi_digest_signal(dgi_digest *digest, const dge_signal *signal);

#endif
