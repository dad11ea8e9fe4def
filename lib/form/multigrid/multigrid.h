/* Multigrid over the degrees (Fehn, Munch, Wall and Kronbichler, "Hybrid multigrid methods for
 * high-order discontinuous Galerkin discretizations").
 *
 * Each level is a form of its own on the same mesh, with half the degree, and is applied by its
 * kernel. A spectral space first becomes continuous. The level of degree 1 is assembled. */
#ifndef DGI_MULTIGRID_H
#define DGI_MULTIGRID_H

#include "form/form.h"

/* The levels, which serve every sum of the terms; and a V-cycle for one such sum. */
typedef struct dgi_hierarchy dgi_hierarchy;
typedef struct dgi_cycle dgi_cycle;

/* The form must outlive them. Progress is reported under `stage`, unless that is NULL. */
dge_status dgi_hierarchy_create(dge_form *form, const char *stage, dgi_hierarchy **levels);

/* For the elastic term + mass M + damping C, which must be positive. */
dge_status dgi_cycle_create(dgi_hierarchy *level, double mass, double damping, dgi_cycle **cycle);

/* x is roughly the solution, and a symmetric and positive linear function of b. The fixed unknowns
 * and the ghosts of b are ignored, and those of x are zero. */
dge_status dgi_cycle_apply(dgi_cycle *self, const double *b, double *x);

/* Zeroes the fixed unknowns and the ghosts. */
void dgi_keep_free(const dge_form *form, double *vector);

#endif
