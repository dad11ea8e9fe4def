/* Estimators: indicators of the error of a solution, from its residuals, after Luong and Daveau,
 * "A posteriori error estimates for discontinuous Galerkin method to the elasticity problem".
 *
 * They follow the error up to an unknown constant, and guarantee nothing. */
#ifndef DGELASTIC_ESTIMATOR_H
#define DGELASTIC_ESTIMATOR_H

#include "base.h"

DGE_BEGIN

typedef enum dge_indicator {
    /* Scaled by degree and material, so that the ratio to the error is free of units. */
    DGE_INDICATOR_ENERGY = 0,  /* of the error in the DG norm */
    DGE_INDICATOR_DUALITY = 1, /* in the L2 norm, weighted by the density over its mean */
    /* Weighted by the cell sizes alone, with C = 1. The first needs DGE_PENALTY_A_POSTERIORI. */
    DGE_INDICATOR_UNSCALED_ENERGY = 2,
    DGE_INDICATOR_UNSCALED_DUALITY = 3
} dge_indicator;

typedef enum dge_estimate {
    DGE_ESTIMATE_PRESENT = 0, /* the stationary indicator of the latest state */
    DGE_ESTIMATE_NORM = 1,    /* that state's own norm; in a run, the largest so far */

    /* Of the largest L2 error of a run so far. */
    DGE_ESTIMATE_SEMI_DISCRETE = 2,  /* that of the meshes, without the error of the time steps */
    DGE_ESTIMATE_FULLY_DISCRETE = 3, /* SPACE + INITIAL + twice the last four */

    /* The parts: of the fully discrete bound for backward Euler, else of the semi-discrete. */
    DGE_ESTIMATE_SPACE = 4,       /* the sum of the next three */
    DGE_ESTIMATE_SPACE_START = 5, /* from the first state */
    DGE_ESTIMATE_SPACE_PEAK = 6,  /* from the worst state */
    DGE_ESTIMATE_SPACE_DRIFT = 7, /* from the changes of the state */
    DGE_ESTIMATE_INITIAL = 8,     /* from the initial data */
    DGE_ESTIMATE_MESH_CHANGE = 9, /* from the transfers between meshes */
    /* For backward Euler only, as is the fully discrete sum. */
    DGE_ESTIMATE_EVOLUTION = 10,
    DGE_ESTIMATE_OSCILLATION = 11,
    DGE_ESTIMATE_RECONSTRUCTION = 12
} dge_estimate;

/* The name of an estimate in lower case, or NULL for a value that is none. */
DGE_API const char *dge_estimate_name(dge_estimate estimate);

/* An estimator that has looked at nothing yet. */
DGE_API dge_status dge_estimator_create(dge_form *form, dge_indicator indicator,
                                        dge_estimator **estimator);
DGE_API void dge_estimator_destroy(dge_estimator *estimator);

/* Looks at a solution of the static problem with the loads at `time`; not once it follows a run. If
 * this call or the first to follow a run fails, the earlier solution may be forgotten. */
DGE_API dge_status dge_estimator_assess_static(dge_estimator *estimator,
                                               const dge_field *displacement, double time);

/* The true initial displacement or velocity, before a run. One that is not given counts as exact.
 * `user` must last until the estimator follows the run. */
DGE_API dge_status dge_estimator_set_initial(dge_estimator *estimator, dge_quantity quantity,
                                             dge_function exact, void *user);

/* Before a run: look at two steps in a row out of every `stride`. 0, the default, stands for 1 with
 * an implicit scheme and 32 with an explicit one. Backward Euler is looked at in every step. */
DGE_API dge_status dge_estimator_set_stride(dge_estimator *estimator, int64_t stride);

/* Starts an integrator of the estimator's form, and looks at its steps from then on, in constant
 * memory. To go on after a change of mesh, call it again with an integrator of the same scheme on
 * the adapted mesh, which starts from the transferred state at the end of the last step. A failure
 * to look at a step is the integrator's, and the look is tried again before it goes on. */
DGE_API dge_status dge_estimator_follow(dge_estimator *estimator, dge_integrator *integrator);

/* One estimate. In a run, this call and the next two see the end of the present step. */
DGE_API dge_status dge_estimator_get_estimate(dge_estimator *estimator, dge_estimate estimate,
                                              double *value);

/* One for each cell of the latest mesh. Their squares add up to that of DGE_ESTIMATE_PRESENT. */
DGE_API dge_status dge_estimator_get_indicators(dge_estimator *estimator, double *indicators);

/* Marks for dge_mesh_adapt(): 1 for the fewest cells that hold `fraction` of the sum of the squared
 * indicators, and 0 for the others. */
DGE_API dge_status dge_estimator_mark(dge_estimator *estimator, double fraction, int8_t *marks);

DGE_END

#endif
