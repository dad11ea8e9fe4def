/* The values of a coupled forcing: the host's arrays at some times, and the curve through them. */
#ifndef DGI_ARRAYS_H
#define DGI_ARRAYS_H

#include "form/form.h"

typedef struct dgi_array_series {
    int64_t count;
    double *times, *values; /* rising, and [time][point][component] */
} dgi_array_series;

typedef struct dgi_arrays {
    const dge_space *space;
    int64_t width;            /* of one array */
    int64_t *firsts, *counts; /* by face of the space: its first point, and how many it has */
    int curve_times;          /* through which each piece of the curve goes */
    dgi_array_series series;
} dgi_arrays;

/* The points at which a face takes one kind of data, in their order. */
dge_status dgi_list_data_points(const dge_form *form, int64_t face, dgi_boundary_data data,
                                dgi_rule *rule);

/* The forcing, or its rate, at the `count` points of a face. After the last time the curve goes on.
 */
dge_status dgi_arrays_evaluate(const dge_forcing *forcing, const dge_space *space, int64_t face,
                               int64_t count, double time, bool of_rate, double *values);

/* As dgi_signal_next_break(), for any forcing. */
double dgi_forcing_next_break(const dge_forcing *forcing, double time);

#endif
