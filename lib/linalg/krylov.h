/* Iterative solvers that see a matrix only through its products, and sum only through dgi_dot().
 * On several ranks the sums run over all, so a number must be zero on every rank but its owner. */
#ifndef DGI_KRYLOV_H
#define DGI_KRYLOV_H

#include "base/pool.h"

/* A vector has `size` real parts and then, if `parts` is 2, as many imaginary ones. */
typedef struct dgi_krylov {
    dge_context *context;
    int64_t size;
    int parts;
    dge_status (*apply)(void *user, const double *x, double *product);
    void *user;
    double tolerance;
    int64_t max_iterations;

    /* For GMRES. The preconditioner may be NULL, and may differ from one call to the next. */
    dge_status (*precondition)(void *user, const double *residual, double *x);
    int restart; /* up to DGI_MAX_RESTART */

    /* Kept up to date during a solve. The residual is relative to the right side. */
    int64_t iterations;
    double residual;
} dgi_krylov;

enum { DGI_MAX_RESTART = 40 };

/* Both start from zero and succeed even if they stop short: the caller judges the residual. */
dge_status dgi_gmres(dgi_krylov *self, const double *right_side, double *x);

/* For a matrix that equals its transpose, without conjugation. */
dge_status dgi_conjugate_gradients(dgi_krylov *self, const double *right_side, double *x);

/* Fails, giving the residual, unless the last solve met its tolerance. */
dge_status dgi_check_converged(const dgi_krylov *self);

#endif
