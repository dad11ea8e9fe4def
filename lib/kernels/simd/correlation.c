/* The kernel of kernels/correlation.h. A gradient is [function or point][axis][component]. */
#include "kernels/correlation.h"
#include "kernels/simd/lanes.h"

/* One of the two fields in a cell. */
typedef struct field {
    vec *values, *jumps, *fluxes;
    vec *gradient, *lifted, *room[2];
} field;

typedef struct visit {
    const dgi_correlated_cell *cell;
    int first_lane, sum_count, inertia_terms;
    const dgi_stretch_step *stretch; /* NULL outside a PML */
    double *state;                   /* of the next filter */
} visit;

SPECIALISED double total(vec value) {
#if LANES == 8
    return _mm512_reduce_add_pd(value);
#else
    double sum = value[0];
    UNROLL
    for (int lane = 1; lane < LANES; lane++)
        sum += value[lane];
    return sum;
#endif
}

/* Moves the levels on by `count` lanes, with zeros coming in. */
SPECIALISED vec delay(vec value, int count) {
#if LANES == 8
    return _mm512_maskz_permutexvar_pd((__mmask8)(0xFFU << (unsigned)count),
                                       _mm512_set_epi64(7, 6, 5, 4, 3, 2, 1, 0) - count, value);
#else
    vec result = {0};
    UNROLL
    for (int lane = count; lane < LANES; lane++)
        result[lane] = value[lane - count];
    return result;
#endif
}

/* The state before each level, if it follows  state = keep state + input. */
SPECIALISED vec recur(double keep, vec input, double *state) {
    vec states = delay(input, 1) + (vec){*state};
    double power = keep;
    UNROLL
    for (int count = 1; count < LANES; count *= 2, power *= power)
        states += power * delay(states, count);
    *state = (keep * states + input)[LANES - 1];
    return states;
}

/* These two follow dgi_stretch_step. */
SPECIALISED vec multiply(double keep, double h, vec x, double *state) {
    return x + h * (x + recur(keep, (1 + keep) * x, state));
}

SPECIALISED vec divide(double keep, double h, vec x, double *state) {
    const double inverse = 1 / (1 + h), gain = (1 + keep) * inverse;
    return inverse * (x - h * recur(keep - h * gain, gain * x, state));
}

SPECIALISED bool stretches(const visit *self, int axis) {
    return (self->cell->axes >> (unsigned)axis & 1U) != 0;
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
            sum[c] += term->weight * values[c];
    }
}

SPECIALISED void read_cell(int d, const visit *self, const dgi_series *series, vec *values) {
    const int64_t *const nodes = self->cell->nodes;
    const int64_t size = self->cell->size;
    for (int k = 0; k < series->count; k++) {
        const struct dgi_summand term = series->at[k];
        uint32_t offsets[LANES];
        COPY(offsets, term.offsets + self->first_lane, LANES);
        for (int64_t i = 0; i < size; i++) {
            vec found[3];
            gather_node(d, term.base + nodes[i] * d, offsets, found);
            UNROLL
            for (int c = 0; c < d; c++)
                values[i * d + c] = term.weight * found[c] + (k > 0 ? values[i * d + c] : splat(0));
        }
    }
}

