#ifndef DGI_SIGNAL_H
#define DGI_SIGNAL_H

#include "base/digest.h"
#include "model/time_table.h"

/* Checkpoints store these values. */
typedef enum dgi_signal_kind {
    DGI_RICKER,
    DGI_GAUSSIAN,
    DGI_STEP,
    DGI_LINES,
    DGI_TIME_FUNCTION,
    DGI_SPLINE,
    DGI_ACCELEROGRAM
} dgi_signal_kind;

/* A wavelet is at rest, to round-off, beyond this many widths from its centre. */
enum { DGI_WAVELET_REACH = 7 };

struct dge_signal {
    dgi_handle handle;
    dgi_signal_kind kind;
    double delay;         /* every kind is a function of t - delay */
    double width;         /* of a wavelet */
    dge_signal *original; /* itself, or the one whose table or function it delays */
    dgi_time_table table;
    dgi_time_table accelerations; /* of an accelerogram, whose table holds the displacement */
    dge_time_function function;
    void *user;
    char *name;     /* for messages, or NULL */
    bool stands_in; /* for subfaults, whose slip it resembles */
};

static inline bool dgi_is_table(const dge_signal *signal) {
    return signal->kind == DGI_LINES || signal->kind == DGI_SPLINE ||
           signal->kind == DGI_ACCELEROGRAM;
}

static inline bool dgi_is_wavelet(const dge_signal *signal) {
    return signal->width > 0;
}

/* A NULL signal is the constant 1. */
dge_status dgi_signal_value(const dge_signal *signal, double time, double *value);

/* The derivative in time. Only a user's function needs `step`: see model/difference.h. */
dge_status dgi_signal_slope(const dge_signal *signal, double time, double step, double *slope);

/* The first time after `time` at which a quadrature should start afresh: a row of a table, or a
 * point of a wavelet, which it might otherwise step over. Infinite if there is none. */
double dgi_signal_next_break(const dge_signal *signal, double time);

/* Adds all that is known of a signal, which of a function is only that it is one, to a digest. */
void dgi_digest_signal(dgi_digest *digest, const dge_signal *signal);

#endif
