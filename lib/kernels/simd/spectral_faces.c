/* The spectral kernel on a batch of faces.
 *
 * Each cell is read into traces at the nodes of its side. The traces meet at the points of the
 * rule, and the transpose of the reading adds the outcome to the cell. */
#include "kernels/simd/columns.h"
#include "kernels/simd/exchange.h"
#include "kernels/simd/lines.h"

typedef uint32_t offset_vector __attribute__((vector_size(sizeof(offset_row))));

/* The offsets of all nodes of a side's cell, with the inward axis running fastest. */
static const offset_row *list_offsets(const dgi_face_batch *batch, int side, offset_row *list) {
    if (!batch->strided)
        return batch->sides[side].offsets;
    const int d = dgi_dimension(batch->dimension);
    const int64_t n = batch->sides[side].line->nodes.count;
    offset_vector steps[4];
    memcpy(steps, batch->sides[side].offsets, (size_t)(d + 1) * sizeof *steps);
    offset_row *next = list;
    offset_vector row = steps[0];
    for (int64_t j = 0; j < (d == 3 ? n : 1); j++, row += steps[2]) {
        offset_vector column = row;
        for (int64_t i = 0; i < n; i++, column += steps[1]) {
            offset_vector node = column;
            for (int64_t k = 0; k < n; k++, node += steps[d])
                memcpy(next++, &node, sizeof node);
        }
    }
    return (const offset_row *)list;
}

/* From the traces of a side to their derivatives along it. The transpose adds to the traces. */
SPECIALISED void differentiate_side(int d, bool transposed, const faces *self,
                                    const dgi_spectral_line *line, vec *traces) {
    const int64_t n = line->nodes.count, size = trace_size(d);
    for (int axis = 0; axis < d - 1; axis++) {
        const int64_t along = axis == 0 ? 1 : n, across = axis == 0 ? n : 1;
        const lines wide = {traces, along * size, across * size};
        const lines narrow = {self->derivatives[axis], along * d, across * d};
        differentiate(line, transposed, d == 3 ? n : 1, d, transposed ? narrow : wide, transposed,
                      transposed ? wide : narrow);
    }
}

SPECIALISED void read_side(int d, faces *self, int side, const offset_row *all, vec *traces) {
    const dgi_spectral_line *const line = self->batch->sides[side].line;
    const int64_t n = line->nodes.count;
    const real *const u = self->sweep->u;
    for (int64_t node = 0; node < side_size(d, n); node++) {
        fetch_share(d, &self->fetch);
        vec values[3], slopes[3];
        read_column(d, &(node_column){line, all + node * n, self->first_lane}, u, values, slopes);
        UNROLL
        for (int c = 0; c < d; c++) {
            traces[node * trace_size(d) + c] = values[c];
            self->derivatives[d - 1][node * d + c] = slopes[c];
        }
    }
    differentiate_side(d, false, self, line, traces);
    add_stresses(self, side, traces);
}

SPECIALISED void add_to_side(int d, faces *self, int side, const offset_row *all, vec *traces) {
    const dgi_spectral_line *const line = self->batch->sides[side].line;
    const int64_t n = line->nodes.count;
    real *const sum = self->sweep->sum;
    find_test_derivatives(self, side, traces);
    differentiate_side(d, true, self, line, traces);
    for (int64_t node = 0; node < side_size(d, n); node++) {
        fetch_share(d, &self->fetch);
        vec values[3], slopes[3];
        UNROLL
        for (int c = 0; c < d; c++) {
            slopes[c] = self->derivatives[d - 1][node * d + c];
            values[c] = traces[node * trace_size(d) + c];
        }
        add_column(d, &(node_column){line, all + node * n, self->first_lane}, values, slopes, sum);
    }
}

/* point = the sum of each factor times its node. The transpose adds to the nodes. */
SPECIALISED void combine(int d, bool transposed, const faces *self, const dgi_lanes *factors,
                         int64_t count, vec *restrict nodes, int64_t stride, vec *restrict point) {
    vec values[DGI_MAX_TRACE];
    UNROLL
    for (int c = 0; c < trace_size(d); c++)
        values[c] = transposed ? point[c] : splat(0);
    for (int64_t k = 0; k < count; k++) {
        const vec factor = load(factors[k] + self->first_lane);
        UNROLL
        for (int c = 0; c < trace_size(d); c++) {
            if (transposed)
                nodes[k * stride + c] += factor * values[c];
            else
                values[c] += factor * nodes[k * stride + c];
        }
    }
    UNROLL
    for (int c = 0; c < trace_size(d); c++)
        point[c] = values[c];
}

