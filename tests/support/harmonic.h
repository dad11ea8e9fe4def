/* Time-harmonic problems whose amplitude is a still wave of support/wave.h. */
#ifndef TESTS_HARMONIC_H
#define TESTS_HARMONIC_H

#include <complex.h>

#include "support/wave.h"

/* CMPLX, which glibc hides from clang. */
static inline double complex pair(double real, double imaginary) {
    return real + imaginary * (double complex)I;
}

typedef struct vibration {
    wave shape; /* first, so that the wave's functions take a vibration too */
    double omega;
} vibration;

/* Kept until the test ends. A `mu` of 0 leaves the material anisotropic. */
vibration *make_vibration(wave choices, double lambda, double mu, double omega);

/* Faces whose normal points along -x are fixed, and the others carry the traction. */
dge_model *vibration_model(vibration *solution, dge_mesh *mesh);

dge_status vibration_divergence(void *user, int64_t count, const double *points,
                                const double *normals, double time, double *values);
dge_status vibration_rotation(void *user, int64_t count, const double *points,
                              const double *normals, double time, double *values);

dge_space *make_mixed_space(dge_mesh *mesh, int degree, dge_continuity continuity);
dge_solver *make_solver(dge_form *form);
dge_field *read_harmonic(const dge_solver *solver, dge_space *space, dge_quantity quantity,
                         dge_part part);

/* The L2 error of the real part, over the norm of `exact`. */
double relative_error(const dge_solver *solver, dge_space *space, dge_quantity quantity,
                      dge_function exact, void *user);

/* A unit box with rho = mu = 1, lambda = 2 and rollers on xmin, ymin and ymax, pulled on xmax by a
 * unit traction: U_x = sin(omega x / 2) / (2 omega cos(omega / 2)), with a resonance at pi. */
dge_model *pulled_bar(dge_mesh *mesh, double zeta);

#endif
