#include "kernels/blocks.h"

#include "linalg/vector.h"

typedef struct block_operator {
    dgi_operator base;
    dgi_blocks blocks;
    dgi_block_kernel *rows;
    dgi_operator *rest;
} block_operator;

static dge_status run_sweep(dgi_operator *base, dgi_sweep *sweep) {
    const block_operator *const self = (block_operator *)base;
    const int64_t count = self->blocks.row_count;
#pragma omp parallel for schedule(dynamic)                                                         \
    num_threads(dgi_threads_for(CONTEXT(base), self->blocks.first_values[count]))
    for (int piece = 0; piece < DGI_PIECES; piece++) {
        const unsigned mode = dgi_flush_subnormals();
        self->rows(&self->blocks, sweep, dgi_piece_start(count, piece),
                   dgi_piece_start(count, piece + 1));
        dgi_restore_subnormals(mode);
    }
    return self->rest->sweep(self->rest, sweep);
}

static dge_status find_runs(dgi_pool *pool, const dge_matrix *matrix, dgi_blocks *blocks) {
    ALLOCATE(pool, blocks->first_runs, matrix->row_count + 1);
    for (int64_t row = 0, count = 0; row < matrix->row_count; row++) {
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++) {
            if (k == matrix->offsets[row] || matrix->columns[k] != matrix->columns[k - 1] + 1) {
                GROW(pool, blocks->runs, count + 1);
                blocks->runs[count++].column = matrix->columns[k];
            }
            blocks->runs[count - 1].length++;
        }
        blocks->first_runs[row + 1] = count;
    }
    return DGE_OK;
}

dge_status dgi_block_operator(const dge_matrix *matrix, dgi_operator *rest, dgi_operator **result) {
    dge_context *const context = CONTEXT(matrix);
    NEW_HANDLE(context, block_operator, self);
    TRY(dgi_hold(self, rest));
    dgi_pool *const pool = POOL(&self->base);
    const int64_t rows = matrix->row_count;
    ALLOCATE(pool, self->blocks.first_values, rows + 1);
    ALLOCATE(pool, self->blocks.values, matrix->offsets[rows]);
    COPY(self->blocks.first_values, matrix->offsets, rows + 1);
    COPY(self->blocks.values, matrix->values, matrix->offsets[rows]);
    TRY(find_runs(pool, matrix, &self->blocks));
    self->blocks.row_count = rows;
    self->rows = DGI_SIMD_CHOOSE(context, dgi_block_rows);
    self->rest = rest;
    self->base.sweep = run_sweep;
    dgi_format(context, self->base.name, sizeof self->base.name, "%s+blocks", rest->name);
    *result = dgi_retain(self);
    return DGE_OK;
}
