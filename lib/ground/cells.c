/* The mesh of a layout. Each row is a strip of quadrilaterals along one axis, which in 3D is drawn
 * out along the other. */
#include "ground/layout.h"
#include "mesh/geometry/map.h"
#include "mesh/parts/cell_list.h"
#include "mesh/refinement/midpoints.h"

typedef enum tier { TOP, INNER, FOOT } tier;

typedef struct vertex {
    tier tier;
    int64_t index; /* among those of its tier */
    double x;
    int64_t column; /* of an inner one: the column under it, and how far it lies above that */
    double rise;
} vertex;

/* Anticlockwise from the lower left. */
typedef struct tile {
    vertex corners[4];
    int64_t column; /* of the upper band */
} tile;

typedef struct builder {
    const dgi_layout *layout;
    int dimension;
    dgi_pool *scratch;
    int64_t node_count, cell_count;

    /* The cells go into a whole mesh, or else those from `first` to before `end` into a list. */
    dge_mesh *mesh;
    dgi_midpoints midpoints;
    int64_t *layers;
    dgi_cell_list *list;
    int64_t first, end;

    /* The present row. */
    int row, axis;
    const dgi_rows *bands[3]; /* by tier */
    int64_t first_nodes[3], inner_count, tile_count;
    tile *tiles;
} builder;

static vertex on_level(const builder *self, tier which, int64_t line) {
    return (vertex){which, line, .x = self->bands[which]->plan.axes[self->axis].at[2 * line]};
}

static void add_tile(builder *self, int64_t column, vertex a, vertex b, vertex c, vertex d) {
    self->tiles[self->tile_count++] = (tile){{a, b, c, d}, column};
}

/* From line i of the top and line c of the foot. */
static void add_pattern(builder *self, int64_t i, int64_t c, const dgi_merger *merger) {
    const int n = merger->columns;
    vertex top[5], inner[5];
    inner[0] = on_level(self, FOOT, c);
    inner[n] = on_level(self, FOOT, c + dgi_columns_left(merger));
    for (int k = 0; k <= n; k++) {
        top[k] = on_level(self, TOP, i + k);
        if (k > 0 && k < n)
            inner[k] = (vertex){INNER, self->inner_count++, top[k].x, c + (k == 3), merger->rise};
    }
    for (int k = 0; k < n; k++)
        add_tile(self, i + k, inner[k], inner[k + 1], top[k + 1], top[k]);
    for (int k = 1; k < n - 1; k++)
        add_tile(self, i + k, on_level(self, FOOT, c + k - 1), on_level(self, FOOT, c + k),
                 inner[k + 1], inner[k]);
}

static dge_status list_tiles(builder *self, const dgi_merger *mergers) {
    const int64_t count = dgi_column_count(self->bands[TOP], self->axis);
    GROW(self->scratch, self->tiles, 2 * count);
    self->inner_count = self->tile_count = 0;
    for (int64_t i = 0, c = 0; i < count;) {
        const dgi_merger merger = mergers != NULL ? mergers[i] : (dgi_merger){.columns = 1};
        add_pattern(self, i, c, &merger);
        i += merger.columns;
        c += dgi_columns_left(&merger);
    }
    return DGE_OK;
}

/* `along` and `across` count the lines of the band's plan. */
static double level_height(const builder *self, tier which, int64_t along, int64_t across) {
    const dgi_rows *const band = self->bands[which];
    return dgi_height_at(band, dgi_place_at(&band->plan, self->axis, along, across),
                         self->row + (which == FOOT));
}

/* How far the middle of a column's top or foot lies above its chord. */
static double bulge_of(const builder *self, tier which, int64_t column, int64_t across) {
    return level_height(self, which, 2 * column + 1, across) -
           (level_height(self, which, 2 * column, across) +
            level_height(self, which, 2 * column + 2, across)) /
               2;
}

