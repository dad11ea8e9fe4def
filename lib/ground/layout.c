#include "ground/layout.h"

#include "mesh/memory.h"

/* A row merges columns only if it leaves at most this share, since its cells shorten the step. */
static const double WORTHWHILE = 0.9;

/* In widths of its upper columns: the lowest row that a pattern fits in, and how far the row's top
 * and foot may bend away from the plane of its corners. */
static const double LOWEST_ROW = 1.4, MOST_BEND = 0.4;

/* A PML of the default thickness takes at most these shares of the width and the depth. */
static const double WALL_SHARE = 1.0 / 3, BOTTOM_SHARE = 0.5;

/* An axis has up to three parts: a rim, the interior and a rim. */
typedef struct parts {
    int count;
    double ends[3], largest[3];
} parts;

static parts parts_of(const dgi_survey *survey, int axis) {
    const double from = survey->ground->from[axis], to = survey->ground->to[axis];
    const dgi_rim rims[2] = {dgi_rim_of(survey, 2 * axis), dgi_rim_of(survey, 2 * axis + 1)};
    double largest = to - from, widths[2] = {0};
    for (int k = 0; k < 2; k++)
        if (rims[k].cell_count > 0 && rims[k].thickness > 0)
            widths[k] = rims[k].thickness / rims[k].cell_count;
        else if (rims[k].cell_count > 0)
            largest = fmin(largest, WALL_SHARE * (to - from) / rims[k].cell_count);
    const bool fits =
        to - from - rims[0].thickness - rims[1].thickness > fmax(widths[0], widths[1]) / 4;
    parts result = {0};
    for (int k = 0; k < 3; k++) {
        if (k != 1 && (!fits || widths[k / 2] == 0))
            continue;
        result.ends[result.count] = k == 0                            ? from + rims[0].thickness
                                    : k == 1 && fits && widths[1] > 0 ? to - rims[1].thickness
                                                                      : to;
        result.largest[result.count++] = k == 1 ? largest : widths[k / 2];
    }
    return result;
}

static double lowest_rows(const dgi_survey *survey, int stack) {
    const dge_ground *const ground = survey->ground;
    const dgi_rim rim = dgi_rim_of(survey, 2 * ground->dimension - 2);
    const dgi_lines *const depths = &survey->heights.steps;
    if (rim.cell_count == 0 || stack < survey->stack_count - 1)
        return INFINITY;
    return (rim.thickness > 0 ? rim.thickness : BOTTOM_SHARE * depths->at[depths->count]) /
           rim.cell_count;
}

static dge_status divide_depth(dgi_pool *pool, dgi_layout *self) {
    dgi_lines *const depths = &self->depths;
    const dgi_survey *const survey = &self->survey;
    ALLOCATE(pool, self->stack_levels, survey->stack_count + 1);
    TRY(dgi_begin_lines(pool, 0, depths));
    for (int stack = 0; stack < survey->stack_count; stack++) {
        const double *const slices = survey->heights.steps.at + (int64_t)stack * DGI_SLICES;
        TRY(dgi_divide(pool, &survey->heights, slices[DGI_SLICES], lowest_rows(survey, stack),
                       depths));
        self->row_count = self->stack_levels[stack + 1] = (int)depths->count;
        GROW(pool, self->levels, self->row_count + 1);
        for (int level = self->stack_levels[stack]; level <= self->row_count; level++)
            self->levels[level] = (dgi_level){stack, (depths->at[level] - slices[0]) /
                                                         (slices[DGI_SLICES] - slices[0])};
    }
    return DGE_OK;
}

/* Between the places of the survey a stack may thin further than its rows could bear. */
static double horizon_height(const dgi_survey *survey, const double *bounds, int stack) {
    double height = bounds[0];
    for (int above = 0; above < stack; above++)
        height =
            fmin(bounds[survey->stacks[above].bottom], height - survey->stacks[above].least / 4);
    double lowest = dgi_ground_bottom(survey->ground);
    for (int below = stack; below < survey->stack_count; below++)
        lowest += survey->stacks[below].least / 4;
    return stack == 0 ? height : stack == survey->stack_count ? lowest : fmax(height, lowest);
}

