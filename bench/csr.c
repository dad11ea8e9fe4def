/* The baseline: K as a CSR matrix with 32-bit columns, and an unrolled product on one thread. */
#include <math.h>
#include <stdlib.h>

#include "bench.h"

typedef struct csr {
    int64_t rows;
    const int64_t *offsets;
    const double *values;
    uint32_t *columns;
} csr;

/* Four sums hide the latency of addition, and the prefetch that of memory. */
static void multiply(const csr *matrix, const double *x, double *y) {
    enum { AHEAD = 256 };
    const double *const values = matrix->values;
    const uint32_t *const columns = matrix->columns;
    const int64_t last = matrix->offsets[matrix->rows];
    for (int64_t row = 0, k = 0; row < matrix->rows; row++) {
        const int64_t end = matrix->offsets[row + 1], ahead = end + AHEAD < last ? AHEAD : 0;
        double sums[4] = {0};
        for (; k + 8 <= end; k += 8) {
            __builtin_prefetch(values + k + ahead);
            __builtin_prefetch(columns + k + ahead);
#pragma GCC unroll 8
            for (int i = 0; i < 8; i++)
                sums[i % 4] += values[k + i] * x[columns[k + i]];
        }
        for (; k < end; k++)
            sums[0] += values[k] * x[columns[k]];
        y[row] = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }
}

/* `vectors` has room for three. */
static dge_status time_product(dge_form *form, const csr *matrix, int repeats, double *vectors,
                               baseline *result) {
    double *const x = vectors, *const y = x + matrix->rows, *const wanted = y + matrix->rows;
    for (int64_t row = 0; row < matrix->rows; row++)
        x[row] = sin((double)row);
    result->seconds = (double)INFINITY;
    for (int repeat = 0; repeat < repeats; repeat++) {
        const double start = now();
        multiply(matrix, x, y);
        result->seconds = fmin(result->seconds, now() - start);
    }
    TRY(dge_form_apply(form, DGE_TERM_STIFFNESS, x, wanted));
    double difference = 0, norm = 0;
    for (int64_t row = 0; row < matrix->rows; row++) {
        difference += pow(y[row] - wanted[row], 2);
        norm += pow(wanted[row], 2);
    }
    result->difference = sqrt(difference / norm);
    return DGE_OK;
}

dge_status measure_csr(dge_form *form, int repeats, baseline *result) {
    dge_matrix *stored = NULL;
    TRY(dge_form_export(form, DGE_TERM_STIFFNESS, &stored));
    csr matrix = {dge_matrix_row_count(stored), dge_matrix_offsets(stored),
                  dge_matrix_values(stored), NULL};
    const int64_t entries = matrix.offsets[matrix.rows];
    const int64_t *const columns = dge_matrix_columns(stored);
    matrix.columns = calloc((size_t)entries, sizeof *matrix.columns);
    double *const vectors = calloc(3 * (size_t)matrix.rows, sizeof *vectors);
    dge_status status = DGE_ERROR_MEMORY;
    if (matrix.columns != NULL && vectors != NULL) {
        for (int64_t k = 0; k < entries; k++)
            matrix.columns[k] = (uint32_t)columns[k];
        result->bytes = (double)entries * (sizeof *matrix.values + sizeof *matrix.columns);
        status = time_product(form, &matrix, repeats, vectors, result);
    }
    free(vectors);
    free(matrix.columns);
    dge_matrix_destroy(stored);
    return status;
}
