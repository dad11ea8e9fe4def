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

/* The sums of the products of each part of x with each part of y, on one piece. */
__attribute__((always_inline)) static inline void multiply_parts(const dgi_krylov *self,
                                                                 const double *weights, int piece,
                                                                 const double *x, const double *y,
                                                                 double sums[4][DGI_PIECES]) {
    const int64_t n = self->size, first = dgi_piece_start(n, piece);
    const int64_t end = dgi_piece_start(n, piece + 1), other = self->parts == 2 ? n : 0;
    double rr = 0, ri = 0, ir = 0, ii = 0;
#pragma omp simd reduction(+ : rr, ri, ir, ii)
    for (int64_t i = first; i < end; i++) {
        const double weight = weights != NULL ? weights[i] : 1;
        const double real = weight * x[i], imaginary = weight * x[other + i];
        rr += real * y[i];
        ri += real * y[other + i];
        ir += imaginary * y[i];
        ii += imaginary * y[other + i];
    }
    sums[0][piece] = rr, sums[1][piece] = ri, sums[2][piece] = ir, sums[3][piece] = ii;
}

typedef struct products {
    double complex plain, conjugated; /* the sums of x y, and the same with x conjugated */
    double real; /* that one's real part, which an overflow in the other leaves alone */
} products;

/* `weights` may be NULL. */
static products multiply(const dgi_krylov *self, const double *weights, const double *x,
                         const double *y) {
    if (self->parts == 1 && weights == NULL) {
        const double sum = dgi_team_sum(self->context, dgi_dot(self->context, self->size, x, y));
        return (products){sum, sum, sum};
    }
    double pieces[4][DGI_PIECES], sums[4];
#pragma omp parallel for num_threads(dgi_threads_for(self->context, self->size))
    for (int piece = 0; piece < DGI_PIECES; piece++)
        if (weights != NULL) /* each call is compiled for its own case */
            multiply_parts(self, weights, piece, x, y, pieces);
        else
            multiply_parts(self, NULL, piece, x, y, pieces);
    for (int k = 0; k < 4; k++)
        sums[k] = k == 0 || self->parts == 2 ? dgi_sum_pieces(pieces[k]) : 0;
    if (dgi_team_add_up(self->context, 4, sums) != DGE_OK)
        return (products){NAN, NAN, NAN};
    return (products){sums[0] - sums[3] + I * (sums[1] + sums[2]),
                      sums[0] + sums[3] + I * (sums[1] - sums[2]), sums[0] + sums[3]};
}

static double norm(const dgi_krylov *self, const double *x) {
    return sqrt(multiply(self, self->weights, x, x).real);
}