double dgi_nominal_height(const dgi_layout *self, const double *bounds, int level) {
    const dgi_level *const at = &self->levels[level];
    return (1 - at->share) * horizon_height(&self->survey, bounds, at->stack) +
           at->share * horizon_height(&self->survey, bounds, at->stack + 1);
}

static dge_status add_band(dgi_pool *pool, const dgi_lines columns[2], int first,
                           dgi_layout *self) {
    GROW(pool, self->bands, self->band_count + 1);
    dgi_rows *const band = &self->bands[self->band_count++];
    *band = (dgi_rows){.first = first, .last = self->row_count};
    for (int axis = 0; axis < 2; axis++)
        TRY(dgi_subdivide(pool, &columns[axis], 1, (double[]){0.5}, &band->plan.axes[axis]));
    return dgi_sound(pool, self->survey.ground, self->survey.floor, &band->plan);
}

/* The choice of mergers in one row, along one axis. */
typedef struct merging {
    const dgi_layout *layout;
    const dgi_plan *plan;
    const dgi_lines *columns;
    int axis, row;
    dgi_sizes widths;
    double (*heights)[2]; /* by place: the row's top and foot; NULL until they are needed */
    dgi_merger *mergers;
    int64_t left; /* the count of columns below */
} merging;

static bool may_span(const merging *self, int64_t first, int64_t last) {
    const double from = self->columns->at[first], to = self->columns->at[last];
    const parts axis = parts_of(&self->layout->survey, self->axis);
    int part = 0;
    while (axis.ends[part] <= from)
        part++;
    return to <= axis.ends[part] &&
           to - from <=
               (1 + 1e-9) * fmin(axis.largest[part], dgi_least_size(&self->widths, from, to));
}

/* How far one end of the row lies from the plane of a pattern's corners, at a node of its plan. */
static double bend_at(const merging *self, int64_t first, int64_t last, int64_t along,
                      int64_t across, int end) {
    const double *const at = self->plan->axes[self->axis].at;
    const double share = (at[along] - at[first]) / (at[last] - at[first]);
    double plane = 0;
    for (int side = -1; side <= 1; side += 2) {
        const int64_t line = across + side * (across % 2);
        plane +=
            (1 - share) * self->heights[dgi_place_at(self->plan, self->axis, first, line)][end] +
            share * self->heights[dgi_place_at(self->plan, self->axis, last, line)][end];
    }
    return fabs(self->heights[dgi_place_at(self->plan, self->axis, along, across)][end] -
                plane / 2);
}

/* The rise of a pattern's inner nodes, or 0 if the row is too low or too bent for one. */
static double find_rise(const merging *self, int64_t column, int64_t count) {
    const double width =
        (self->columns->at[column + count] - self->columns->at[column]) / (double)count;
    const int64_t first = 2 * column, last = 2 * (column + count);
    double lowest = INFINITY;
    for (int64_t across = 0; across <= self->plan->axes[1 - self->axis].count; across++)
        for (int64_t along = first; along <= last; along++) {
            const double *const ends =
                self->heights[dgi_place_at(self->plan, self->axis, along, across)];
            lowest = fmin(lowest, ends[0] - ends[1]);
            for (int end = 0; end < 2; end++)
                if (bend_at(self, first, last, along, across, end) > MOST_BEND * width)
                    return 0;
        }
    return lowest >= LOWEST_ROW * width ? fmin(1.5 * width, lowest / 2) : 0;
}

static dge_status find_row_heights(dgi_pool *pool, merging *self) {
    ALLOCATE(pool, self->heights, dgi_place_count(self->plan));
    for (int64_t place = 0; place < dgi_place_count(self->plan); place++)
        for (int end = 0; end < 2; end++)
            self->heights[place][end] =
                dgi_nominal_height(self->layout, dgi_bounds_at(self->plan, place), self->row + end);
    return DGE_OK;
}

