/* Moves inner nodes to lengthen the stable step.
 *
 * The highest frequency at a corner of a cell goes as |J^-1|, where the columns of J are the edges
 * that meet there. Each node in turn takes a Newton step on the sum of a high power of that norm,
 * which the worst corners govern and which grows without bound before a corner folds. That alone
 * would stretch other cells and lose accuracy, so the sum holds the same power of each edge's
 * length too. Both are measured against the cells nearby, so that a graded mesh stays graded. */
#include "mesh/build.h"
#include "mesh/geometry/map.h"

enum { SWEEPS = 10, HALVINGS = 6, BLURS = 10, POWER = 6 };

/* On Gmsh's tetrahedra, once split, this weight leaves the longest edges about as they were. */
static const double LENGTH_WEIGHT = 1.25, OVER_RELAXATION = 1.6;

typedef struct corner {
    int64_t nodes[4]; /* its own, then the ends of its edges */
    int64_t cell;
} corner;

typedef struct smoother {
    const dge_mesh *mesh;
    dgi_pool *pool;
    double (*nodes)[3];
    bool *pinned;
    int64_t corner_count;
    corner *corners;
    double *thinness_scales, *length_scales; /* by cell: what the squares are multiplied by */
    dgi_lists uses; /* by node: (d + 1) times a corner, plus the node's place in it */
} smoother;

static void pin(smoother *self, const dgi_lists *nodes, int64_t row) {
    for (int64_t k = 0; k < dgi_list_size(nodes, row); k++)
        self->pinned[dgi_list(nodes, row)[k]] = true;
}

/* `marks` has room for each cell, and holds no `mark` yet. */
static void pin_outline(smoother *self, const dgi_group *region, int64_t mark, int64_t *marks) {
    const dge_mesh *const mesh = self->mesh;
    for (int64_t i = 0; i < region->count; i++)
        marks[region->members[i]] = mark;
    for (int64_t i = 0; i < region->count; i++)
        for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, region->members[i]); k++) {
            const int64_t face = dgi_list(&mesh->cell_faces, region->members[i])[k];
            const int64_t *const cells = mesh->faces[face].cells;
            if (cells[1] >= 0 && marks[cells[0]] != marks[cells[1]])
                pin(self, &mesh->face_nodes, face);
        }
}

static dge_status pin_geometry(smoother *self) {
    const dge_mesh *const mesh = self->mesh;
    ALLOCATE(self->pool, self->pinned, mesh->node_count);
    for (int64_t face = 0; face < mesh->face_count; face++)
        if (mesh->faces[face].cells[1] < 0)
            pin(self, &mesh->face_nodes, face);
    for (int64_t g = 0; g < mesh->group_counts[DGE_GROUP_BOUNDARY]; g++) {
        const dgi_group *const group = &mesh->groups[DGE_GROUP_BOUNDARY][g];
        for (int64_t i = 0; i < group->count; i++)
            pin(self, &mesh->face_nodes, group->members[i]);
    }
    NEW(self->pool, int64_t, marks, mesh->cell_count);
    for (int64_t g = 0; g < mesh->group_counts[DGE_GROUP_REGION]; g++)
        pin_outline(self, &mesh->groups[DGE_GROUP_REGION][g], g + 1, marks);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        dgi_map map;
        dgi_map_load(mesh, cell, &map);
        if (dgi_map_is_curved(&map))
            pin(self, &mesh->cell_nodes, cell);
    }
    return DGE_OK;
}

static dge_status list_corners(smoother *self) {
    const dge_mesh *const mesh = self->mesh;
    const int d = dgi_dimension(mesh->dimension);
    const int64_t room = mesh->cell_nodes.offsets[mesh->cell_count];
    NEW(self->pool, int64_t, keys, (d + 1) * room);
    ALLOCATE(self->pool, self->corners, room);
    int64_t count = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
        for (int c = 0; c < reference->corner_count; c++) {
            int ends[4] = {c};
            if (!dgi_reference_neighbours(reference, c, ends + 1))
                continue;
            for (int k = 0; k <= d; k++)
                keys[(d + 1) * count + k] = self->corners[count].nodes[k] =
                    dgi_list(&mesh->cell_nodes, cell)[ends[k]];
            self->corners[count++].cell = cell;
        }
    }
    self->corner_count = count;
    return dgi_lists_from_keys(self->pool, (d + 1) * count, keys, mesh->node_count, &self->uses);
}

