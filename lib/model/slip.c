#include "model/slip.h"

/* A smoothed history needs no more samples than this in a width, and the Gaussian is cut off at
 * this many widths. */
static const double SAMPLES_PER_WIDTH = 6, REACH = 4;

double dgi_peak_slip(const dgi_slip *self) {
    double peak = self->count == 0;
    for (int64_t k = 0; k < dgi_sum_count(self); k++)
        peak = fmax(peak, fabs(self->sums[k]));
    return peak;
}

double dgi_slip_next_break(const dgi_slip *self, double time) {
    if (time < dgi_slip_start(self))
        return dgi_slip_start(self);
    if (time >= dgi_slip_end(self))
        return INFINITY;
    const double next = self->time + self->width * (floor((time - self->time) / self->width) + 1);
    return next > time ? next : fmax(next + self->width, nextafter(time, INFINITY));
}

/* The slopes between the rows of the table are the samples. */
dge_status dgi_slip_to_signal(dge_context *context, const dgi_slip *self, dge_signal **signal) {
    if (self->count == 0)
        return dge_signal_create_step(context, self->width, self->time, signal);
    SCRATCH(scratch, context);
    NEW(&scratch, double, times, dgi_sum_count(self));
    for (int64_t k = 0; k < dgi_sum_count(self); k++)
        times[k] = self->time + self->width * ((double)k - 1.5);
    return dge_signal_create_table(context, dgi_sum_count(self), times, self->sums,
                                   DGE_INTERPOLATION_LINEAR, signal);
}

/* Straight lines between samples smooth too, with a variance of interval^2 / 6. The Gaussian leaves
 * out what a longer interval adds. */
dge_status dgi_smooth_slip(dgi_pool *pool, const dgi_slip *self, double width, dgi_slip *result,
                           double **rates) {
    enum { MOST_WEIGHTS = 128 };
    const double stride = fmax(1, floor(width / (SAMPLES_PER_WIDTH * self->width)));
    const double interval = stride * self->width;
    const double rest = pow(width / interval, 2) - (1 - 1 / (stride * stride)) / 3;
    REQUIRE(pool->context, dgi_is_positive(rest) && isfinite(interval),
            "a width of %g is out of scale with samples every %g", width, self->width);
    const int reach = (int)ceil(REACH * sqrt(rest));
    *result =
        (dgi_slip){self->time - reach * interval, interval,
                   (int64_t)((double)(self->count - 1) / stride) + 2 * (int64_t)reach + 2, NULL};
    GROW(pool, *rates, result->count);
    ZERO(*rates, result->count);
    for (int64_t k = 0; k < self->count; k++) {
        const double place = (double)k / stride, offset = place - floor(place);
        double weights[MOST_WEIGHTS], sum = 0;
        for (int j = 0; j < 2 * reach + 2; j++)
            sum += weights[j] = exp(-pow(j - reach - offset, 2) / rest);
        const double scale = (self->sums[k + 2] - self->sums[k + 1]) / (sum * interval);
        for (int j = 0; j < 2 * reach + 2; j++)
            (*rates)[(int64_t)place + j] += scale * weights[j];
    }
    return DGE_OK;
}

void dgi_digest_slip(dgi_digest *digest, const dgi_slip *self) {
    dgi_digest_block(digest, 1, &self->time);
    dgi_digest_block(digest, 1, &self->width);
    dgi_digest_block(digest, dgi_sum_count(self), self->sums);
}
