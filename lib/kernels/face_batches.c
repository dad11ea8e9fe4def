#include "kernels/face_batches.h"

#include "kernels/face_view.h"
#include "kernels/tables.h"
#include "space/part.h"

/* What the faces of a batch must have in common. A missing cell has the degree 0. */
typedef struct face_kind {
    int degrees[2], pattern, rows, columns, graded;
} face_kind;

/* What a batch takes from the most general of its faces. */
typedef struct face_traits {
    bool isotropic, affine, strided;
} face_traits;

typedef struct builder {
    const dgi_coupling *coupling;
    const dgi_units *units;
    dgi_pool *scratch;
    dgi_face_view view;
    dgi_samples samples;
    dgi_rows draft;
    int64_t count;
    int64_t *faces;
    int *kinds; /* like `traits`, by entry of `faces` */
    face_traits *traits;
    int kind_count;
    face_kind *known;
} builder;

/* The side of a cell that a face lies on, if the cell is the later one. Otherwise -1. */
static int side_if_later(const dge_mesh *mesh, const int64_t *ranks, int64_t cell, int64_t slot) {
    const dgi_face *const face = &mesh->faces[dgi_list(&mesh->cell_faces, cell)[slot]];
    const int later = face->cells[1] >= 0 && ranks[face->cells[1]] > ranks[face->cells[0]];
    return dgi_which_cell(mesh, cell, slot) == later ? face->sides[later] : -1;
}

/* Each face comes with the later of its cells, so that the other one is still in cache. A few
 * cells go side by side, because lanes that add to the same cell wait for one another. */
static dge_status list_faces(builder *self) {
    const dge_mesh *const mesh = self->coupling->space->mesh;
    NEW(self->scratch, int64_t, ranks, mesh->cell_count);
    ALLOCATE(self->scratch, self->faces, mesh->face_count);
    for (int64_t i = 0; i < mesh->cell_count; i++)
        ranks[mesh->order[i]] = i;
    for (int64_t first = 0; first < mesh->cell_count; first += DGI_BATCH)
        for (int side = 0; side < DGI_MAX_SIDES; side++)
            for (int64_t i = first; i < dgi_min(first + DGI_BATCH, mesh->cell_count); i++) {
                const int64_t cell = mesh->order[i], *const faces =
                                                         dgi_list(&mesh->cell_faces, cell);
                for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++)
                    if (side_if_later(mesh, ranks, cell, k) == side &&
                        dgi_is_spectral_face(self->coupling, faces[k]))
                        self->faces[self->count++] = faces[k];
            }
    return DGE_OK;
}

static bool has_consecutive_nodes(const dge_space *space, int64_t cell) {
    const int64_t *const nodes = dgi_list(&space->cell_nodes, cell);
    for (int64_t k = 1; k < dgi_list_size(&space->cell_nodes, cell); k++)
        if (nodes[k] != nodes[0] + k)
            return false;
    return true;
}

static dge_status classify(builder *self, int64_t entry) {
    const dge_space *const space = self->coupling->space;
    const dgi_face_view *const view = &self->view;
    TRY(dgi_view_face(space, self->faces[entry], &self->view));
    face_kind kind = {{0}, (int)view->pattern, view->rows, view->columns, false};
    face_traits traits = {true, view->affine, true};
    for (int side = 0; side < view->side_count; side++) {
        const int64_t cell = view->sides[side].cell;
        kind.degrees[side] = space->degrees[cell];
        kind.graded = kind.graded || dgi_cell_varies(self->coupling, cell);
        traits.isotropic &= dgi_moduli_of(self->coupling, cell)->isotropic;
        traits.strided &= has_consecutive_nodes(space, cell);
    }
    int index = 0;
    while (index < self->kind_count && memcmp(&self->known[index], &kind, sizeof kind) != 0)
        index++;
    if (index == self->kind_count) {
        GROW(self->scratch, self->known, ++self->kind_count);
        self->known[index] = kind;
    }
    self->kinds[entry] = index;
    self->traits[entry] = traits;
    return DGE_OK;
}

