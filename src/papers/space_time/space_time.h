/* The experiments on DG in time, and what they share. */
#ifndef DRIVER_SPACE_TIME_H
#define DRIVER_SPACE_TIME_H

#include "papers/sheet.h"
#include "papers/trial.h"

dge_status space_time_step_convergence(study *self);
dge_status space_time_h_convergence(study *self);
dge_status space_time_degree_convergence(study *self);
dge_status space_time_tables(study *self);
dge_status space_time_dissipation(study *self);
dge_status space_time_half_space(study *self);
dge_status space_time_plate(study *self);
dge_status space_time_basin(study *self);
dge_status space_time_column(study *self);

typedef struct soil {
    double rho, vp, vs, zeta;
} soil;

typedef struct stratum {
    double thickness;
    soil soil;
} stratum;

/* A Ricker wavelet of unit amplitude. */
typedef struct wavelet {
    double frequency, delay;
} wavelet;

/* The displacement of the free surface when a plane S wave enters the strata, listed from the top,
 * through a dashpot at their base. */
void thomson_haskell(int stratum_count, const stratum *strata, wavelet incident, int64_t count,
                     const double *times, double *displacements);

/* An application, from its mesh to its integrator. The study holds the handles. */
typedef struct scene {
    study *study;
    dge_mesh *mesh;
    dge_model *model;
    dge_space *space;
    dge_form *form;
    dge_integrator *integrator;
} scene;

/* A box whose node (i, j, k) goes where `place` sends that point, and an empty model on it. */
dge_status scene_create(study *owner, int dimension, const int64_t *divisions, dge_box_cells cells,
                        dge_function place, void *user, scene *self);

/* Of the cell that holds a point, or of all cells for NULL. */
dge_status scene_set_soil(const scene *self, const double *point, const soil *ground);

/* Presses on the top of a 2D scene. */
dge_status scene_set_load(const scene *self, dge_function shape, dge_time_function history);

/* Ends the changes to the model. */
dge_status scene_discretise(scene *self, int degree);

/* A new integrator: time-DG of this degree, or leap-frog for 0. */
dge_status scene_start(scene *self, int degree, double step, double end);

dge_status scene_record(const scene *self, int64_t count, const double *points, double interval,
                        dge_recorder **displacements);

/* NAME.png, of the size of the displacement at the present time. */
dge_status scene_draw(const scene *self, const char *name, const char *title);

#endif
