/* Solving one system of a split. The fixed unknowns of the solution are zero, and those of the
 * right side are ignored. The solution may overwrite the right side. */
#ifndef DGI_SHIFTED_H
#define DGI_SHIFTED_H

#include "form/multigrid/multigrid.h"
#include "linalg/krylov.h"
#include "time/split.h"

/* One factor for each shift. After a failure the caller still releases those that were made. */
dge_status dgi_factorise_shifts(dge_form *form, const dgi_split *split, dgi_factor **factors);

/* The size of those factors together, over that of a Cholesky factor. */
double dgi_count_factors(const dge_form *form, const dgi_split *split);

dge_status dgi_solve_factorised(const dge_form *form, const dgi_shift *shift, dgi_factor *factor,
                                double *vector);

/* The size of the diagonal of M, C or K, for each node. That of K is estimated from products, and
 * needs that of M. */
dge_status dgi_find_diagonal(dge_form *form, dge_term term, const double *mass, double *diagonal);

/* The geometric mean of the diagonal of K over that of M. */
double dgi_find_dominance(const dge_form *form, double *const diagonals[DGI_INERTIA_TERMS]);

/* What one iterative solve leaves for the next, in the pool of the `vectors`. Fresh memory would
 * cost as much as a few iterations. */
typedef struct dgi_shift_room {
    dgi_krylov_vectors vectors;
    double *weights, *right_side;
} dgi_shift_room;

/* Matrix-free, preconditioned by the cycle or, if that is NULL, by the diagonals of the terms that
 * the shift has. `solver` brings the tolerance and the limit, and takes back the outcome. */
dge_status dgi_solve_iteratively(dge_form *form, const dgi_shift *shift, dgi_cycle *cycle,
                                 double *const diagonals[DGI_INERTIA_TERMS], dgi_shift_room *room,
                                 dgi_krylov *solver, double *vector);

#endif
