/* How long a step each cell can take, and the levels that follow. A cell of level l takes 2^l
 * products with its stiffness in each step. Every rank has all of this for all that it holds of the
 * mesh. */
#ifndef DGI_CELL_LIMITS_H
#define DGI_CELL_LIMITS_H

#include "form/form.h"

enum { DGI_MAX_LEVELS = 12 };

typedef struct dgi_cell_limits {
    dgi_handle handle;
    const dge_form *form;
    int64_t count;
    double *eigenvalues;             /* an estimate of the largest of M^-1 K round each cell */
    bool *stretched;                 /* by a PML */
    bool *held;                      /* to level 0, by a boundary that finer levels cannot have */
    int64_t stiffest, stiffest_held; /* -1 if there is none, or it is another rank's */

    /* The longest steps with more than one level: for the held cells, zeta and a PML. */
    double held_step, damped_step, layer_step;
} dgi_cell_limits;

/* Why the form takes no local steps, or NULL. */
const char *dgi_local_obstacle(const dge_form *form);

/* Fills form->cell_limits. */
dge_status dgi_form_need_cell_limits(dge_form *form);

/* The inverse of the diagonal of M. It is 0 on fixed unknowns, and right on the ghosts too. */
dge_status dgi_invert_mass(const dge_form *form, double *inverse);

/* A PML's viscosity is in proportion to M, and so would hardly slow the shortest waves of a fine
 * cell, whose mass the levels multiply. So the added mass is damped too, at this rate. */
static inline double dgi_layer_damping(const dge_form *form) {
    return 2 * form->pml.tuning.viscosity;
}

/* The bound on the eigenvalues of a level, for this step of level 0. */
double dgi_level_range(const dge_form *form, int level, double step);

/* Suggests a level for each cell. Returns false if level 0 is empty, or the last level is needed,
 * which is kept in reserve. */
bool dgi_assign_levels(const dgi_cell_limits *self, double step, int *levels);

static inline double dgi_longest_local_step(const dgi_cell_limits *self) {
    return fmin(self->held_step, fmin(self->damped_step, self->layer_step));
}

/* The cheapest step up to `longest`, and how many times less work it is than leap-frog at its own
 * automatic step. That is the answer, with a gain of 1, unless levels gain something. */
dge_status dgi_find_cheapest_step(dge_form *form, double longest, double *step, double *gain);

#endif
