/* The second-order cell passes through the file's cell at the middles of its edges and sides. Those
 * depend only on the nodes of that edge or side, so neighbours still fit. */
#include "io/mesh_reduction.h"

#include "mesh/geometry/map.h"

/* In cell sizes. Where a cell is a wavelength wide, a surface that moves by NOTICEABLE changes a
 * reflection by about 0.1%. A side whose nodes are all within NEGLIGIBLE is not searched. */
static const double NOTICEABLE = 1e-4, NEGLIGIBLE = 1e-8;

/* How many planes of the lattice lie between a node and each side. */
typedef struct lattice_node {
    int levels[DGI_MAX_SIDES];
    bool is_bubble; /* it lies between the planes */
} lattice_node;

typedef struct dgi_node_layout {
    dgi_lagrange_cell kind;
    const dgi_reference *reference;
    int order, node_count, reduced_node_count;
    double (*xi)[3];
    lattice_node *nodes;
    double gradients[DGI_MAX_SIDES][3], constants[DGI_MAX_SIDES]; /* of each side's level */
    int kept[DGI_MAX_MAP_NODES]; /* the file's node at each of second order, or -1 */
} layout;

static double level_of(const layout *self, int side, const double xi[3]) {
    return self->constants[side] + dgi_dot3(self->gradients[side], xi);
}

static bool lies_on_side(const layout *self, int side, const double xi[3]) {
    return fabs(level_of(self, side, xi)) < 1e-9;
}

static void second_order_node(const dgi_reference *reference, int k, double xi[3]) {
    for (int i = 0; i < 3; i++)
        xi[i] = reference->halves[k][i] / 2.0;
}

static void find_levels(layout *self) {
    const dgi_reference *const reference = self->reference;
    for (int side = 0; side < reference->side_count; side++) {
        const int *const corner = reference->corners[reference->sides[side].corners[0]];
        double normal[3];
        dgi_reference_normal(reference, side, normal);
        for (int i = 0; i < 3; i++) {
            self->gradients[side][i] = -normal[i] * self->kind.orders[i];
            self->constants[side] -= self->gradients[side][i] * corner[i];
        }
        for (int node = 0; node < self->node_count; node++) {
            const double level = level_of(self, side, self->xi[node]);
            self->nodes[node].levels[side] = (int)lround(level);
            self->nodes[node].is_bubble |= fabs(level - round(level)) > 1e-9;
        }
    }
}

static dge_status make_layout(dgi_pool *pool, const dgi_lagrange_cell *kind, layout *self) {
    const dgi_reference *const reference = dgi_reference_of(kind->shape);
    *self = (layout){.kind = *kind, .reference = reference};
    for (int i = 0; i < reference->dimension; i++)
        self->order = (int)dgi_max(self->order, kind->orders[i]);
    self->reduced_node_count = self->order == 1 ? reference->corner_count
                               : kind->node_set == DGI_NODES_ON_EDGES
                                   ? reference->corner_count + reference->edge_count
                                   : reference->node_count;
    ALLOCATE(pool, self->xi, dgi_lagrange_node_count(kind));
    self->node_count = dgi_lagrange_list_nodes(kind, self->xi);
    ALLOCATE(pool, self->nodes, self->node_count);
    find_levels(self);
    for (int k = 0; k < self->reduced_node_count; k++) {
        double xi[3];
        second_order_node(reference, k, xi);
        self->kept[k] = self->node_count - 1;
        while (self->kept[k] >= 0 && dgi_distance3(self->xi[self->kept[k]], xi) > 1e-9)
            self->kept[k]--;
    }
    return DGE_OK;
}

static dge_status find_layout(dgi_reduction *work, const dgi_lagrange_cell *kind,
                              const layout **found) {
    dgi_pool *const pool = work->midpoints.pool;
    int64_t i = 0;
    while (i < work->layout_count && memcmp(&work->layouts[i].kind, kind, sizeof *kind) != 0)
        i++;
    if (i == work->layout_count) {
        GROW(pool, work->layouts, i + 1);
        TRY(make_layout(pool, kind, work->layouts + i));
        GROW(pool, work->offsets, work->layouts[i].node_count);
        work->layout_count++;
    }
    *found = work->layouts + i;
    return DGE_OK;
}