/* Gives the rows of J^-1, and returns the square of its norm: infinite if the corner is folded. */
static double invert_corner(const smoother *self, const corner *at, double rows[3][3]) {
    const int d = dgi_dimension(self->mesh->dimension);
    double edges[3][3] = {[2][2] = 1}, square = 0;
    for (int k = 0; k < d; k++)
        dgi_subtract3(self->nodes[at->nodes[k + 1]], self->nodes[at->nodes[0]], edges[k]);
    dgi_cross3(edges[1], edges[2], rows[0]);
    dgi_cross3(edges[2], edges[0], rows[1]);
    dgi_cross3(edges[0], edges[1], rows[2]);
    const double volume = dgi_dot3(rows[0], edges[0]), scale = 1 / volume;
    for (int k = 0; k < d; k++)
        for (int i = 0; i < 3; i++) {
            rows[k][i] *= scale;
            square += rows[k][i] * rows[k][i];
        }
    return volume > 0 ? square : (double)INFINITY;
}

/* Turns a square for each cell into the inverse of its geometric mean over the cells nearby. */
static dge_status invert_local_means(const smoother *self, double *values) {
    const dge_mesh *const mesh = self->mesh;
    NEW(self->pool, double, sums, mesh->node_count);
    NEW(self->pool, double, counts, mesh->node_count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        values[cell] = log(values[cell]);
    for (int blur = 0; blur < BLURS; blur++) {
        ZERO(sums, mesh->node_count);
        ZERO(counts, mesh->node_count);
        for (int64_t cell = 0; cell < mesh->cell_count; cell++)
            for (int64_t k = 0; k < dgi_cell_corner_count(mesh, cell); k++) {
                sums[dgi_list(&mesh->cell_nodes, cell)[k]] += values[cell];
                counts[dgi_list(&mesh->cell_nodes, cell)[k]]++;
            }
        for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
            const int64_t *const nodes = dgi_list(&mesh->cell_nodes, cell);
            const int64_t count = dgi_cell_corner_count(mesh, cell);
            values[cell] = 0;
            for (int64_t k = 0; k < count; k++)
                values[cell] += sums[nodes[k]] / counts[nodes[k]] / (double)count;
        }
    }
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        values[cell] = exp(-values[cell]);
    return DGE_OK;
}

/* From each cell's thinnest corner and longest edge. The corners of a curved cell may look folded.
 */
static dge_status find_scales(smoother *self) {
    ALLOCATE(self->pool, self->thinness_scales, self->mesh->cell_count);
    ALLOCATE(self->pool, self->length_scales, self->mesh->cell_count);
    for (const corner *at = self->corners; at < self->corners + self->corner_count; at++) {
        double *const thinness = &self->thinness_scales[at->cell];
        double *const length = &self->length_scales[at->cell], rows[3][3], edge[3];
        for (int k = 1; k <= dgi_dimension(self->mesh->dimension); k++) {
            dgi_subtract3(self->nodes[at->nodes[k]], self->nodes[at->nodes[0]], edge);
            *length = fmax(*length, dgi_dot3(edge, edge));
        }
        const double square = invert_corner(self, at, rows);
        *thinness = fmax(*thinness, isfinite(square) ? square : 1 / *length);
    }
    TRY(invert_local_means(self, self->thinness_scales));
    return invert_local_means(self, self->length_scales);
}

static double raise_to_power(double base) {
    double result = 1;
    for (int k = 0; k < POWER; k++)
        result *= base;
    return result;
}

static double cost_of_thinness(const smoother *self, const corner *at, double square) {
    return raise_to_power(self->thinness_scales[at->cell] * square);
}

