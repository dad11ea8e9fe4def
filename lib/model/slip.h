/* How a subfault slips. A fault has too many for each to be a signal. */
#ifndef DGI_SLIP_H
#define DGI_SLIP_H

#include "base/numeric.h"
#include "model/signal.h"

/* A smooth step from 0 to 1, or the integral of straight lines between even samples of a rate. That
 * is a quadratic B-spline, whose coefficients are the running sums of the samples times their
 * interval. Two zeros come before the sums, and the last is repeated. */
typedef struct dgi_slip {
    double time, width; /* a step's centre and width, or the first sample and the interval */
    int64_t count;      /* of samples; 0 for a step */
    const double *sums;
} dgi_slip;

static inline int64_t dgi_sum_count(const dgi_slip *self) {
    return self->count > 0 ? self->count + 3 : 0;
}

/* Whether this rank has freed its sums. */
static inline bool dgi_is_dropped(const dgi_slip *self) {
    return self->count > 0 && self->sums == NULL;
}

/* Gives it a copy of its sums at `room`, which then moves past them. */
static inline void dgi_copy_sums(dgi_slip *self, double **room) {
    if (self->count > 0)
        self->sums = COPY(*room, self->sums, dgi_sum_count(self));
    *room += dgi_sum_count(self);
}

/* It is 0 up to the first of these times, and keeps its final value from the second on. */
static inline double dgi_slip_start(const dgi_slip *self) {
    return self->time - self->width * (self->count > 0 ? 1 : DGI_WAVELET_REACH);
}

static inline double dgi_slip_end(const dgi_slip *self) {
    return self->time + self->width * (self->count > 0 ? (double)self->count : DGI_WAVELET_REACH);
}

static inline double dgi_final_slip(const dgi_slip *self) {
    return self->count > 0 ? self->sums[self->count + 2] : 1;
}

static inline double dgi_slip_value(const dgi_slip *self, double time) {
    const double x = (time - self->time) / self->width;
    if (self->count == 0)
        return x <= -DGI_WAVELET_REACH ? 0 : erfc(-x) / 2;
    if (x + 1 <= 0 || x + 1 >= (double)(self->count + 1))
        return x < 0 ? 0 : dgi_final_slip(self);
    const int64_t k = (int64_t)(x + 1);
    const double s = x + 1 - (double)k, *const c = self->sums + k;
    return (c[0] + c[1]) / 2 + s * (c[1] - c[0] + s / 2 * (c[2] - 2 * c[1] + c[0]));
}

/* The largest size that it reaches, nearly. */
double dgi_peak_slip(const dgi_slip *self);

/* As dgi_signal_next_break(). */
double dgi_slip_next_break(const dgi_slip *self, double time);

/* A signal with the same spectrum, for whatever studies signals. */
dge_status dgi_slip_to_signal(dge_context *context, const dgi_slip *self, dge_signal **signal);

/* Convolves samples with a Gaussian. `rates` grows in the pool, and gets those of the result, which
 * has no sums yet. */
dge_status dgi_smooth_slip(dgi_pool *pool, const dgi_slip *self, double width, dgi_slip *result,
                           double **rates);

void dgi_digest_slip(dgi_digest *digest, const dgi_slip *self);

#endif
