/* The damped oscillators of a response spectrum. They are advanced exactly for an acceleration that
 * is linear between its samples (Nigam and Jennings, "Calculation of response spectra from
 * strong-motion earthquake records"). */
#ifndef DGI_OSCILLATORS_H
#define DGI_OSCILLATORS_H

#include "base/pool.h"

typedef struct dgi_oscillators {
    int64_t count;
    double damping, *periods;
    double interval; /* for which the moves are made */
    struct dgi_oscillator_move *moves;
} dgi_oscillators;

/* Checks a user's settings. */
dge_status dgi_oscillators_create(dgi_pool *pool, double damping, int64_t count,
                                  const double *periods, dgi_oscillators *self);

/* The numbers that all of them keep for one component of one motion. Those start as zeros. */
static inline int64_t dgi_oscillator_state_size(const dgi_oscillators *self) {
    return 1 + 3 * self->count;
}

/* The time from the last sample to the next, which is 0 for the first. */
void dgi_oscillators_set_interval(dgi_oscillators *self, double interval);

void dgi_oscillators_advance(const dgi_oscillators *self, double acceleration, double *state);

/* The pseudo-acceleration of one of them, if the motion ends here. */
double dgi_oscillator_response(const dgi_oscillators *self, int64_t index, const double *state);

#endif
