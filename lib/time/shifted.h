/* Solving one system of a split. The fixed unknowns of the solution are zero, and those of the
 * right side are ignored. The solution may overwrite the right side. */
#ifndef DGI_SHIFTED_H
#define DGI_SHIFTED_H

#include "linalg/krylov.h"
#include "time/split.h"

/* One factor for each shift. After a failure the caller still releases those that were made. */
dge_status dgi_factorise_shifts(dge_form *form, const dgi_split *split, dgi_factor **factors);

/* A rough guess, from the shape of the mesh, at the bytes of those factors. */
double dgi_guess_factor_bytes(const dge_form *form, const dgi_split *split);

dge_status dgi_solve_factorised(const dge_form *form, const dgi_shift *shift, dgi_factor *factor,
                                double *vector);

/* The size of the diagonal of M, C or K, for each node. That of K is estimated from products, and
 * needs that of M. */
dge_status dgi_find_diagonal(dge_form *form, dge_term term, const double *mass, double *diagonal);

/* Matrix-free, scaled by the diagonals of the terms that the shift has. `solver` brings the
 * tolerance and the limit, and takes back the outcome. */
dge_status dgi_solve_iteratively(dge_form *form, const dgi_shift *shift,
                                 double *const diagonals[DGI_INERTIA_TERMS], dgi_krylov *solver,
                                 double *vector);

#endif
