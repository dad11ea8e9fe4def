/* The spectral kernel on a batch of cells, with n nodes along each line.
 *
 * Columns along the last axis are differentiated as they are gathered. The other axes are done one
 * plane at a time, which stays in the first-level cache, and the columns are then scattered. */
#include "kernels/law.h"
#include "kernels/simd/fetch.h"
#include "kernels/simd/lines.h"

/* The workspace of one field. The first two arrays hold all planes, and the others one. In 2D
 * `along_x` runs on into the values of the next field, which have been used by then. */
typedef struct field_arrays {
    vec *values, *along_last, *along_x, *along_y;
} field_arrays;

/* The spare vector keeps a column from falling into a single cache set. */
SPECIALISED int64_t plane_stride(int d, int64_t n) {
    return d == 3 ? n * n * d + 1 : n * d;
}

SPECIALISED field_arrays arrays_of(int d, int n, vec *workspace, int field) {
    const int64_t stride = plane_stride(d, n);
    vec *const values = workspace + field * (2 * n + 2) * stride, *const along_x =
                                                                      values + 2 * n * stride;
    return (field_arrays){values, values + n * stride, along_x, along_x + stride};
}

/* Within a plane: from values to derivatives, or the transpose, which replaces the values. */
SPECIALISED void differentiate_plane(int d, int n, const dgi_spectral_line *line, bool transposed,
                                     vec *restrict values, field_arrays arrays, fetcher *fetch) {
    const dgi_folded *const matrix = transposed ? &line->transpose : &line->derivative;
    const int64_t row = (int64_t)n * d;
    for (int64_t j = 0; j < n; j++) {
        fetch_share(d, fetch);
        for (int64_t at = j * row; at < j * row + d; at++)
            differentiate(n, matrix, (transposed ? arrays.along_x : values) + at, d, false,
                          (transposed ? values : arrays.along_x) + at, d);
    }
    for (int k = 0; k < row && d == 3; k++)
        differentiate(n, matrix, (transposed ? arrays.along_y : values) + k, row, transposed,
                      (transposed ? values : arrays.along_y) + k, row);
}

SPECIALISED void process_lanes(int d, int n, const dgi_spectral_batch *batch, int first_lane,
                               const dgi_sweep *sweep, const dgi_ahead *ahead, vec *workspace) {
    const int64_t columns = d == 3 ? n * n : n, stride = plane_stride(d, n);
    const dgi_law *const law = dgi_law_in(batch, sweep);
    dgi_gather_kernel *const gather = law->gather[SIMD(DGI_ISA)];
    const int fields = dgi_field_count(law, sweep);
    const field_arrays first = arrays_of(d, n, workspace, 0);
    const dgi_spectral_line *const line = batch->line;
    const uint32_t(*const offsets)[DGI_WIDTH] = batch->offsets;
    const real *const u = sweep->u;
    real *const sum = sweep->sum;
    fetcher fetch = begin_fetching(ahead, sweep, first_lane, (3 + fields) * columns);

    for (int64_t column = 0; column < columns; column++) {
        fetch_share(d, &fetch);
        if (gather != NULL) {
            void *values[DGI_MAX_LAW_FIELDS];
            UNROLL
            for (int field = 0; field < DGI_MAX_LAW_FIELDS; field++)
                values[field] = arrays_of(d, n, workspace, field).values + column * d;
            gather(batch, sweep, first_lane, column, values, stride);
        } else {
            for (int k = 0; k < n; k++)
                gather_node(d, u, offsets[column * n + k] + first_lane,
                            first.values + k * stride + column * d);
        }
        for (int field = 0; field < fields; field++) {
            const field_arrays arrays = arrays_of(d, n, workspace, field);
            for (int64_t at = column * d; at < (column + 1) * d; at++)
                differentiate(n, &line->derivative, arrays.values + at, stride, false,
                              arrays.along_last + at, stride);
        }
    }
    vec *const carried = arrays_of(d, n, workspace, fields).along_last;
    if (law->before[0] != NULL)
        law->before[SIMD(DGI_ISA)](batch, sweep, first_lane, first.values, stride, carried);
    for (int index = 0; index < (d == 3 ? n : 1); index++) {
        dgi_plane plane = {batch, sweep, first_lane, index, .field_count = fields};
        for (int field = fields - 1; field >= 0; field--) {
            const field_arrays arrays = arrays_of(d, n, workspace, field);
            differentiate_plane(d, n, line, false, arrays.values + index * stride, arrays, &fetch);
            plane.derivatives[field][0] = arrays.along_x;
            plane.derivatives[field][1] = arrays.along_y;
            plane.derivatives[field][d - 1] = arrays.along_last + index * stride;
        }
        law->fluxes[SIMD(DGI_ISA)](&plane);
        differentiate_plane(d, n, line, true, first.values + index * stride, first, &fetch);
    }
    if (law->after[0] != NULL)
        law->after[SIMD(DGI_ISA)](batch, sweep, first_lane, first.values, stride, carried);
    for (int64_t column = 0; column < columns; column++) {
        fetch_share(d, &fetch);
        for (int64_t at = column * d; at < (column + 1) * d; at++)
            differentiate(n, &line->transpose, first.along_last + at, stride, true,
                          first.values + at, stride);
        for (int k = 0; k < n; k++)
            scatter_node(d, sum, offsets[column * n + k] + first_lane,
                         first.values + k * stride + column * d);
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
