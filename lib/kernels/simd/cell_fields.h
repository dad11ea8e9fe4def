/* The values, the jumps and the gradient of a series in one cell of kernels/correlation.h. A
 * gradient is [function or point][axis][component]. */
#ifndef DGI_CELL_FIELDS_H
#define DGI_CELL_FIELDS_H

#include "kernels/simd/levels.h"
#include "kernels/simd/line_gradients.h"

/* One of the two fields in a cell. */
typedef struct field {
    vec *values, *jumps, *fluxes;
    vec *gradient, *lifted, *room[2];
} field;

/* What is left to fetch for a later cell. */
typedef struct errand {
    const dgi_correlation *correlation;
    const uint32_t *line, *end;
    const dgi_cell_face *face, *faces_end;
} errand;

typedef struct visit {
    const dgi_correlated_cell *cell;
    errand *ahead;
    int first_lane, sum_count, inertia_terms;
    const dgi_stretch_step *stretch; /* NULL outside a PML */
    double *state;                   /* of the next filter */
    const double *held_base;         /* of the last summand with a wide stencil */
    vec *held;                       /* its values, which others then need not gather */
} visit;

/* The levels lie in more streams than the processor follows by itself. Asking for one line of each
 * amid the arithmetic keeps memory busy meanwhile. */
SPECIALISED void fetch_line(errand *self) {
    if (self->line == self->end)
        return;
    const int64_t offset = *self->line++;
    const double *const *const levels = self->correlation->levels;
    for (int k = 0, count = self->correlation->level_count; k < count; k++)
        __builtin_prefetch(levels[k] + offset);
}

SPECIALISED void fetch_bytes(const void *first, int64_t count) {
    for (int64_t k = 0; k < count; k += DGI_CACHE_LINE)
        __builtin_prefetch((const char *)first + k, 0, 2);
}

SPECIALISED void fetch_spans(const dgi_spans *matrix) {
    fetch_bytes(matrix->at, matrix->count * (int64_t)sizeof *matrix->at);
    fetch_bytes(matrix->values, matrix->value_count * (int64_t)sizeof(double));
}

SHARED void fetch_face(errand *self) {
    if (self->face == self->faces_end)
        return;
    const dgi_cell_face *const face = self->face++;
    for (int side = 0; side < 2; side++)
        fetch_spans(&face->rows->sides[side]);
    fetch_spans(&face->rows->transposes[face->side]);
    __builtin_prefetch(face->rows->normals);
    __builtin_prefetch(face->rows->nodes[1 - face->side]);
}

SPECIALISED void read_node(int d, const visit *self, const dgi_series *series, int64_t node,
                           vec *restrict sum) {
    UNROLL
    for (int c = 0; c < d; c++)
        sum[c] = splat(0);
    for (const struct dgi_summand *term = series->at; term < series->at + series->count; term++) {
        vec values[3];
        gather_node(d, term->base + node * d, term->offsets + self->first_lane, values);
        UNROLL
        for (int c = 0; c < d; c++)
            sum[c] += term->weights.now * values[c];
    }
}

SPECIALISED void read_summand(int d, bool wide, bool adding, const visit *self,
                              struct dgi_summand term, vec *restrict values) {
    const int64_t *const nodes = self->cell->nodes;
    const int64_t size = self->cell->size;
    const uint32_t *const levels = term.offsets + self->first_lane;
    const int64_t first = wide ? levels[-1] : 0, last = wide ? levels[LANES] : 0;
    vec *restrict const held = self->held;
    uint32_t offsets[LANES];
    COPY(offsets, levels, LANES);
    for (int64_t i = 0; i < size; i++) {
        const double *const node = term.base + nodes[i] * d;
        vec found[3];
        gather_node(d, node, offsets, found);
        UNROLL
        for (int c = 0; c < d; c++) {
            if (wide)
                held[i * d + c] = found[c];
            const vec part =
                wide ? apply_stencil(&term.weights, node[first + c], found[c], node[last + c])
                     : term.weights.now * found[c];
            values[i * d + c] = adding ? values[i * d + c] + part : part;
        }
    }
}

