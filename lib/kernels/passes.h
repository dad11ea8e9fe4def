/* The loops of the explicit schemes that run outside a sweep, for dgi_run_pass(). They work on the
 * numbers as they are stored, so their factors must include any ratio of units. */
#ifndef DGI_PASSES_H
#define DGI_PASSES_H

#include "kernels/operator.h"

/* Runs one of them in the precision that is asked for. */
#define DGI_RUN_PASS(context, single, name, count, data)                                           \
    dgi_run_pass(context, count, DGI_REAL_CHOOSE(context, single, name), data)

/* By node:  change = mobility momentum,  less the old change if `after`. */
typedef struct dgi_velocity_pass {
    int dimension;
    bool after;
    const dgi_real *mobility, *momentum;
    dgi_real *change;
} dgi_velocity_pass;
dgi_pass DGI_SIMD_VARIANTS(dgi_note_velocity);

/* By node:  momentum *= gain / step,  which makes it a velocity. */
typedef struct dgi_gain_pass {
    int dimension;
    double step;
    const dgi_real *gain;
    dgi_real *momentum;
} dgi_gain_pass;
dgi_pass DGI_SIMD_VARIANTS(dgi_find_velocity);

/* By node:  u += gain impulse;  momentum += keep impulse.  A NULL `keep` is 1. */
typedef struct dgi_impulse_pass {
    int dimension;
    const dgi_real *gain, *keep, *impulse;
    dgi_real *u, *momentum;
    bool *finite; /* is cleared if u is not */
} dgi_impulse_pass;
dgi_pass DGI_SIMD_VARIANTS(dgi_add_impulse);

/* By unknown:  copy = u *= decay;  momentum = decay momentum + impulse;  impulse = 0. */
typedef struct dgi_decay_pass {
    double decay;
    dgi_real *u, *copy, *momentum, *impulse;
} dgi_decay_pass;
dgi_pass DGI_SIMD_VARIANTS(dgi_decay_state);

/* By number:  vector *= factors. */
typedef struct dgi_scaling_pass {
    const dgi_real *factors;
    dgi_real *vector;
} dgi_scaling_pass;
dgi_pass DGI_SIMD_VARIANTS(dgi_scale_numbers);

/* By node of a PML, as time/layer_state.h describes. Each has 1 / (1 + h) for each stretched axis
 * in `ratios`. In `states` it has those axes' states, [axis][component], and then the last u. */
typedef struct dgi_layer_pass {
    int dimension, axes;
    double keep;
    const int64_t *nodes;
    const dgi_real *ratios;
    dgi_real *states, *u;
} dgi_layer_pass;
dgi_pass DGI_SIMD_VARIANTS(dgi_stretch_nodes);

/* Divides a vector by each stretch in turn. */
static inline void dgi_divide_by_stretches(int d, int axes, dgi_real keep, dgi_real gain,
                                           const dgi_real *ratios, dgi_real *restrict state,
                                           dgi_real *restrict change) {
#pragma GCC unroll 3
    for (int axis = 0; axis < axes; axis++, state += d) {
        const dgi_real ratio = ratios[axis];
#pragma GCC unroll 3
        for (int c = 0; c < d; c++) {
            change[c] = ratio * (change[c] + state[c]) - state[c];
            state[c] = keep * state[c] + gain * change[c];
        }
    }
}

/* By node of a level of local steps, whose unknowns begin at `places` in the vector `above`. */
typedef struct dgi_level_pass {
    int dimension;
    const int64_t *places;
    dgi_real *above, *x, *y, *correction;
    const dgi_real *mobility;
    double scale;
} dgi_level_pass;
dgi_pass DGI_SIMD_VARIANTS(dgi_copy_down);     /* x = above */
dgi_pass DGI_SIMD_VARIANTS(dgi_copy_up);       /* above = x + y */
dgi_pass DGI_SIMD_VARIANTS(dgi_take_momentum); /* x = correction = mobility above */
/* correction = x + y - correction;  above += scale correction */
dgi_pass DGI_SIMD_VARIANTS(dgi_take_correction);

#endif
