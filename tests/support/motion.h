/* Short ways to run an integrator and look at it. Everything is kept until the test ends. */
#ifndef TESTS_MOTION_H
#define TESTS_MOTION_H

#include "support/setup.h"

dge_integrator *make_time_dg(dge_form *form, int degree, double step);

/* The coefficients at the integrator's present time. */
double *read_state(dge_integrator *integrator, dge_space *space, dge_quantity quantity);

double energy_of(dge_integrator *integrator);

/* Gives the integrator a random displacement and velocity, the same each time. */
void shake(dge_integrator *integrator, dge_space *space);

/* A free square of unit density and one cell. Moved as a whole, it obeys
 * u'' + 2 zeta u' + zeta^2 u = force(t) along x. `force` may be NULL for none. */
typedef struct block {
    dge_space *space;
    dge_form *form;
} block;
block make_block(double zeta, dge_forcing *force);

/* The signal along x, everywhere. */
dge_forcing *push(dge_signal *signal);

#endif
