/* Samples in time, joined by straight lines or by a cubic spline. The end values hold outside. */
#ifndef DGI_TIME_TABLE_H
#define DGI_TIME_TABLE_H

#include "base/handle.h"

typedef struct dgi_time_table {
    int64_t count;
    double *times, *values;
    double *slopes; /* of the spline at each row; NULL for straight lines */
} dgi_time_table;

/* Checks the rows and copies them to the pool. */
dge_status dgi_time_table_make(dgi_pool *pool, int64_t count, const double *times,
                               const double *values, dge_interpolation interpolation,
                               dgi_time_table *self);

/* The value, or with `slope` the derivative in time. */
double dgi_time_table_value(const dgi_time_table *self, bool slope, double time);

/* The time of the first row after `time`. Infinite if there is none. */
double dgi_time_table_next_row(const dgi_time_table *self, double time);

/* The integrals of the squares of the value and of its first two derivatives, over the intervals
 * that reach into the time from 0 to `end`. Straight lines count as samples of a smooth curve. */
void dgi_time_table_squares(const dgi_time_table *self, double end, double squares[3]);

#endif
