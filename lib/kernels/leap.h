/* Leap-frog's update:  sum -= reaction u;   u += gain sum;   sum *= keep. */
#ifndef DGI_LEAP_H
#define DGI_LEAP_H

#include "kernels/operator.h"

/* Its factors. Without damping, it has only the first. */
enum { DGI_GAIN, DGI_KEEP, DGI_REACTION };

typedef struct dgi_leap {
    dgi_update base;
    double *u;
} dgi_leap;

typedef bool dgi_leap_kernel(const dgi_sweep *sweep, int dimension, int64_t first, int64_t end);
dgi_leap_kernel DGI_SIMD_VARIANTS(dgi_leap_nodes);

static inline dgi_leap dgi_leap_make(const dge_context *context, double *u, const double *gain,
                                     const double *keep, const double *reaction) {
    return (dgi_leap){{DGI_SIMD_CHOOSE(context, dgi_leap_nodes), {gain, keep, reaction}}, u};
}

#endif
