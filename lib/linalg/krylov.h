/* Iterative solvers that see a matrix only through its products, and sum over fixed pieces.
 * On several ranks the sums run over all, so a number must be zero on every rank but its owner. */
#ifndef DGI_KRYLOV_H
#define DGI_KRYLOV_H

#include "base/pool.h"

enum { DGI_MAX_RESTART = 40 };

/* Set `pool` and zero the rest; a solve's vectors then grow there and are reused by the next. */
typedef struct dgi_krylov_vectors {
    dgi_pool *pool;
    double *basis[DGI_MAX_RESTART + 1], *directions[DGI_MAX_RESTART];
} dgi_krylov_vectors;

/* A vector has `size` real parts and then, if `parts` is 2, as many imaginary ones. */
typedef struct dgi_krylov {
    dge_context *context;
    int64_t size;
    int parts;
    dge_status (*apply)(void *user, const double *x, double *product);
    void *user;
    double tolerance;
    int64_t max_iterations;

    /* It may be NULL. For GMRES it may differ from one call to the next. For conjugate gradients it
     * is real, symmetric and positive, and gives the norm in which the residual is measured. */
    dge_status (*precondition)(void *user, const double *residual, double *x);
    int restart;       /* of GMRES: up to DGI_MAX_RESTART */
    const char *stage; /* under which progress is reported; NULL for none */

    /* NULL, or `size` weights for the squares of a residual; a zero leaves an equation out. Where
     * there is no preconditioner, they serve as one. */
    const double *weights;
    dgi_krylov_vectors *vectors; /* NULL to allocate them for one solve */
    const double *done; /* the progress to report; NULL for the share of the digits gained */

    /* Kept up to date during a solve. The residual is relative to the right side. */
    int64_t iterations;
    double residual;
} dgi_krylov;

/* Both start from zero and succeed even if they stop short: the caller judges the residual. */
dge_status dgi_gmres(dgi_krylov *self, const double *right_side, double *x);

/* For a matrix that equals its transpose, without conjugation. */
dge_status dgi_conjugate_gradients(dgi_krylov *self, const double *right_side, double *x);

/* Before each iteration. It fails if the user cancels. */
dge_status dgi_report_iteration(const dgi_krylov *self);

/* Fails, giving the residual, unless the last solve met its tolerance. */
dge_status dgi_check_converged(const dgi_krylov *self);

#endif
