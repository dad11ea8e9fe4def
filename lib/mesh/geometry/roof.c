#include "mesh/geometry/roof.h"

#include <stdlib.h>

#include "mesh/geometry/map.h"
#include "mesh/parts/parts.h"
#include "mesh/polytopes/polytope.h"

/* In widths of a face: a gap below TOUCHING is none, and a face that leans less is a wall. */
static const double TOUCHING = 1e-9;

enum { MAX_NODES = 9, MAX_ITERATIONS = 20 };

static dge_shape shape_of(int node_count) {
    return node_count == 3 || node_count == 6 ? DGE_SHAPE_TRIANGLE : DGE_SHAPE_QUADRILATERAL;
}

/* The map gives places from the first node, which keeps their digits. */
static void load_map(const dgi_roof *roof, dgi_map *map) {
    map->shape = shape_of(roof->node_count);
    map->dimension = 2;
    map->node_count = roof->node_count;
    ZERO(map->origin, 3);
    for (int k = 0; k < roof->node_count; k++)
        dgi_subtract3(roof->nodes[k], roof->nodes[0], map->nodes[k]);
}

dge_shape dgi_roof_shape(const dgi_roof *roof) {
    return shape_of(roof->node_count);
}

void dgi_roof_evaluate(const dgi_roof *roof, const double xi[3], double x[3]) {
    dgi_map map;
    load_map(roof, &map);
    dgi_map_evaluate(&map, xi, x, NULL);
    for (int i = 0; i < 3; i++)
        x[i] += roof->nodes[0][i];
}

static void node_position(dge_shape shape, int node, double xi[3]) {
    for (int i = 0; i < 3; i++)
        xi[i] = dgi_reference_of(shape)->halves[node][i] / 2.0;
}

static double plan_area(const dgi_matrix3 *jacobian) {
    return jacobian->at[0][0] * jacobian->at[1][1] - jacobian->at[0][1] * jacobian->at[1][0];
}

/* Newton's method, held on the face. */
static dgi_roof_point approach(const dgi_map *map, const double place[2], double xi[3]) {
    for (int iteration = 0;; iteration++) {
        double x[3];
        dgi_matrix3 j;
        dgi_map_evaluate(map, xi, x, &j);
        const double dx = place[0] - x[0], dy = place[1] - x[1], area = plan_area(&j);
        const dgi_roof_point found = {sqrt(dx * dx + dy * dy), x[2]};
        if (area <= 0 || iteration == MAX_ITERATIONS)
            return found;
        double next[3] = {xi[0] + (j.at[1][1] * dx - j.at[0][1] * dy) / area,
                          xi[1] + (j.at[0][0] * dy - j.at[1][0] * dx) / area, 0};
        dgi_reference_clamp(map->shape, next);
        if (fabs(next[0] - xi[0]) + fabs(next[1] - xi[1]) < 1e-14)
            return found;
        COPY(xi, next, 3);
    }
}

dgi_roof_point dgi_roof_over(const dgi_roof *roof, const double place[2]) {
    dgi_map map;
    load_map(roof, &map);
    const double *const origin = roof->nodes[0];
    const double local[2] = {place[0] - origin[0], place[1] - origin[1]};
    const double touching = TOUCHING * dgi_roof_width(roof) + dgi_round_off(origin);
    const double middle = map.shape == DGE_SHAPE_TRIANGLE ? 1.0 / 3 : 0.5;
    dgi_roof_point best = {INFINITY, -INFINITY};
    /* From its middle, the way to a face's top could lead over the brink of an overhang. */
    for (int start = -1; start < (roof->overhangs ? roof->node_count : 0); start++) {
        double xi[3] = {middle, middle, 0};
        if (start >= 0)
            node_position(map.shape, start, xi);
        dgi_roof_point found = approach(&map, local, xi);
        found = (dgi_roof_point){found.gap > touching ? found.gap : 0, origin[2] + found.height};
        if (found.gap < best.gap || (found.gap == best.gap && found.height > best.height))
            best = found;
    }
    return best;
}