/* A node's polynomial vanishes on every plane of the lattice between it and a side (Silvester).
 * The point lies on `side`, or inside a square or cube if that is -1. */
static void interpolate(const layout *self, const double (*values)[3], int side, const double xi[3],
                        double x[3]) {
    const int side_count = self->reference->side_count;
    /* A triangle of the pyramid meets the opposite one in the apex only. */
    const int unused = self->kind.shape == DGE_SHAPE_PYRAMID ? 3 - side : -1;
    double factors[DGI_MAX_SIDES][DGI_MAX_CELL_ORDER + 1] = {{0}};
    for (int s = 0; s < side_count; s++) {
        const double level = level_of(self, s, xi);
        factors[s][0] = 1;
        for (int m = 1; m <= self->order; m++)
            factors[s][m] = s == unused ? 1 : factors[s][m - 1] * (level - m + 1) / m;
    }
    ZERO(x, 3);
    for (int node = 0; node < self->node_count; node++) {
        const int *const levels = self->nodes[node].levels;
        if (self->nodes[node].is_bubble || (side >= 0 && levels[side] != 0))
            continue;
        double weight = 1;
        for (int s = 0; s < side_count; s++)
            weight *= factors[s][levels[s]];
        for (int i = 0; i < 3; i++)
            x[i] += weight * values[node][i];
    }
}

static dge_status make_node(dgi_reduction *work, const layout *self, const int64_t *corners, int k,
                            int64_t *node) {
    dge_mesh *const mesh = work->mesh;
    int64_t *known = NULL;
    TRY(dgi_midpoint_node(&work->midpoints, corners, self->reference->spans[k], &known));
    if (*known < 0) {
        double xi[3], offset[3];
        second_order_node(self->reference, k, xi);
        int side = self->reference->side_count - 1;
        while (side >= 0 && !lies_on_side(self, side, xi))
            side--;
        interpolate(self, (const double(*)[3])work->offsets, side, xi, offset);
        GROW(POOL(mesh), mesh->nodes, mesh->node_count + 1);
        for (int i = 0; i < 3; i++)
            mesh->nodes[mesh->node_count][i] = mesh->nodes[corners[0]][i] + offset[i];
        *known = mesh->node_count++;
    }
    *node = *known;
    return DGE_OK;
}

/* A side of the reduced cell, whose map has its origin at zero, against that of the file's. */
typedef struct comparison {
    const layout *cell;
    const double (*offsets)[3];
    dgi_map map;
    double negligible;
    int side;
    double deviation, place[3];
} comparison;

/* Only the part of a shift that is normal to the side changes the body. Returns the whole shift. */
static double compare_at(comparison *self, const double xi[3], const double exact[3]) {
    double x[3], shift[3], normal[3] = {0};
    dgi_matrix3 jacobian, inverse;
    dgi_map_evaluate(&self->map, xi, x, &jacobian);
    dgi_subtract3(exact, x, shift);
    (void)dgi_invert3(&jacobian, &inverse);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            normal[i] += self->cell->gradients[self->side][j] * inverse.at[j][i];
    const double height = fabs(dgi_dot3(shift, normal)), length = dgi_norm3(normal);
    if (height > self->deviation * length) {
        self->deviation = height / length;
        COPY(self->place, exact, 3);
    }
    return dgi_norm3(shift);
}

/* The largest deviation lies between the nodes. A cell that has only edges is compared on those. */
static void compare_between_nodes(comparison *self) {
    const dgi_reference *const reference = self->cell->reference;
    const dgi_side *const side = reference->sides + self->side;
    const int *const start = reference->corners[side->corners[0]];
    const int *const along = reference->corners[side->corners[1]];
    const int *const across = reference->corners[side->corners[side->corner_count - 1]];
    const int n = 3 * self->cell->order;
    for (int j = 0; j <= (side->corner_count == 2 ? 0 : n); j++) {
        const int last = side->corner_count == 3 ? n - j : n;
        const bool whole_row = self->cell->kind.node_set != DGI_NODES_ON_EDGES || j == 0 || j == n;
        for (int i = 0; i <= last; i += whole_row ? 1 : last) {
            double xi[3], exact[3];
            for (int c = 0; c < 3; c++)
                xi[c] =
                    start[c] + (double)(i * (along[c] - start[c]) + j * (across[c] - start[c])) / n;
            interpolate(self->cell, self->offsets, self->side, xi, exact);
            (void)compare_at(self, xi, exact);
        }
    }
}

