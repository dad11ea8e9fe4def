/* The kernel of kernels/correlation.h: the products of two fields in a cell. */
#include "kernels/simd/cell_fields.h"

SPECIALISED bool stretches(const visit *self, int axis) {
    return (self->cell->axes >> (unsigned)axis & 1U) != 0;
}

SHARED void read_cell(int d, visit *self, const dgi_series *series, vec *values) {
    if (d == 2)
        read_summands(2, self, series, values);
    else
        read_summands(3, self, series, values);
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
                             int64_t first, int64_t count, double *sums) {
    const bool weak = self->cell->has_weak_faces;
    sums += first * self->sum_count;
    for (int64_t q = 0; q < count; q++, sums += self->sum_count) {
        const int64_t at = q * d * d;
        vec lambda = splat(0), mu = splat(0);
        unit_stresses stresses = stretched
                                     ? find_stretched_stresses(d, self, first + q, w->gradient + at)
                                     : find_stresses(d, w->gradient + at);
        contract(d, &stresses, u->gradient + at, 1, &lambda, &mu);
        if (weak) {
            stresses = find_stresses(d, w->lifted + at);
            contract(d, &stresses, u->lifted + at, -1, &lambda, &mu);
        }
        add_totals(lambda, mu, sums);
    }
}

/* The gradients are those of `count` points from `first` on. */
SPECIALISED void add_channel(int d, visit *self, int64_t channel, const field found[2],
                             int64_t first, int64_t count) {
    double *const sums = self->cell->sums + self->inertia_terms + 2 * channel;
    if (self->stretch != NULL)
        add_elastic(d, true, self, &found[0], &found[1], first, count, sums);
    else
        add_elastic(d, false, self, &found[0], &found[1], first, count, sums);
}

SPECIALISED vec *read_channel(int d, visit *self, const dgi_series *series, vec *room) {
    if (series->count == 1 && series->at->base == self->held_base && series->at->weights.now == 1)
        return self->held;
    read_cell(d, self, series, room);
    return room;
}

/* The gradients of a whole cell would not stay in the first cache. Without weak faces, those of one
 * line at a time are enough. */
SPECIALISED void correlate_lines(int d, visit *self, const dgi_pairing *pairing,
                                 const field fields[2]) {
    const dgi_correlated_cell *const cell = self->cell;
    vec *const rooms[] = {fields[1].values, fields[1].room[0], fields[1].room[1]};
    _Static_assert(LENGTH(rooms) == DGI_CHANNELS, "each channel needs room");
    const vec *values[DGI_CHANNELS] = {NULL};
    for (int k = 0; k < cell->channels; k++)
        if (pairing->elastic[k].count > 0)
            values[k] = read_channel(d, self, &pairing->elastic[k], rooms[k]);
    for (int64_t first = 0; first < cell->size; first += cell->line_count) {
        fetch_line(self->ahead);
        find_line_gradients(d, cell, first, fields[0].values, fields[0].gradient);
        fetch_line(self->ahead);
        for (int k = 0; k < cell->channels; k++)
            if (values[k] != NULL) {
                find_line_gradients(d, cell, first, values[k], fields[1].gradient);
                add_channel(d, self, k, fields, first, cell->line_count);
            }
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
    add_totals(normal, whole, sums);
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
        field of = fields[which];
        if (which)
            of.values = read_channel(d, self, series, of.values);
        found[which] = find_gradients(d, self, series, of);
        if (!which)
            continue;
        add_channel(d, self, channel, found, 0,
                    cell->has_points ? cell->point_count : cell->function_count);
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
            add_product(d, &face->rows->sides[0], of->values, of->jumps);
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
    if (pairing->elastic[0].count == 0)
        return;
    if (cell->line_count > 0 && !cell->has_weak_faces)
        correlate_lines(d, self, pairing, fields);
    else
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
    field made = {workspace, workspace + 2 * self->most_nodes * d, NULL, NULL, NULL, {NULL}};
    made.fluxes = made.jumps + self->most_rows * d;
    made.gradient = made.fluxes + self->most_rows * d * d;
    made.lifted = made.gradient + tensors;
    made.room[0] = made.lifted + tensors;
    made.room[1] = made.room[0] + tensors;
    return made;
}

static const dgi_correlated_cell *cell_after(const dgi_correlation *self,
                                             const dgi_correlated_cell *cell, int64_t distance) {
    return cell + dgi_min(self->cells + self->cell_count - 1 - cell, distance);
}

/* Begins to fetch a cell that comes a little later, and gives the rest of that work.
 * What points to its tables is fetched earlier still. */
static errand look_ahead(const dgi_correlation *self, const dgi_correlated_cell *cell) {
    enum { NODES_AHEAD = 50 };
    const int64_t distance = 1 + NODES_AHEAD / cell->size, number = sizeof(double);
    const dgi_correlated_cell *const later = cell_after(self, cell, distance);
    const dgi_correlated_cell *const further = cell_after(self, later, 2);
    fetch_bytes(cell_after(self, further, 4), sizeof *cell);
    fetch_bytes(cell_after(self, further, 2)->faces,
                cell->face_count * (int64_t)sizeof *cell->faces);
    for (int k = 0; k < further->face_count; k++)
        fetch_bytes(further->faces[k].rows, sizeof(dgi_face_rows));
    __builtin_prefetch(self->fresh + further->first_fresh);
    fetch_bytes(later->nodes, later->size * (int64_t)sizeof *later->nodes);
    fetch_bytes(later->sums, number * later->point_count * dgi_sums_per_point(self, later));
    fetch_bytes(later->inverses, number * later->point_count * later->inverse_step + 1);
    fetch_spans(&later->derivatives);
    const uint32_t *const lines = self->fresh + later->first_fresh;
    return (errand){self, lines, lines + later->fresh_count, later->faces,
                    later->faces + later->face_count};
}

void SIMD(dgi_correlate_cell)(const dgi_correlation *self, const dgi_correlated_cell *cell,
                              int count, const dgi_pairing *pairings, double *workspace) {
    vec *const room = (vec *)(void *)workspace;
    field fields[2] = {lay_out(self, room), lay_out(self, room + dgi_field_workspace(self))};
    errand ahead = look_ahead(self, cell);
    for (int lane = 0; lane < DGI_BLOCK; lane += LANES) {
        visit now = {cell,
                     &ahead,
                     lane,
                     dgi_sums_per_point(self, cell),
                     self->inertia_terms,
                     .state = cell->states,
                     .held = fields[1].values + self->most_nodes * self->dimension};
        for (int k = 0; k < count; k++)
            (self->dimension == 2 ? correlate_2d : correlate_3d)(&now, &pairings[k], fields);
    }
    while (ahead.line < ahead.end)
        fetch_line(&ahead);
}
