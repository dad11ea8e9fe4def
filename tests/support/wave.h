/* A manufactured solution in a fully anisotropic, damped body:
 *
 *     u = amplitude profile(k.x + 0.3) history(t).
 *
 * The profile is a sine, or a power that a space holds exactly. The history is cos(omega t + 0.2),
 * or a parabola that every scheme integrates exactly. */
#ifndef TESTS_WAVE_H
#define TESTS_WAVE_H

#include "support/setup.h"

typedef struct wave {
    int dimension;
    int power;    /* 0 for a sine */
    double omega; /* 0 for a parabola */
    bool still;   /* a static problem: the history is 1 */
    double rho, zeta, stiffness[36], k[3], amplitude[3];
} wave;

/* Fills in the numbers that `choices` leaves at zero. Kept until the test ends. */
wave *make_wave(wave choices);

/* With the wave's material and body force. Faces whose normal points along -x are fixed, as a
 * group that is added to the mesh, and the others carry the traction. */
dge_model *wave_model(wave *solution, dge_mesh *mesh);

/* Adds that group, "wave wall", unless the mesh has it. */
void add_wave_wall(dge_mesh *mesh);

/* dge_functions, with the wave as `user`. The gradient is [i][j] = d u_i / d x_j. */
dge_status wave_displacement(void *user, int64_t count, const double *points, const double *normals,
                             double time, double *values);
dge_status wave_velocity(void *user, int64_t count, const double *points, const double *normals,
                         double time, double *values);
dge_status wave_gradient(void *user, int64_t count, const double *points, const double *normals,
                         double time, double *values);
dge_status wave_stress(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values);

/* Gives the integrator the wave's state at t = 0. */
void start_from_wave(wave *solution, dge_space *space, dge_integrator *integrator);

/* The L2 error of the integrator's displacement at its present time. */
double wave_error(wave *solution, dge_space *space, dge_integrator *integrator);

#endif