/* A face writes to all nodes of its cells. Those are the cells' own, or else shared only among
 * cells that have a vertex in common. */
static dge_status schedule_faces(const builder *self, dgi_pool *pool, dgi_schedule *schedule) {
    const dge_mesh *const mesh = self->coupling->space->mesh;
    const bool independent = self->coupling->space->continuity == DGE_CONTINUITY_CELL;
    const dgi_part *const part = self->coupling->space->part;
    NEW(self->scratch, bool, late, self->count);
    dgi_lists places = {0};
    ALLOCATE(self->scratch, places.offsets, self->count + 1);
    ALLOCATE(self->scratch, places.items, self->count * 2 * (independent ? 1 : DGI_MAX_CORNERS));
    for (int64_t entry = 0, size = 0; entry < self->count; entry++) {
        const int64_t *const cells = mesh->faces[self->faces[entry]].cells;
        for (int side = 0; side < 2 && cells[side] >= 0; side++) {
            const int64_t count = independent ? 1 : dgi_cell_corner_count(mesh, cells[side]);
            COPY(places.items + size,
                 independent ? &cells[side] : dgi_list(dgi_cell_vertices(mesh), cells[side]),
                 count);
            size += count;
            late[entry] |= part != NULL && part->late[cells[side]];
        }
        places.offsets[entry + 1] = size;
    }
    const dgi_work work = {self->count,
                           NULL,
                           self->kinds,
                           &places,
                           independent ? mesh->cell_count : mesh->node_count,
                           part != NULL ? late : NULL,
                           self->units->single};
    return dgi_schedule_work(pool, &work, schedule);
}

static dgi_face_batch describe_batch(const builder *self, const int64_t *entries, int width,
                                     const dgi_spectral_line *lines) {
    const face_kind *const kind = &self->known[self->kinds[entries[0]]];
    dgi_face_batch batch = {
        .dimension = self->coupling->space->mesh->dimension,
        .side_count = kind->degrees[1] > 0 ? 2 : 1,
        .rows = kind->rows,
        .columns = kind->columns,
        .pattern = (dgi_point_pattern)kind->pattern,
        .isotropic = true,
        .graded = kind->graded,
        .affine = true,
        .strided = true,
        .sides = {{.line = &lines[kind->degrees[0]]}, {.line = &lines[kind->degrees[1]]}}};
    for (; batch.face_count < width && entries[batch.face_count] >= 0; batch.face_count++) {
        const face_traits traits = self->traits[entries[batch.face_count]];
        batch.isotropic &= traits.isotropic;
        batch.affine &= traits.affine;
        batch.strided &= traits.strided;
    }
    return batch;
}

/* Where a batch's tables start among its numbers and its offsets, and where those end. */
typedef struct layout {
    int64_t points, metric[2], material[2], polynomials[2][2], numbers;
    int64_t nodes[2], offsets;
} layout;

static int count_side_nodes(const dgi_face_batch *batch, int side) {
    const int n = batch->sides[side].line->nodes.count;
    return batch->dimension == 3 ? n * n : n;
}

static int count_points(const dgi_face_batch *batch) {
    return dgi_is_uniform(batch) ? 1 : batch->rows * batch->columns;
}

/* The number of places along an axis at which the polynomials are needed. */
static int count_stations(const dgi_face_batch *batch, int axis) {
    if (batch->pattern == DGI_ON_NODES || axis == batch->dimension - 1)
        return 0;
    return axis == 0 && batch->pattern == DGI_ON_GRID ? batch->columns : batch->rows;
}

