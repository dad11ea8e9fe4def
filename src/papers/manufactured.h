/* Closed-form solutions  u = U(x) exp(-decay t) sin(omega t + phase)  in one isotropic material,
 * without the sine if omega is 0. Each component of U is a product of one factor for each axis. */
#ifndef DRIVER_MANUFACTURED_H
#define DRIVER_MANUFACTURED_H

#include <math.h>

#include "papers/study.h"

/* constant + sine sin(wavenumber x) + cosine cos(wavenumber x) */
typedef struct factor {
    double constant, sine, cosine, wavenumber;
} factor;

/* Initialisers for  a sin(n pi x)  and  a sin^2(pi x). */
/* clang-format off */
#define SINE(a, n) {0, a, 0, (n) * M_PI}
#define SINE_SQUARED(a) {0.5 * (a), 0, -0.5 * (a), 2 * M_PI}
/* clang-format on */

typedef struct manufactured {
    int dimension;
    double rho, lambda, mu, zeta, omega;
    factor factors[3][3]; /* [component][axis] */
    double decay, phase;
} manufactured;

/* Each is a dge_function with the solution as `user`. The gradient is [i][j] = d u_i / d x_j. */
#define MANUFACTURED_FUNCTION(name)                                                                \
    dge_status name(void *user, int64_t count, const double *points, const double *normals,        \
                    double time, double *values)
MANUFACTURED_FUNCTION(manufactured_displacement);
MANUFACTURED_FUNCTION(manufactured_velocity);
MANUFACTURED_FUNCTION(manufactured_gradient);
MANUFACTURED_FUNCTION(manufactured_stress);

/* A held model with the solution's material and a boundary fixed at zero, where U must vanish. If
 * `forced`, it has the body force that makes the solution exact. `self` must outlive it. */
dge_status manufactured_create_model(study *owner, manufactured *self, dge_mesh *mesh, bool forced,
                                     dge_model **model);

#endif
