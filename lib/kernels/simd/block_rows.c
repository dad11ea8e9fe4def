/* The products with dense blocks and with their transposes. */
#include "kernels/blocks.h"
#include "kernels/simd/lanes.h"

enum {
    PART = LANES < DGI_TILE ? LANES : DGI_TILE,
    MAX_SIZE = 3 * DGI_MAX_MODES + DGI_TILE,
    AHEAD = 512 /* numbers */
};

typedef double part __attribute__((vector_size(8 * PART)));

/* One row of tiles. Returns its end. */
SPECIALISED const double *multiply_strip(const double *values, int64_t first, int64_t end,
                                         const double *across, const double *down, double *product,
                                         double *transposed) {
    part sums[DGI_TILE] = {{0}};
    double factors[DGI_TILE];
    COPY(factors, down, DGI_TILE);
    for (int64_t column = first; column < end; column += DGI_TILE) {
        __builtin_prefetch(values + AHEAD);
        __builtin_prefetch(values + AHEAD + 8);
        UNROLL
        for (int64_t k = 0; k < DGI_TILE; k += PART) {
            part x, y, row;
            memcpy(&x, across + column + k, sizeof x);
            memcpy(&y, transposed + column + k, sizeof y);
            UNROLL
            for (int64_t r = 0; r < DGI_TILE; r++) {
                memcpy(&row, values + r * DGI_TILE + k, sizeof row);
                sums[r] += row * x;
                y += row * factors[r];
            }
            memcpy(transposed + column + k, &y, sizeof y);
        }
        values += (int64_t)DGI_TILE * DGI_TILE;
    }
    UNROLL
    for (int r = 0; r < DGI_TILE; r++) {
        product[r] = 0;
        UNROLL
        for (int lane = 0; lane < PART; lane++)
            product[r] += sums[r][lane];
    }
    return values;
}

void SIMD(dgi_block_rows)(const dgi_cell_block *block, const dgi_cell_block *end,
                          const dgi_sweep *sweep) {
    _Alignas(64) double u[2][MAX_SIZE + 2], product[MAX_SIZE];
    for (; block < end; block++) {
        const int64_t width = (int64_t)DGI_TILE * dgi_tile_count(block->sizes[1]);
        for (int side = 0; side < 2; side++) {
            COPY(u[side], sweep->u + block->unknowns[side], block->sizes[side]);
            ZERO(u[side] + block->sizes[side], DGI_TILE);
        }
        for (int k = 0; block + 1 < end && k < block[1].sizes[1]; k += 8) {
            __builtin_prefetch(sweep->u + block[1].unknowns[1] + k);
            __builtin_prefetch(block[1].transposed_product + k, 1);
        }
        ZERO(block->transposed_product, width);
        const double *values = block->values;
        for (int64_t row = 0; row < block->sizes[0]; row += DGI_TILE)
            values = multiply_strip(values, block->triangular ? row : 0, width, u[1], u[0] + row,
                                    product + row, block->transposed_product);
        double *const sum = sweep->sum + block->unknowns[0];
        for (int i = 0; i < block->sizes[0] && block->forward; i++)
            sum[i] += sweep->scale * product[i];
    }
}
