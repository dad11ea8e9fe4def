/* The values, the jumps and the gradient of a series in one cell of kernels/correlation.h. A
 * gradient is [function or point][axis][component]. */
#ifndef DGI_CELL_FIELDS_H
#define DGI_CELL_FIELDS_H

#include "kernels/simd/levels.h"

#define UNROLL_LINE _Pragma("GCC unroll 6")

/* One of the two fields in a cell. */
typedef struct field {
    vec *values, *jumps, *fluxes;
    vec *gradient, *lifted, *room[2];
} field;

typedef struct visit {
    const dgi_correlated_cell *cell;
    const int64_t *next_nodes; /* as many, to fetch early */
    int first_lane, sum_count, inertia_terms;
    const dgi_stretch_step *stretch; /* NULL outside a PML */
    double *state;                   /* of the next filter */
    const double *held_base;         /* of the last summand with a wide stencil */
    vec *held;                       /* its values, which others then need not gather */
} visit;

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

/* The levels lie in more streams than the processor follows by itself. */
SPECIALISED void read_summand(int d, bool wide, bool adding, const visit *self,
                              struct dgi_summand term, vec *restrict values) {
    const int64_t *const nodes = self->cell->nodes, *const next_nodes = self->next_nodes;
    const int64_t size = self->cell->size;
    const uint32_t *const levels = term.offsets + self->first_lane;
    const int64_t first = wide ? levels[-1] : 0, last = wide ? levels[LANES] : 0;
    vec *restrict const held = self->held;
    uint32_t offsets[LANES];
    COPY(offsets, levels, LANES);
    for (int64_t i = 0; i < size; i++) {
        const double *const node = term.base + nodes[i] * d;
        const double *const later = term.base + next_nodes[i] * d;
        UNROLL
        for (int lane = 0; lane < LANES; lane++)
            __builtin_prefetch(later + offsets[lane], 0, 2);
        if (wide) {
            __builtin_prefetch(later + first, 0, 2);
            __builtin_prefetch(later + last, 0, 2);
        }
        vec found[3];
        gather_node(d, node, offsets, found);
        if (wide)
            COPY(held + i * d, found, d);
        UNROLL
        for (int c = 0; c < d; c++) {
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

/* The next row of a matrix, times `width` vectors for each column. Returns the row's number. */
SPECIALISED int64_t multiply_row(int width, const struct dgi_item **next,
                                 const struct dgi_item *end, const vec *restrict columns,
                                 vec *restrict sums) {
    const struct dgi_item *item = *next;
    const int32_t row = item->row;
    UNROLL
    for (int k = 0; k < width; k++)
        sums[k] = splat(0);
    for (; item < end && item->row == row; item++) {
        const vec *const column = columns + (int64_t)item->column * width;
        UNROLL
        for (int k = 0; k < width; k++)
            sums[k] += item->value * column[k];
    }
    *next = item;
    return row;
}

/* rows += matrix values */
SPECIALISED void add_product(int d, const dgi_items *matrix, const vec *values, vec *rows) {
    for (const struct dgi_item *item = matrix->at, *const end = item + matrix->count; item < end;) {
        vec sums[3];
        const int64_t row = multiply_row(d, &item, end, values, sums);
        UNROLL
        for (int c = 0; c < d; c++)
            rows[row * d + c] += sums[c];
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

SPECIALISED void differentiate_at(int d, int64_t n, const dgi_correlated_cell *cell,
                                  const int64_t at[3], const vec *restrict values,
                                  vec *restrict gradient) {
    const int64_t strides[3] = {d, n * d, n * n * d}, point = (at[2] * n + at[1]) * n + at[0];
    vec along[3][3] = {{{0}}};
    UNROLL_LINE
    for (int64_t k = 0; k < n; k++) {
        UNROLL
        for (int a = 0; a < d; a++) {
            UNROLL
            for (int c = 0; c < d; c++)
                along[a][c] +=
                    cell->slopes[at[a] * n + k] * values[point * d + (k - at[a]) * strides[a] + c];
        }
    }
    const double *const inverse = cell->inverses + point * cell->inverse_step;
    UNROLL
    for (int k = 0; k < d * d; k++) {
        vec sum = inverse[k / d] * along[0][k % d];
        UNROLL
        for (int a = 1; a < d; a++)
            sum += inverse[a * d + k / d] * along[a][k % d];
        gradient[point * d * d + k] = sum;
    }
}

SPECIALISED void differentiate_lines(int d, int64_t n, dgi_correlated_cell cell, const vec *values,
                                     vec *gradient) {
    for (int64_t k = 0; k < (d == 3 ? n : 1); k++)
        for (int64_t j = 0; j < n; j++)
            for (int64_t i = 0; i < n; i++)
                differentiate_at(d, n, &cell, (int64_t[]){i, j, k}, values, gradient);
}

/* Short lines would spend their time on the loop. */
SPECIALISED void differentiate(int d, const visit *self, const vec *values, vec *gradient) {
    const dgi_correlated_cell *const cell = self->cell;
    if (cell->line_count == 4) {
        differentiate_lines(d, 4, *cell, values, gradient);
    } else if (cell->line_count == 5) {
        differentiate_lines(d, 5, *cell, values, gradient);
    } else if (cell->line_count == 6) {
        differentiate_lines(d, 6, *cell, values, gradient);
    } else if (cell->line_count > 0) {
        differentiate_lines(d, cell->line_count, *cell, values, gradient);
    } else {
        ZERO(gradient, cell->function_count * d * d);
        add_product(d, &cell->derivatives, values, gradient);
    }
}

/* All modes of a neighbour reach the face. Of its nodes, only those of the transpose do. */
SPECIALISED void read_neighbour(int d, const visit *self, const dgi_face_rows *rows, int side,
                                const dgi_series *series, vec *values) {
    const dgi_items *const used = &rows->transposes[side];
    const bool modal = self->cell->is_modal;
    for (int64_t k = 0, last = -1; k < (modal ? rows->sizes[side] : used->count); k++) {
        const int64_t i = modal ? k : used->at[k].row;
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
    for (int64_t row = 0; row < rows->count; row++) {
        UNROLL
        for (int k = 0; k < d * d; k++)
            fluxes[row * d * d + k] =
                rows->normals[row * rows->normal_step][k / d] * jumps[row * d + k % d];
    }
    const dgi_items *const own = &rows->transposes[face->side];
    for (const struct dgi_item *item = own->at, *const end = item + own->count; item < end;) {
        vec sums[9];
        const int64_t function = multiply_row(d * d, &item, end, fluxes, sums);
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
                find_jumps(d, self, face, series, &of, jumps);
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