SPECIALISED void read_summands(int d, visit *self, const dgi_series *series, vec *values) {
    for (int k = 0; k < series->count; k++) {
        const struct dgi_summand term = series->at[k];
        if (term.weights.before != 0 || term.weights.after != 0) {
            read_summand(d, true, k > 0, self, term, values);
            self->held_base = term.base;
        } else if (term.base != self->held_base) {
            read_summand(d, false, k > 0, self, term, values);
        } else {
            const vec *const held = self->held;
            for (int64_t i = 0, count = (int64_t)self->cell->size * d; i < count; i++)
                values[i] = term.weights.now * held[i] + (k > 0 ? values[i] : splat(0));
        }
    }
}

/* A span of a matrix, times `width` vectors for each column. Odd and even columns have their own
 * sums, so that no addition waits for the one before. */
SPECIALISED void multiply_span(int width, struct dgi_span span, const double *restrict factors,
                               const vec *restrict columns, vec *restrict sums) {
    const vec *column = columns + (int64_t)span.column * width;
    vec others[9];
    UNROLL
    for (int k = 0; k < width; k++) {
        sums[k] = factors[0] * column[k];
        others[k] = splat(0);
    }
    int64_t i = 1;
    for (; i + 1 < span.length; i += 2) {
        UNROLL
        for (int k = 0; k < width; k++) {
            others[k] += factors[i] * column[i * width + k];
            sums[k] += factors[i + 1] * column[(i + 1) * width + k];
        }
    }
    UNROLL
    for (int k = 0; k < width; k++)
        sums[k] += i < span.length ? others[k] + factors[i] * column[i * width + k] : others[k];
}

/* rows += matrix values */
SPECIALISED void add_product(int d, const dgi_spans *matrix, const vec *values, vec *rows) {
    const double *factors = matrix->values;
    for (const struct dgi_span *span = matrix->at, *const end = span + matrix->count; span < end;
         factors += span++->length) {
        vec sums[3];
        multiply_span(d, *span, factors, values, sums);
        UNROLL
        for (int c = 0; c < d; c++)
            rows[(int64_t)span->row * d + c] += sums[c];
    }
}

/* From `width` vectors for each of the first `count` functions, to the same at the points. */
SPECIALISED void evaluate(int width, const dgi_correlated_cell *cell, int count,
                          const vec *restrict of_functions, vec *restrict at_points) {
    for (int64_t q = 0; q < cell->point_count; q++) {
        vec sums[9] = {{0}};
        for (int64_t m = 0; m < count; m++) {
            UNROLL
            for (int k = 0; k < width; k++)
                sums[k] += cell->values[q * cell->size + m] * of_functions[m * width + k];
        }
        COPY(at_points + q * width, sums, width);
    }
}

SPECIALISED void differentiate(int d, const visit *self, const vec *values, vec *gradient) {
    const dgi_correlated_cell *const cell = self->cell;
    const int64_t n = cell->line_count;
    for (int64_t first = 0; n > 0 && first < cell->size; first += n) {
        fetch_line(self->ahead);
        find_line_gradients(d, cell, first, values, gradient + first * d * d);
    }
    if (n == 0) {
        ZERO(gradient, cell->function_count * d * d);
        add_product(d, &cell->derivatives, values, gradient);
    }
}

/* The modes of a cell are consecutive nodes. */
SPECIALISED void read_modes(int d, const visit *self, const dgi_series *series, int64_t first,
                            int64_t count, vec *restrict values) {
    for (int k = 0; k < series->count; k++) {
        const struct dgi_summand term = series->at[k];
        uint32_t offsets[LANES];
        COPY(offsets, term.offsets + self->first_lane, LANES);
        for (int64_t i = 0; i < count; i++) {
            vec found[3];
            gather_node(d, term.base + (first + i) * d, offsets, found);
            UNROLL
            for (int c = 0; c < d; c++)
                values[i * d + c] =
                    term.weights.now * found[c] + (k > 0 ? values[i * d + c] : splat(0));
        }
    }
}