static void bound(dgi_roof *roof) {
    const double lebesgue = 1.7; /* no point bulges more than the nodes by more than this */
    const dgi_reference *const reference = dgi_reference_of(shape_of(roof->node_count));
    for (int i = 0; i < 2; i++) {
        double low = INFINITY, high = -INFINITY, bulge = 0;
        for (int k = 0; k < roof->node_count; k++) {
            double sum = 0, count = 0;
            for (unsigned span = reference->spans[k]; span != 0; span &= span - 1, count++)
                sum += roof->nodes[__builtin_ctz(span)][i];
            low = fmin(low, sum / count);
            high = fmax(high, sum / count);
            bulge = fmax(bulge, fabs(roof->nodes[k][i] - sum / count));
        }
        const double padding = (lebesgue * bulge) + TOUCHING * (high - low);
        roof->low[i] = low - padding - dgi_round_off(roof->nodes[0]);
        roof->high[i] = high + padding + dgi_round_off(roof->nodes[0]);
    }
}

typedef struct listing {
    const dge_mesh *mesh;
    dgi_pool *pool;
    int64_t count, node_count;
    dgi_roof *roofs;
    double (*nodes)[3];
    int64_t cell;      /* the present one */
    dgi_parcel *found; /* takes the roofs instead, unless it is NULL */
} listing;

/* A roof on its way to the other ranks. Its nodes follow. */
typedef struct listed_roof {
    int64_t cell, node_count;
} listed_roof;

/* Keeps a face if a part of it looks upward. Its corners run anticlockwise as seen from outside. */
static dge_status offer(listing *list, int node_count, double (*nodes)[3]) {
    dgi_roof roof = {.nodes = nodes, .node_count = node_count};
    dgi_map map = {0};
    load_map(&roof, &map);
    const double size = dgi_norm3(map.nodes[1]) + dgi_norm3(map.nodes[2]);
    int upward = 0;
    for (int k = 0; k < node_count; k++) {
        double xi[3];
        dgi_matrix3 jacobian;
        node_position(map.shape, k, xi);
        dgi_map_evaluate(&map, xi, NULL, &jacobian);
        upward += plan_area(&jacobian) > (TOUCHING * size + 8 * dgi_round_off(nodes[0])) * size;
    }
    if (upward == 0)
        return DGE_OK;
    if (list->found != NULL) {
        const listed_roof head = {dgi_cell_number(list->mesh, list->cell), node_count};
        TRY(dgi_parcel_add(list->pool, list->found, sizeof head, &head));
        return dgi_parcel_add(list->pool, list->found, node_count * (int64_t)sizeof *nodes, nodes);
    }
    roof.overhangs = upward < node_count;
    bound(&roof);
    GROW(list->pool, list->roofs, list->count + 1);
    GROW(list->pool, list->nodes, list->node_count + node_count);
    list->roofs[list->count++] = roof;
    COPY(list->nodes + list->node_count, nodes, node_count);
    list->node_count += node_count;
    return DGE_OK;
}

/* An edge, from its start through its middle to its end, with the mesh to its left. */
static dge_status offer_edge(listing *list, double points[3][3], bool curved) {
    const dgi_reference *const square = dgi_reference_of(DGE_SHAPE_QUADRILATERAL);
    const double half_width =
        fmax(fabs(points[2][0] - points[0][0]), fabs(points[1][0] - points[0][0])) / 2;
    double nodes[MAX_NODES][3];
    for (int k = 0; k < MAX_NODES; k++) {
        const double *const point = points[square->halves[k][0]];
        COPY(nodes[k], ((double[]){point[0], (1 - square->halves[k][1]) * half_width, point[1]}),
             3);
    }
    return offer(list, curved ? MAX_NODES : 4, nodes);
}

