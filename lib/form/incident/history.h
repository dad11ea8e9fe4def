/* The free field in time. Its channels are sampled in windows, each of which comes from a Fourier
 * transform of all that the signals have done until its end. So a value depends on the time alone,
 * and on no state that a checkpoint would have to hold. */
#ifndef DGI_INCIDENT_HISTORY_H
#define DGI_INCIDENT_HISTORY_H

#include "form/incident/free_field.h"
#include "model/relaxation.h"

typedef struct dgi_window {
    int64_t first, length; /* in intervals from the origin; 0 for the latter while it is empty */
    double *samples;       /* [sample][channel], with a few more at each end */
    int64_t signal_length;
    double *signals; /* [wave][sample from the origin] */
} dgi_window;

typedef struct dgi_history {
    dgi_pool *pool;
    const dgi_free_field *field;
    const dgi_relaxation *mechanisms;
    double origin, interval; /* nothing moves before the origin */
    int64_t reach;           /* how many samples ahead the signals matter */
    double *onsets;          /* by wave */
    dgi_window windows[2];   /* the latest first; a step may straddle both */
} dgi_history;

dge_status dgi_history_begin(dgi_pool *pool, const dgi_free_field *field,
                             const dgi_relaxation *mechanisms, dgi_history *self);

/* One value for each channel. */
dge_status dgi_history_evaluate(dgi_history *self, double time, double *values);

/* Fails if a user's function no longer gives what was read of it for the time just evaluated. */
dge_status dgi_history_verify(const dgi_history *self, double time);

/* The first sample after a time. Between two, the channels are polynomials of degree 7. */
double dgi_history_next_sample(const dgi_history *self, double time);

#endif
