#include "linalg/dense.h"

#include <float.h>
#include <math.h>

#include "base/blas.h"
#include "base/numeric.h"

/* Fortran symbols, with the hidden lengths of their string arguments. */
void dgemm_(const char *op_a, const char *op_b, const int *m, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *b, const int *ldb,
            const double *beta, double *c, const int *ldc, size_t, size_t);
void dsyev_(const char *job, const char *triangle, const int *n, double *a, const int *lda,
            double *values, double *work, const int *work_size, int *info, size_t, size_t);
void dgeev_(const char *left, const char *right, const int *n, double *a, const int *lda,
            double *real, double *imaginary, double *left_vectors, const int *ldl,
            double *right_vectors, const int *ldr, double *work, const int *work_size, int *info,
            size_t, size_t);
void dsterf_(const int *n, double *diagonal, double *beside, int *info);
void dgetrf_(const int *m, const int *n, double *a, const int *lda, int *pivots, int *info);
void dgetrs_(const char *op, const int *n, const int *count, const double *a, const int *lda,
             const int *pivots, double *b, const int *ldb, int *info, size_t);
void dgemv_(const char *op, const int *m, const int *n, const double *alpha, const double *a,
            const int *lda, const double *x, const int *x_step, const double *beta, double *y,
            const int *y_step, size_t);
void dgetri_(const int *n, double *a, const int *lda, const int *pivots, double *work,
             const int *work_size, int *info);
void dpotrf_(const char *triangle, const int *n, double *a, const int *lda, int *info, size_t);
void dpotri_(const char *triangle, const int *n, double *a, const int *lda, int *info, size_t);

void dgi_multiply(char op_a, char op_b, int m, int n, int k, double alpha, const double *a,
                  const double *b, double beta, double *c) {
    /* A row-major product is the column-major product of the factors in reverse. */
    const int lda = op_a == 'N' ? k : m, ldb = op_b == 'N' ? n : k;
    BLAS_THREADS(1);
    dgemm_(&op_b, &op_a, &n, &m, &k, &alpha, b, &ldb, a, &lda, &beta, c, &n, 1, 1);
}

dge_status dgi_check_entries(dge_context *context, int64_t count, const double *entries) {
    return dgi_all_finite(count, entries)
               ? DGE_OK
               : FAIL(context, DGE_ERROR_NUMERIC, "a matrix is not finite: check the units");
}

static dge_status check_eigen(dge_context *context, int info) {
    return info == 0 ? DGE_OK
                     : FAIL(context, DGE_ERROR_NUMERIC, "LAPACK found no eigenvalues (%d)", info);
}

dge_status dgi_symmetric_eigen(dge_context *context, int n, double *matrix, bool vectors,
                               double *values) {
    for (int64_t i = 0; i < n; i++)
        TRY(dgi_check_entries(context, n - i, matrix + i * n + i));
    SCRATCH(scratch, context);
    const int work_size = 34 * n;
    NEW(&scratch, double, work, work_size);
    int info = 0;
    BLAS_THREADS(1);
    dsyev_(vectors ? "V" : "N", "L", &n, matrix, &n, values, work, &work_size, &info, 1, 1);
    return check_eigen(context, info);
}

static void transpose_square(int64_t n, const double *matrix, double *result) {
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++)
            result[j * n + i] = matrix[i * n + j];
}

dge_status dgi_real_eigenbasis(dge_context *context, int n, const double *matrix,
                               double *imaginary_parts, double *basis) {
    TRY(dgi_check_entries(context, (int64_t)n * n, matrix));
    SCRATCH(scratch, context);
    const int work_size = 34 * n;
    NEW(&scratch, double, work, work_size);
    NEW(&scratch, double, real_parts, n);
    NEW(&scratch, double, vectors, (int64_t)n *n);
    transpose_square(n, matrix, basis);
    int info = 0;
    BLAS_THREADS(1);
    dgeev_("N", "V", &n, basis, &n, real_parts, imaginary_parts, NULL, &n, vectors, &n, work,
           &work_size, &info, 1, 1);
    transpose_square(n, vectors, basis);
    return check_eigen(context, info);
}

dge_status dgi_tridiagonal_range(dge_context *context, int n, const double *diagonal,
                                 const double *beside, double *least, double *largest) {
    SCRATCH(scratch, context);
    NEW(&scratch, double, copy, 2 * (int64_t)n);
    COPY(copy, diagonal, n);
    COPY(copy + n, beside, n - 1);
    TRY(dgi_check_entries(context, 2 * (int64_t)n, copy));
    int info = 0;
    dsterf_(&n, copy, copy + n, &info);
    *least = copy[0];
    *largest = copy[n - 1];
    return check_eigen(context, info);
}

