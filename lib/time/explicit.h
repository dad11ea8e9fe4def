/* What the explicit schemes share. */
#ifndef DGI_EXPLICIT_H
#define DGI_EXPLICIT_H

#include "time/layer_state.h"

dge_status dgi_check_explicit_step(dge_integrator *integrator, double step);

/* Builds the form's operator and loads, chooses the step, and begins the storage of a stepper that
 * knows its integrator. */
dge_status dgi_begin_explicit(dgi_stepper *stepper, double *step);

/* Ends a step whose sweeps gave this status, and publishes the new level. */
dge_status dgi_finish_explicit_step(dge_integrator *integrator, dge_status status, bool finite,
                                    dgi_array u, const dgi_memory_fields *memory);

/* The energy that is conserved, from u, the velocity half a step later, and `force` = -K u, which
 * is overwritten. It leaves out the nodes of a PML. */
dge_status dgi_staggered_energy(dge_form *form, const dgi_layer_state *layer, double step,
                                dgi_array u, dgi_array velocity, dgi_array force, double *energy);

/* Weights on `count` levels, `step` apart, for a derivative at `place` steps after the first. */
void dgi_level_weights(int count, double place, int order, double step, double *weights);

/* Members of dgi_scheme: recorders interpolate through the last `depth` levels of u. */
dge_status dgi_publish_levels(dgi_stepper *self);
void dgi_weigh_levels(const dgi_stepper *self, double time, int order, double *weights);

/* As dgi_publish_levels() for an integrator that is at rest, with no pass over memory. Its levels
 * are  scale exp(-zeta t)  times a Taylor series, of which the `terms` are the derivatives from the
 * order `first`, 1 or 2, on. */
void dgi_publish_from_rest(const dge_integrator *integrator, dgi_array u, double scale, double zeta,
                           int first, int count, const dgi_array *terms);

/* The displacement, the momentum and the velocity half a step earlier. */
dge_status dgi_archive_levels(dgi_archive *archive, const dge_integrator *integrator, dgi_array u,
                              dgi_array momentum, double *velocity);

#endif
