/* Leap-frog's update:  sum -= reaction u;   u += gain sum;   sum *= keep. */
#ifndef DGI_LEAP_H
#define DGI_LEAP_H

#include "kernels/ahead.h"
#include "kernels/operator.h"

/* Its factors. Without damping, it has only the first. */
enum { DGI_GAIN, DGI_KEEP, DGI_REACTION };

/* A step of the memory, from u before its update:  state = keep state + gain u. */
typedef struct dgi_relaxing {
    int count;
    int64_t size;
    dgi_real *state; /* [count][size] */
    double keep[DGI_MAX_MECHANISMS][DGI_MAX_MECHANISMS], gain[DGI_MAX_MECHANISMS];
    const bool *needed; /* by run of DGI_NODE_RUN nodes: whether any cell or face reads it there */
} dgi_relaxing;

typedef struct dgi_leap {
    dgi_update base;
    dgi_real *u;
    const dgi_relaxing *memory; /* NULL for none */
} dgi_leap;

typedef bool dgi_leap_kernel(const dgi_sweep *sweep, int dimension, int64_t first, int64_t end);
dgi_leap_kernel DGI_SIMD_VARIANTS(dgi_leap_nodes);

/* `keep` and `reaction` have no numbers without damping. */
static inline dgi_leap dgi_leap_make(const dge_context *context, dgi_array u, dgi_array gain,
                                     dgi_array keep, dgi_array reaction) {
    return (dgi_leap){{DGI_REAL_CHOOSE(context, u.single, dgi_leap_nodes),
                       {gain.numbers, keep.numbers, reaction.numbers},
                       false},
                      u.numbers,
                      NULL};
}

#endif
