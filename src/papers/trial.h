/* A trial is a manufactured solution, discretised on one mesh. The study holds its handles. */
#ifndef DRIVER_TRIAL_H
#define DRIVER_TRIAL_H

#include "papers/manufactured.h"

/* Zeros are the library's defaults. */
typedef struct method {
    dge_family family;
    int degree;
    dge_continuity continuity;
    dge_flux flux;
    dge_penalty rule;
    double penalty;
    bool unforced; /* only the initial state is the solution's */
} method;

typedef struct trial {
    study *study;
    manufactured *exact;
    dge_model *model;
    dge_space *space;
    dge_form *form;
    dge_field *displacement, *velocity;
    dge_integrator *integrator;
    double unknowns;
    double start; /* the time of the first state: 0, unless set before trial_start() */
} trial;

/* A held mesh of the unit square or cube, with `divisions` along each axis. */
dge_status create_unit_box(study *owner, int dimension, int64_t divisions, dge_box_cells cells,
                           dge_mesh **mesh);

/* The form takes further settings until trial_start(). */
dge_status trial_create(study *owner, manufactured *exact, dge_mesh *mesh, const method *how,
                        trial *self);

/* Creates the integrator, with the solution's first state. A step of 0 is the automatic one. */
dge_status trial_start(trial *self, dge_scheme scheme, double step, double end);

/* Sets the displacement and the velocity to the projections of the solution at a time. */
dge_status trial_project(trial *self, double time);

/* Goes on to a time, and reads the displacement and the velocity there. */
dge_status trial_advance(trial *self, double time);

/* The errors of those fields in L2 and in the energy norm. Either may be NULL. */
dge_status trial_measure(const trial *self, double *l2, double *energy);

#endif
