#include "form/incident/columns.h"

#include "form/incident/soundings.h"
#include "mesh/parts/parts.h"

/* A mesher's round-off must not make every station count at every node. */
static const double LEAST_WEIGHT = 1e-9;

static bool are_alike(const dgi_wave_box *box, const dgi_column *a, const dgi_column *b) {
    bool alike =
        a->count == b->count && a->open_top == b->open_top && a->fixed_at_top == b->fixed_at_top;
    for (int64_t j = 0; alike && j < a->count; j++)
        alike = fabs(a->strata[j].top - b->strata[j].top) <=
                    DGI_BOX_SLACK * dgi_box_extent(box, box->up) &&
                (a->strata[j].graded == NULL) == (b->strata[j].graded == NULL) &&
                dgi_same_material(&a->strata[j].material, &b->strata[j].material);
    return alike;
}

/* A column that is known already takes on the finer cells of the two. */
static dge_status enter(dgi_pool *pool, dgi_columns *self, const dgi_column *column,
                        int64_t *index) {
    for (*index = 0; *index < self->count; ++*index) {
        if (!are_alike(&self->box, &self->at[*index], column))
            continue;
        for (int64_t j = 0; j < column->count; j++)
            dgi_take_finer(&self->at[*index].strata[j], &column->strata[j]);
        dgi_free(pool, column->strata);
        return DGE_OK;
    }
    GROW(pool, self->at, self->count + 1);
    self->at[self->count++] = *column;
    return DGE_OK;
}

static dge_status add_row(dgi_pool *pool, const dge_space *space, int side, dgi_columns *self) {
    dgi_column_row *const row = &self->rows[side];
    SCRATCH(scratch, pool->context);
    dgi_section section;
    TRY(dgi_section_make(&scratch, &self->box, space, side, &section));
    TRY(dgi_section_places(pool, &section, &row->count, &row->places));
    ALLOCATE(pool, row->columns, row->count);
    for (int64_t i = 0; i < row->count; i++) {
        dgi_column column;
        TRY(dgi_section_sound(pool, &section, row->places[i], &column));
        REQUIRE(pool->context, column.count > 0,
                "a plane wave needs unbroken ground from the bottom to the surface all along the "
                "open side %s, but that has a hole, a crack or an overhang; move the side away",
                dgi_side_name(side));
        TRY(enter(pool, self, &column, &row->columns[i]));
    }
    return DGE_OK;
}

/* Without an open side, any column gives the bottom the same rising wave. One like the model's own
 * leaves the least to be absorbed there, and the lowest material alone always serves. */
static dge_status add_only_column(dgi_pool *pool, const dge_space *space, dgi_columns *self) {
    const dgi_wave_box *const box = &self->box;
    SCRATCH(scratch, pool->context);
    dgi_section section;
    dgi_column column;
    int64_t count = 0;
    double *places = NULL;
    TRY(dgi_section_make(&scratch, box, space, 0, &section));
    TRY(dgi_section_places(&scratch, &section, &count, &places));
    TRY(dgi_section_sound(pool, &section, places[0], &column));
    const bool is_foot_of_slope =
        column.count > 0 && column.strata[column.count - 1].top <
                                box->edges[2 * (int64_t)box->up] + column.strata[0].cell_height / 2;
    if (column.count == 0 || is_foot_of_slope) {
        column = (dgi_column){1, .open_top = true};
        ALLOCATE(pool, column.strata, 1);
        if (box->lowest_cell >= 0)
            column.strata[0] = dgi_stratum_of(space, box->lowest_cell, dgi_wall_of(box, box->up, 0),
                                              dgi_wall_of(box, box->up, 1));
        dgi_ballot ballot = dgi_ballot_of(box->model->mesh, 0, box->lowest_cell);
        TRY(dgi_parts_elect(box->model->mesh, &ballot, sizeof *column.strata, column.strata));
        column.strata[0].material = box->lowest;
        column.strata[0].graded = NULL;
    }
    return enter(pool, self, &column, &count);
}

static void number_stations(dgi_columns *self) {
    for (int degree = 1; degree <= DGI_MAX_DEGREE; degree++)
        dgi_lagrange_prepare(degree, &self->lines[degree]);
    for (const dgi_column *column = self->at; column < self->at + self->count; column++)
        for (dgi_stratum *at = column->strata; at < column->strata + column->count; at++) {
            at->piece_count = (int64_t)fmax(1, round((at->top - at->bottom) / at->cell_height));
            at->first_station = self->station_count;
            self->station_count += dgi_station_count(at);
        }
}

