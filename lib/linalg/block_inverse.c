/* The inverse of a block-diagonal matrix, stored as a matrix. Explicit schemes meet these at every
 * step, and a product is faster than two triangular solves, and threaded. */
#include "linalg/dense.h"
#include "linalg/direct.h"
#include "linalg/sets.h"

/* `work` has room for the dense block of these rising members. */
static dge_status invert_block(const dge_matrix *matrix, int64_t size, const int64_t *members,
                               double *work, dge_matrix *inverse) {
    for (int64_t i = 0; i < size; i++)
        for (int64_t j = 0; j < size; j++)
            work[i * size + j] = dgi_matrix_entry(matrix, members[i], members[j]);
    if (size == 1 && work[0] > 0)
        work[0] = 1 / work[0];
    else if (!dgi_invert_definite((int)size, work))
        return FAIL(CONTEXT(matrix), DGE_ERROR_NUMERIC, "the matrix is not positive definite");
    for (int64_t i = 0; i < size; i++) {
        COPY(inverse->columns + inverse->offsets[members[i]], members, size);
        COPY(inverse->values + inverse->offsets[members[i]], work + i * size, size);
    }
    return DGE_OK;
}

static dge_status invert_blocks(const dge_matrix *matrix, int64_t block_count,
                                const int64_t *blocks, const int64_t *sizes, dge_matrix *inverse) {
    SCRATCH(scratch, CONTEXT(matrix));
    NEW(&scratch, int64_t, ends, block_count + 1);
    NEW(&scratch, int64_t, members, matrix->row_count);
    for (int64_t b = 0; b < block_count; b++)
        ends[b + 1] = ends[b] + sizes[b];
    for (int64_t row = 0; row < matrix->row_count; row++) {
        members[ends[blocks[row]]++] = row;
        inverse->offsets[row + 1] = inverse->offsets[row] + sizes[blocks[row]];
    }
    double *work = NULL;
    for (int64_t b = 0; b < block_count; b++) {
        GROW(&scratch, work, sizes[b] * sizes[b]);
        TRY(invert_block(matrix, sizes[b], members + ends[b] - sizes[b], work, inverse));
    }
    return DGE_OK;
}

dge_status dgi_block_inverse(const dge_matrix *matrix, double fill, dge_matrix **inverse) {
    dge_context *const context = CONTEXT(matrix);
    const int64_t n = matrix->row_count;
    TRY(dgi_check_entries(context, matrix->offsets[n], matrix->values));
    SCRATCH(scratch, context);
    NEW(&scratch, int64_t, blocks, n);
    dgi_sets_reset(n, blocks);
    for (int64_t row = 0; row < n; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            dgi_sets_join(blocks, row, matrix->columns[k]);
    const int64_t block_count = dgi_sets_label(n, blocks);
    NEW(&scratch, int64_t, sizes, block_count);
    double entries = 0;
    for (int64_t row = 0; row < n; row++)
        entries += (double)(2 * sizes[blocks[row]]++ + 1);
    if (entries > fill * (double)matrix->offsets[n])
        return DGE_OK;

    AUTO_RELEASE dge_matrix *built = NULL;
    TRY(dgi_matrix_create(context, n, n, (int64_t)entries, &built));
    TRY(invert_blocks(matrix, block_count, blocks, sizes, built));
    *inverse = dgi_retain(built);
    return DGE_OK;
}
