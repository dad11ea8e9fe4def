/* The spectral kernel on a batch of faces.
 *
 * Each cell is read into traces at the nodes of its side. The traces meet at the points of the
 * rule, and the transpose of the reading adds the outcome to the cell. */
#include "kernels/simd/exchange.h"
#include "kernels/simd/lines.h"

typedef uint32_t lane_offsets __attribute__((vector_size(4 * LANES)));

SPECIALISED lane_offsets load_offsets(const faces *self, int side, int64_t index) {
    lane_offsets offsets;
    memcpy(&offsets, self->batch->sides[side].offsets[index] + self->first_lane, sizeof offsets);
    return offsets;
}

/* The offsets of all nodes of a side's cell, with the inward axis running fastest. */
SPECIALISED void list_offsets(int d, int n, const faces *self, int side, uint32_t (*list)[LANES]) {
    if (!self->batch->strided) {
        for (int64_t node = 0; node < side_size(d, n) * n; node++)
            memcpy(list[node], self->batch->sides[side].offsets[node] + self->first_lane,
                   sizeof *list);
        return;
    }
    const lane_offsets along = load_offsets(self, side, 1), across = load_offsets(self, side, 2);
    const lane_offsets inwards = load_offsets(self, side, d);
    lane_offsets row = load_offsets(self, side, 0);
    for (int j = 0; j < (d == 3 ? n : 1); j++, row += across) {
        lane_offsets column = row;
        for (int i = 0; i < n; i++, column += along) {
            lane_offsets node = column;
            UNROLL
            for (int k = 0; k < n; k++, node += inwards)
                memcpy(list++, &node, sizeof node);
        }
    }
}

SPECIALISED void read_side(int d, int n, faces *self, int side, uint32_t (*offsets)[LANES],
                           vec *traces) {
    const dgi_spectral_line *const line = self->batch->sides[side].line;
    const int64_t size = trace_size(d), width = n;
    const double *const u = self->sweep->u;
    vec *const inwards = self->derivatives[d - 1];
    list_offsets(d, n, self, side, offsets);
    for (int64_t node = 0; node < side_size(d, n); node++) {
        fetch_share(d, &self->fetch);
        vec values[3], slopes[3] = {{0}};
        for (int k = n - 1; k >= 0; k--) {
            gather_node(d, u, offsets[node * n + k], values);
            UNROLL
            for (int c = 0; c < d; c++)
                slopes[c] += line->end_slopes[k] * values[c];
        }
        UNROLL
        for (int c = 0; c < d; c++) {
            traces[node * size + c] = values[c];
            inwards[node * d + c] = slopes[c];
        }
    }
    for (int64_t i = 0; i < (d == 3 ? n : 1); i++)
        for (int c = 0; c < d; c++) {
            differentiate(n, &line->derivative, traces + i * n * size + c, size, false,
                          self->derivatives[0] + i * n * d + c, d);
            if (d == 3)
                differentiate(n, &line->derivative, traces + i * size + c, n * size, false,
                              self->derivatives[1] + i * d + c, width * d);
        }
    add_stresses(self, side, traces);
}

SPECIALISED void add_to_side(int d, int n, faces *self, int side, uint32_t (*offsets)[LANES],
                             vec *traces) {
    const dgi_spectral_line *const line = self->batch->sides[side].line;
    const int64_t size = trace_size(d), width = n;
    double *const sum = self->sweep->sum;
    const vec *const inwards = self->derivatives[d - 1];
    find_test_derivatives(self, side, traces);
    for (int64_t i = 0; i < (d == 3 ? n : 1); i++)
        for (int c = 0; c < d; c++) {
            differentiate(n, &line->transpose, self->derivatives[0] + i * n * d + c, d, true,
                          traces + i * n * size + c, size);
            if (d == 3)
                differentiate(n, &line->transpose, self->derivatives[1] + i * d + c, width * d,
                              true, traces + i * size + c, n * size);
        }
    list_offsets(d, n, self, side, offsets);
    for (int64_t node = 0; node < side_size(d, n); node++) {
        fetch_share(d, &self->fetch);
        const vec *const slopes = inwards + node * d;
        for (int k = 0; k < n; k++) {
            vec values[3];
            UNROLL
            for (int c = 0; c < d; c++) {
                values[c] = line->end_slopes[k] * slopes[c];
                if (k == 0)
                    values[c] += traces[node * size + c];
            }
            scatter_node(d, sum, offsets[node * n + k], values);
        }
    }
}

typedef void side_kernel(faces *self, int side, bool reading, vec *traces);

#define DEFINE_KERNEL(d, n)                                                                        \
    static void visit_##d##_##n(faces *self, int side, bool reading, vec *traces) {                \
        uint32_t offsets[((d) == 3 ? (n) : 1) * (n) * (n)][LANES];                                 \
        if (reading)                                                                               \
            read_side(d, n, self, side, offsets, traces);                                          \
        else                                                                                       \
            add_to_side(d, n, self, side, offsets, traces);                                        \
    }
#define LIST_KERNEL(d, n) [d][n] = visit_##d##_##n,

FOR_EACH_SIZE(DEFINE_KERNEL)

static side_kernel *const kernels[4][DGI_MAX_LINE_NODES + 1] = {FOR_EACH_SIZE(LIST_KERNEL)};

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
} side_workspace;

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

static void process_lanes(faces *self, side_workspace *sides) {
    const dgi_face_batch *const batch = self->batch;
    const int d = batch->dimension;
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < dgi_moduli_count(d, batch->isotropic); k++)
            self->materials[side][k] =
                load(batch->sides[side % batch->side_count].material[k] + self->first_lane);
    for (int side = 0; side < batch->side_count; side++)
        kernels[d][batch->sides[side].line->nodes.count](self, side, true, sides[side].traces);
    if (batch->pattern == DGI_ON_NODES)
        exchange_on_nodes(self, sides);
    else if (d == 2)
        exchange_off_nodes(2, self, sides);
    else
        exchange_off_nodes(3, self, sides);
    for (int side = batch->side_count - 1; side >= 0; side--)
        kernels[d][batch->sides[side].line->nodes.count](
            self, side, false,
            batch->pattern == DGI_ON_NODES ? sides[side].traces : sides[side].sums);
}

void SIMD(dgi_spectral_faces)(const dgi_face_batch *batch, const dgi_sweep *sweep,
                              const dgi_ahead *ahead, dgi_lanes *workspace) {
    side_workspace *const sides = (side_workspace *)(void *)workspace;
    int64_t visits = 0; /* to the nodes of the sides: one to read and one to add */
    for (int side = 0; side < batch->side_count; side++)
        visits += 2 * side_size(batch->dimension, batch->sides[side].line->nodes.count);
    faces self;
    self.batch = batch;
    self.sweep = sweep;
    for (int64_t axis = 0; axis < 3; axis++)
        self.derivatives[axis] = (vec *)(sides + 2) + axis * 3 * DGI_MAX_SIDE_NODES;
    for (self.first_lane = 0; self.first_lane < batch->face_count; self.first_lane += LANES) {
        self.fetch = begin_fetching(ahead, sweep, self.first_lane, visits);
        process_lanes(&self, sides);
    }
}