static dge_status slice(dgi_pool *pool, const dgi_columns *self, const dgi_column *column,
                        dgi_stratum *stratum) {
    static const double shares[DGI_SLICES_PER_STATION] = {0, 1.0 / 6, 5.0 / 6};
    ALLOCATE(pool, stratum->slices, dgi_slice_count(stratum));
    for (int64_t i = 0; i < dgi_slice_count(stratum); i++) {
        const int64_t k = i / DGI_SLICES_PER_STATION;
        const double low = dgi_station_height(self, stratum, k);
        const double high = dgi_station_height(self, stratum, k + 1);
        TRY(dgi_sample_stratum(pool->context, column, stratum,
                               low + shares[i % DGI_SLICES_PER_STATION] * (high - low),
                               &stratum->slices[i]));
    }
    return DGE_OK;
}

dge_status dgi_columns_find(dgi_pool *pool, const dge_space *space, const dge_model *model,
                            dgi_columns *self) {
    *self = (dgi_columns){0};
    TRY(dgi_wave_box_find(model->whole, &self->box));
    for (int side = 0; side < 2 * self->box.up; side++)
        if (self->box.open[side])
            TRY(add_row(pool, space, side, self));
    if (self->count == 0)
        TRY(add_only_column(pool, space, self));
    number_stations(self);
    for (const dgi_column *column = self->at; column < self->at + self->count; column++)
        for (dgi_stratum *at = column->strata; at < column->strata + column->count; at++)
            if (at->graded != NULL)
                TRY(slice(pool, self, column, at));
    return DGE_OK;
}

double dgi_station_height(const dgi_columns *self, const dgi_stratum *stratum, int64_t k) {
    const int64_t piece = k / stratum->degree;
    const double within = self->lines[stratum->degree].nodes.points[k % stratum->degree];
    return ((double)piece + within) * (stratum->top - stratum->bottom) /
           (double)stratum->piece_count;
}

typedef struct shares {
    int count;
    int64_t columns[2 * DGI_UPRIGHT_SIDES];
    double weights[2 * DGI_UPRIGHT_SIDES], total;
} shares;

static void add_share(shares *self, int64_t column, double weight) {
    int k = 0;
    while (k < self->count && self->columns[k] != column)
        k++;
    self->count += k == self->count;
    self->columns[k] = column;
    self->weights[k] += weight;
    self->total += weight;
}

static void share_along(const dgi_column_row *row, double place, double weight, shares *found) {
    int64_t next = 0;
    while (next < row->count - 1 && row->places[next] < place)
        next++;
    const int64_t last = dgi_max(0, next - 1);
    const double gap = row->places[next] - row->places[last];
    const double share = gap > 0 ? fmin(1, (place - row->places[last]) / gap) : 1;
    add_share(found, row->columns[last], (1 - share) * weight);
    add_share(found, row->columns[next], share * weight);
}

/* Each side counts by the inverse of its distance, which between two sides is a straight line. */
static shares share_out(const dgi_columns *self, const double x[3]) {
    const dgi_wave_box *const box = &self->box;
    shares found = {0};
    for (int side = 0; side < 2 * box->up; side++) {
        const int axis = side / 2;
        const double distance = (side % 2 == 0 ? 1 : -1) * (x[axis] - box->edges[side]);
        if (self->rows[side].count > 0)
            share_along(&self->rows[side], x[1 - axis],
                        1 / fmax(distance, 0.1 * LEAST_WEIGHT * dgi_box_extent(box, 0)), &found);
    }
    if (found.count == 0)
        add_share(&found, 0, 1);
    return found;
}

/* Above its surface a column has the motion of that surface. */
static void add_stations(const dgi_columns *self, const dgi_column *column, double height,
                         double probe, double weight, dgi_blend *blend) {
    const dgi_stratum *stratum = column->strata;
    while (stratum + 1 < column->strata + column->count && stratum->top < probe)
        stratum++;
    const double share = (height - stratum->bottom) / (stratum->top - stratum->bottom);
    const double place = fmin(fmax(share, 0), 1) * (double)stratum->piece_count;
    const int64_t piece = dgi_min((int64_t)place, stratum->piece_count - 1);
    double values[DGI_MAX_LINE_NODES], slopes[DGI_MAX_LINE_NODES];
    dgi_lagrange_evaluate(&self->lines[stratum->degree], place - (double)piece, values, slopes);
    for (int k = 0; k <= stratum->degree; k++) {
        if (fabs(weight * values[k]) < LEAST_WEIGHT)
            continue;
        const int64_t station = piece * stratum->degree + k;
        blend->stations[blend->count] = stratum->first_station + station;
        blend->materials[blend->count] = dgi_slice_of(stratum, DGI_SLICES_PER_STATION * station);
        blend->weights[blend->count++] = weight * values[k];
    }
}

void dgi_columns_blend(const dgi_columns *self, const double x[3], double inside,
                       dgi_blend *blend) {
    const shares found = share_out(self, x);
    const double height = x[self->box.up], probe = height + 1e-3 * (inside - height);
    blend->count = 0;
    for (int k = 0; k < found.count; k++)
        add_stations(self, &self->at[found.columns[k]], height, probe,
                     found.weights[k] / found.total, blend);
}
