/* Dense blocks between the cells of a modal space, for the faces that its kernel leaves.
 *
 * A symmetric operator stores each pair of cells once, and half of each diagonal block, and applies
 * a block and its transpose in one pass. The product with the transpose waits in a buffer of the
 * block's own, so threads share no sum. */
#ifndef DGI_BLOCKS_H
#define DGI_BLOCKS_H

#include "kernels/coupling.h"
#include "kernels/operator.h"

/* The terms of the faces that are not `taken`, plus `rest`, which it holds and which may be NULL.
 */
dge_status dgi_block_operator(const dgi_coupling *coupling, const bool *taken, dgi_operator *rest,
                              dgi_operator **result);

/* A block is padded to square tiles of this size. Tiles, and the numbers in each, run by rows. */
enum { DGI_TILE = 4 };

typedef struct dgi_cell_block {
    int64_t cells[2];    /* of its rows and its columns */
    int64_t unknowns[2]; /* their first */
    int sizes[2];
    bool forward, backward; /* whether it acts as it is, and transposed */
    bool triangular;        /* it lacks the tiles below the diagonal */
    double *values, *transposed_product;
} dgi_cell_block;

static inline int dgi_tile_count(int size) {
    return (size + DGI_TILE - 1) / DGI_TILE;
}

/* Adds the forward products of the blocks from `block` to before `end` to a sweep's sum, and sets
 * the transposed ones. */
typedef void dgi_block_kernel(const dgi_cell_block *block, const dgi_cell_block *end,
                              const dgi_sweep *sweep);
dgi_block_kernel DGI_SIMD_VARIANTS(dgi_block_rows);

#endif