static double vertex_height(const builder *self, const vertex *at, int64_t across) {
    if (at->tier != INNER)
        return level_height(self, at->tier, 2 * at->index, across);
    const double *const ends = self->bands[FOOT]->plan.axes[self->axis].at + 2 * at->column;
    const double share = (at->x - ends[0]) / (ends[2] - ends[0]);
    return (1 - share) * level_height(self, FOOT, 2 * at->column, across) +
           share * level_height(self, FOOT, 2 * at->column + 2, across) +
           4 * share * (1 - share) * bulge_of(self, FOOT, at->column, across) + at->rise;
}

static int64_t vertex_node(const builder *self, const vertex *at, int64_t line_across) {
    if (at->tier == INNER)
        return self->first_nodes[INNER] + line_across * self->inner_count + at->index;
    const int64_t width = dgi_column_count(self->bands[at->tier], 0) + 1;
    return self->first_nodes[at->tier] +
           (self->axis == 0 ? line_across * width + at->index : at->index * width + line_across);
}

/* A tile on one line across: the heights of its corners, and the bulges of its foot and top. */
typedef struct section {
    double heights[4], bulges[2];
} section;

static section cut_section(const builder *self, const tile *shape, int64_t across) {
    const vertex *const corners = shape->corners;
    section result = {0};
    for (int k = 0; k < 4; k++)
        result.heights[k] = vertex_height(self, &corners[k], across);
    if (corners[0].tier == FOOT && corners[1].tier == FOOT)
        result.bulges[0] = bulge_of(self, FOOT, corners[0].index, across);
    if (corners[3].tier == TOP)
        result.bulges[1] = bulge_of(self, TOP, corners[3].index, across);
    return result;
}

static bool is_curved(const tile *shape, int count, const section *sections) {
    double bend = 0;
    for (int s = 0; s < count; s++)
        bend = fmax(bend, fmax(fabs(sections[s].bulges[0]), fabs(sections[s].bulges[1])));
    for (int k = 0; k < 4 && count == 3; k++)
        bend = fmax(bend, fabs(sections[1].heights[k] -
                               (sections[0].heights[k] + sections[2].heights[k]) / 2));
    return bend > 1e-8 * (shape->corners[1].x - shape->corners[0].x);
}

/* The Jacobian within a section, at u along the row and v up. */
static double find_area(const tile *shape, const section *cut, double u, double v) {
    const vertex *const c = shape->corners;
    const double *const z = cut->heights, *const bulges = cut->bulges;
    const double x_u = (1 - v) * (c[1].x - c[0].x) + v * (c[2].x - c[3].x);
    const double x_v = (1 - u) * (c[3].x - c[0].x) + u * (c[2].x - c[1].x);
    const double z_u = (1 - v) * (z[1] - z[0] + (4 - 8 * u) * bulges[0]) +
                       v * (z[2] - z[3] + (4 - 8 * u) * bulges[1]);
    const double z_v =
        (1 - u) * (z[3] - z[0]) + u * (z[2] - z[1]) + 4 * u * (1 - u) * (bulges[1] - bulges[0]);
    return x_u * z_v - x_v * z_u;
}

/* The Jacobian is quadratic along and across the row, and linear upwards. So it is positive if its
 * Bernstein coefficients are, which is far quicker to see than the proof for any cell. */
static bool is_plainly_sound(const tile *shape, int count, const section *sections) {
    bool sound = true;
    for (int v = 0; v < 2; v++) {
        double b[3][3];
        for (int s = 0; s < count; s++) {
            for (int k = 0; k < 3; k++)
                b[s][k] = find_area(shape, &sections[s], k / 2.0, v);
            b[s][1] = 2 * b[s][1] - (b[s][0] + b[s][2]) / 2;
        }
        for (int k = 0; k < 3 && count == 3; k++)
            b[1][k] = 2 * b[1][k] - (b[0][k] + b[2][k]) / 2;
        for (int k = 0; k < 3 * count; k++)
            sound &= b[k / 3][k % 3] > 1e-6 * pow(shape->corners[1].x - shape->corners[0].x, 2);
    }
    return sound;
}

