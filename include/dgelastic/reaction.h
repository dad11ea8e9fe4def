/* Reactions: the force and the moment that a boundary group exerts on the body.
 *
 * A reaction is the force and then the moment about `centre`: 2 + 1 numbers in 2D, and 3 + 3 in 3D.
 * A NULL centre is the origin, and a NULL boundary is the whole boundary. In time and at a
 * frequency the body ends where a PML begins, and the layer's group exerts what the layer does.
 * Your functions for loads are called at the time of the reaction. The mixed space has none. */
#ifndef DGELASTIC_REACTION_H
#define DGELASTIC_REACTION_H

#include "solver.h"

DGE_BEGIN

/* Of a static solution, whose loads were those at `time`. */
DGE_API dge_status dge_form_measure_reaction(dge_form *form, const dge_field *displacement,
                                             double time, const char *boundary,
                                             const double *centre, double *values);

/* One part of its amplitude in the latest harmonic solution. */
DGE_API dge_status dge_solver_measure_reaction(const dge_solver *solver, dge_part part,
                                               const char *boundary, const double *centre,
                                               double *values);

/* At the present time. At the end of a step the reactions balance the loads and the inertia to
 * round-off, and in time-DG their impulses over a slab do. A call costs dozens of explicit steps.
 */
DGE_API dge_status dge_integrator_measure_reaction(dge_integrator *integrator, const char *boundary,
                                                   const double *centre, double *values);

/* As dge_recorder_create(), with one point whose components are a reaction. In each step it costs
 * about as much as the cells along the boundary, and each row evaluates the loads. */
DGE_API dge_status dge_recorder_create_reaction(dge_integrator *integrator, const char *boundary,
                                                const double *centre, double interval,
                                                dge_recorder **recorder);

DGE_END

#endif
