/* Warnings about time factors that are valid, but are unlikely to do what was meant. */
#ifndef DRIVER_SIGNAL_DOUBTS_H
#define DRIVER_SIGNAL_DOUBTS_H

#include "case/case.h"

/* `reach` is the distance from the wavelet's centre beyond which it is negligible. */
dge_status doubt_wavelet(const problem *self, const node *time, const dge_signal *signal,
                         double delay, double reach);

typedef struct time_table {
    int64_t count;
    const double *times, *values;
    const char *unit; /* of the values, or NULL */
    dge_interpolation interpolation;
    bool is_displacement; /* of a wall or of an incident wave */
} time_table;

dge_status doubt_table(const problem *self, const node *time, const dge_signal *signal,
                       const time_table *rows);

/* `omega` is the bandwidth of the time factors. */
void doubt_sample(const problem *self, double omega);

#endif
