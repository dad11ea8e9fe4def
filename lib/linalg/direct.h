/* The sparse direct solvers, one adapter each. Use them through linalg/factor.h. */
#ifndef DGI_DIRECT_H
#define DGI_DIRECT_H

#include "linalg/matrix.h"

typedef struct dgi_direct {
    dgi_handle handle;
    dge_status (*solve)(struct dgi_direct *self, const double *right_side, double *solution);
} dgi_direct;

/* Both fail with DGE_ERROR_NUMERIC on a matrix that is not positive definite. */
dge_status dgi_cholmod_create(const dge_matrix *matrix, dgi_direct **solver);

/* Leaves *solver NULL unless the matrix falls apart into small or dense blocks. */
dge_status dgi_block_inverse_create(const dge_matrix *matrix, dgi_direct **solver);

#endif
