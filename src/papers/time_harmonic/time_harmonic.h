/* The experiments on the mixed methods, and the problem that they share. */
#ifndef DRIVER_TIME_HARMONIC_H
#define DRIVER_TIME_HARMONIC_H

#include "papers/sheet.h"
#include "papers/trial.h"

dge_status time_harmonic_afw_2(study *self);
dge_status time_harmonic_afw_4(study *self);
dge_status time_harmonic_dg_4(study *self);
dge_status time_harmonic_dg_6(study *self);
dge_status time_harmonic_incompressible(study *self);
dge_status time_harmonic_penalty_by_wavenumber(study *self);
dge_status time_harmonic_penalty_by_degree(study *self);

/* The problem of section 6, with rho = 1, on n x n squares cut in two. */
typedef struct square_problem {
    double lambda, mu, kappa;
    int degree, n;
    double penalty; /* 0 for AFW */
} square_problem;

/* The relative errors (40) or (42). */
typedef struct square_errors {
    double stress, rotation;
    int warnings; /* of a resonance, or of too small a penalty */
} square_errors;

dge_status solve_square(study *owner, square_problem task, square_errors *errors);

#endif
