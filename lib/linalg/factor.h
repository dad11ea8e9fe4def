/* A factorised sparse system, in which some unknowns may be prescribed. */
#ifndef DGI_FACTOR_H
#define DGI_FACTOR_H

#include "linalg/matrix.h"

typedef enum dgi_structure {
    DGI_DEFINITE, /* symmetric positive definite; DGE_ERROR_NUMERIC if it is not */
    DGI_MASS_LIKE /* the same, and so well conditioned that small blocks may be inverted */
} dgi_structure;

typedef struct dgi_factor dgi_factor;

/* The equations of the `fixed` unknowns are dropped. The matrix is not kept. */
dge_status dgi_factor_create(const dge_matrix *matrix, dgi_structure structure, int64_t fixed_count,
                             const int64_t *fixed, dgi_factor **factor);

/* `fixed_values` is NULL for zeros. `solution` may be `right_side`. */
dge_status dgi_factor_solve(dgi_factor *factor, const double *right_side,
                            const double *fixed_values, double *solution);

#endif
