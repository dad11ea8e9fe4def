#include "linalg/hermitian.h"

#include "base/blas.h"
#include "linalg/dense.h"

void zhegv_(const int *type, const char *job, const char *triangle, const int *n, double complex *a,
            const int *lda, double complex *b, const int *ldb, double *values, double complex *work,
            const int *work_size, double *real_work, int *info, size_t, size_t);

dge_status dgi_hermitian_eigen(dge_context *context, int n, double complex *a, double complex *b,
                               bool vectors, double *values) {
    for (int64_t i = 0; i < n; i++) {
        TRY(dgi_check_entries(context, 2 * (n - i), (const double *)(a + i * n + i)));
        TRY(dgi_check_entries(context, 2 * (n - i), (const double *)(b + i * n + i)));
    }
    SCRATCH(scratch, context);
    const int type = 1, work_size = 34 * n;
    NEW(&scratch, double complex, work, work_size);
    NEW(&scratch, double, real_work, 3 * (int64_t)n);
    int info = 0;
    BLAS_THREADS(1);
    zhegv_(&type, vectors ? "V" : "N", "L", &n, a, &n, b, &n, values, work, &work_size, real_work,
           &info, 1, 1);
    return info == 0 ? DGE_OK
                     : FAIL(context, DGE_ERROR_NUMERIC, "LAPACK found no eigenvalues (%d)", info);
}
