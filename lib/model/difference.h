/* The derivative in time of a user's function, by a difference that suits any units. */
#ifndef DGI_DIFFERENCE_H
#define DGI_DIFFERENCE_H

#include "base/handle.h"

typedef struct dgi_function_of_time {
    int64_t size; /* of its values */
    dge_status (*evaluate)(const void *user, double time, double *values);
    const void *user;
} dgi_function_of_time;

/* The function is called within a thousandth of `step` from `time`, or 1e-11 of `time` if that is
 * more, since a host may know its load for the present step only. It is never called before 0,
 * where it may be undefined. `work` has room for twice its values. */
dge_status dgi_differentiate(const dgi_function_of_time *function, double time, double step,
                             double *work, double *slopes);

#endif