/* rows += matrix times the cell's values; or, if there is a series, times that at other nodes. */
SPECIALISED void add_product(int d, const visit *self, const dgi_items *matrix, const vec *values,
                             const dgi_series *series, const int64_t *nodes, vec *restrict rows) {
    const struct dgi_item *item = matrix->at, *const end = item + matrix->count;
    while (item < end) {
        const int64_t column = item->column;
        vec x[3];
        if (series != NULL)
            read_node(d, self, series, nodes[column], x);
        else
            COPY(x, values + column * d, d);
        for (; item < end && item->column == column; item++) {
            UNROLL
            for (int c = 0; c < d; c++)
                rows[(int64_t)item->row * d + c] += item->value * x[c];
        }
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

SPECIALISED void differentiate_at(int d, const dgi_correlated_cell *cell, const int64_t at[3],
                                  const vec *restrict values, vec *restrict gradient) {
    const int64_t n = cell->line_count, strides[3] = {d, n * d, n * n * d};
    const int64_t point = (at[2] * n + at[1]) * n + at[0];
    vec along[3][3] = {{{0}}};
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

SPECIALISED void differentiate(int d, const visit *self, const vec *values, vec *gradient) {
    const dgi_correlated_cell cell = *self->cell;
    if (cell.line_count == 0) {
        ZERO(gradient, cell.function_count * d * d);
        add_product(d, self, &cell.derivatives, values, NULL, NULL, gradient);
        return;
    }
    for (int64_t k = 0; k < (d == 3 ? cell.line_count : 1); k++)
        for (int64_t j = 0; j < cell.line_count; j++)
            for (int64_t i = 0; i < cell.line_count; i++)
                differentiate_at(d, &cell, (int64_t[]){i, j, k}, values, gradient);
}

SPECIALISED void find_jumps(int d, const visit *self, const dgi_cell_face *face,
                            const dgi_series *series, const vec *values, vec *jumps) {
    const dgi_face_rows *const rows = face->rows;
    const int other = 1 - face->side;
    ZERO(jumps, rows->count * d);
    add_product(d, self, &rows->sides[face->side], values, NULL, NULL, jumps);
    add_product(d, self, &rows->sides[other], values, series, rows->nodes[other], jumps);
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
    const dgi_items *const own = &rows->sides[face->side];
    const struct dgi_item *item = own->at, *const end = item + own->count;
    while (item < end && item->column < cell->function_count) {
        const int64_t column = item->column;
        vec sums[9] = {{0}};
        for (; item < end && item->column == column; item++) {
            UNROLL
            for (int k = 0; k < d * d; k++)
                sums[k] += item->value * fluxes[(int64_t)item->row * d * d + k];
        }
        const double factor =
            (2 * face->side - 1) * face->share / (cell->is_modal ? 1 : cell->weights[column]);
        UNROLL
        for (int k = 0; k < d * d; k++)
            lifted[column * d * d + k] += factor * sums[k];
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
                find_jumps(d, self, face, series, of.values, jumps);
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

/* The stresses of a unit lambda and a unit mu, by the axis of their tractions. */
typedef struct unit_stresses {
    vec pressures[3], shears[3][3];
} unit_stresses;

SPECIALISED unit_stresses find_stresses(int d, const vec *gradient) {
    unit_stresses found;
    const vec dilation = gradient[0] + gradient[d + 1] + (d == 3 ? gradient[8] : splat(0));
    UNROLL
    for (int k = 0; k < d * d; k++) {
        found.pressures[k / d] = dilation;
        found.shears[k / d][k % d] = gradient[k] + gradient[k % d * d + k / d];
    }
    return found;
}

SPECIALISED unit_stresses find_stretched_stresses(int d, visit *self, int64_t point,
                                                  const vec *plain) {
    const double keep = self->stretch->keep, lag = self->stretch->lag;
    const double *const dampings = self->cell->dampings[point];
    double *state = self->state;
    vec gradient[9];
    UNROLL
    for (int k = 0; k < d * d; k++)
        gradient[k] = stretches(self, k / d)
                          ? divide(keep, lag * dampings[k / d], plain[k], state++)
                          : plain[k];
    unit_stresses found = find_stresses(d, gradient);
    UNROLL
    for (int k = d; k < d * d; k++) {
        const int axis = k % d, across = (axis + k / d) % d;
        if (!stretches(self, axis))
            continue;
        const double h = lag * dampings[axis];
        found.pressures[across] = multiply(keep, h, found.pressures[across], state++);
        UNROLL
        for (int c = 0; c < d; c++)
            found.shears[across][c] = multiply(keep, h, found.shears[across][c], state++);
    }
    self->state = state;
    return found;
}

SPECIALISED void contract(int d, const unit_stresses *stresses, const vec *gradient, double sign,
                          vec *of_lambda, vec *of_mu) {
    vec lambda = splat(0), mu = splat(0);
    UNROLL
    for (int k = 0; k < d * d; k++) {
        if (k / d == k % d)
            lambda += stresses->pressures[k / d] * gradient[k];
        mu += stresses->shears[k / d][k % d] * gradient[k];
    }
    *of_lambda += sign * lambda;
    *of_mu += sign * mu;
}

SPECIALISED void add_elastic(int d, bool stretched, visit *self, const field *u, const field *w,
                             double *sums) {
    const dgi_correlated_cell *const cell = self->cell;
    const int64_t count = cell->has_points ? cell->point_count : cell->function_count;
    const bool weak = cell->has_weak_faces;
    for (int64_t q = 0; q < count; q++, sums += self->sum_count) {
        const int64_t at = q * d * d;
        vec lambda = splat(0), mu = splat(0);
        unit_stresses stresses = stretched ? find_stretched_stresses(d, self, q, w->gradient + at)
                                           : find_stresses(d, w->gradient + at);
        contract(d, &stresses, u->gradient + at, 1, &lambda, &mu);
        if (weak) {
            stresses = find_stresses(d, w->lifted + at);
            contract(d, &stresses, u->lifted + at, -1, &lambda, &mu);
        }
        sums[0] += total(lambda);
        sums[1] += total(mu);
    }
}

/* Adds the products of the rows from `first` to before `end` of two jumps. */
SPECIALISED void add_face_sums(int d, const dgi_face_rows *rows, int64_t first, int64_t end,
                               const vec *a, const vec *b, double sums[DGI_FACE_SUMS]) {
    vec normal = splat(0), whole = splat(0);
    for (int64_t row = first; row < end; row++) {
        vec of_a = splat(0), of_b = splat(0);
        UNROLL
        for (int c = 0; c < d; c++) {
            of_a += rows->normals[row * rows->normal_step][c] * a[row * d + c];
            of_b += rows->normals[row * rows->normal_step][c] * b[row * d + c];
            whole += a[row * d + c] * b[row * d + c];
        }
        normal += of_a * of_b;
    }
    sums[DGI_NORMAL_SUM] += total(normal);
    sums[DGI_WHOLE_SUM] += total(whole);
}

SPECIALISED void correlate_elastic(int d, visit *self, const dgi_pairing *pairing,
                                   field fields[2]) {
    const dgi_correlated_cell *const cell = self->cell;
    field found[2];
    /* The forward field goes first, and only once. */
    for (int channel = -1; channel < cell->channels; channel++) {
        const int which = channel >= 0;
        const dgi_series *const series = which ? &pairing->elastic[channel] : &pairing->forward;
        if (series->count == 0)
            continue;
        if (which)
            read_cell(d, self, series, fields[1].values);
        found[which] = find_gradients(d, self, series, fields[which]);
        if (!which)
            continue;
        double *const sums = cell->sums + self->inertia_terms + 2 * (int64_t)channel;
        if (self->stretch != NULL)
            add_elastic(d, true, self, &found[0], &found[1], sums);
        else
            add_elastic(d, false, self, &found[0], &found[1], sums);
        int64_t at = 0;
        for (const dgi_cell_face *face = cell->faces; face < cell->faces + cell->face_count; face++)
            if (!face->rows->has_dashpots) {
                add_face_sums(d, face->rows, 0, face->rows->count, fields[0].jumps + at,
                              fields[1].jumps + at, face->sums[channel]);
                at += (int64_t)face->rows->count * d;
            }
    }
}

SPECIALISED void stretch_values(int d, visit *self, vec *values) {
    const double keep = self->stretch->keep, lag = self->stretch->lag;
    double *state = self->state;
    for (int axis = 0; axis < d; axis++)
        for (int64_t i = 0; stretches(self, axis) && i < self->cell->size; i++) {
            const double h = lag * self->cell->dampings[i][axis];
            UNROLL
            for (int c = 0; c < d; c++)
                values[i * d + c] = multiply(keep, h, values[i * d + c], state++);
        }
    self->state = state;
}

SPECIALISED void add_dashpots(int d, const visit *self, const field fields[2]) {
    const dgi_correlated_cell *const cell = self->cell;
    for (const dgi_cell_face *face = cell->faces; face < cell->faces + cell->face_count; face++) {
        if (!face->rows->has_dashpots)
            continue;
        for (const field *of = fields; of < fields + 2; of++) {
            ZERO(of->jumps, face->rows->count * d);
            add_product(d, self, &face->rows->sides[0], of->values, NULL, NULL, of->jumps);
        }
        for (int row = 0; row < face->rows->count; row++)
            add_face_sums(d, face->rows, row, row + 1, fields[0].jumps, fields[1].jumps,
                          face->sums[row]);
    }
}

SPECIALISED void add_inertia(int d, const visit *self, const field fields[2], double *sums) {
    const dgi_correlated_cell *const cell = self->cell;
    const vec *at[2];
    for (int which = 0; which < 2; which++) {
        at[which] = cell->values != NULL ? fields[which].room[0] : fields[which].values;
        if (cell->values != NULL)
            evaluate(d, cell, cell->size, fields[which].values, fields[which].room[0]);
    }
    for (int64_t q = 0, count = cell->point_count; q < count; q++, sums += self->sum_count) {
        vec product = splat(0);
        UNROLL
        for (int c = 0; c < d; c++)
            product += at[0][q * d + c] * at[1][q * d + c];
        *sums += total(product);
    }
}

SPECIALISED void correlate_pairing(int d, visit *self, const dgi_pairing *pairing,
                                   field fields[2]) {
    const dgi_correlated_cell *const cell = self->cell;
    self->stretch = cell->axes != 0 ? pairing->stretch : NULL;
    read_cell(d, self, &pairing->forward, fields[0].values);
    for (int term = 0; term <= DGE_TERM_STIFFNESS; term++) {
        const bool on_faces = term == DGE_TERM_DAMPING && cell->has_dashpots;
        if (pairing->inertia[term].count == 0 || (term >= self->inertia_terms && !on_faces))
            continue;
        read_cell(d, self, &pairing->inertia[term], fields[1].values);
        if (self->stretch != NULL && !cell->is_modal && term != DGE_TERM_STIFFNESS)
            stretch_values(d, self, fields[1].values);
        if (on_faces)
            add_dashpots(d, self, fields);
        if (term < self->inertia_terms)
            add_inertia(d, self, fields, cell->sums + term);
    }
    if (pairing->elastic[0].count > 0)
        correlate_elastic(d, self, pairing, fields);
}

static void correlate_2d(visit *self, const dgi_pairing *pairing, field fields[2]) {
    correlate_pairing(2, self, pairing, fields);
}

static void correlate_3d(visit *self, const dgi_pairing *pairing, field fields[2]) {
    correlate_pairing(3, self, pairing, fields);
}

static field lay_out(const dgi_correlation *self, vec *workspace) {
    const int64_t d = self->dimension, tensors = self->most_points * d * d;
    field made = {workspace, workspace + self->most_nodes * d, NULL, NULL, NULL, {NULL}};
    made.fluxes = made.jumps + self->most_rows * d;
    made.gradient = made.fluxes + self->most_rows * d * d;
    made.lifted = made.gradient + tensors;
    made.room[0] = made.lifted + tensors;
    made.room[1] = made.room[0] + tensors;
    return made;
}

void SIMD(dgi_correlate_cell)(const dgi_correlation *self, const dgi_correlated_cell *cell,
                              int count, const dgi_pairing *pairings, double *workspace) {
    vec *const room = (vec *)(void *)workspace;
    field fields[2] = {lay_out(self, room), lay_out(self, room + dgi_field_workspace(self))};
    for (int lane = 0; lane < DGI_BLOCK; lane += LANES) {
        visit now = {cell, lane,        dgi_sums_per_point(self, cell), self->inertia_terms,
                     NULL, cell->states};
        for (int k = 0; k < count; k++)
            (self->dimension == 2 ? correlate_2d : correlate_3d)(&now, &pairings[k], fields);
    }
}