/* Applies to the leading n rows and columns the reflection that clears all of v but its last entry,
 * and returns that (Householder). */
static double reflect(int64_t n, int64_t stride, double *matrix, double *v, double *w) {
    double square = 0, along = 0;
    for (int64_t i = 0; i < n; i++)
        square += v[i] * v[i];
    const double last = -copysign(sqrt(square), v[n - 1]), half = square - last * v[n - 1];
    if (half < DBL_MIN)
        return last;
    v[n - 1] -= last;
    for (int64_t i = 0; i < n; i++) {
        const double *const row = matrix + i * stride;
        double sum = row[i] * v[i];
        for (int64_t j = 0; j < i; j++) {
            sum += row[j] * v[j];
            w[j] += row[j] * v[i];
        }
        w[i] = sum;
    }
    for (int64_t i = 0; i < n; i++)
        along += v[i] * w[i];
    for (int64_t i = 0; i < n; i++) {
        w[i] = (w[i] - along / (2 * half) * v[i]) / half;
        for (int64_t j = 0; j <= i; j++)
            matrix[i * stride + j] -= v[i] * w[j] + w[i] * v[j];
    }
    return last;
}

/* Divides the lower triangle by a power of two that brings it near 1, and returns that power. */
static double normalise(int64_t n, double *matrix) {
    double largest = DBL_MIN;
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j <= i; j++)
            largest = fabs(matrix[i * n + j]) > largest ? fabs(matrix[i * n + j]) : largest;
    const double unit = isfinite(largest) ? ldexp(1, ilogb(largest)) : 1, factor = 1 / unit;
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j <= i; j++)
            matrix[i * n + j] *= factor;
    return unit;
}

dge_status dgi_largest_eigenvalue(dge_context *context, int n, double *matrix, double *largest) {
    const double unit = normalise(n, matrix); /* a reflection takes cubes of the entries */
    SCRATCH(scratch, context);
    NEW(&scratch, double, diagonal, 3 * (int64_t)n);
    double *const beside = diagonal + n, least = 0;
    for (int64_t i = n - 1; i >= 0; i--) {
        diagonal[i] = matrix[i * n + i];
        if (i > 0)
            beside[i - 1] = reflect(i, n, matrix, matrix + i * n, beside + n);
    }
    TRY(dgi_tridiagonal_range(context, n, diagonal, beside, &least, largest));
    *largest *= unit;
    return DGE_OK;
}

void dgi_multiply_vector(char op, int m, int n, double alpha, const double *a, const double *x,
                         double beta, double *y) {
    const int step = 1;
    BLAS_THREADS(1);
    dgemv_(op == 'N' ? "T" : "N", &n, &m, &alpha, a, &n, x, &step, &beta, y, &step, 1);
}

bool dgi_lu_factorise(int n, double *matrix, int *pivots) {
    if (!dgi_all_finite((int64_t)n * n, matrix))
        return false;
    int info = 0;
    BLAS_THREADS(1);
    dgetrf_(&n, &n, matrix, &n, pivots, &info);
    return info == 0;
}

void dgi_lu_solve(int n, const double *factors, const int *pivots, int count, double *rows) {
    int info = 0;
    BLAS_THREADS(1);
    dgetrs_("N", &n, &count, factors, &n, pivots, rows, &n, &info, 1);
}

dge_status dgi_invert(dge_context *context, int n, double *matrix) {
    TRY(dgi_check_entries(context, (int64_t)n * n, matrix));
    SCRATCH(scratch, context);
    const int work_size = 32 * n;
    NEW(&scratch, double, work, work_size);
    NEW(&scratch, int, pivots, n);
    int info = 0;
    BLAS_THREADS(1);
    dgetrf_(&n, &n, matrix, &n, pivots, &info);
    if (info == 0)
        dgetri_(&n, matrix, &n, pivots, work, &work_size, &info);
    return info == 0 ? DGE_OK : FAIL(context, DGE_ERROR_NUMERIC, "a dense matrix is singular");
}

bool dgi_invert_definite(int n, double *matrix) {
    if (!dgi_all_finite((int64_t)n * n, matrix))
        return false;
    int info = 0;
    BLAS_THREADS(1);
    dpotrf_("L", &n, matrix, &n, &info, 1);
    if (info == 0)
        dpotri_("L", &n, matrix, &n, &info, 1);
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < i; j++)
            matrix[i * n + j] = matrix[j * n + i];
    return info == 0;
}