/* Works back from the far end. The cost of a column falls steeply with its width, so that no narrow
 * one is left over between the patterns if that can be helped. */
static dge_status choose_mergers(dgi_pool *pool, merging *self) {
    const int64_t count = self->columns->count;
    const double *const at = self->columns->at;
    ALLOCATE(pool, self->mergers, count);
    NEW(pool, double, costs, count + 1);
    for (int64_t i = count - 1; i >= 0; i--) {
        self->mergers[i].columns = 1;
        costs[i] = costs[i + 1] + pow(at[i + 1] - at[i], -2);
        for (int n = 3; n <= 4 && i + n <= count; n++) {
            if (n == 3 ? !may_span(self, i, i + 3)
                       : !may_span(self, i, i + 2) || !may_span(self, i + 2, i + 4))
                continue;
            const double cost = costs[i + n] + pow(n - 2, 3) * pow(at[i + n] - at[i], -2);
            if (cost >= costs[i])
                continue;
            if (self->heights == NULL)
                TRY(find_row_heights(pool, self));
            const double rise = find_rise(self, i, n);
            if (rise > 0) {
                self->mergers[i] = (dgi_merger){n, rise};
                costs[i] = cost;
            }
        }
    }
    for (int64_t i = 0; i < count; i += self->mergers[i].columns)
        self->left += dgi_columns_left(&self->mergers[i]);
    return DGE_OK;
}

static void drop_lines(const dgi_merger *mergers, dgi_lines *columns) {
    int64_t kept = 0;
    for (int64_t i = 0; i < columns->count; i += mergers[i].columns) {
        if (mergers[i].columns == 4)
            columns->at[++kept] = columns->at[i + 2];
        columns->at[++kept] = columns->at[i + mergers[i].columns];
    }
    columns->count = kept;
}

/* A level beside a row that an interface crosses may have to move, which only the last of a band
 * can. So the row below counts too. */
static bool is_crossed(const dgi_survey *survey, const dgi_lines *depths, int row) {
    const dgi_lines *const slices = &survey->heights.steps;
    bool crossed = false;
    for (int64_t slice = dgi_interval_of(slices, depths->at[row]);
         slice < slices->count && slices->at[slice] < depths->at[row + 2]; slice++)
        crossed |= survey->crossed[slice];
    return crossed;
}

/* Ends the last band above this row, if the columns can be merged there. */
static dge_status try_merging(dgi_pool *pool, int row, dgi_lines columns[2], dgi_layout *self) {
    SCRATCH(scratch, pool->context);
    dgi_rows *const band = &self->bands[self->band_count - 1];
    const int64_t slice = dgi_interval_of(&self->survey.heights.steps, self->depths.at[row]);
    merging best = {0};
    double least_share = WORTHWHILE;
    for (int axis = 0; axis < self->survey.ground->dimension - 1; axis++) {
        merging choice = {self, &band->plan, &columns[axis],
                          axis, row,         .widths = dgi_widths_from(&self->survey, axis, slice)};
        TRY(choose_mergers(&scratch, &choice));
        const double share = (double)choice.left / (double)columns[axis].count;
        if (share < least_share) {
            least_share = share;
            best = choice;
        }
    }
    if (best.mergers == NULL)
        return DGE_OK;
    band->last = row;
    band->merged_axis = best.axis;
    ALLOCATE(pool, band->mergers, best.columns->count);
    COPY(band->mergers, best.mergers, best.columns->count);
    for (int64_t i = 0; i < best.columns->count; i += band->mergers[i].columns)
        self->cell_count += (double)(dgi_max(0, band->mergers[i].columns - 2) *
                                     dgi_column_count(band, 1 - best.axis));
    drop_lines(band->mergers, &columns[best.axis]);
    return add_band(pool, columns, row + 1, self);
}