/* Also gives the edge that runs from `node` to the corner's own node, which may be itself. */
static double cost_of_length(const smoother *self, const corner *at, int64_t node, double edge[3]) {
    dgi_subtract3(self->nodes[at->nodes[0]], self->nodes[node], edge);
    return raise_to_power(LENGTH_WEIGHT * self->length_scales[at->cell] * dgi_dot3(edge, edge));
}

static double cost_around(const smoother *self, int64_t node) {
    const int d = dgi_dimension(self->mesh->dimension);
    double cost = 0, rows[3][3], edge[3];
    for (int64_t u = 0; u < dgi_list_size(&self->uses, node); u++) {
        const corner *const at = &self->corners[dgi_list(&self->uses, node)[u] / (d + 1)];
        cost += cost_of_thinness(self, at, invert_corner(self, at, rows)) +
                cost_of_length(self, at, node, edge);
    }
    return cost;
}

/* The cost around a node, with its derivatives over 2 POWER. */
typedef struct expansion {
    double cost, descent[3];
    dgi_matrix3 hessian;
} expansion;

/* Moving a node changes J by rank one, so the derivatives are short. `own` is the gradient of the
 * node's shape function. The Hessian is a positive approximation. */
static void add_thinness(const smoother *self, const corner *at, int64_t place, expansion *sum) {
    const int d = dgi_dimension(self->mesh->dimension);
    double rows[3][3], own[3] = {0}, pull[3] = {0};
    const double square = invert_corner(self, at, rows), cost = cost_of_thinness(self, at, square);
    for (int k = 0; k < d; k++)
        for (int i = 0; i < 3; i++)
            own[i] += ((place == k + 1) - (place == 0)) * rows[k][i];
    for (int k = 0; k < d; k++) {
        const double rate = dgi_dot3(own, rows[k]) / square;
        for (int i = 0; i < 3; i++)
            pull[i] += rate * rows[k][i];
    }
    const double stiffness = dgi_dot3(own, own) / square;
    for (int i = 0; i < d; i++) {
        sum->descent[i] += cost * pull[i];
        for (int j = 0; j < d; j++) {
            double metric = 0;
            for (int k = 0; k < d; k++)
                metric += rows[k][i] * rows[k][j];
            sum->hessian.at[i][j] += cost * (2 * POWER * pull[i] * pull[j] + stiffness * metric);
        }
    }
    sum->cost += cost;
}

static void add_length(const smoother *self, const corner *at, int64_t node, expansion *sum) {
    double edge[3];
    const double cost = cost_of_length(self, at, node, edge), square = dgi_dot3(edge, edge);
    for (int i = 0; i < 3; i++) {
        sum->descent[i] += cost / square * edge[i];
        for (int j = 0; j < 3; j++)
            sum->hessian.at[i][j] +=
                cost / square * ((i == j) + 2 * (POWER - 1) * edge[i] * edge[j] / square);
    }
    sum->cost += cost;
}

/* Returns the present cost. */
static double find_newton_step(const smoother *self, int64_t node, double step[3]) {
    const int d = dgi_dimension(self->mesh->dimension);
    expansion sum = {0};
    for (int64_t u = 0; u < dgi_list_size(&self->uses, node); u++) {
        const int64_t use = dgi_list(&self->uses, node)[u], place = use % (d + 1);
        add_thinness(self, &self->corners[use / (d + 1)], place, &sum);
        if (place > 0)
            add_length(self, &self->corners[use / (d + 1)], node, &sum);
    }
    dgi_matrix3 inverse;
    dgi_invert3(&sum.hessian, &inverse);
    for (int i = 0; i < 3; i++)
        step[i] = OVER_RELAXATION * dgi_dot3(inverse.at[i], sum.descent);
    return sum.cost;
}

/* A move must gain more than round-off, so that a regular mesh stays exactly as it is.
 * Returns the share of the cost that it saved. */
