/* What local steps add to leap-frog. Its momentum gives a velocity b by the plain mass. The true
 * one, by the mass of form/local/levels.h, is b plus a correction on the finer cells. That follows
 * from the momentum, so it is no state of its own. NULL stands for a run with one level. */
#ifndef DGI_LOCAL_STEPS_H
#define DGI_LOCAL_STEPS_H

#include "time/archive.h"

typedef struct dgi_local_steps dgi_local_steps;

/* The cheapest step that meets the integrator's tolerance, and how many times less work it is than
 * leap-frog at its stable step. The gain is 1 if levels bring nothing. */
dge_status dgi_choose_local_step(const dge_integrator *integrator, double *step, double *gain);

/* In place of dgi_begin_explicit(). It also sets the stepper's `local`, which is a handle. */
dge_status dgi_begin_local_steps(dgi_stepper *stepper, double *step);

/* Finds the correction for the momentum, and the velocity of the coupled unknowns, that a step has
 * left. Adds `scale` times it to u. */
dge_status dgi_find_correction(dgi_local_steps *self, dgi_array momentum,
                               const double *coupled_velocity, double scale, dgi_array u);

/* vector += scale correction */
void dgi_add_correction(const dgi_local_steps *self, double scale, dgi_array vector);

/* Adds the impulse with which the next step damps the correction. */
void dgi_damp_correction(const dgi_local_steps *self, dgi_array momentum);

/* Turns a plain velocity into the true one, and gives the kinetic energy outside a PML that the
 * plain mass misses in that. */
dge_status dgi_correct_velocity(const dgi_local_steps *self, dgi_array velocity, double *energy);

/* Turns the initial velocity, and the acceleration by the plain mass, into those from which
 * leap-frog goes back half a step. It costs many steps, unless the body starts at rest. */
dge_status dgi_start_correction(dgi_local_steps *self, dgi_array velocity, dgi_array acceleration);

/* The momentum has its meaning only with the same levels, so a resumed run takes the saved ones. */
dge_status dgi_archive_local_steps(dgi_archive *archive, dgi_stepper *stepper);

/* For time/state.h: a copy costs less than finding it again. */
dge_status dgi_keep_correction(dgi_archive *archive, dgi_local_steps *self);

/* For time/local_start.c. The stepper's `local` stays NULL if there is one level. */
struct dgi_levels;
dge_status dgi_local_steps_create(struct dgi_levels *levels, dgi_stepper *stepper);

#endif
