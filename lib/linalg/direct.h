/* The sparse direct solvers, one adapter each. Use them through linalg/factor.h. */
#ifndef DGI_DIRECT_H
#define DGI_DIRECT_H

#include "linalg/matrix.h"

typedef struct dgi_direct {
    dgi_handle handle;
    dge_status (*solve)(struct dgi_direct *self, const double *right_side, double *solution);
} dgi_direct;

/* Any square matrix, plus i times `imaginary`: NULL, or the values of a matrix of the same pattern.
 * Complex vectors are interleaved. DGE_ERROR_NUMERIC if it is singular. `previous`, if not NULL, is
 * a solver from this function, whose analysis is reused if the pattern is the same. */
dge_status dgi_umfpack_create(const dge_matrix *matrix, const double *imaginary,
                              const dgi_direct *previous, dgi_direct **solver);

/* Frees the numbers of such a solver, or NULL, which can then serve only as `previous`. */
void dgi_umfpack_keep_ordering_only(dgi_direct *solver);

/* Both fail with DGE_ERROR_NUMERIC on a matrix that is not positive definite. */
dge_status dgi_cholmod_create(const dge_matrix *matrix, dgi_direct **solver);

/* Leaves *inverse NULL unless the matrix falls apart into blocks that together hold at most `fill`
 * times its entries. */
dge_status dgi_block_inverse(const dge_matrix *matrix, double fill, dge_matrix **inverse);

#endif