static double move_node(smoother *self, int64_t node) {
    double start[3], step[3], *const x = self->nodes[node];
    const double cost = find_newton_step(self, node, step);
    COPY(start, x, 3);
    for (int halving = 0; halving < HALVINGS; halving++) {
        for (int i = 0; i < 3; i++)
            x[i] = start[i] + ldexp(step[i], -halving);
        const double gain = 1 - cost_around(self, node) / cost;
        if (gain > 1e-6)
            return gain;
        if (gain > -1e-6)
            break;
    }
    COPY(x, start, 3);
    return 0;
}

/* Newton's steps away from a very thin corner are short, so a node goes on while it gains much. */
static void sweep_nodes(smoother *self) {
    for (int64_t node = 0; node < self->mesh->node_count; node++) {
        bool gaining = !self->pinned[node] && dgi_list_size(&self->uses, node) > 0;
        while (gaining)
            gaining = move_node(self, node) > 0.5;
    }
}

/* A straight cell of second order stays straight. */
static void centre_extra_nodes(const smoother *self, int64_t cell) {
    const dgi_reference *const reference = dgi_reference_of(self->mesh->shapes[cell]);
    const int64_t *const nodes = dgi_list(&self->mesh->cell_nodes, cell);
    for (int k = reference->corner_count; k < dgi_list_size(&self->mesh->cell_nodes, cell); k++) {
        const unsigned span = reference->spans[k];
        double *const x = self->nodes[nodes[k]];
        COPY(x, self->mesh->nodes[nodes[k]], 3);
        for (unsigned rest = span; rest != 0; rest &= rest - 1) {
            const int64_t end = nodes[__builtin_ctz(rest)];
            for (int i = 0; i < 3; i++)
                x[i] +=
                    (self->nodes[end][i] - self->mesh->nodes[end][i]) / __builtin_popcount(span);
        }
    }
}

/* A cell can fold inside although its corners do not. This pins the nodes of such cells, and
 * returns whether any of those had been free. */
static bool pin_folded_cells(smoother *self) {
    dge_mesh view = *self->mesh;
    view.nodes = self->nodes;
    bool any = false;
    for (int64_t cell = 0; cell < view.cell_count; cell++) {
        centre_extra_nodes(self, cell);
        dgi_map map;
        dgi_map_load(&view, cell, &map);
        const dgi_orientation orientation = dgi_map_orientation(&map);
        if (orientation.sign > 0 && orientation.proved)
            continue;
        for (int64_t k = 0; k < dgi_cell_corner_count(&view, cell); k++)
            any |= !self->pinned[dgi_list(&view.cell_nodes, cell)[k]];
        pin(self, &view.cell_nodes, cell);
    }
    return any;
}

static dge_status give_nodes(void *user, int64_t count, const double *points, const double *normals,
                             double time, double *moved) {
    (void)points, (void)normals, (void)time;
    const smoother *const self = user;
    for (int64_t node = 0; node < count; node++)
        COPY(moved + node * self->mesh->dimension, self->nodes[node], self->mesh->dimension);
    return DGE_OK;
}

dge_status dge_mesh_smooth(const dge_mesh *mesh, dge_mesh **smoothed) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE_POINTER(context, smoothed);
    TRY(dgi_mesh_require_uncut(mesh, "smooth"));
    if (dgi_mesh_has_polytopes(mesh))
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "polygons and polyhedra cannot be smoothed: give Voronoi cells more of their "
                    "own smoothing, or smooth before agglomerating");
    SCRATCH(scratch, context);
    smoother self = {.mesh = mesh, .pool = &scratch};
    ALLOCATE(&scratch, self.nodes, mesh->node_count);
    TRY(pin_geometry(&self));
    TRY(list_corners(&self));
    COPY(self.nodes, mesh->nodes, mesh->node_count);
    TRY(find_scales(&self));
    do {
        COPY(self.nodes, mesh->nodes, mesh->node_count);
        for (int sweep = 0; sweep < SWEEPS; sweep++)
            sweep_nodes(&self);
    } while (pin_folded_cells(&self));
    return dgi_mesh_copy(mesh, give_nodes, &self, smoothed);
}
