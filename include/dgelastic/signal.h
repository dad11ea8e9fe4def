/* Signals: functions of time that scale a source or a boundary value. Below, s = t - delay. */
#ifndef DGELASTIC_SIGNAL_H
#define DGELASTIC_SIGNAL_H

#include "base.h"

DGE_BEGIN

/* Writes one number. Any answer but DGE_OK ends the call that it serves with DGE_ERROR_CALLBACK,
 * and a number that is not finite ends it with DGE_ERROR_NUMERIC. */
typedef dge_status (*dge_time_function)(void *user, double time, double *value);

/* (1 - 2 a) exp(-a), with a = (pi frequency s)^2. */
DGE_API dge_status dge_signal_create_ricker(dge_context *context, double frequency, double delay,
                                            dge_signal **signal);

/* exp(-(s / width)^2). */
DGE_API dge_status dge_signal_create_gaussian(dge_context *context, double width, double delay,
                                              dge_signal **signal);

/* (1 + erf(s / width)) / 2. */
DGE_API dge_status dge_signal_create_step(dge_context *context, double width, double delay,
                                          dge_signal **signal);

/* Straight lines between two or more samples at rising times. The end values hold outside them. */
DGE_API dge_status dge_signal_create_table(dge_context *context, int64_t count, const double *times,
                                           const double *values, dge_signal **signal);

/* Your own function. `user` must outlive everything that uses the signal. */
DGE_API dge_status dge_signal_create_function(dge_context *context, dge_time_function function,
                                              void *user, dge_signal **signal);

/* The signal's value at one time. */
DGE_API dge_status dge_signal_evaluate(const dge_signal *signal, double time, double *value);

DGE_API void dge_signal_destroy(dge_signal *signal);

DGE_END

#endif
