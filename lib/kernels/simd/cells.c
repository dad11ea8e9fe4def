/* The spectral kernel on a batch of cells.
 *
 * The cells are gathered, and differentiated along their last axis. The other axes are done one
 * plane at a time, which stays in the first-level cache. The transposes of those steps follow. */
#include "kernels/law.h"
#include "kernels/simd/fetch.h"
#include "kernels/simd/lines.h"

/* As many cells of a batch as a vector holds, with n nodes along each line. */
typedef struct cells {
    const dgi_spectral_batch *batch;
    const dgi_sweep *sweep;
    const dgi_law *law;
    int first_lane, field_count;
    int64_t n, columns, stride; /* the last of those is from one plane to the next */
    vec *workspace;
} cells;

/* The workspace of one field. The first two arrays hold all planes, and the others one. In 2D
 * `along_x` runs on into the values of the next field, which have been used by then. */
typedef struct field_arrays {
    vec *values, *along_last, *along_x, *along_y;
} field_arrays;

SPECIALISED field_arrays arrays_of(const cells *self, int field) {
    const int64_t n = self->n, stride = self->stride;
    vec *const values = self->workspace + field * (2 * n + 2) * stride;
    vec *const along_x = values + 2 * n * stride;
    return (field_arrays){values, values + n * stride, along_x, along_x + stride};
}

/* The lines along an axis: of all planes for the last axis, and else of one. */
SPECIALISED lines lines_along(int d, const cells *self, int axis, vec *first) {
    const int64_t row = self->n * d;
    return axis == d - 1 ? (lines){first, self->stride, d}
           : axis == 0   ? (lines){first, d, row}
                         : (lines){first, row, d};
}

/* Along a box axis a divergence needs the derivative of one component only. */
SPECIALISED void find_derivatives(int d, const cells *self, int field, int axis, vec *values,
                                  vec *derivatives) {
    const bool one = field > 0 && self->law->takes_divergence &&
                     axis < dgi_box_axes(d, self->batch->geometry_kind);
    const int first = one ? axis : 0;
    differentiate(self->batch->line, false, axis == d - 1 ? self->columns : self->n, one ? 1 : d,
                  lines_along(d, self, axis, values + first), false,
                  lines_along(d, self, axis, derivatives + first));
}

/* The forces of the first axis replace the values, and those of the others are added. */
SPECIALISED void find_forces(int d, const cells *self, int axis, vec *fluxes, vec *values) {
    differentiate(self->batch->line, true, axis == d - 1 ? self->columns : self->n, d,
                  lines_along(d, self, axis, fluxes), axis > 0, lines_along(d, self, axis, values));
}

/* This waits for the second-level cache, so it leaves the fetching to the other steps. */
SPECIALISED void gather(int d, const cells *self) {
    dgi_gather_kernel *const of_law = self->law->gather[SIMD(DGI_ISA)];
    const uint32_t *offsets = self->batch->offsets[0] + self->first_lane;
    const real *const u = self->sweep->u;
    for (int64_t column = 0; column < self->columns; column++) {
        if (of_law != NULL) {
            void *values[DGI_MAX_LAW_FIELDS];
            UNROLL
            for (int field = 0; field < DGI_MAX_LAW_FIELDS; field++)
                values[field] = arrays_of(self, field).values + column * d;
            of_law(self->batch, self->sweep, self->first_lane, column, values, self->stride);
            continue;
        }
        vec *node = self->workspace + column * d;
        for (int64_t k = 0; k < self->n; k++, offsets += DGI_WIDTH, node += self->stride)
            gather_node(d, u, offsets, node);
    }
}

SPECIALISED void scatter(int d, const cells *self, fetcher *fetch) {
    const uint32_t *offsets = self->batch->offsets[0] + self->first_lane;
    real *const sum = self->sweep->sum;
    for (int64_t column = 0; column < self->columns; column++) {
        fetch_share(d, fetch);
        const vec *node = self->workspace + column * d;
        for (int64_t k = 0; k < self->n; k++, offsets += DGI_WIDTH, node += self->stride)
            scatter_node(d, sum, offsets, (const vec[3]){node[0], node[1], node[d - 1]});
    }
}

SPECIALISED void process_plane(int d, const cells *self, int index, fetcher *fetch) {
    dgi_plane plane = {self->batch, self->sweep, self->first_lane, index,
                       .field_count = self->field_count};
    const int64_t start = index * self->stride;
    for (int field = self->field_count - 1; field >= 0; field--) {
        const field_arrays arrays = arrays_of(self, field);
        UNROLL
        for (int axis = 0; axis < d - 1; axis++) {
            vec *const derivatives = axis == 0 ? arrays.along_x : arrays.along_y;
            fetch_share(d, fetch);
            find_derivatives(d, self, field, axis, arrays.values + start, derivatives);
            plane.derivatives[field][axis] = derivatives;
        }
        plane.derivatives[field][d - 1] = arrays.along_last + start;
    }
    fetch_share(d, fetch);
    self->law->fluxes[SIMD(DGI_ISA)](&plane);
    UNROLL
    for (int axis = 0; axis < d - 1; axis++) {
        fetch_share(d, fetch);
        find_forces(d, self, axis, plane.derivatives[0][axis], self->workspace + start);
    }
}

SPECIALISED void process_lanes(int d, const cells *self, fetcher *fetch) {
    const dgi_law *const law = self->law;
    const field_arrays first = arrays_of(self, 0);
    vec *const carried = arrays_of(self, self->field_count).along_last;
    gather(d, self);
    for (int field = self->field_count - 1; field >= 0; field--) {
        const field_arrays arrays = arrays_of(self, field);
        find_derivatives(d, self, field, d - 1, arrays.values, arrays.along_last);
    }
    if (law->before[0] != NULL)
        law->before[SIMD(DGI_ISA)](self->batch, self->sweep, self->first_lane, first.values,
                                   self->stride, carried);
    for (int index = 0; index < (d == 3 ? self->n : 1); index++)
        process_plane(d, self, index, fetch);
    if (law->after[0] != NULL)
        law->after[SIMD(DGI_ISA)](self->batch, self->sweep, self->first_lane, first.values,
                                  self->stride, carried);
    find_forces(d, self, d - 1, first.along_last, first.values);
    scatter(d, self, fetch);
}

SPECIALISED void process_batch(int d, const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                               const dgi_ahead *ahead, vec *workspace, fetcher *fetch) {
    const dgi_law *const law = dgi_law_in(batch, sweep);
    const int fields = dgi_field_count(law, sweep);
    const int64_t n = batch->line->nodes.count, planes = d == 3 ? n : 1;
    /* The spare vector keeps a column from falling into a single cache set. */
    cells self = {batch,    sweep, law, 0, fields, n, n * planes, n * planes * d + (d == 3),
                  workspace};
    begin_fetching(d, ahead, sweep, batch->cell_count,
                   self.columns + planes * ((fields + 1) * (d - 1) + 1), fetch);
    for (; self.first_lane < batch->cell_count; self.first_lane += LANES)
        process_lanes(d, &self, fetch);
}

void SIMD(dgi_spectral_cells)(const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                              const dgi_ahead *ahead, dgi_lanes *workspace) {
    fetcher fetch;
    if (batch->cell_count == 0)
        return;
    if (batch->dimension == 2)
        process_batch(2, batch, sweep, ahead, (vec *)(void *)workspace, &fetch);
    else
        process_batch(3, batch, sweep, ahead, (vec *)(void *)workspace, &fetch);
}
