/* The experiments on the family of fluxes, and what they share. */
#ifndef DRIVER_STABILITY_H
#define DRIVER_STABILITY_H

#include "papers/sheet.h"
#include "papers/trial.h"

dge_status stability_convergence(study *self);
dge_status stability_velocity_penalty(study *self);
dge_status stability_energy_history(study *self);
dge_status stability_stress_convergence(study *self);
dge_status stability_conservation(study *self);

/* By dge_flux. */
extern const char *const flux_names[DGE_FLUX_ALT + 1];

/* A spectral space that is discontinuous at every face. */
#define SPECTRAL_BY_CELL .family = DGE_FAMILY_SPECTRAL, .continuity = DGE_CONTINUITY_CELL

/* The solution of section 7 on a Cartesian grid of the unit cube, or its like on a square. */
dge_status create_cartesian_trial(study *owner, int dimension, int divisions, const method *how,
                                  trial *run);

typedef struct largest_errors {
    double l2, energy;
} largest_errors;

/* Runs leap-frog, and measures the errors at `samples` equally spaced times. */
dge_status find_largest_errors(trial *run, double step, double duration, int samples,
                               largest_errors *result);

/* Goes on to a time, and gives the energy norm of the solution and the scheme's own energy. */
dge_status measure_energies(trial *run, double time, double *norm, double *energy);

#endif
