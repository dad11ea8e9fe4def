/* A factorised sparse system, in which some unknowns may be prescribed. */
#ifndef DGI_FACTOR_H
#define DGI_FACTOR_H

#include "linalg/matrix.h"

/* A matrix that is not what its structure says, or is singular, gives DGE_ERROR_NUMERIC. */
typedef enum dgi_structure {
    DGI_DEFINITE,  /* symmetric positive definite */
    DGI_MASS_LIKE, /* the same, and so well conditioned that small blocks may be inverted */
    DGI_GENERAL
} dgi_structure;

typedef struct dgi_factor dgi_factor;

/* DGE_ERROR_MEMORY, giving the need, unless factors of this size fit beside what is held. */
dge_status dgi_check_factor_bytes(dge_context *context, double bytes);

/* The equations of the `fixed` unknowns, a rising list, are dropped. The matrix is not kept. */
dge_status dgi_factor_create(const dge_matrix *matrix, dgi_structure structure, int64_t fixed_count,
                             const int64_t *fixed, dgi_factor **factor);

/* The same for the general matrix real + i imaginary, both of one pattern. With `imaginary` NULL it
 * is real; otherwise all vectors are complex and interleaved. `previous`, if not NULL, is a general
 * factor whose ordering is reused if the pattern is the same. */
dge_status dgi_factor_create_general(const dge_matrix *real, const dge_matrix *imaginary,
                                     int64_t fixed_count, const int64_t *fixed,
                                     const dgi_factor *previous, dgi_factor **factor);

/* Frees the numbers of a general factor, or NULL, which can then serve only as `previous`. */
void dgi_factor_keep_ordering_only(dgi_factor *factor);

/* `fixed_values` is NULL for zeros. `solution` may be `right_side`. */
dge_status dgi_factor_solve(dgi_factor *factor, const double *right_side,
                            const double *fixed_values, double *solution);

#endif
