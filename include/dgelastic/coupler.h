/* Couplers: a host gives a boundary's traction or motion as arrays, while the run goes on.
 *
 * Each array holds at the time that you give with it. Between two times the values follow the cubic
 * through the later one and the three before; in time-DG of a degree r above 2, the polynomial
 * through 2 r - 1 times. A step needs values up to its end, but under an explicit scheme a traction
 * is needed only up to its start. Without them the step fails and changes nothing. To read the
 * boundary, make a probe of its points, or record its reaction.
 *
 * Checkpoints hold the values. On several ranks each has all the points, and gives all the values.
 */
#ifndef DGELASTIC_COUPLER_H
#define DGELASTIC_COUPLER_H

#include "base.h"

DGE_BEGIN

/* A forcing whose values come from a coupler. It serves as a traction, a wall's displacement or an
 * incident wave, on one group or several. Time-DG then needs a given step. */
DGE_API dge_status dge_forcing_create_coupled(dge_context *context, dge_forcing **forcing);

/* Each such forcing of the integrator's model needs its coupler from before the start, for as long
 * as the run is used. A forcing has one coupler at a time. */
DGE_API dge_status dge_coupler_create(dge_integrator *integrator, dge_forcing *forcing,
                                      dge_coupler **coupler);
DGE_API void dge_coupler_destroy(dge_coupler *coupler);

/* The points of each face that has the forcing, with outward unit normals, and with weights that
 * integrate over those faces. Any output may be NULL. A point that faces share is listed for each,
 * and needs the same motion in all. The order does not depend on the number of ranks. */
DGE_API int64_t dge_coupler_point_count(const dge_coupler *coupler);
DGE_API dge_status dge_coupler_get_points(const dge_coupler *coupler, double *points,
                                          double *normals, double *weights);

/* Gives values[point][component] at a time, in place of any at that time or later. Those that the
 * start or a step has needed cannot change, and give DGE_ERROR_IN_USE: restore a saved state to
 * take a step again. The values at the start are zero unless you give some before it. */
DGE_API dge_status dge_coupler_set_values(dge_coupler *coupler, double time, const double *values);

DGE_END

#endif