/* The space takes far more than the mesh, which could take minutes to make in vain. */
static dge_status check_size(const dge_ground *ground, double cells) {
    const dge_shape shape = ground->dimension == 2 ? DGE_SHAPE_QUADRILATERAL : DGE_SHAPE_HEXAHEDRON;
    if (dge_context_check_memory(CONTEXT(ground), ground->dimension, cells, 0, ground->family,
                                 DGE_CONTINUITY_MESH, ground->degree, 0) == DGE_OK &&
        dgi_check_mesh_memory(CONTEXT(ground), cells / dge_context_rank_count(CONTEXT(ground)),
                              shape) == DGE_OK)
        return DGE_OK;
    return FAIL(CONTEXT(ground), DGE_ERROR_MEMORY,
                "%s; check the units, lower the frequency, or raise the lowest speeds",
                dge_context_error(CONTEXT(ground)));
}

/* The columns of each slice, times its share of the rows. */
static double estimate_cells(const dgi_survey *survey) {
    const dgi_lines *const slices = &survey->heights.steps;
    double total = 0, top_row = 0;
    for (int64_t slice = slices->count - 1; slice >= 0; slice--) {
        top_row = 1;
        for (int axis = 0; axis < survey->ground->dimension - 1; axis++) {
            const dgi_sizes widths = dgi_widths_from(survey, axis, slice);
            top_row *= fmax(1, dgi_cells_needed(&widths));
        }
        total += top_row * (slices->at[slice + 1] - slices->at[slice]) / survey->heights.of[slice];
    }
    return fmax(total, top_row);
}

static dge_status divide_plan(dgi_pool *pool, const dgi_survey *survey, dgi_lines columns[2]) {
    TRY(dgi_begin_lines(pool, 0, &columns[1]));
    for (int axis = 0; axis < survey->ground->dimension - 1; axis++) {
        const dgi_sizes widths = dgi_widths_from(survey, axis, 0);
        const parts along = parts_of(survey, axis);
        TRY(dgi_begin_lines(pool, survey->ground->from[axis], &columns[axis]));
        for (int k = 0; k < along.count; k++) {
            if (survey->ground->dimension == 2)
                TRY(dgi_divide_at_pinch_outs(pool, survey, along.ends[k], along.largest[k],
                                             columns));
            TRY(dgi_divide(pool, &widths, along.ends[k], along.largest[k], &columns[axis]));
        }
    }
    return DGE_OK;
}

static dge_status arrange_rows(dgi_pool *pool, dgi_layout *self) {
    dgi_lines columns[2];
    TRY(divide_depth(pool, self));
    TRY(divide_plan(pool, &self->survey, columns));
    TRY(add_band(pool, columns, 0, self));
    for (int row = 0; row < self->row_count; row++) {
        self->cell_count += (double)columns[0].count * (double)dgi_max(1, columns[1].count);
        if (row + 2 < self->row_count && !is_crossed(&self->survey, &self->depths, row))
            TRY(try_merging(pool, row, columns, self));
    }
    TRY(check_size(self->survey.ground, self->cell_count));
    for (int band = 0; band < self->band_count; band++)
        TRY(dgi_place_levels(pool, self, &self->bands[band]));
    return DGE_OK;
}

dge_status dgi_lay_out(dgi_pool *pool, const dge_ground *ground, double frequency,
                       dgi_layout *self) {
    enum { MOST_ATTEMPTS = 6 };
    dgi_survey survey;
    TRY(dgi_survey_ground(pool, ground, frequency, &survey));
    TRY(check_size(ground, estimate_cells(&survey)));
    for (int attempt = 1;; attempt++) {
        SCRATCH(scratch, pool->context);
        *self = (dgi_layout){.survey = survey};
        TRY(arrange_rows(&scratch, self));
        if (attempt == MOST_ATTEMPTS || !dgi_lower_stretched_rows(self)) {
            dgi_pool_merge(pool, &scratch);
            return DGE_OK;
        }
    }
}