static dge_status check_cell(const builder *self, dge_shape shape, int count,
                             const dgi_listed_node *nodes) {
    double x[DGI_MAX_MAP_NODES][3];
    int64_t indices[DGI_MAX_MAP_NODES];
    for (int k = 0; k < count; k++) {
        COPY(x[k], nodes[k].x, 3);
        indices[k] = k;
    }
    const dge_mesh *const mesh = &(dge_mesh){.handle.pool.context = self->scratch->context,
                                             .dimension = self->dimension,
                                             .nodes = x,
                                             .shapes = &shape,
                                             .cell_nodes = {(int64_t[]){0, count}, indices}};
    dgi_map map;
    dgi_map_load(mesh, 0, &map);
    const dgi_orientation orientation = dgi_map_orientation(&map);
    REQUIRE(CONTEXT(mesh), orientation.sign > 0 && orientation.proved,
            "the ground is too steep or too rough for the cells, and the one at %s would fold or "
            "collapse; smooth it there, or raise the points per wavelength",
            dgi_mesh_point_text(mesh, map.origin).text);
    return DGE_OK;
}

/* `halves` are twice the reference coordinates. */
static void place_node(const builder *self, const tile *shape, const section *sections,
                       int64_t strip, const uint8_t halves[3], double x[3]) {
    const int d = dgi_dimension(self->dimension);
    const int across = d == 3 ? halves[1 - self->axis] : 0;
    const double u = halves[self->axis] / 2.0, v = halves[d - 1] / 2.0;
    const double weights[4] = {(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v};
    const section *const cut = &sections[across];
    x[self->axis] = 0;
    x[1 - self->axis] = self->bands[TOP]->plan.axes[1 - self->axis].at[2 * strip + across];
    x[d - 1] = halves[self->axis] == 1 ? (1 - v) * cut->bulges[0] + v * cut->bulges[1] : 0;
    for (int k = 0; k < 4; k++) {
        x[self->axis] += weights[k] * shape->corners[k].x;
        x[d - 1] += weights[k] * cut->heights[k];
    }
}

static dge_status add_nodes(builder *self, int64_t count, int64_t *first) {
    *first = self->node_count;
    self->node_count += count;
    if (self->mesh != NULL)
        GROW(POOL(self->mesh), self->mesh->nodes, self->node_count);
    return DGE_OK;
}

static int layer_of(const builder *self, const tile *shape, int64_t strip) {
    const int *const levels = self->axis == 0
                                  ? dgi_bound_levels_of(self->bands[TOP], shape->column, strip)
                                  : dgi_bound_levels_of(self->bands[TOP], strip, shape->column);
    return dgi_layer_of_row(self->bands[TOP], levels, self->row);
}

static dge_status store_cell(builder *self, const dgi_listed_cell *head,
                             const dgi_listed_node *given, int layer) {
    dge_mesh *const mesh = self->mesh;
    const dgi_reference *const reference = dgi_reference_of((dge_shape)head->shape);
    mesh->shapes[head->number] = (dge_shape)head->shape;
    self->layers[head->number] = layer;
    int64_t *const offsets = mesh->cell_nodes.offsets + head->number;
    offsets[1] = offsets[0] + head->node_count;
    GROW(POOL(mesh), mesh->cell_nodes.items, offsets[1]);
    int64_t *const nodes = mesh->cell_nodes.items + offsets[0];
    for (int k = 0; k < reference->corner_count; k++) {
        nodes[k] = given[k].number;
        COPY(mesh->nodes[nodes[k]], given[k].x, 3);
    }
    for (int k = reference->corner_count; k < head->node_count; k++) {
        int64_t *node = NULL;
        TRY(dgi_midpoint_node(&self->midpoints, nodes, reference->spans[k], &node));
        if (*node < 0) {
            TRY(add_nodes(self, 1, node));
            COPY(mesh->nodes[*node], given[k].x, 3);
        }
        nodes[k] = *node;
    }
    return DGE_OK;
}

static dge_status add_cell(builder *self, const tile *shape, int64_t strip) {
    const int64_t cell = self->cell_count++;
    if (cell < self->first || cell >= self->end)
        return DGE_OK;
    const bool solid = self->dimension == 3;
    const dge_shape kind = solid ? DGE_SHAPE_HEXAHEDRON : DGE_SHAPE_QUADRILATERAL;
    const dgi_reference *const reference = dgi_reference_of(kind);
    section sections[3];
    for (int s = 0; s < (solid ? 3 : 1); s++)
        sections[s] = cut_section(self, shape, 2 * strip + s);
    const int count =
        is_curved(shape, solid ? 3 : 1, sections) ? reference->node_count : reference->corner_count;
    dgi_listed_node nodes[DGI_MAX_MAP_NODES];
    for (int k = 0; k < count; k++) {
        nodes[k] = (dgi_listed_node){.number = -1};
        place_node(self, shape, sections, strip, reference->halves[k], nodes[k].x);
    }
    for (int k = 0; k < reference->corner_count; k++) {
        const int *const xi = reference->corners[k];
        const int corner = xi[solid ? 2 : 1] == 0 ? xi[self->axis] : 3 - xi[self->axis];
        nodes[k].number =
            vertex_node(self, &shape->corners[corner], solid ? strip + xi[1 - self->axis] : 0);
    }
    if (!is_plainly_sound(shape, solid ? 3 : 1, sections))
        TRY(check_cell(self, kind, count, nodes));
    const dgi_listed_cell head = {cell, -1, (int16_t)kind, (int16_t)count, 1};
    const int layer = layer_of(self, shape, strip);
    return self->mesh != NULL
               ? store_cell(self, &head, nodes, layer)
               : dgi_list_cell(self->list, &head, nodes, &(dgi_membership){layer, -1});
}

static int64_t count_corners(const dgi_rows *band, int axis) {
    return band->plan.axes[axis].count / 2 + 1;
}

static dge_status add_row(builder *self, const dgi_rows *band) {
    const bool merges = self->row == band->last;
    self->axis = merges ? band->merged_axis : 0;
    self->bands[TOP] = band;
    self->bands[FOOT] = band + merges;
    TRY(list_tiles(self, merges ? band->mergers : NULL));
    self->first_nodes[TOP] = self->first_nodes[FOOT];
    TRY(add_nodes(self, self->inner_count * count_corners(band, 1 - self->axis),
                  &self->first_nodes[INNER]));
    TRY(add_nodes(self, count_corners(band + merges, 0) * count_corners(band + merges, 1),
                  &self->first_nodes[FOOT]));
    for (int64_t strip = 0; strip < dgi_column_count(band, 1 - self->axis); strip++)
        for (int64_t t = 0; t < self->tile_count; t++)
            TRY(add_cell(self, &self->tiles[t], strip));
    return DGE_OK;
}

static dge_status add_rows(builder *self) {
    const dgi_rows *band = self->layout->bands;
    TRY(add_nodes(self, count_corners(band, 0) * count_corners(band, 1), &self->first_nodes[FOOT]));
    for (; self->row < self->layout->row_count; self->row++) {
        band += self->row > band->last;
        TRY(add_row(self, band));
    }
    return DGE_OK;
}

static dge_status make_whole(builder *self, dge_mesh **mesh) {
    const dge_ground *const ground = self->layout->survey.ground;
    NEW_HANDLE(CONTEXT(ground), dge_mesh, made);
    self->mesh = made;
    self->end = (int64_t)self->layout->cell_count;
    TRY(dgi_mesh_begin(made, self->dimension, 0, self->end,
                       self->end << (unsigned)self->dimension));
    ALLOCATE(self->scratch, self->layers, self->end);
    TRY(add_rows(self));
    made->node_count = self->node_count;
    TRY(dgi_mesh_connect(made));
    TRY(dgi_mesh_finish(made));
    dgi_lists cells;
    TRY(dgi_lists_from_keys(self->scratch, self->end, self->layers, ground->layer_count, &cells));
    for (int layer = 0; layer < ground->layer_count; layer++)
        TRY(dge_mesh_add_group(made, DGE_GROUP_REGION, dgi_name_layer(ground, layer).text,
                               layer + 1, dgi_list_size(&cells, layer), dgi_list(&cells, layer)));
    *mesh = dgi_retain(made);
    return DGE_OK;
}

/* The parts are upright, so that each has its share of every layer and of every size of cell. */
static dge_status make_part(builder *self, dge_mesh **mesh) {
    const dge_ground *const ground = self->layout->survey.ground;
    dge_context *const context = CONTEXT(ground);
    const int rank = dge_context_rank(context), ranks = dge_context_rank_count(context);
    SCRATCH(scratch, context);
    dgi_cell_list list = {&scratch, self->dimension, .is_oriented = true};
    self->list = &list;
    self->first = dgi_run_start((int64_t)self->layout->cell_count, ranks, rank);
    self->end = dgi_run_start((int64_t)self->layout->cell_count, ranks, rank + 1);
    for (int layer = 0; layer < ground->layer_count; layer++)
        TRY(dgi_list_group(&list, DGE_GROUP_REGION, dgi_name_layer(ground, layer).text, layer + 1));
    const dge_status status = add_rows(self);
    self->list = NULL;
    TRY(dgi_agree(context, status));
    TRY(dgi_divide_cells(&list, self->dimension - 1, NULL, NULL));
    return dgi_mesh_from_list(&list, mesh);
}

static dge_status create_mesh(const dge_ground *ground, double frequency, bool distributed,
                              dge_mesh **mesh) {
    dge_context *const context = CONTEXT(ground);
    REQUIRE(context, dgi_is_within(frequency, DGI_MAX_SCALE),
            "the frequency must be positive and finite, not %g", frequency);
    SCRATCH(scratch, context);
    dgi_layout layout;
    TRY(dgi_lay_out(&scratch, ground, frequency, &layout));
    TRY(dgi_check_fit(&layout));
    builder self = {&layout, ground->dimension, &scratch, .midpoints.pool = &scratch};
    AUTO_RELEASE dge_mesh *made = NULL;
    TRY(distributed ? make_part(&self, &made) : make_whole(&self, &made));
    for (int layer = 0; layer < ground->layer_count; layer++)
        if (!dgi_parts_any(made, made->groups[DGE_GROUP_REGION][layer].count > 0))
            dgi_log(context, DGE_LOG_WARNING,
                    "%s has no cells: it is at most %.3g thick, and too thin or too narrow for "
                    "them; if it matters, raise the points per wavelength",
                    dgi_name_layer(ground, layer).text, layout.survey.layers[layer].greatest);
    TRY(dgi_name_walls(made, ground->from, ground->to));
    *mesh = dgi_retain(made);
    return DGE_OK;
}

dge_status dge_ground_create_mesh(const dge_ground *ground, double frequency, dge_mesh **mesh) {
    REQUIRE_HANDLE(ground);
    REQUIRE_POINTER(CONTEXT(ground), mesh);
    return create_mesh(ground, frequency, false, mesh);
}

dge_status dge_ground_create_distributed_mesh(const dge_ground *ground, double frequency,
                                              dge_mesh **mesh) {
    REQUIRE_HANDLE(ground);
    REQUIRE_POINTER(CONTEXT(ground), mesh);
    return create_mesh(ground, frequency, true, mesh);
}
