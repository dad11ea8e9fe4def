/* A small inverse problem on the unit square or cube, to check gradients against differences. */
#ifndef TESTS_INVERSION_H
#define TESTS_INVERSION_H

#include "support/setup.h"

typedef enum sides { FREE_SIDES, DASHPOTS, LAYERS } sides;
typedef enum parametrisation { BY_REGION, BY_CELL, ON_GRID } parametrisation;

/* A moment and a force drive it from the very start. It records every quantity, and the misfit is a
 * weighted square of what that differs by from random data. */
typedef struct inversion {
    dge_mesh *mesh;
    dge_space *space;
    sides sides; /* with LAYERS the top has dashpots too, which reach into the layer */
    parametrisation by;
    dge_scheme scheme;
    int properties; /* 0 for rho, vp and vs */
    bool lossy;
    double zeta, start_time;
    int steps;     /* 0 for 70 */
    double memory; /* 0 for the default */
    void (*adjust)(dge_form *form);

    /* The first run sets the rest. The parameters are rows of three, and then the sources. */
    int64_t row_count, count;
    double *parameters, *derivatives, *sizes;
    double misfit, step, weights[DGE_QUANTITY_ROTATION + 1];
    dge_form *reference;
    double used, unlimited;
    int64_t repeated_steps;
} inversion;

/* Finds the misfit and its derivatives. */
void differentiate(inversion *self);

/* Then fails unless they match central differences to 1e-6, and leave a remainder of second order,
 * in a random change of the material and in one of the sources. */
void check_derivatives(inversion *self);

#endif