/* From a side's nodes to a row of points, one axis after the other, or the transpose. */
SPECIALISED void interpolate(int d, bool transposed, const faces *self, int side, int64_t row,
                             vec *nodes, vec *points) {
    const dgi_face_batch *const batch = self->batch;
    const dgi_face_side *const cell = &batch->sides[side];
    const int64_t n = cell->line->nodes.count, size = trace_size(d);
    const dgi_lanes *const along =
        cell->polynomials[0] + (batch->pattern == DGI_SCATTERED ? row * n : 0);
    vec *const line = d == 3 ? self->derivatives[0] : nodes;
    if (d == 3 && transposed)
        ZERO(line, n * size);
    for (int64_t i = 0; i < n && d == 3 && !transposed; i++)
        combine(d, false, self, cell->polynomials[1] + row * n, n, nodes + i * size, n * size,
                line + i * size);
    for (int64_t column = 0; column < batch->columns; column++)
        combine(d, transposed, self, along + column * n, n, line, size, points + column * size);
    for (int64_t i = 0; i < n && d == 3 && transposed; i++)
        combine(d, true, self, cell->polynomials[1] + row * n, n, nodes + i * size, n * size,
                line + i * size);
}

typedef struct side_workspace {
    vec traces[DGI_MAX_SIDE_NODES * DGI_MAX_TRACE], sums[DGI_MAX_SIDE_NODES * DGI_MAX_TRACE];
    vec row[DGI_MAX_LINE_POINTS * DGI_MAX_TRACE];
    offset_row list[DGI_MAX_SIDE_NODES * DGI_MAX_LINE_NODES];
    const offset_row *offsets;
} side_workspace;

_Static_assert(2 * sizeof(side_workspace) + sizeof(vec[3][3][DGI_MAX_SIDE_NODES]) <=
                   sizeof(dgi_lanes[DGI_FACE_WORKSPACE]),
               "the workspace must hold both sides and the derivatives");

/* Leaves the outcome in `sums`. */
SPECIALISED void exchange_off_nodes(int d, const faces *self, side_workspace *sides) {
    const dgi_face_batch *const batch = self->batch;
    for (int side = 0; side < batch->side_count; side++)
        ZERO(sides[side].sums, side_size(d, batch->sides[side].line->nodes.count) * trace_size(d));
    for (int64_t row = 0; row < batch->rows; row++) {
        if (batch->side_count == 1)
            ZERO(sides[1].row, batch->columns * trace_size(d));
        for (int side = 0; side < batch->side_count; side++)
            interpolate(d, false, self, side, row, sides[side].traces, sides[side].row);
        exchange(self, row, sides[0].row, sides[1].row);
        for (int side = 0; side < batch->side_count; side++)
            interpolate(d, true, self, side, row, sides[side].sums, sides[side].row);
    }
}

static void exchange_on_nodes(const faces *self, side_workspace *sides) {
    const dgi_face_batch *const batch = self->batch;
    const int64_t length = batch->columns * trace_size(batch->dimension);
    if (batch->side_count == 1)
        ZERO(sides[1].traces, batch->rows * length);
    for (int64_t row = 0; row < batch->rows; row++) {
        exchange(self, row, sides[0].traces + row * length, sides[1].traces + row * length);
    }
}

SPECIALISED void process_lanes(int d, faces *self, side_workspace *sides) {
    const dgi_face_batch *const batch = self->batch;
    const bool on_nodes = batch->pattern == DGI_ON_NODES;
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < dgi_moduli_count(d, batch->isotropic); k++)
            self->materials[side][k] = load(
                batch->sides[side < batch->side_count ? side : 0].material[k] + self->first_lane);
    for (int side = 0; side < batch->side_count; side++)
        read_side(d, self, side, sides[side].offsets, sides[side].traces);
    if (on_nodes)
        exchange_on_nodes(self, sides);
    else
        exchange_off_nodes(d, self, sides);
    for (int side = batch->side_count - 1; side >= 0; side--)
        add_to_side(d, self, side, sides[side].offsets,
                    on_nodes ? sides[side].traces : sides[side].sums);
}

void SIMD(dgi_spectral_faces)(const dgi_face_batch *batch, const dgi_sweep *sweep,
                              const dgi_ahead *ahead, dgi_lanes *workspace) {
    side_workspace *const sides = (side_workspace *)(void *)workspace;
    int64_t visits = 0; /* to the nodes of the sides: one to read and one to add */
    for (int side = 0; side < batch->side_count; side++) {
        visits += 2 * side_size(batch->dimension, batch->sides[side].line->nodes.count);
        sides[side].offsets = list_offsets(batch, side, sides[side].list);
    }
    faces self;
    self.batch = batch;
    self.sweep = sweep;
    for (int64_t axis = 0; axis < 3; axis++)
        self.derivatives[axis] = (vec *)(sides + 2) + axis * 3 * DGI_MAX_SIDE_NODES;
    begin_fetching(batch->dimension, ahead, sweep, batch->face_count, dgi_max(visits, 1),
                   &self.fetch);
    for (self.first_lane = 0; self.first_lane < batch->face_count; self.first_lane += LANES) {
        if (batch->dimension == 2)
            process_lanes(2, &self, sides);
        else
            process_lanes(3, &self, sides);
    }
}
