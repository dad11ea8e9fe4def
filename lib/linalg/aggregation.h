/* A coarser space for a sparse matrix: the rigid motions of small aggregates of its nodes. */
#ifndef DGI_AGGREGATION_H
#define DGI_AGGREGATION_H

#include "linalg/matrix.h"

/* Vectors of little energy, on nodes that have `width` consecutive unknowns each. */
typedef struct dgi_motions {
    int width, count;
    double *values; /* [unknown][motion] */
} dgi_motions;

/* The columns of `basis` are orthonormal, or zero where an aggregate has too few unknowns for all
 * the motions. `coarse` gets the motions in that basis, in the pool. */
dge_status dgi_aggregate(dgi_pool *pool, const dge_matrix *matrix, const dgi_motions *motions,
                         dge_matrix **basis, dgi_motions *coarse);

#endif
