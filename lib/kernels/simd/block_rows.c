/* The product of rows of dense blocks. */
#include "kernels/blocks.h"
#include "kernels/simd/lanes.h"

void SIMD(dgi_block_rows)(const dgi_blocks *blocks, const dgi_sweep *sweep, int64_t first,
                          int64_t end) {
    const double *values = blocks->values + blocks->first_values[first];
    for (int64_t row = first; row < end; row++) {
        vec sums = {0};
        double sum = 0;
        for (int64_t k = blocks->first_runs[row]; k < blocks->first_runs[row + 1]; k++) {
            const double *const u = sweep->u + blocks->runs[k].column;
            const int64_t length = blocks->runs[k].length;
            int64_t i = 0;
            for (; i + LANES <= length; i += LANES)
                sums += load(values + i) * load(u + i);
            for (; i < length; i++)
                sum += values[i] * u[i];
            values += length;
        }
        for (int lane = 0; lane < LANES; lane++)
            sum += sums[lane];
        sweep->sum[row] += sweep->scale * sum;
    }
}
