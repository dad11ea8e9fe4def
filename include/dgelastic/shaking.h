/* Measures of shaking, for engineers.
 *
 * A response spectrum gives, for each natural period, the pseudo-acceleration of a damped
 * oscillator that stands on the ground: (2 pi / period)^2 times its largest displacement against
 * the ground. The oscillator starts at rest, and swings on freely after the motion's end. `damping`
 * is a share of the critical one, from 0 to below 1; 0.05 is usual. */
#ifndef DGELASTIC_SHAKING_H
#define DGELASTIC_SHAKING_H

#include "base.h"

DGE_BEGIN

/* The response spectrum of accelerations[0], accelerations[stride] and so on, `count` in all, which
 * lie `interval` apart and are joined by straight lines. It writes one value for each period, in
 * the unit of the accelerations. */
DGE_API dge_status dge_spectrum_find(dge_context *context, double interval, int64_t count,
                                     int64_t stride, const double *accelerations, double damping,
                                     int64_t period_count, const double *periods, double *values);

DGE_END

#endif
