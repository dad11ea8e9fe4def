#include "linalg/krylov.h"

#include <complex.h>

#include "base/numeric.h"
#include "base/team.h"
#include "linalg/vector.h"

/* Beyond this, or below its inverse, the squares in a solve could overflow or vanish. */
static const double MAX_NORM = 1e50;

static int64_t length_of(const dgi_krylov *self) {
    return self->size * self->parts;
}

static double dot(const dge_context *context, int64_t count, const double *x, const double *y) {
    return dgi_team_sum(context, dgi_dot(context, count, x, y));
}

static double norm(const dgi_krylov *self, const double *x) {
    return sqrt(dot(self->context, length_of(self), x, x));
}

/* The sum of x y, with x conjugated if `sign` is -1. */
static double complex product(const dgi_krylov *self, double sign, const double *x,
                              const double *y) {
    const dge_context *const context = self->context;
    const int64_t n = self->size;
    if (self->parts == 1)
        return dot(context, n, x, y);
    return dot(context, n, x, y) - sign * dot(context, n, x + n, y + n) +
           I * (dot(context, n, x, y + n) + sign * dot(context, n, x + n, y));
}

/* y = a x + b y, where x may be y. */
static void update(const dgi_krylov *self, double complex a, const double *x, double complex b,
                   double *y) {
    const int64_t n = self->size;
    const double a0 = creal(a), a1 = cimag(a), b0 = creal(b), b1 = cimag(b);
    if (self->parts == 1) {
#pragma omp parallel for simd num_threads(dgi_threads_for(self->context, n))
        for (int64_t i = 0; i < n; i++)
            y[i] = a0 * x[i] + b0 * y[i];
        return;
    }
#pragma omp parallel for simd num_threads(dgi_threads_for(self->context, n))
    for (int64_t i = 0; i < n; i++) {
        const double real = a0 * x[i] - a1 * x[n + i] + b0 * y[i] - b1 * y[n + i];
        y[n + i] = a0 * x[n + i] + a1 * x[i] + b0 * y[n + i] + b1 * y[i];
        y[i] = real;
    }
}

/* A method starts from x = 0, and is told the norm of the right side. */
typedef dge_status (*method)(dgi_krylov *self, const double *right_side, double first, double *x);

static dge_status start(dgi_krylov *self, method iterate, const double *right_side, double size,
                        double *x) {
    ZERO(x, length_of(self));
    self->iterations = 0;
    self->residual = !isfinite(size) ? NAN : size == 0 ? 0 : 1;
    return iterate(self, right_side, size, x);
}

/* A right side of any size is solved alike, since scaling by a power of two is exact. */
static dge_status solve(dgi_krylov *self, method iterate, const double *right_side, double *x) {
    const double size = norm(self, right_side);
    if (isnan(size) || dgi_is_within(size, MAX_NORM))
        return start(self, iterate, right_side, size, x);
    const int64_t length = length_of(self);
    double largest = 0;
    for (int64_t i = 0; i < length; i++)
        largest = fmax(largest, fabs(right_side[i]));
    TRY(dgi_team_maximise(self->context, 1, &largest));
    if (!dgi_is_positive(largest))
        return start(self, iterate, right_side, size, x);
    const int exponent = ilogb(largest);
    SCRATCH(scratch, self->context);
    NEW(&scratch, double, scaled, length);
    for (int64_t i = 0; i < length; i++)
        scaled[i] = ldexp(right_side[i], -exponent);
    TRY(start(self, iterate, scaled, norm(self, scaled), x));
    for (int64_t i = 0; i < length; i++)
        x[i] = ldexp(x[i], exponent);
    return DGE_OK;
}

static bool goes_on(const dgi_krylov *self) {
    return self->residual > self->tolerance && self->iterations < self->max_iterations;
}

static dge_status conjugate_gradients(dgi_krylov *self, const double *right_side, double first,
                                      double *x) {
    SCRATCH(scratch, self->context);
    NEW(&scratch, double, residual, length_of(self));
    NEW(&scratch, double, direction, length_of(self));
    NEW(&scratch, double, image, length_of(self));
    COPY(residual, right_side, length_of(self));
    for (double complex previous = 1; goes_on(self); self->iterations++) {
        const double complex square = product(self, 1, residual, residual);
        update(self, 1, residual, square / previous, direction);
        TRY(self->apply(self->user, direction, image));
        const double complex step = square / product(self, 1, direction, image);
        if (!dgi_is_positive(cabs(step))) /* a breakdown, which complex numbers allow */
            break;
        update(self, step, direction, 1, x);
        update(self, -step, image, 1, residual);
        self->residual = norm(self, residual) / first;
        previous = square;
    }
    return DGE_OK;
}