/* y = (the weights) x + b y */
static void add_weighted(const dgi_krylov *self, const double *x, double complex b, double *y) {
    const int64_t n = self->size;
    const double b0 = creal(b), b1 = cimag(b), *const weights = self->weights;
    if (self->parts == 1) {
#pragma omp parallel for simd num_threads(dgi_threads_for(self->context, n))
        for (int64_t i = 0; i < n; i++)
            y[i] = weights[i] * x[i] + b0 * y[i];
        return;
    }
#pragma omp parallel for simd num_threads(dgi_threads_for(self->context, n))
    for (int64_t i = 0; i < n; i++) {
        const double real = weights[i] * x[i] + b0 * y[i] - b1 * y[n + i];
        y[n + i] = weights[i] * x[n + i] + b0 * y[n + i] + b1 * y[i];
        y[i] = real;
    }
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

static bool goes_on(const dgi_krylov *self) {
    return self->residual > self->tolerance && self->iterations < self->max_iterations;
}

/* A method starts from x = 0, and is told the norm of the right side. */
typedef dge_status (*method)(dgi_krylov *self, const double *right_side, double first,
                             dgi_krylov_vectors *vectors, double *x);

static dge_status start(dgi_krylov *self, method iterate, const double *right_side, double size,
                        double *x) {
    ZERO(x, length_of(self));
    self->iterations = 0;
    self->residual = !isfinite(size) ? NAN : size == 0 ? 0 : 1;
    if (!goes_on(self))
        return DGE_OK;
    SCRATCH(scratch, self->context);
    dgi_krylov_vectors own = {.pool = &scratch};
    return iterate(self, right_side, size, self->vectors != NULL ? self->vectors : &own, x);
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

dge_status dgi_report_iteration(const dgi_krylov *self) {
    if (self->stage == NULL)
        return DGE_OK;
    const double digits = fmax(0, fmin(1, log(self->residual) / log(self->tolerance)));
    return dgi_progress(self->context, self->stage, self->done != NULL ? *self->done : digits);
}

/* The products of a residual with what the preconditioner makes of it, which is left in `image` if
 * that is a function. */
static dge_status measure(const dgi_krylov *self, const double *residual, double *image,
                          products *squares) {
    if (self->precondition != NULL)
        TRY(self->precondition(self->user, residual, image));
    *squares = self->precondition != NULL ? multiply(self, NULL, residual, image)
                                          : multiply(self, self->weights, residual, residual);
    return DGE_OK;
}

static dge_status conjugate_gradients(dgi_krylov *self, const double *right_side, double first,
                                      dgi_krylov_vectors *vectors, double *x) {
    for (int k = 0; k < 3; k++)
        GROW(vectors->pool, vectors->basis[k], length_of(self));
    double *const residual = vectors->basis[0], *const direction = vectors->basis[1];
    double *const image = vectors->basis[2];
    ZERO(direction, length_of(self));
    COPY(residual, right_side, length_of(self));
    products squares;
    TRY(measure(self, residual, image, &squares));
    first = sqrt(squares.real);
    for (double complex previous = 1; goes_on(self); self->iterations++) {
        TRY(dgi_report_iteration(self));
        const double complex ratio = self->iterations > 0 ? squares.plain / previous : 0;
        if (self->precondition == NULL && self->weights != NULL)
            add_weighted(self, residual, ratio, direction);
        else
            update(self, 1, self->precondition != NULL ? image : residual, ratio, direction);
        TRY(self->apply(self->user, direction, image));
        const double complex step = squares.plain / multiply(self, NULL, direction, image).plain;
        if (!dgi_is_positive(cabs(step))) /* a breakdown, which complex numbers allow */
            break;
        update(self, step, direction, 1, x);
        update(self, -step, image, 1, residual);
        previous = squares.plain;
        TRY(measure(self, residual, image, &squares));
        self->residual = sqrt(squares.real) / first;
    }
    return DGE_OK;
}

/* The Arnoldi basis of one cycle of GMRES, and the QR factors of its least-squares problem. Vectors
 * are allocated as they are needed. */
typedef struct cycle {
    dgi_pool *pool;
    double **basis, **directions;
    double complex columns[DGI_MAX_RESTART][DGI_MAX_RESTART + 1], right[DGI_MAX_RESTART + 1];
    double complex cosines[DGI_MAX_RESTART];
    double sines[DGI_MAX_RESTART];
} cycle;

static bool is_preconditioned(const dgi_krylov *self) {
    return self->precondition != NULL || self->weights != NULL;
}

static double *direction_of(const dgi_krylov *self, const cycle *work, int k) {
    return (is_preconditioned(self) ? work->directions : work->basis)[k];
}

static dge_status precondition(const dgi_krylov *self, const double *residual, double *x) {
    if (self->precondition != NULL)
        return self->precondition(self->user, residual, x);
    ZERO(x, length_of(self));
    add_weighted(self, residual, 0, x);
    return DGE_OK;
}

static dge_status extend_basis(dgi_krylov *self, cycle *work, int k) {
    GROW(work->pool, work->basis[k + 1], length_of(self));
    if (is_preconditioned(self)) {
        GROW(work->pool, work->directions[k], length_of(self));
        TRY(precondition(self, work->basis[k], work->directions[k]));
    }
    double *const next = work->basis[k + 1];
    TRY(self->apply(self->user, direction_of(self, work, k), next));
    for (int j = 0; j <= k; j++) {
        work->columns[k][j] = multiply(self, self->weights, work->basis[j], next).conjugated;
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
        TRY(dgi_report_iteration(self));
        TRY(extend_basis(self, work, count));
        triangulate(work, count);
        self->residual = cabs(work->right[count + 1]) / first;
    }
    for (int k = count - 1; k >= 0; k--) {
        const double complex weight = work->right[k] / work->columns[k][k];
        for (int j = 0; j < k; j++)
            work->right[j] -= weight * work->columns[k][j];
        update(self, weight, direction_of(self, work, k), 1, x);
    }
    return DGE_OK;
}

static dge_status gmres(dgi_krylov *self, const double *right_side, double first,
                        dgi_krylov_vectors *vectors, double *x) {
    SCRATCH(scratch, self->context);
    NEW(&scratch, cycle, work, 1);
    work->pool = vectors->pool;
    work->basis = vectors->basis;
    work->directions = vectors->directions;
    GROW(work->pool, work->basis[0], length_of(self));
    ZERO(work->basis[0], length_of(self));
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
