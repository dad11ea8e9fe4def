/* Multigrid on a stored matrix, by smoothed aggregation (Vanek, Mandel and Brezina, "Algebraic
 * multigrid by smoothed aggregation for second and fourth order elliptic problems"). */
#ifndef DGI_ALGEBRAIC_H
#define DGI_ALGEBRAIC_H

#include "linalg/aggregation.h"

typedef struct dgi_algebraic dgi_algebraic;

/* The matrix is symmetric and positive, but for rows and columns of zeros, whose unknowns are left
 * out. The first level with no more than `direct_size` rows is factorised. */
dge_status dgi_algebraic_create(dge_matrix *matrix, const dgi_motions *motions, int64_t direct_size,
                                dgi_algebraic **result);

/* x is close to the solution, and a symmetric and positive linear function of b. */
dge_status dgi_algebraic_apply(dgi_algebraic *self, const double *b, double *x);

#endif
