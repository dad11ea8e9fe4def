/* Time factors that come from files. */
#ifndef DRIVER_SAMPLES_H
#define DRIVER_SAMPLES_H

#include "case/case.h"
#include "input/table.h"

typedef struct time_samples {
    int64_t count;
    const double *times;
    double *values;
    const char *heading, *unit; /* of the values; each may be NULL */
} time_samples;

/* A table of rising times, and of this column. */
dge_status case_read_samples(const node *file, table_column values, time_samples *samples);

/* A new signal from a time factor of that type. */
dge_status case_read_accelerogram(problem *self, const node *time, dge_signal **signal);

#endif