static void compare_side(comparison *self) {
    double shift = 0;
    for (int node = 0; node < self->cell->node_count; node++)
        if (lies_on_side(self->cell, self->side, self->cell->xi[node]))
            shift = fmax(shift, compare_at(self, self->cell->xi[node], self->offsets[node]));
    if (shift > self->negligible)
        compare_between_nodes(self);
}

static void measure_loss(dgi_reduction *work, const layout *self, int64_t cell) {
    comparison sides = {.cell = self, .offsets = (const double(*)[3])work->offsets};
    dgi_map_load(work->mesh, cell, &sides.map);
    const double size = dgi_map_size(&sides.map), round_off = dgi_round_off(sides.map.origin);
    const double *const origin = work->mesh->nodes[dgi_list(&work->mesh->cell_nodes, cell)[0]];
    ZERO(sides.map.origin, 3);
    sides.negligible = NEGLIGIBLE * size + round_off;
    for (; sides.side < self->reference->side_count; sides.side++)
        compare_side(&sides);
    work->reduced_count++;
    work->moved_count += sides.deviation > NOTICEABLE * size + round_off;
    if (sides.deviation <= work->deviation)
        return;
    work->deviation = sides.deviation;
    work->cell = cell;
    for (int i = 0; i < 3; i++)
        work->place[i] = origin[i] + sides.place[i];
}

dge_status dgi_reduce_cell(dgi_reduction *reduction, int64_t cell, const dgi_lagrange_cell *kind,
                           const int64_t *nodes) {
    dge_mesh *const mesh = reduction->mesh;
    const layout *self = NULL;
    TRY(find_layout(reduction, kind, &self));
    for (int node = 0; node < self->node_count; node++)
        dgi_subtract3(mesh->nodes[nodes[node]], mesh->nodes[nodes[0]], reduction->offsets[node]);
    int64_t reduced[DGI_MAX_MAP_NODES];
    for (int k = 0; k < self->reduced_node_count; k++) {
        if (self->kept[k] >= 0)
            reduced[k] = nodes[self->kept[k]];
        else
            TRY(make_node(reduction, self, nodes, k, reduced + k));
    }
    mesh->shapes[cell] = kind->shape;
    TRY(dgi_lists_append(POOL(mesh), &mesh->cell_nodes, cell, self->reduced_node_count, reduced));
    if (self->order > 2 || kind->node_set == DGI_NODES_WITH_BUBBLES)
        measure_loss(reduction, self, cell);
    return DGE_OK;
}

void dgi_reduction_report(const dgi_reduction *reduction, const char *path) {
    const dge_mesh *const mesh = reduction->mesh;
    if (reduction->moved_count > 0)
        dgi_log(CONTEXT(mesh), DGE_LOG_WARNING,
                "%s: cells are reduced to second order, which changes the shape of %" PRId64
                " of them. The largest deviation is %.2g, at %s in %s %" PRId64
                ", whose size is %.2g. If that is too much, mesh the curved parts more finely",
                path, reduction->moved_count, reduction->deviation,
                dgi_mesh_point_text(mesh, reduction->place).text, dgi_cell_noun(mesh),
                dgi_cell_label(mesh, reduction->cell), dgi_cell_diameter(mesh, reduction->cell));
    else if (reduction->reduced_count > 0)
        dgi_log(CONTEXT(mesh), DGE_LOG_INFO,
                "%s: %" PRId64 " cells are reduced to second order. The largest deviation is %.2g",
                path, reduction->reduced_count, reduction->deviation);
}
