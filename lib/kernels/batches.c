#include "kernels/batches.h"

#include "kernels/law.h"
#include "kernels/tables.h"
#include "space/categories.h"

static void fold(int n, double matrix[][DGI_MAX_LINE_NODES], bool transposed, dgi_folded *folded) {
    for (int i = 0; i < (n + 1) / 2; i++)
        for (int j = 0; j < (n + 1) / 2; j++) {
            const int mirror = n - 1 - j;
            const double near = transposed ? matrix[j][i] : matrix[i][j];
            const double far = transposed ? matrix[mirror][i] : matrix[i][mirror];
            folded->even[i][j] = (near + far) / 2;
            folded->odd[i][j] = (near - far) / 2;
        }
}

static void prepare_line(const dgi_lagrange *lagrange, dgi_spectral_line *line) {
    double values[DGI_MAX_LINE_NODES], slopes[DGI_MAX_LINE_NODES][DGI_MAX_LINE_NODES] = {{0}};
    line->nodes = lagrange->nodes;
    COPY(line->points, line->nodes.points, line->nodes.count);
    COPY(line->weights, line->nodes.weights, line->nodes.count);
    for (int i = 0; i < line->nodes.count; i++)
        dgi_lagrange_evaluate(lagrange, line->nodes.points[i], values, slopes[i]);
    fold(line->nodes.count, slopes, false, &line->derivative);
    fold(line->nodes.count, slopes, true, &line->transpose);
    COPY(line->end_slopes, slopes[0], line->nodes.count);
    dgi_top_mode(&line->nodes, line->top_mode);
}

static void round_line(dgi_spectral_line *line) {
    enum { FIRST = offsetof(dgi_spectral_line, points) };
    double numbers[(sizeof *line - FIRST) / sizeof(double)];
    float rounded[LENGTH(numbers)];
    memcpy(numbers, (char *)line + FIRST, sizeof numbers);
    for (int k = 0; k < LENGTH(numbers); k++)
        rounded[k] = (float)numbers[k];
    memcpy((char *)line + FIRST, rounded, sizeof rounded);
}

dge_status dgi_spectral_lines(dgi_pool *pool, const dge_space *space, bool single,
                              dgi_spectral_line **lines) {
    ALLOCATE(pool, *lines, DGI_MAX_DEGREE + 1);
    for (int degree = 1; degree <= DGI_MAX_DEGREE; degree++) {
        prepare_line(&space->lines[degree], *lines + degree);
        if (single)
            round_line(*lines + degree);
    }
    return DGE_OK;
}

/* The coefficient of each monomial in the map through a cell's corners. */
static void find_monomials(const dgi_map *map, double terms[8][3]) {
    const dgi_reference *const reference = dgi_reference_of(map->shape);
    for (int corner = 0; corner < reference->corner_count; corner++) {
        const int *const xi = reference->corners[corner];
        COPY(terms[xi[0] + 2 * xi[1] + 4 * xi[2]], map->nodes[corner], 3);
    }
    for (unsigned bit = 1; bit < (unsigned)reference->corner_count; bit *= 2)
        for (unsigned monomial = 0; monomial < (unsigned)reference->corner_count; monomial++)
            if ((monomial & bit) != 0)
                dgi_subtract3(terms[monomial], terms[monomial - bit], terms[monomial]);
}

/* How far x goes along an axis, on the cell's first edge along the same axis of xi. */
static double width_along(const dgi_map *map, int axis) {
    static const int far_corners[3] = {1, 3, 4};
    return map->nodes[far_corners[axis]][axis];
}

static bool is_box_axis(const dgi_map *map, int axis) {
    const dgi_reference *const reference = dgi_reference_of(map->shape);
    const double half_width = width_along(map, axis) / 2, tolerance = dgi_map_round_off(map);
    for (int k = 1; k < map->node_count; k++)
        if (fabs(map->nodes[k][axis] - reference->halves[k][axis] * half_width) > tolerance)
            return false;
    return true;
}

static dgi_geometry classify(const dgi_map *map) {
    for (int axis = 0; axis < map->dimension - 1; axis++)
        if (!is_box_axis(map, axis))
            return DGI_SKEWED;
    return is_box_axis(map, map->dimension - 1) ? DGI_ALIGNED : DGI_UPRIGHT;
}

static int64_t geometry_size(const dgi_spectral_batch *batch) {
    const int64_t d = batch->dimension,
                  box_axes = dgi_box_axes(batch->dimension, batch->geometry_kind);
    return box_axes + 1 + (d - box_axes) * (batch->curved ? dgi_point_count(batch) * d : 4 * d - 5);
}

