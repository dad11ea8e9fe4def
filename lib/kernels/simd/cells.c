/* The spectral kernel on a batch of cells, with n nodes along each line.
 *
 * Columns along the last axis are differentiated as they are gathered. The other axes are done one
 * plane at a time, which stays in the first-level cache, and the columns are then scattered. */
#include "kernels/law.h"
#include "kernels/simd/fetch.h"
#include "kernels/simd/lines.h"

/* Replaces the values of a plane by their part of the sum, but for that along the last axis. */
SPECIALISED void process_plane(int d, int n, const dgi_plane *self, fetcher *fetch,
                               vec *restrict values) {
    const dgi_spectral_line *const line = self->batch->line;
    vec *const along_x = self->derivatives[0][0], *const along_y = self->derivatives[0][1];
    const int64_t row = (int64_t)n * d;
    for (int64_t j = 0; j < n; j++) {
        fetch_share(d, fetch);
        for (int64_t at = j * row; at < j * row + d; at++)
            differentiate(n, &line->derivative, values + at, d, false, along_x + at, d);
    }
    for (int k = 0; k < row && d == 3; k++)
        differentiate(n, &line->derivative, values + k, row, false, along_y + k, row);
    self->batch->law->fluxes[SIMD(DGI_ISA)](self);
    for (int64_t j = 0; j < n; j++) {
        fetch_share(d, fetch);
        for (int64_t at = j * row; at < j * row + d; at++)
            differentiate(n, &line->transpose, along_x + at, d, false, values + at, d);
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
    fetcher fetch = begin_fetching(ahead, sweep, first_lane, 4 * columns);

    for (int64_t column = 0; column < columns; column++) {
        fetch_share(d, &fetch);
        for (int k = 0; k < n; k++)
            gather_node(d, u, offsets[column * n + k] + first_lane,
                        values + k * stride + column * d);
        for (int64_t at = column * d; at < (column + 1) * d; at++)
            differentiate(n, &line->derivative, values + at, stride, false, along_last + at,
                          stride);
    }
    const int planes = d == 3 ? n : 1;
    for (int plane = 0; plane < planes; plane++) {
        const dgi_plane self = {
            batch,
            sweep,
            first_lane,
            plane,
            {{along_x, d == 3 ? along_y : along_last, along_last + plane * stride}}};
        process_plane(d, n, &self, &fetch, values + plane * stride);
    }
    for (int64_t column = 0; column < columns; column++) {
        fetch_share(d, &fetch);
        for (int64_t at = column * d; at < (column + 1) * d; at++)
            differentiate(n, &line->transpose, along_last + at, stride, true, values + at, stride);
        for (int k = 0; k < n; k++)
            scatter_node(d, sum, offsets[column * n + k] + first_lane,
                         values + k * stride + column * d);
    }
}

typedef void lanes_kernel(const dgi_spectral_batch *batch, int first_lane, const dgi_sweep *sweep,
                          const dgi_ahead *ahead, vec *workspace);

#define DEFINE_KERNEL(d, n)                                                                        \
    static void process_##d##_##n(const dgi_spectral_batch *batch, int first_lane,                 \
                                  const dgi_sweep *sweep, const dgi_ahead *ahead,                  \
                                  vec *workspace) {                                                \
        process_lanes(d, n, batch, first_lane, sweep, ahead, workspace);                           \
    }
#define LIST_KERNEL(d, n) [d][n] = process_##d##_##n,

FOR_EACH_SIZE(DEFINE_KERNEL)

static lanes_kernel *const kernels[4][DGI_MAX_LINE_NODES + 1] = {FOR_EACH_SIZE(LIST_KERNEL)};

void SIMD(dgi_spectral_cells)(const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                              const dgi_ahead *ahead, dgi_lanes *workspace) {
    for (int lane = 0; lane < batch->cell_count; lane += LANES)
        kernels[batch->dimension][batch->line->nodes.count](batch, lane, sweep, ahead,
                                                            (vec *)(void *)workspace);
}