static layout lay_out(const dgi_face_batch *batch) {
    const int64_t d = batch->dimension;
    layout at = {.points = DGI_FLUX_SIZE, .numbers = DGI_FLUX_SIZE + count_points(batch) * (d + 1)};
    for (int side = 0; side < batch->side_count; side++) {
        const int64_t n = batch->sides[side].line->nodes.count;
        at.metric[side] = at.numbers;
        at.material[side] =
            at.numbers + (batch->affine ? 1 : count_side_nodes(batch, side)) * d * d;
        at.numbers =
            at.material[side] + (int64_t)dgi_moduli_count(batch->dimension, batch->isotropic) *
                                    (1 + (batch->graded ? count_side_nodes(batch, side) : 0));
        for (int axis = 0; axis < 2; axis++) {
            at.polynomials[side][axis] = at.numbers;
            at.numbers += count_stations(batch, axis) * n;
        }
        at.nodes[side] = at.offsets;
        at.offsets += batch->strided ? d + 1 : count_side_nodes(batch, side) * n;
    }
    return at;
}

static void fill_flux(const builder *self, int64_t face, int lane, dgi_lanes *flux) {
    const dgi_coupling *const coupling = self->coupling;
    const dgi_units *const units = self->units;
    const dgi_penalty *const penalty = &coupling->penalties[face];
    for (int side = 0; side < 2; side++) {
        flux[DGI_FLUX_SHARE + side][lane] = dgi_share(coupling, face, side);
        flux[DGI_FLUX_STIFFNESS + side][lane] = penalty->stiffness[side] * units->length;
    }
    flux[DGI_FLUX_IDENTITY][lane] = penalty->identity * units->length / units->modulus;
    flux[DGI_FLUX_NORMAL][lane] = penalty->normal * units->length / units->modulus;
    flux[DGI_FLUX_THETA][lane] = coupling->theta;
    for (int c = 0; c < 3; c++)
        flux[DGI_FLUX_JUMPS + c][lane] = dgi_jumps(coupling->model, face, c);
}

/* The index in its cell of a side's first node, and the step along each axis of its frame. */
static int64_t find_steps(const dge_space *space, const dgi_side_view *side, int64_t steps[3]) {
    const int64_t n = space->degrees[side->cell] + 1, strides[3] = {1, n, n * n};
    int64_t first = 0;
    for (int a = 0; a < dgi_dimension(side->map.dimension); a++) {
        steps[a] = (side->reversed[a] ? -1 : 1) * strides[side->axes[a]];
        first -= side->reversed[a] ? (n - 1) * steps[a] : 0;
    }
    return first;
}

/* A step backwards wraps round, as do the kernel's sums of steps. */
static void fill_offsets(const dge_space *space, const dgi_face_batch *batch,
                         const dgi_side_view *side, int lane, uint32_t (*offsets)[DGI_BATCH]) {
    const int64_t d = dgi_dimension(batch->dimension), n = space->degrees[side->cell] + 1;
    const int64_t *const nodes = dgi_list(&space->cell_nodes, side->cell);
    int64_t steps[3] = {0};
    const int64_t first = find_steps(space, side, steps);
    if (batch->strided) {
        offsets[0][lane] = (uint32_t)(nodes[first] * d);
        for (int a = 0; a < d; a++)
            offsets[a + 1][lane] = (uint32_t)(steps[a] * d);
        return;
    }
    for (int64_t k = 0; k < dgi_list_size(&space->cell_nodes, side->cell); k++) {
        const int64_t index =
            first + k % n * steps[d - 1] + k / n % n * steps[0] + k / n / n * steps[1];
        offsets[k][lane] = (uint32_t)(nodes[index] * d);
    }
}

/* If there are `points`, they get the normal and the area at the nodes. */
static void fill_metric(const dge_space *space, const dgi_side_view *side, int count, int lane,
                        dgi_lanes *table, dgi_lanes *points) {
    const int d = dgi_dimension(side->map.dimension);
    for (int node = 0; node < count; node++) {
        dgi_matrix3 metric;
        const double volume = dgi_view_metric(space, side, node, &metric);
        for (int k = 0; k < d * d; k++)
            table[node * d * d + k][lane] = metric.at[k / d][k % d];
        if (points == NULL)
            continue;
        const double length = dgi_norm3(metric.at[d - 1]);
        for (int j = 0; j < d; j++)
            points[node * (d + 1) + j][lane] = -metric.at[d - 1][j] / length;
        points[node * (d + 1) + d][lane] = volume * length;
    }
}

