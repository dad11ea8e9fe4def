#include "linalg/matrix.h"

#include "linalg/vector.h"

dge_status dgi_matrix_create(dge_context *context, int64_t row_count, int64_t column_count,
                             int64_t entry_count, dge_matrix **matrix) {
    NEW_HANDLE(context, dge_matrix, self);
    self->row_count = row_count;
    self->column_count = column_count;
    ALLOCATE(POOL(self), self->offsets, row_count + 1);
    ALLOCATE(POOL(self), self->columns, entry_count);
    ALLOCATE(POOL(self), self->values, entry_count);
    *matrix = dgi_retain(self);
    return DGE_OK;
}

void dge_matrix_destroy(dge_matrix *matrix) {
    dgi_release(matrix);
}

int64_t dge_matrix_row_count(const dge_matrix *matrix) {
    return matrix != NULL ? matrix->row_count : 0;
}

const int64_t *dge_matrix_offsets(const dge_matrix *matrix) {
    return matrix != NULL ? matrix->offsets : NULL;
}

const int64_t *dge_matrix_columns(const dge_matrix *matrix) {
    return matrix != NULL ? matrix->columns : NULL;
}

const double *dge_matrix_values(const dge_matrix *matrix) {
    return matrix != NULL ? matrix->values : NULL;
}

static inline double row_product(const dge_matrix *matrix, int64_t row, const double *x) {
    double sum = 0;
    for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
        sum += matrix->values[k] * x[matrix->columns[k]];
    return sum;
}

static int threads_for(const dge_matrix *matrix) {
    return dgi_threads_for(CONTEXT(matrix), matrix->offsets[matrix->row_count]);
}

void dgi_matrix_add_product(const dge_matrix *matrix, double scale, const double *x, double *y) {
#pragma omp parallel for num_threads(threads_for(matrix))
    for (int64_t row = 0; row < matrix->row_count; row++)
        y[row] += scale * row_product(matrix, row, x);
}

void dgi_matrix_apply(const dge_matrix *matrix, const double *x, double *y) {
#pragma omp parallel for num_threads(threads_for(matrix))
    for (int64_t row = 0; row < matrix->row_count; row++)
        y[row] = row_product(matrix, row, x);
}

/* Merges the rows into `sum`, or only counts the entries if that is NULL. */
static int64_t merge_rows(double alpha, const dge_matrix *a, double beta, const dge_matrix *b,
                          dge_matrix *sum) {
    int64_t count = 0;
    for (int64_t row = 0; row < a->row_count; row++) {
        int64_t i = a->offsets[row], j = b->offsets[row];
        for (; i < a->offsets[row + 1] || j < b->offsets[row + 1]; count++) {
            const int64_t in_a = i < a->offsets[row + 1] ? a->columns[i] : INT64_MAX;
            const int64_t in_b = j < b->offsets[row + 1] ? b->columns[j] : INT64_MAX;
            const double from_a = in_a <= in_b ? alpha * a->values[i++] : 0;
            const double from_b = in_b <= in_a ? beta * b->values[j++] : 0;
            if (sum != NULL) {
                sum->columns[count] = in_a < in_b ? in_a : in_b;
                sum->values[count] = from_a + from_b;
            }
        }
        if (sum != NULL)
            sum->offsets[row + 1] = count;
    }
    return count;
}

dge_status dgi_matrix_combine(double alpha, const dge_matrix *a, double beta, const dge_matrix *b,
                              dge_matrix **sum) {
    TRY(dgi_matrix_create(CONTEXT(a), a->row_count, a->column_count,
                          merge_rows(alpha, a, beta, b, NULL), sum));
    merge_rows(alpha, a, beta, b, *sum);
    return DGE_OK;
}

dge_status dgi_matrix_diagonal(dge_context *context, int64_t count, int repeat,
                               const double *values, dge_matrix **matrix) {
    const int64_t size = count * repeat;
    TRY(dgi_matrix_create(context, size, size, values != NULL ? size : 0, matrix));
    int64_t entries = 0;
    for (int64_t row = 0; row < size && values != NULL; row++) {
        if (values[row / repeat] != 0) {
            (*matrix)->columns[entries] = row;
            (*matrix)->values[entries++] = values[row / repeat];
        }
        (*matrix)->offsets[row + 1] = entries;
    }
    return DGE_OK;
}

dge_status dgi_matrix_restrict(const dge_matrix *matrix, int64_t count, const int64_t *indices,
                               dge_matrix **small) {
    const int64_t entries = matrix->offsets[matrix->row_count];
    TRY(dgi_matrix_create(CONTEXT(matrix), count, count, entries, small));
    for (int64_t row = 0; row < count; row++)
        (*small)->offsets[row + 1] = matrix->offsets[indices[row] + 1];
    for (int64_t k = 0; k < entries; k++)
        (*small)->columns[k] = dgi_lower_bound(count, indices, matrix->columns[k]);
    COPY((*small)->values, matrix->values, entries);
    return DGE_OK;
}

dge_status dgi_matrix_expand(const dge_matrix *small, const int64_t *indices, int64_t size,
                             dge_matrix **matrix) {
    const int64_t entries = small->offsets[small->row_count];
    TRY(dgi_matrix_create(CONTEXT(small), size, size, entries, matrix));
    for (int64_t row = 0, passed = 0; row < size; row++) {
        passed += passed < small->row_count && indices[passed] == row;
        (*matrix)->offsets[row + 1] = small->offsets[passed];
    }
    for (int64_t k = 0; k < entries; k++)
        (*matrix)->columns[k] = indices[small->columns[k]];
    COPY((*matrix)->values, small->values, entries);
    return DGE_OK;
}

int64_t dgi_lower_bound(int64_t count, const int64_t *list, int64_t value) {
    int64_t low = 0, high = count;
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (list[middle] < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

double dgi_matrix_entry(const dge_matrix *matrix, int64_t row, int64_t column) {
    const int64_t first = matrix->offsets[row], end = matrix->offsets[row + 1];
    const int64_t k = first + dgi_lower_bound(end - first, matrix->columns + first, column);
    return k < end && matrix->columns[k] == column ? matrix->values[k] : 0;
}
