/* Gradients: the derivatives of a misfit of recorded traces, by the exact adjoint of the scheme.
 *
 * Create a gradient before the first step, and advance the integrator to its planned end. Then set
 * the adjoint source of each recorder that the misfit depends on. The first call that finds a
 * derivative runs the adjoint, and later ones only read its result.
 *
 * The derivatives are those at a fixed step, Q, zeta and tuning: see dge_form_copy_tuning(). Their
 * `properties` are DGE_PROPERTY_RHO plus one pair: vp and vs, lambda and mu, or young and poisson.
 * A row has three numbers in that order, and each holds the other two properties fixed. Every rank
 * gets the whole result. */
#ifndef DGELASTIC_GRADIENT_H
#define DGELASTIC_GRADIENT_H

#include "base.h"

DGE_BEGIN

/* The integrator has a planned end, has not started, and starts at rest. Its scheme is
 * leap-frog, leapfrog4 or DGE_SCHEME_AUTO, which then takes one of those two, in double precision.
 * Its form has SIP without a velocity penalty, and no plane wave, incident wave or moving wall. The
 * functions of its loads are called again for past times, and must give the same values then. */
DGE_API dge_status dge_gradient_create(dge_integrator *integrator, dge_gradient **gradient);
DGE_API void dge_gradient_destroy(dge_gradient *gradient);

/* The most bytes in which each rank keeps states of the run; 1e9 by default. What does not fit is
 * computed again, with the same result. Set it before the first step. */
DGE_API dge_status dge_gradient_set_memory(dge_gradient *gradient, double bytes);

/* Starts the integrator. Gives the bytes that the states take under that limit, those that they
 * would take without one, and the number of steps that have been computed again. */
DGE_API dge_status dge_gradient_get_memory(dge_gradient *gradient, double *used, double *unlimited,
                                           int64_t *repeated_steps);

/* The derivative of the misfit with respect to each value of one of the integrator's recorders, in
 * the shape of dge_recorder_values(). For half the sum of the squared residuals, it is those
 * residuals. A recorder that is given none does not count. */
DGE_API dge_status dge_gradient_set_adjoint_source(dge_gradient *gradient, dge_recorder *recorder,
                                                   const double *derivatives);

/* One row, for the material that dge_model_set_material() gives to this region or to NULL. Where a
 * material depends on place, the change is the same at every point. It must be isotropic. */
DGE_API dge_status dge_gradient_find_region(dge_gradient *gradient, const char *region,
                                            int properties, double *derivatives);

/* The same for each cell of the mesh. */
DGE_API dge_status dge_gradient_find_cells(dge_gradient *gradient, int properties,
                                           double *derivatives);

/* With respect to a variable, such as "vs", of a grid that made one of the model's materials: one
 * number for each of its `node_count` nodes, in the order of dge_grid_add_variable(). */
DGE_API dge_status dge_gradient_find_grid(dge_gradient *gradient, const dge_grid *grid,
                                          const char *variable, int64_t node_count,
                                          double *derivatives);

/* With respect to the vector of a force and the tensor of a moment at a point source. The model's
 * point sources count from 0 in the order in which they were added, and there are at most 1,000.
 * Either output may be NULL. */
DGE_API dge_status dge_gradient_find_source(dge_gradient *gradient, int64_t source, double *vector,
                                            double *tensor);

DGE_END

#endif