static void fill_rule(const dgi_rule *rule, int d, int lane, dgi_lanes *points) {
    for (int64_t q = 0; q < rule->count; q++) {
        for (int j = 0; j < d; j++)
            points[q * (d + 1) + j][lane] = rule->normals[q][j];
        points[q * (d + 1) + d][lane] = rule->weights[q];
    }
}

static void fill_polynomials(const builder *self, int side, int axis, int count, int lane,
                             dgi_lanes *table) {
    const dge_space *const space = self->coupling->space;
    const dgi_lagrange *const line = &space->lines[space->degrees[self->view.sides[side].cell]];
    for (int64_t station = 0; station < count; station++) {
        const int64_t point = axis == 0 ? station : station * self->view.columns;
        double values[DGI_MAX_LINE_NODES], slopes[DGI_MAX_LINE_NODES];
        dgi_lagrange_evaluate(line, dgi_view_coordinate(&self->view, side, point, axis), values,
                              slopes);
        for (int k = 0; k < line->nodes.count; k++)
            table[station * line->nodes.count + k][lane] = values[k];
    }
}

static dge_status fill_material(builder *self, const dgi_face_batch *batch, int side, int lane,
                                dgi_lanes *table) {
    const dgi_coupling *const coupling = self->coupling;
    const dgi_side_view *const view = &self->view.sides[side];
    dgi_fill_moduli(dgi_moduli_of(coupling, view->cell), batch->isotropic, self->units,
                    batch->dimension, lane, table);
    if (!batch->graded)
        return DGE_OK;
    const int n = batch->sides[side].line->nodes.count, count = count_side_nodes(batch, side);
    int64_t steps[3] = {0};
    const int64_t first = find_steps(coupling->space, view, steps);
    int points[DGI_MAX_SIDE_NODES];
    for (int k = 0; k < count; k++)
        points[k] = (int)(first + k % n * steps[0] + k / n * steps[1]);
    TRY(dgi_sample_points(coupling->model, coupling->media, view->cell, count, points,
                          &self->samples));
    for (int64_t k = 0; k < count; k++)
        dgi_fill_moduli(dgi_sample(&self->samples, k) + coupling->term, batch->isotropic,
                        self->units, batch->dimension, lane,
                        table + (1 + k) * dgi_moduli_count(batch->dimension, batch->isotropic));
    return DGE_OK;
}

/* From the face in view. */
static dge_status fill_numbers(builder *self, const dgi_face_batch *batch, const layout *at,
                               int lane, dgi_lanes *numbers) {
    const bool on_nodes = batch->pattern == DGI_ON_NODES;
    const int64_t d = batch->dimension;
    const double length = self->units->length;
    if (!on_nodes)
        fill_rule(&self->view.rule, batch->dimension, lane, numbers + at->points);
    for (int side = 0; side < batch->side_count; side++) {
        const dgi_side_view *const view = &self->view.sides[side];
        fill_metric(self->coupling->space, view, batch->affine ? 1 : count_side_nodes(batch, side),
                    lane, numbers + at->metric[side],
                    on_nodes && side == 0 ? numbers + at->points : NULL);
        dgi_divide_lane(numbers + at->metric[side], at->material[side] - at->metric[side], lane,
                        1 / length);
        TRY(fill_material(self, batch, side, lane, numbers + at->material[side]));
        for (int axis = 0; axis < 2; axis++)
            fill_polynomials(self, side, axis, count_stations(batch, axis), lane,
                             numbers + at->polynomials[side][axis]);
    }
    for (int64_t q = 0; q < count_points(batch); q++)
        numbers[at->points + q * (d + 1) + d][lane] /= d == 2 ? length : length * length;
    return DGE_OK;
}

