/* The spectral kernel on a batch of cells, with n nodes along each line.
 *
 * Columns along the last axis are differentiated as they are gathered. The other axes are done one
 * slab at a time, which stays in the first-level cache, and the columns are then scattered. */
#include "kernels/simd/stress.h"

enum { CACHE_LINE = 64 };

/* out = matrix in, or out += matrix in, on lines with the given strides. */
SPECIALISED void differentiate(int n, const dgi_folded *restrict matrix, const vec *restrict in,
                               int64_t in_stride, bool add, vec *restrict out, int64_t out_stride) {
    const int half = n / 2;
    vec sums[DGI_HALF_LINE], differences[DGI_HALF_LINE];
    UNROLL
    for (int j = 0; j < half; j++) {
        sums[j] = in[j * in_stride] + in[(n - 1 - j) * in_stride];
        differences[j] = in[j * in_stride] - in[(n - 1 - j) * in_stride];
    }
    sums[half] = in[half * in_stride];
    UNROLL
    for (int i = 0; i < n - half; i++) {
        vec even = matrix->even[i][0] * sums[0], odd = matrix->odd[i][0] * differences[0];
        UNROLL
        for (int j = 1; j < n - half; j++) {
            even += matrix->even[i][j] * sums[j];
            if (j < half)
                odd += matrix->odd[i][j] * differences[j];
        }
        vec *const near = out + i * out_stride, *const far = out + (n - 1 - i) * out_stride;
        if (i < half)
            *far = add ? *far + (odd - even) : odd - even;
        const vec result = i < half ? odd + even : odd;
        *near = add ? *near + result : result;
    }
}

/* Asks for share `part` of `parts` of each stream. */
static inline void fetch_ahead(const dgi_ahead *ahead, int64_t part, int64_t parts) {
    for (int stream = 0; stream < DGI_AHEAD_STREAMS; stream++) {
        const int64_t share = (ahead->bytes[stream] / CACHE_LINE / parts + 1) * CACHE_LINE;
        const int64_t end = dgi_min(ahead->bytes[stream], (part + 1) * share);
        for (int64_t byte = part * share; byte < end; byte += CACHE_LINE)
            __builtin_prefetch(ahead->from[stream] + byte, 0, 2);
    }
}

/* Replaces the values of a slab by their part of the sum, but for that along the last axis. */
SPECIALISED void process_slab(int d, int n, const slab *self, vec *restrict values) {
    const dgi_spectral_line *const line = self->batch->line;
    vec *const along_x = self->derivatives[0], *const along_y = self->derivatives[1];
    const int row = n * d;
    for (int k = 0; k < row; k++) {
        const int first = k / d * row + k % d;
        differentiate(n, &line->derivative, values + first, d, false, along_x + first, d);
    }
    for (int k = 0; k < row && d == 3; k++)
        differentiate(n, &line->derivative, values + k, row, false, along_y + k, row);
    derivatives_to_fluxes(self);
    for (int k = 0; k < row; k++) {
        const int first = k / d * row + k % d;
        differentiate(n, &line->transpose, along_x + first, d, false, values + first, d);
    }
    for (int k = 0; k < row && d == 3; k++)
        differentiate(n, &line->transpose, along_y + k, row, true, values + k, row);
}

SPECIALISED void process_lanes(int d, int n, const dgi_spectral_batch *batch, int first_lane,
                               const dgi_sweep *sweep, const dgi_ahead *ahead, vec *workspace) {
    const int64_t columns = d == 3 ? n * n : n;
    /* The spare vector keeps a column from falling into a single cache set. */
    const int64_t stride = d == 3 ? columns * d + 1 : columns * d;
    vec *const values = workspace, *const along_last = values + n * stride;
    vec *const along_x = along_last + n * stride, *const along_y = along_x + stride;
    const dgi_spectral_line *const line = batch->line;
    const uint32_t(*const offsets)[DGI_BATCH] = batch->offsets;
    const double *const u = sweep->u;
    double *const sum = sweep->sum;

    for (int64_t column = 0; column < columns; column++) {
        for (int k = 0; k < n; k++)
            gather_node(d, u, offsets[column * n + k] + first_lane,
                        values + k * stride + column * d);
        for (int64_t at = column * d; at < (column + 1) * d; at++)
            differentiate(n, &line->derivative, values + at, stride, false, along_last + at,
                          stride);
    }
    const int layers = d == 3 ? n : 1;
    for (int layer = 0; layer < layers; layer++) {
        if (first_lane == 0)
            fetch_ahead(ahead, layer, layers);
        const slab self = {batch,
                           first_lane,
                           layer,
                           sweep->scale,
                           {along_x, d == 3 ? along_y : along_last, along_last + layer * stride}};
        process_slab(d, n, &self, values + layer * stride);
    }
    for (int64_t column = 0; column < columns; column++) {
        for (int64_t at = column * d; at < (column + 1) * d; at++)
            differentiate(n, &line->transpose, along_last + at, stride, true, values + at, stride);
        for (int k = 0; k < n; k++)
            scatter_node(d, sum, offsets[column * n + k] + first_lane,
                         values + k * stride + column * d);
    }
}

typedef void lanes_kernel(const dgi_spectral_batch *batch, int first_lane, const dgi_sweep *sweep,
                          const dgi_ahead *ahead, vec *workspace);

#define FOR_EACH_LINE(X, d)                                                                        \
    X(d, 2) X(d, 3) X(d, 4) X(d, 5) X(d, 6) X(d, 7) X(d, 8) X(d, 9) X(d, 10) X(d, 11)
#define DEFINE_KERNEL(d, n)                                                                        \
    static void process_##d##_##n(const dgi_spectral_batch *batch, int first_lane,                 \
                                  const dgi_sweep *sweep, const dgi_ahead *ahead,                  \
                                  vec *workspace) {                                                \
        process_lanes(d, n, batch, first_lane, sweep, ahead, workspace);                           \
    }
#define LIST_KERNEL(d, n) [d][n] = process_##d##_##n,

FOR_EACH_LINE(DEFINE_KERNEL, 2)
FOR_EACH_LINE(DEFINE_KERNEL, 3)

static lanes_kernel *const kernels[4][DGI_MAX_LINE_NODES + 1] = {FOR_EACH_LINE(LIST_KERNEL, 2)
                                                                     FOR_EACH_LINE(LIST_KERNEL, 3)};

void SIMD(dgi_spectral_cells)(const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                              const dgi_ahead *ahead, dgi_lanes *workspace) {
    for (int lane = 0; lane < batch->cell_count; lane += LANES)
        kernels[batch->dimension][batch->line->nodes.count](batch, lane, sweep, ahead,
                                                            (vec *)(void *)workspace);
}
