/* The linear systems of an implicit scheme, and the factors that it has made for them. */
#ifndef DGI_SYSTEMS_H
#define DGI_SYSTEMS_H

#include "time/integrator.h"
#include "time/split.h"

typedef struct dgi_systems dgi_systems;

/* The form has its operator. `linear` is read and updated by each solve, and must outlive this use.
 * The form of a shot keeps the systems for its next run, so no solve may depend on earlier ones. */
dge_status dgi_systems_create(dge_form *form, dgi_linear *linear, dgi_systems **systems);

/* Splits and factorises now rather than in the first solve. The last few systems are kept. */
dge_status dgi_systems_prepare(dgi_systems *self, const dgi_blocks *blocks);

/* `x` comes with the values of its fixed unknowns, and zeros elsewhere. The right side is
 * overwritten. */
dge_status dgi_systems_solve(dgi_systems *self, const dgi_blocks *blocks, double *right_side,
                             double *x);

#endif
