/* The transpose of the explicit schemes. In terms of the shift z in time, each of them is
 *
 *     (N D2 + E C D) S u + E K(z) u = E F + c F'',     N = M + dt/2 C,     E = 1 - c K N^-1,
 *
 * with the second and the backward difference D2 and D, the stretch S of a PML, and the stiffness
 * K(z) with its memory and stretch. c is 0 for leap-frog and dt^2/12 for leapfrog4. Every matrix
 * and filter there is symmetric, so in reversed time the multiplier m of that equation follows
 *
 *     N D2 m + C D w = S^-1 (g - K(z) w),     w = E' m,
 *
 * where g is the derivative of the misfit with respect to u. That is the forward scheme, but for
 * the place of S. Summed once over time, the right side is an impulse, and a step is
 *
 *     m+ = m + dt N^-1 (impulse - C w).
 *
 * The undamped leapfrog4 has no C or S, but shrinks its state by exp(-zeta dt) in each step.
 *
 * A run has `last` steps. The adjoint's level j meets the forward level and equation last - j. */
#ifndef DGI_ADJOINT_H
#define DGI_ADJOINT_H

#include "kernels/correlation.h"
#include "time/explicit_memory.h"
#include "time/layer_state.h"

/* A block of levels, and the ones before and after it. */
enum { DGI_RING = DGI_BLOCK + 2 };

typedef struct dgi_adjoint {
    dgi_stepper base;
    dge_form *form;
    double dt, correction; /* the latter is c */
    bool damped;           /* false for the undamped leapfrog4, which has a `zeta` instead */
    double zeta;

    int64_t level, size, stride;
    double *w, *multiplier, *memories[DGI_MAX_RANK]; /* rings; without a c, m is w */
    double *impulse;                                 /* add dt g to this before a step */

    dgi_explicit_memory *memory;
    dgi_layer_state *layer;
    double *mobility; /* by node: the inverse of N, or 0 where that is coupled */
    dgi_factor *implicit_part;
    double *work, *coupled[2];
} dgi_adjoint;

/* The distance between vectors that lie in one array, which spreads them over a cache's sets. */
static inline int64_t dgi_stride_for(int64_t size) {
    return (size + 511) / 512 * 512 + 24;
}

/* At rest at level 0, for an integrator that has started. It is a handle. */
dge_status dgi_adjoint_create(dge_integrator *integrator, dgi_adjoint **adjoint);

static inline int64_t dgi_ring_offset(const dgi_adjoint *self, int64_t level) {
    return (level + DGI_RING) % DGI_RING * self->stride;
}

/* Goes on to the next level. All earlier ones in the rings then have their ghosts. */
dge_status dgi_adjoint_step(dgi_adjoint *self);

/* The weights of the loads at the levels from `first` on, in their derivative of an order up to 2
 * at a level. Returns their number, which is at most 4. */
int dgi_load_stencil(const dgi_adjoint *self, int64_t level, int order, int64_t *first,
                     double *weights);

#endif