/* The Arnoldi basis of one cycle of GMRES, and the QR factors of its least-squares problem. Vectors
 * are allocated as they are needed. */
typedef struct cycle {
    dgi_pool *pool;
    double *basis[DGI_MAX_RESTART + 1], *directions[DGI_MAX_RESTART];
    double complex columns[DGI_MAX_RESTART][DGI_MAX_RESTART + 1], right[DGI_MAX_RESTART + 1];
    double complex cosines[DGI_MAX_RESTART];
    double sines[DGI_MAX_RESTART];
} cycle;

static dge_status extend_basis(dgi_krylov *self, cycle *work, int k) {
    GROW(work->pool, work->basis[k + 1], length_of(self));
    if (self->precondition != NULL) {
        GROW(work->pool, work->directions[k], length_of(self));
        TRY(self->precondition(self->user, work->basis[k], work->directions[k]));
    } else {
        work->directions[k] = work->basis[k];
    }
    double *const next = work->basis[k + 1];
    TRY(self->apply(self->user, work->directions[k], next));
    for (int j = 0; j <= k; j++) {
        work->columns[k][j] = product(self, -1, work->basis[j], next);
        update(self, -work->columns[k][j], work->basis[j], 1, next);
    }
    const double length = norm(self, next);
    work->columns[k][k + 1] = length;
    if (length > 0)
        update(self, 0, next, 1 / length, next);
    return DGE_OK;
}

static void rotate(const cycle *work, int j, double complex *column) {
    const double complex upper = column[j], lower = column[j + 1];
    column[j] = conj(work->cosines[j]) * upper + work->sines[j] * lower;
    column[j + 1] = work->cosines[j] * lower - work->sines[j] * upper;
}

static void triangulate(cycle *work, int k) {
    double complex *const column = work->columns[k];
    for (int j = 0; j < k; j++)
        rotate(work, j, column);
    const double length = hypot(cabs(column[k]), creal(column[k + 1]));
    work->cosines[k] = column[k] / length;
    work->sines[k] = creal(column[k + 1]) / length;
    work->right[k + 1] = 0;
    rotate(work, k, column);
    rotate(work, k, work->right);
}

/* The first vector of the basis holds the residual. */
static dge_status run_cycle(dgi_krylov *self, cycle *work, double first, double *x) {
    const double length = norm(self, work->basis[0]);
    self->residual = length / first;
    work->right[0] = length;
    update(self, 0, work->basis[0], 1 / length, work->basis[0]);
    int count = 0;
    for (; count < self->restart && goes_on(self); count++, self->iterations++) {
        TRY(extend_basis(self, work, count));
        triangulate(work, count);
        self->residual = cabs(work->right[count + 1]) / first;
    }
    for (int k = count - 1; k >= 0; k--) {
        const double complex weight = work->right[k] / work->columns[k][k];
        for (int j = 0; j < k; j++)
            work->right[j] -= weight * work->columns[k][j];
        update(self, weight, work->directions[k], 1, x);
    }
    return DGE_OK;
}

static dge_status gmres(dgi_krylov *self, const double *right_side, double first, double *x) {
    SCRATCH(scratch, self->context);
    NEW(&scratch, cycle, work, 1);
    work->pool = &scratch;
    ALLOCATE(&scratch, work->basis[0], length_of(self));
    while (goes_on(self)) {
        if (self->iterations > 0)
            TRY(self->apply(self->user, x, work->basis[0]));
        update(self, 1, right_side, -1, work->basis[0]);
        TRY(run_cycle(self, work, first, x));
    }
    return DGE_OK;
}

dge_status dgi_conjugate_gradients(dgi_krylov *self, const double *right_side, double *x) {
    return solve(self, conjugate_gradients, right_side, x);
}

dge_status dgi_gmres(dgi_krylov *self, const double *right_side, double *x) {
    return solve(self, gmres, right_side, x);
}

dge_status dgi_check_converged(const dgi_krylov *self) {
    TRY(dgi_team_status(self->context));
    if (self->residual <= self->tolerance)
        return DGE_OK;
    return FAIL(self->context, DGE_ERROR_NUMERIC,
                "an iterative solve did not converge: after %" PRId64
                " iterations its relative residual is %.3g, and should be %.3g",
                self->iterations, self->residual, self->tolerance);
}
