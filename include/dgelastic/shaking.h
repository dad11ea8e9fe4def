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

/* These two make recorders that hold no rows, only the largest motion so far at each of the probe's
 * points. They look at every step, and within long ones. Checkpoints and adapters carry them as
 * they do any recorder, and the checks of a run count them as recorders of the acceleration. */
DGE_API dge_status dge_recorder_create_peaks(dge_integrator *integrator, dge_probe *probe,
                                             dge_recorder **recorder);
DGE_API dge_status dge_recorder_create_spectra(dge_integrator *integrator, dge_probe *probe,
                                               double damping, int64_t period_count,
                                               const double *periods, dge_recorder **recorder);

/* For each point, the largest length that the displacement, the velocity or the acceleration has
 * had up to the integrator's time, and that of its horizontal part, which lacks the last axis. */
DGE_API dge_status dge_recorder_get_peaks(dge_recorder *recorder, dge_quantity quantity,
                                          double *peaks, double *horizontal_peaks);

/* The response spectra of the motion up to the integrator's time, as values[point][period][d]. */
DGE_API dge_status dge_recorder_get_spectra(dge_recorder *recorder, double *values);

DGE_END

#endif
