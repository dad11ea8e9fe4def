/* A stored matrix of dense blocks. A row is a few runs of consecutive columns, so its product needs
 * no index for each entry, and vectorises. */
#ifndef DGI_BLOCKS_H
#define DGI_BLOCKS_H

#include "kernels/operator.h"
#include "linalg/matrix.h"

/* A copy of the matrix, plus `rest`, which it holds. */
dge_status dgi_block_operator(const dge_matrix *matrix, dgi_operator *rest, dgi_operator **result);

typedef struct dgi_run {
    int64_t column, length;
} dgi_run;

typedef struct dgi_blocks {
    int64_t row_count;
    int64_t *first_runs, *first_values; /* by row, and the end */
    dgi_run *runs;
    double *values;
} dgi_blocks;

/* Adds the rows from `first` to before `end` to a sweep's sum. */
typedef void dgi_block_kernel(const dgi_blocks *blocks, const dgi_sweep *sweep, int64_t first,
                              int64_t end);
dgi_block_kernel DGI_SIMD_VARIANTS(dgi_block_rows);

#endif