/* All modes of a neighbour reach the face. Of its nodes, only those of the transpose do. */
SPECIALISED void read_neighbour(int d, const visit *self, const dgi_face_rows *rows, int side,
                                const dgi_series *series, vec *values) {
    const dgi_spans *const used = &rows->transposes[side];
    if (self->cell->is_modal) {
        read_modes(d, self, series, rows->nodes[side][0], rows->sizes[side], values);
        return;
    }
    for (int64_t k = 0, last = -1; k < used->count; k++) {
        const int64_t i = used->at[k].row;
        if (i != last)
            read_node(d, self, series, rows->nodes[side][i], values + i * d);
        last = i;
    }
}

SPECIALISED void find_jumps(int d, const visit *self, const dgi_cell_face *face,
                            const dgi_series *series, const field *of, vec *jumps) {
    const dgi_face_rows *const rows = face->rows;
    ZERO(jumps, rows->count * d);
    add_product(d, &rows->sides[face->side], of->values, jumps);
    if (rows->sizes[1] > 0) {
        read_neighbour(d, self, rows, 1 - face->side, series, of->room[0]);
        add_product(d, &rows->sides[1 - face->side], of->room[0], jumps);
    }
    for (int c = 0; c < d; c++)
        for (int64_t row = 0; (rows->components >> (unsigned)c & 1U) == 0 && row < rows->count;
             row++)
            jumps[row * d + c] = splat(0);
}

SPECIALISED void lift(int d, const dgi_correlated_cell *cell, const dgi_cell_face *face,
                      const vec *jumps, vec *restrict fluxes, vec *restrict lifted) {
    const dgi_face_rows *const rows = face->rows;
    const bool flat = rows->normal_step == 0; /* then the normal can wait until after the sums */
    for (int64_t row = 0; row < rows->count && !flat; row++) {
        UNROLL
        for (int k = 0; k < d * d; k++)
            fluxes[row * d * d + k] = rows->normals[row][k / d] * jumps[row * d + k % d];
    }
    const dgi_spans *const own = &rows->transposes[face->side];
    const double *factors = own->values;
    for (const struct dgi_span *span = own->at, *const end = span + own->count; span < end;
         factors += span++->length) {
        vec sums[9];
        if (flat) {
            multiply_span(d, *span, factors, jumps, sums);
            UNROLL
            for (int k = d * d - 1; k >= 0; k--)
                sums[k] = rows->normals[0][k / d] * sums[k % d];
        } else {
            multiply_span(d * d, *span, factors, fluxes, sums);
        }
        const int64_t function = span->row;
        const double factor =
            (2 * face->side - 1) * face->share / (cell->is_modal ? 1 : cell->weights[function]);
        UNROLL
        for (int k = 0; k < d * d; k++)
            lifted[function * d * d + k] += factor * sums[k];
    }
}

/* From the values of a series, finds the jumps on the weak faces in turn, L, and G + L. Gives those
 * two where the cell's sums are. */
SPECIALISED field find_gradients(int d, const visit *self, const dgi_series *series, field of) {
    const dgi_correlated_cell *const cell = self->cell;
    const int64_t size = (int64_t)cell->function_count * d * d;
    differentiate(d, self, of.values, of.gradient);
    if (cell->has_weak_faces) {
        ZERO(of.lifted, size);
        vec *jumps = of.jumps;
        for (const dgi_cell_face *face = cell->faces; face < cell->faces + cell->face_count; face++)
            if (!face->rows->has_dashpots) {
                fetch_face(self->ahead);
                find_jumps(d, self, face, series, &of, jumps);
                fetch_line(self->ahead);
                fetch_line(self->ahead);
                lift(d, cell, face, jumps, of.fluxes, of.lifted);
                jumps += (int64_t)face->rows->count * d;
            }
        for (int64_t k = 0; k < size; k++)
            of.gradient[k] += of.lifted[k];
    }
    if (!cell->is_modal || !cell->has_points)
        return of;
    for (int which = 0; which <= cell->has_weak_faces; which++)
        evaluate(d * d, cell, cell->function_count, which == 0 ? of.gradient : of.lifted,
                 of.room[which]);
    of.gradient = of.room[0];
    of.lifted = of.room[1];
    return of;
}

#endif
