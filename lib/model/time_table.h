/* Samples in time, joined by straight lines or by a cubic spline. The end values hold outside. */
#ifndef DGI_TIME_TABLE_H
#define DGI_TIME_TABLE_H

#include "base/handle.h"

typedef struct dgi_time_table {
    int64_t count;
    double *times, *values;
    double *slopes; /* of the spline at each row; NULL for straight lines */
    double onset; /* the time of the last row before the first that is not zero, or of the first */
    bool coasts;  /* after the last row it keeps its slope, not its value */
} dgi_time_table;

/* Checks the rows and copies them to the pool. */
dge_status dgi_time_table_make(dgi_pool *pool, int64_t count, const double *times,
                               const double *values, dge_interpolation interpolation,
                               dgi_time_table *self);

/* The spline that starts from rest, and has these straight lines as its second derivative. It
 * shares their times, and coasts. */
dge_status dgi_time_table_integrate_twice(dgi_pool *pool, const dgi_time_table *lines,
                                          dgi_time_table *self);

/* The value, or with `slope` the derivative in time, if `delay` is added to the table's times. */
double dgi_time_table_value(const dgi_time_table *self, double delay, bool slope, double time);

/* The time of the first row after `time`, likewise. Infinite if there is none. */
double dgi_time_table_next_row(const dgi_time_table *self, double delay, double time);

/* The rows of the intervals that reach between two times. They share the table's arrays. */
dgi_time_table dgi_time_table_between(const dgi_time_table *self, double from, double to);

/* The integrals of the squares of the value and of its first two derivatives. Straight lines count
 * as samples of a smooth curve. */
void dgi_time_table_squares(const dgi_time_table *self, double squares[3]);

#endif
