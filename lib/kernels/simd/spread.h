/* For loops over consecutive nodes, which have one factor for all components. */
#ifndef DGI_SPREAD_H
#define DGI_SPREAD_H

#include "kernels/simd/lanes.h"

typedef __typeof__(_Generic((real)0, float : (int32_t)0, default : (int64_t)0)) lane_index;
typedef lane_index lane_indices __attribute__((vector_size(VECTOR_BYTES)));

/* Factors by node, repeated to match vector `part` of those nodes' interleaved components. */
SPECIALISED vec spread(int dimension, int part, vec factors) {
#if defined(__clang__)
    vec result;
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        result[lane] = factors[(part * LANES + lane) / dimension];
    return result;
#else
    lane_indices sources = {0};
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        sources[lane] = (part * LANES + lane) / dimension;
    return __builtin_shuffle(factors, sources);
#endif
}

#endif
