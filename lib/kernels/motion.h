/* The loops that fill the levels of a gradient: those of the adjoint, and those on the tape. */
#ifndef DGI_MOTION_H
#define DGI_MOTION_H

#include "kernels/operator.h"

/* By node:  to = decay from + scale mobility (force - damping dragged).  `damping` may be NULL. */
typedef struct dgi_motion_pass {
    int dimension;
    double *to, decay;
    const double *from;
    double scale, *force;
    const double *dragged, *mobility, *damping;
    bool spends; /* whether it then clears the force, wherever there is a mobility */
} dgi_motion_pass;
dgi_pass DGI_SIMD_VARIANTS(dgi_move_nodes);

/* By number:  to = scale from.  It writes past the cache, for what will not be read soon. */
typedef struct dgi_stream_pass {
    double *to, scale;
    const double *from;
} dgi_stream_pass;
dgi_pass DGI_SIMD_VARIANTS(dgi_stream_numbers);

#endif