/* A spare lane repeats the last face's nodes with no numbers, and so adds zeros. */
static dge_status fill_lanes(builder *self, const int64_t *faces, int first_lane,
                             const dgi_face_batch *batch) {
    const dgi_rows rows = self->draft;
    const dge_space *const space = self->coupling->space;
    const layout at = lay_out(batch);
    for (int lane = 0; lane < DGI_BATCH; lane++) {
        if (first_lane + lane < batch->face_count) {
            TRY(dgi_view_face(space, faces[first_lane + lane], &self->view));
            fill_flux(self, faces[first_lane + lane], lane, rows.numbers);
            TRY(fill_numbers(self, batch, &at, lane, rows.numbers));
        }
        for (int side = 0; side < batch->side_count; side++)
            fill_offsets(space, batch, &self->view.sides[side], lane,
                         rows.offsets + at.nodes[side]);
    }
    return DGE_OK;
}

static dge_status fill_batch(builder *self, dgi_rows *rest, dgi_face_pass *pass, int64_t b) {
    dgi_face_batch *const batch = &pass->batches[b];
    const layout at = lay_out(batch);
    const dgi_rows place = dgi_take_rows(rest, at.numbers, at.offsets, &pass->plans[b]);
    for (int lane = 0; lane < dgi_batch_width(&pass->schedule); lane += DGI_BATCH) {
        TRY(dgi_open_lanes(self->scratch, &place, &self->draft));
        TRY(fill_lanes(self, dgi_batch_items(&pass->schedule, b), lane, batch));
        dgi_close_lanes(&place, lane, &self->draft);
    }
    const dgi_lanes *const numbers = (const dgi_lanes *)place.numbers;
    batch->flux = numbers;
    batch->points = numbers + at.points;
    for (int side = 0; side < batch->side_count; side++)
        batch->sides[side] =
            (dgi_face_side){batch->sides[side].line,
                            (const dgi_offset_row *)dgi_offsets_from(&place, at.nodes[side]),
                            numbers + at.metric[side],
                            numbers + at.material[side],
                            {numbers + at.polynomials[side][0], numbers + at.polynomials[side][1]}};
    return DGE_OK;
}

static dge_status fill_batches(builder *self, dgi_pool *pool, dgi_face_pass *pass) {
    dgi_rows rest = {.single = self->units->single};
    for (int64_t b = 0; b < pass->schedule.batch_count; b++) {
        rest.number_count += lay_out(&pass->batches[b]).numbers;
        rest.offset_count += lay_out(&pass->batches[b]).offsets;
    }
    TRY(dgi_allocate_rows(pool, &rest));
    for (int64_t b = 0; b < pass->schedule.batch_count; b++)
        TRY(fill_batch(self, &rest, pass, b));
    return DGE_OK;
}

dge_status dgi_face_batches(dgi_pool *pool, const dgi_coupling *coupling, const dgi_units *units,
                            const dgi_spectral_line *lines, dgi_face_pass *pass) {
    SCRATCH(scratch, CONTEXT(coupling));
    builder self = {coupling, units, &scratch, .view.rule.pool = &scratch,
                    .samples.pool = &scratch};
    TRY(list_faces(&self));
    ALLOCATE(&scratch, self.kinds, self.count);
    ALLOCATE(&scratch, self.traits, self.count);
    ALLOCATE(&scratch, self.known, 1);
    for (int64_t entry = 0; entry < self.count; entry++)
        TRY(classify(&self, entry));
    TRY(schedule_faces(&self, pool, &pass->schedule));
    ALLOCATE(pool, pass->batches, pass->schedule.batch_count);
    for (int64_t b = 0; b < pass->schedule.batch_count; b++) {
        int64_t *const items = dgi_batch_items(&pass->schedule, b);
        pass->batches[b] = describe_batch(&self, items, dgi_batch_width(&pass->schedule), lines);
        for (int lane = 0; lane < pass->batches[b].face_count; lane++)
            items[lane] = self.faces[items[lane]];
    }
    TRY(dgi_plan_ahead(pool, coupling->space, &pass->schedule, true, &pass->plans));
    return fill_batches(&self, pool, pass);
}