static int64_t count_numbers(const dgi_spectral_batch *batch) {
    return geometry_size(batch) + batch->law->count_numbers(batch);
}

static void fill_jacobians(const dgi_spectral_batch *batch, const dgi_map *map, int lane,
                           dgi_lanes *table) {
    const int d = batch->dimension, n = batch->line->nodes.count;
    const double *const points = batch->line->nodes.points;
    for (int q = 0; q < dgi_point_count(batch); q++) {
        const double xi[3] = {points[q % n], points[q / n % n], points[q / n / n]};
        dgi_matrix3 jacobian;
        dgi_map_evaluate(map, xi, NULL, &jacobian);
        for (int k = dgi_box_axes(d, batch->geometry_kind) * d; k < d * d; k++)
            (*table++)[lane] = jacobian.at[k / d][k % d];
    }
}

static void fill_monomials(const dgi_map *map, int first_axis, int lane, dgi_lanes *table) {
    double terms[8][3] = {{0}};
    find_monomials(map, terms);
    for (int axis = first_axis; axis < map->dimension; axis++)
        for (int monomial = 1; monomial < 4 * map->dimension - 4; monomial++)
            (*table++)[lane] = terms[monomial][axis];
}

static void fill_geometry(const dgi_spectral_batch *batch, const dgi_map *map, double length_unit,
                          int lane, dgi_lanes *table) {
    const int box_axes = dgi_box_axes(dgi_dimension(batch->dimension), batch->geometry_kind);
    table[box_axes][lane] = 1;
    for (int axis = 0; axis < box_axes; axis++) {
        table[axis][lane] = length_unit / width_along(map, axis);
        table[box_axes][lane] *= width_along(map, axis) / length_unit;
    }
    dgi_lanes *const rest = table + box_axes + 1;
    if (batch->curved)
        fill_jacobians(batch, map, lane, rest);
    else
        fill_monomials(map, box_axes, lane, rest);
    dgi_divide_lane(rest, geometry_size(batch) - box_axes - 1, lane, length_unit);
}

static void fill_offsets(const dgi_spectral_batch *batch, const int64_t *nodes, int lane,
                         uint32_t (*offsets)[DGI_BATCH]) {
    const int n = batch->line->nodes.count, columns = dgi_point_count(batch) / n;
    for (int k = 0; k < n; k++)
        for (int column = 0; column < columns; column++)
            offsets[column * n + k][lane] = (uint32_t)(*nodes++ * batch->dimension);
}

/* A batch takes the most general geometry and material of its cells. One of simplices stays empty.
 */
static dgi_spectral_batch describe_batch(const dgi_coupling *coupling, const int64_t *cells,
                                         int width, const dgi_spectral_line *lines) {
    const dge_space *const space = coupling->space;
    dgi_spectral_batch batch = {.line = &lines[space->degrees[cells[0]]],
                                .dimension = space->mesh->dimension,
                                .isotropic = true};
    dgi_choose_law(coupling, cells[0], &batch);
    if (!dgi_is_collocated(space, cells[0]))
        return batch;
    for (; batch.cell_count < width && cells[batch.cell_count] >= 0; batch.cell_count++) {
        dgi_map map;
        dgi_map_load(space->mesh, cells[batch.cell_count], &map);
        batch.geometry_kind = (dgi_geometry)dgi_max(batch.geometry_kind, classify(&map));
        batch.curved |= dgi_map_is_curved(&map);
        batch.isotropic &= dgi_moduli_of(coupling, cells[batch.cell_count])->isotropic;
    }
    return batch;
}

typedef struct filler {
    dgi_law_cell cell;
    const dgi_schedule *schedule;
    const dgi_spectral_batch *batches;
    const dgi_rows *places;
    dgi_rows draft;
} filler;

/* A spare lane repeats the first cell without its stiffness, and so adds zeros. */
static dge_status fill_lanes(dgi_law_cell *at, const int64_t *cells, int first_lane,
                             const dgi_spectral_batch *batch, const dgi_rows *rows) {
    const dgi_coupling *const coupling = at->coupling;
    const dge_space *const space = coupling->space;
    for (at->lane = 0; at->lane < DGI_BATCH; at->lane++) {
        const bool spare = first_lane + at->lane >= batch->cell_count;
        at->index = cells[spare ? 0 : first_lane + at->lane];
        dgi_map map;
        dgi_map_load(space->mesh, at->index, &map);
        fill_geometry(batch, &map, at->units->length, at->lane, rows->numbers);
        fill_offsets(batch, dgi_list(&space->cell_nodes, at->index), at->lane, rows->offsets);
        if (spare)
            continue;
        TRY(dgi_sample_cell(coupling->model, coupling->media, at->index, &at->samples));
        batch->law->fill_numbers(at, batch, rows->numbers + geometry_size(batch));
    }
    return DGE_OK;
}

