/* What Theorem 6.1 adds for backward Euler to the indicators of the single states. */
#ifndef DGI_EULER_H
#define DGI_EULER_H

#include "analysis/sampler.h"

/* What a change of mesh has lost: the squares and the product of the lost displacement and
 * velocity, and the square of the lost inertia. */
typedef struct dgi_losses {
    double displacement, product, velocity, inertia;
} dgi_losses;

typedef struct dgi_euler {
    double data_drift;  /* the part of zeta_sp,3 that comes from the force */
    double data_lag;    /* that of the latest state in zeta_sp,2 */
    double first_slope; /* the first term of zeta_sp,2 */
    double evolution, oscillation, reconstruction, mesh_change;

    double step_start;          /* of the last step */
    double last_reconstruction; /* the sum leaves out the last step */
    double left_behind;         /* a bound on the part of G that is on earlier meshes */
    dgi_losses losses;          /* before the coming step */
    double lost_before;         /* the displacement that was lost before the last step */

    /* At the cells' points: g, its slope, gamma, and f less its mean over the last step. */
    double *load, *slope, *gamma, *lag;
} dgi_euler;

/* The sampler has sampled the first state, and does so again on return. Its pool holds the arrays.
 */
dge_status dgi_euler_begin(dgi_euler *self, dgi_residual_sampler *sampler, double time,
                           double step);

/* Goes over to the sampler of a new mesh, which has sampled the transferred state with its inertia.
 */
dge_status dgi_euler_move(dgi_euler *self, const dgi_residual_sampler *old,
                          dgi_residual_sampler *sampler, double time, const dgi_losses *losses);

/* The sampler has sampled the state at the end of a step. A failure changes nothing. */
dge_status dgi_euler_add_step(dgi_euler *self, dgi_residual_sampler *sampler, double start,
                              double end);

#endif
