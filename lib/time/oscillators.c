/* With the pole p = omega (-damping + i sqrt(1 - damping^2)), an oscillator is z' = p z + a, and
 * its displacement against the ground is -Im z / Im p. The state is the last a, and then Re z, Im z
 * and the largest |Im z| of each oscillator. */
#include "time/oscillators.h"

#include <complex.h>

#include "base/numeric.h"

/* So many looks in a period miss a peak by 0.1% at most. An oscillator that would need more than
 * the most parts of an interval is so stiff that it follows the ground. */
enum { LOOKS_PER_PERIOD = 72, MAX_PARTS = 64 };

/* Over each of the equal parts of an interval, z becomes decay z + before a0 + after a1. */
typedef struct dgi_oscillator_move {
    int parts;
    double complex decay, before, after;
} move;

static double complex pole_of(const dgi_oscillators *self, int64_t index) {
    return 2 * DGI_PI / self->periods[index] *
           (-self->damping + I * sqrt(1 - self->damping * self->damping));
}

/* (exp(x) - 1 - x) / x^2, which cancels for a small x. */
static double complex exponential_remainder(double complex x) {
    if (cabs(x) > 0.5)
        return (cexp(x) - 1 - x) / (x * x);
    double complex sum = 1;
    for (int k = 16; k > 2; k--)
        sum = 1 + sum * x / k;
    return sum / 2;
}

dge_status dgi_oscillators_create(dgi_pool *pool, double damping, int64_t count,
                                  const double *periods, dgi_oscillators *self) {
    REQUIRE(pool->context, damping >= 0 && damping < 1,
            "the damping is a share of the critical one, such as 0.05, and must be from 0 to below "
            "1, not %g",
            damping);
    REQUIRE(pool->context, count > 0 && periods != NULL, "a response spectrum needs its periods");
    for (int64_t k = 0; k < count; k++)
        REQUIRE(pool->context, dgi_is_within(periods[k], DGI_MAX_SCALE),
                "a period must be positive, from %g to %g, not %g", 1 / DGI_MAX_SCALE,
                DGI_MAX_SCALE, periods[k]);
    *self = (dgi_oscillators){.count = count, .damping = damping, .interval = -1};
    ALLOCATE(pool, self->periods, count);
    ALLOCATE(pool, self->moves, count);
    COPY(self->periods, periods, count);
    return DGE_OK;
}

void dgi_oscillators_set_interval(dgi_oscillators *self, double interval) {
    int exponent = 0; /* equal steps differ by the round-off of their times, which this drops */
    const double digits = round(ldexp(frexp(interval, &exponent), 28));
    interval = ldexp(digits, exponent - 28);
    if (interval == self->interval)
        return;
    self->interval = interval;
    for (int64_t k = 0; k < self->count; k++) {
        const double parts =
            fmin(floor(LOOKS_PER_PERIOD * interval / self->periods[k]) + 1, MAX_PARTS);
        const double length = interval / parts;
        const double complex x = length * pole_of(self, k), remainder = exponential_remainder(x);
        self->moves[k] =
            (move){(int)parts, cexp(x), length * (1 + (x - 1) * remainder), length * remainder};
    }
}

void dgi_oscillators_advance(const dgi_oscillators *self, double acceleration, double *state) {
    for (int64_t k = 0; k < self->count; k++) {
        const move *const part = &self->moves[k];
        double *const own = state + 1 + 3 * k;
        const double rise = (acceleration - state[0]) / part->parts;
        double complex z = own[0] + I * own[1];
        for (int i = 0; i < part->parts; i++) {
            const double from = state[0] + i * rise;
            z = part->decay * z + part->before * from + part->after * (from + rise);
            own[2] = fabs(cimag(z)) > own[2] ? fabs(cimag(z)) : own[2];
        }
        own[0] = creal(z);
        own[1] = cimag(z);
    }
    state[0] = acceleration;
}

double dgi_oscillator_response(const dgi_oscillators *self, int64_t index, const double *state) {
    const double *const own = state + 1 + 3 * index;
    const double complex pole = pole_of(self, index), z = own[0] + I * own[1];
    const double next_turn = fmod(2 * DGI_PI - carg(pole * z), DGI_PI) / cimag(pole);
    const double peak = fmax(own[2], fabs(cimag(z * cexp(pole * next_turn))));
    return pow(cabs(pole), 2) * peak / cimag(pole);
}

dge_status dge_spectrum_find(dge_context *context, double interval, int64_t count, int64_t stride,
                             const double *accelerations, double damping, int64_t period_count,
                             const double *periods, double *values) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, values);
    REQUIRE(context, count > 0 && accelerations != NULL, "a response spectrum needs accelerations");
    REQUIRE(context, stride > 0, "the stride must be positive, not %" PRId64, stride);
    REQUIRE(context, dgi_is_within(interval, DGI_MAX_SCALE),
            "the interval must be positive, from %g to %g, not %g", 1 / DGI_MAX_SCALE,
            DGI_MAX_SCALE, interval);
    SCRATCH(scratch, context);
    dgi_oscillators all;
    TRY(dgi_oscillators_create(&scratch, damping, period_count, periods, &all));
    NEW(&scratch, double, state, dgi_oscillator_state_size(&all));
    for (int64_t i = 0; i < count; i++) {
        REQUIRE(context, isfinite(accelerations[i * stride]),
                "acceleration %" PRId64 " is not finite", i);
        dgi_oscillators_set_interval(&all, i > 0 ? interval : 0);
        dgi_oscillators_advance(&all, accelerations[i * stride], state);
    }
    for (int64_t k = 0; k < period_count; k++)
        values[k] = dgi_oscillator_response(&all, k, state);
    return DGE_OK;
}