static dge_status fill_batch(void *worker, int64_t index) {
    filler *const self = worker;
    const dgi_spectral_batch *const batch = &self->batches[index];
    const int width = batch->cell_count > 0 ? dgi_batch_width(self->schedule) : 0;
    for (int lane = 0; lane < width; lane += DGI_BATCH) {
        TRY(dgi_open_lanes(self->cell.samples.pool, &self->places[index], &self->draft));
        TRY(fill_lanes(&self->cell, dgi_batch_items(self->schedule, index), lane, batch,
                       &self->draft));
        dgi_close_lanes(&self->places[index], lane, &self->draft);
    }
    return DGE_OK;
}

static void place_batch(const dgi_coupling *coupling, const int64_t *cells, int width,
                        const dgi_rows *place, dgi_spectral_batch *batch) {
    batch->geometry = (const dgi_lanes *)place->numbers;
    batch->material = batch->geometry + geometry_size(batch);
    batch->offsets = (const dgi_offset_row *)place->offsets;
    if (batch->law->count_state == NULL)
        return;
    batch->first_state =
        dgi_reserve_state(coupling->states, width, cells, batch->law->count_state(batch));
    batch->of_state = batch->material + batch->law->stateless->count_numbers(batch);
}

/* A box with a state joins only other boxes, so that it keeps their shorter arithmetic. */
static int category_of(const dgi_coupling *coupling, int64_t cell) {
    dgi_spectral_batch batch = {0};
    const int of_law = dgi_choose_law(coupling, cell, &batch);
    if (batch.law->count_state == NULL)
        return 2 * of_law;
    dgi_map map;
    dgi_map_load(coupling->space->mesh, cell, &map);
    return 2 * of_law + (classify(&map) == DGI_ALIGNED);
}

static dge_status group_by_law(dgi_pool *pool, const dgi_coupling *coupling, bool wide,
                               dgi_cell_pass *pass) {
    const dge_space *const space = coupling->space;
    SCRATCH(scratch, pool->context);
    NEW(&scratch, int, categories, space->mesh->cell_count);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        categories[cell] = category_of(coupling, cell);
    return dgi_regroup(pool, space, categories, wide, &pass->schedule, &pass->node_starts);
}

dge_status dgi_cell_batches(dgi_pool *pool, const dgi_coupling *coupling, const dgi_units *units,
                            const dgi_spectral_line *lines, dgi_cell_pass *pass) {
    const dge_space *const space = coupling->space;
    if (dgi_unknown_count(space) > UINT32_MAX)
        return FAIL(CONTEXT(space), DGE_ERROR_UNSUPPORTED,
                    "one process holds at most %" PRIu32 " spectral unknowns, not %" PRId64,
                    UINT32_MAX, dgi_unknown_count(space));
    TRY(group_by_law(pool, coupling, units->single, pass));
    const dgi_schedule *const schedule = &pass->schedule;
    TRY(dgi_plan_ahead(pool, space, schedule, false, &pass->plans));
    NEW(pool, dgi_spectral_batch, all, schedule->batch_count);
    const int width = dgi_batch_width(schedule);
    dgi_rows rest = {.single = units->single};
    for (int64_t b = 0; b < schedule->batch_count; b++) {
        all[b] = describe_batch(coupling, dgi_batch_items(schedule, b), width, lines);
        rest.number_count += count_numbers(&all[b]);
        rest.offset_count += dgi_point_count(&all[b]);
    }
    TRY(dgi_allocate_rows(pool, &rest));
    SCRATCH(scratch, pool->context);
    NEW(&scratch, dgi_rows, places, schedule->batch_count);
    for (int64_t b = 0; b < schedule->batch_count; b++) {
        places[b] =
            dgi_take_rows(&rest, count_numbers(&all[b]), dgi_point_count(&all[b]), pass->plans + b);
        place_batch(coupling, dgi_batch_items(schedule, b), width, &places[b], &all[b]);
    }
    pass->batches = all;
    const filler worker = {
        {coupling, units, .samples.pool = &scratch}, schedule, all, .places = places};
    return LOOP(pool->context, 0, schedule->batch_count, DGI_GRAIN / DGI_BATCH, fill_batch,
                &worker);
}
