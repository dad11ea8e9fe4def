/* Sparse matrices made from others by transposing, multiplying and joining. */
#include <stdlib.h>

#include "linalg/matrix.h"

static int64_t entry_count(const dge_matrix *matrix) {
    return matrix->offsets[matrix->row_count];
}

dge_status dgi_matrix_pad(dge_matrix *matrix, int64_t size) {
    GROW(POOL(matrix), matrix->offsets, size + 1);
    for (int64_t row = matrix->row_count; row < size; row++)
        matrix->offsets[row + 1] = matrix->offsets[row];
    matrix->row_count = matrix->column_count = size;
    return DGE_OK;
}

dge_status dgi_matrix_transpose(const dge_matrix *matrix, dge_matrix **transpose) {
    TRY(dgi_matrix_create(CONTEXT(matrix), matrix->column_count, matrix->row_count,
                          entry_count(matrix), transpose));
    dge_matrix *const out = *transpose;
    for (int64_t k = 0; k < entry_count(matrix); k++)
        out->offsets[matrix->columns[k]]++;
    for (int64_t row = 0; row < out->row_count; row++)
        out->offsets[row + 1] += out->offsets[row];
    for (int64_t row = matrix->row_count - 1; row >= 0; row--)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++) {
            const int64_t at = --out->offsets[matrix->columns[k]];
            out->columns[at] = row;
            out->values[at] = matrix->values[k];
        }
    return DGE_OK;
}

static int compare_indices(const void *left, const void *right) {
    const int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

dge_status dgi_matrix_multiply(const dge_matrix *a, const dge_matrix *b, dge_matrix **product) {
    AUTO_RELEASE dge_matrix *out = NULL;
    TRY(dgi_matrix_create(CONTEXT(a), a->row_count, b->column_count, entry_count(b), &out));
    SCRATCH(scratch, CONTEXT(a));
    NEW(&scratch, double, sums, b->column_count);
    NEW(&scratch, int64_t, seen_in, b->column_count); /* one more than the row */
    NEW(&scratch, int64_t, columns, b->column_count);
    for (int64_t row = 0; row < a->row_count; row++) {
        int64_t count = 0;
        for (int64_t i = a->offsets[row]; i < a->offsets[row + 1]; i++)
            for (int64_t k = b->offsets[a->columns[i]]; k < b->offsets[a->columns[i] + 1]; k++) {
                if (seen_in[b->columns[k]] != row + 1)
                    columns[count++] = b->columns[k];
                seen_in[b->columns[k]] = row + 1;
                sums[b->columns[k]] += a->values[i] * b->values[k];
            }
        qsort(columns, (size_t)count, sizeof *columns, compare_indices);
        out->offsets[row + 1] = out->offsets[row] + count;
        GROW(POOL(out), out->columns, out->offsets[row + 1]);
        GROW(POOL(out), out->values, out->offsets[row + 1]);
        for (int64_t k = 0; k < count; k++) {
            out->columns[out->offsets[row] + k] = columns[k];
            out->values[out->offsets[row] + k] = sums[columns[k]];
            sums[columns[k]] = 0;
        }
    }
    *product = dgi_retain(out);
    return DGE_OK;
}

static int64_t append_row(const dge_matrix *from, int64_t row, int64_t shift, double scale,
                          int64_t count, dge_matrix *to) {
    for (int64_t k = from->offsets[row]; k < from->offsets[row + 1]; k++) {
        to->columns[count] = shift + from->columns[k];
        to->values[count++] = scale * from->values[k];
    }
    return count;
}

dge_status dgi_matrix_join(const dge_matrix *a, const dge_matrix *b, const dge_matrix *c,
                           double scale, const dge_matrix *d, dge_matrix **joined) {
    TRY(dgi_matrix_create(
        CONTEXT(a), a->row_count + c->row_count, a->column_count + b->column_count,
        entry_count(a) + entry_count(b) + entry_count(c) + entry_count(d), joined));
    int64_t count = 0;
    for (int64_t row = 0; row < (*joined)->row_count; row++) {
        const bool upper = row < a->row_count;
        const int64_t local = upper ? row : row - a->row_count;
        count = append_row(upper ? a : c, local, 0, 1, count, *joined);
        count =
            append_row(upper ? b : d, local, a->column_count, upper ? 1 : scale, count, *joined);
        (*joined)->offsets[row + 1] = count;
    }
    return DGE_OK;
}
