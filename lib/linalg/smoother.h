/* The smoother of one level of multigrid: Jacobi's method on points or on blocks, accelerated by
 * Chebyshev polynomials of the fourth kind (Lottes, "Optimal polynomial smoothers for multigrid
 * V-cycles"). Those need no eigenvalue but the largest. */
#ifndef DGI_SMOOTHER_H
#define DGI_SMOOTHER_H

#include "base/pool.h"

/* Symmetric blocks along a diagonal, each as the rows of its lower triangle. Without `firsts` each
 * is one number. */
typedef struct dgi_block_diagonal {
    int64_t size, count;
    int64_t *firsts, *offsets; /* of each block and of the end: among the rows, and the values */
    double *values;
} dgi_block_diagonal;

/* Finds the offsets and makes room for the values, once the rest is set. */
dge_status dgi_block_diagonal_allocate(dgi_pool *pool, dgi_block_diagonal *self);

static inline int64_t dgi_block_value_count(const dgi_block_diagonal *self) {
    return self->firsts != NULL ? self->offsets[self->count] : self->size;
}

/* In either order, counted from the block's first row. */
static inline double *dgi_block_entry(const dgi_block_diagonal *self, int64_t block, int64_t i,
                                      int64_t j) {
    return self->values + self->offsets[block] +
           (i > j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i);
}

typedef struct dgi_smoother {
    dge_context *context;
    /* sum += scale A x. It may change those unknowns of x that are left out. */
    dge_status (*add_product)(void *user, double scale, double *x, double *sum);
    void *user;
    bool distributed; /* whether each rank holds only a part of the vectors */
    int steps;
    /* The blocks of A, and after dgi_smoother_prepare() their inverses. An unknown with a zero on
     * the diagonal is left out. */
    dgi_block_diagonal blocks;

    double bound; /* on the eigenvalues of A over its blocks */
    double *residual, *change;
} dgi_smoother;

/* `noise` holds a random number for each unknown, and is overwritten. */
dge_status dgi_smoother_prepare(dgi_pool *pool, dgi_smoother *self, double *noise);

/* Smooths A x = b from zero, and leaves the `residual`. */
dge_status dgi_smooth_before(dgi_smoother *self, const double *b, double *x);

/* Goes on from there, with the coarser level's correction in `change`. */
dge_status dgi_smooth_after(dgi_smoother *self, double *x);

#endif
