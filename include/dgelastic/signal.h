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

typedef enum dge_interpolation {
    /* Straight lines, for rows that are the corners of a load. */
    DGE_INTERPOLATION_LINEAR = 0,
    /* A cubic spline with two continuous derivatives, for samples of a smooth motion. It overshoots
     * at a corner. Its ends are "not a knot": the first two intervals hold one cubic, as do the
     * last two. Three rows give a parabola, and two a line. */
    DGE_INTERPOLATION_CUBIC = 1
} dge_interpolation;

/* A curve through two or more samples at rising times. The end values hold outside them. Where it
 * moves a wall or an incident wave, only a cubic table gives a meaningful acceleration. */
DGE_API dge_status dge_signal_create_table(dge_context *context, int64_t count, const double *times,
                                           const double *values, dge_interpolation interpolation,
                                           dge_signal **signal);

/* The displacement of ground that starts from rest and has these accelerations, joined by straight
 * lines. They are integrated exactly, and not corrected: after the last one the ground keeps its
 * velocity, and a warning says if that is over 5% of the peak. */
DGE_API dge_status dge_signal_create_accelerogram(dge_context *context, int64_t count,
                                                  const double *times, const double *accelerations,
                                                  dge_signal **signal);

/* The same from a record in PEER's AT2 format, in metres and from the time 0. */
DGE_API dge_status dge_signal_read_at2(dge_context *context, const char *path, dge_signal **signal);

/* Your own function. `user` must outlive everything that uses the signal. If an integrator has an
 * end time, its start samples the function up to that time, to judge the mesh; a failure there
 * gives only a warning. */
DGE_API dge_status dge_signal_create_function(dge_context *context, dge_time_function function,
                                              void *user, dge_signal **signal);

/* The same signal, later by `delay`, which may be negative. It shares a table's rows, so one record
 * can drive any number of sources. A delayed function is called with t - delay, even below 0. */
DGE_API dge_status dge_signal_create_delayed(dge_signal *signal, double delay,
                                             dge_signal **delayed);

/* What warnings call the signal, such as its place in your input. By default they give its kind. */
DGE_API dge_status dge_signal_set_name(dge_signal *signal, const char *name);

/* The signal's value at one time. */
DGE_API dge_status dge_signal_evaluate(const dge_signal *signal, double time, double *value);

DGE_API void dge_signal_destroy(dge_signal *signal);

DGE_END

#endif