/* The whole side serves for a face that is a part of it, since the rest is in the mesh too. */
static dge_status offer_side(listing *list, int64_t cell, int side) {
    dgi_map map;
    dgi_map_load(list->mesh, cell, &map);
    const dgi_reference *const solid = dgi_reference_of(map.shape);
    const dgi_side *const listed = &solid->sides[side];
    const bool curved = dgi_map_is_curved(&map) && dgi_side_is_curved(list->mesh, cell, side);
    const bool is_edge = listed->corner_count == 2;
    const dgi_reference *const flat = dgi_reference_of(shape_of(listed->corner_count));
    const int count = is_edge ? 3 : curved ? flat->node_count : flat->corner_count;
    double nodes[MAX_NODES][3];
    for (int k = 0; k < count; k++) {
        double xi[3] = {0};
        const unsigned corners = is_edge ? (const unsigned[]){1, 3, 2}[k] : flat->spans[k];
        for (unsigned span = corners; span != 0; span &= span - 1)
            for (int i = 0; i < 3; i++)
                xi[i] += solid->corners[listed->corners[__builtin_ctz(span)]][i] /
                         (double)__builtin_popcount(corners);
        dgi_map_evaluate(&map, xi, nodes[k], NULL);
    }
    return is_edge ? offer_edge(list, nodes, curved) : offer(list, count, nodes);
}

static dge_status offer_patches(listing *list, int64_t cell, int64_t slot) {
    for (dgi_walk walk = {.mesh = list->mesh, .cell = cell}; dgi_walk_on(&walk);)
        if (walk.slot == slot)
            TRY(offer(list, walk.patch.count, walk.patch.x));
    return DGE_OK;
}

static dge_status offer_face(listing *list, int64_t cell, int64_t slot) {
    const dge_mesh *const mesh = list->mesh;
    const int64_t face = dgi_list(&mesh->cell_faces, cell)[slot];
    if (mesh->faces[face].cells[1] >= 0 && !dgi_is_tied(mesh, face))
        return DGE_OK;
    const int which = dgi_which_cell(mesh, cell, slot);
    if (mesh->shapes[cell] == DGE_SHAPE_POLYHEDRON)
        return offer_patches(list, cell, slot);
    if (mesh->shapes[cell] != DGE_SHAPE_POLYGON)
        return offer_side(list, cell, mesh->faces[face].sides[which]);
    if (which == 1)
        return DGE_OK; /* the low side of a periodic axis */
    double points[3][3];
    for (int k = 0; k < 3; k++)
        COPY(points[k], mesh->nodes[dgi_face_corners(mesh, face, 0)[k / 2]], 3);
    return offer_edge(list, points, false);
}

static dge_status offer_own_faces(listing *list) {
    const dge_mesh *const mesh = list->mesh;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        list->cell = cell;
        for (int64_t slot = 0;
             dgi_is_own(mesh, cell) && slot < dgi_list_size(&mesh->cell_faces, cell); slot++)
            TRY(offer_face(list, cell, slot));
    }
    return DGE_OK;
}

static int compare_listed(const void *first, const void *second) {
    const listed_roof *const a = *(listed_roof *const *)first, *const b =
                                                                   *(listed_roof *const *)second;
    return a->cell != b->cell ? (a->cell > b->cell) - (a->cell < b->cell) : (a > b) - (a < b);
}

/* In the order of the whole mesh. */
static dge_status offer_faces_of_all_ranks(listing *list) {
    SCRATCH(scratch, CONTEXT(list->mesh));
    dgi_parcel found = {0};
    TRY(offer_own_faces(&(listing){list->mesh, &scratch, .found = &found}));
    TRY(dgi_parts_gather(list->mesh, &scratch, &found));
    NEW(&scratch, listed_roof *, all, found.count / 11); /* the words of a triangle */
    int64_t count = 0;
    for (int64_t at = 0; at < found.count; at += 2 + 3 * all[count++]->node_count)
        all[count] = (void *)(found.words + at);
    qsort((void *)all, (size_t)count, sizeof(listed_roof *), compare_listed);
    for (int64_t i = 0; i < count; i++)
        TRY(offer(list, (int)all[i]->node_count, (void *)(all[i] + 1)));
    return DGE_OK;
}

dge_status dgi_list_roofs(const dge_mesh *mesh, dgi_pool *pool, int64_t *count, dgi_roof **roofs) {
    while (mesh->fine != NULL)
        mesh = mesh->fine;
    listing list = {.mesh = mesh, .pool = pool};
    TRY(dgi_is_distributed(mesh) ? offer_faces_of_all_ranks(&list) : offer_own_faces(&list));
    for (int64_t i = 0, first = 0; i < list.count; first += list.roofs[i++].node_count)
        list.roofs[i].nodes = list.nodes + first;
    *count = list.count;
    *roofs = list.roofs;
    return DGE_OK;
}
