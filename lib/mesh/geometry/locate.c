#include "mesh/geometry/locate.h"

#include "mesh/geometry/map.h"
#include "mesh/geometry/tree.h"
#include "mesh/polytopes/polytope.h"

/* In cell sizes: within TOUCHING a cell holds the point; within NEAR it does if no other does. */
static const double TOUCHING = 1e-10, NEAR = 1e-6;

/* A curved side only approximates the surface on which users place their points: a parabola misses
 * a quarter of a circle by about this share of its size. */
static const double NEAR_CURVE = 1e-2;

/* How far to look for a point that no cell holds. */
typedef enum leniency { EXACTLY, NEARBY, BEYOND_CURVES } leniency;

typedef struct search {
    const dge_mesh *mesh;
    const double *x;
    double round_off;
    bool beyond_curves; /* look further, but only beyond curved sides */
    dgi_hits *hits;
    dgi_hit nearest;
    double nearest_distance;
} search;

static double reach(const search *query) {
    return query->beyond_curves ? NEAR_CURVE : NEAR;
}

static bool is_near_box(const search *query, const double low[3], const double high[3],
                        double cell_size) {
    const double slack = reach(query) * cell_size + query->round_off;
    for (int i = 0; i < 3; i++)
        if (!(query->x[i] >= low[i] - slack && query->x[i] <= high[i] + slack))
            return false;
    return true;
}

/* How far the point lies beyond the cell's sides, to first order; xi is moved onto the cell. */
static double distance_to_cell(const dgi_map *map, const double x[3], double xi[3]) {
    if (map->shape == DGE_SHAPE_PYRAMID) {
        /* The map is not smooth at the apex, and Newton's method cannot be trusted beside it. */
        double local[3];
        dgi_subtract3(x, map->origin, local);
        const double distance = dgi_distance3(local, map->nodes[4]);
        if (distance <= TOUCHING * dgi_map_size(map) + dgi_round_off(x)) {
            COPY(xi, ((double[]){0, 0, 1}), 3);
            return distance;
        }
    }
    if (!dgi_map_invert(map, x, xi))
        return INFINITY;
    const double found[3] = {xi[0], xi[1], xi[2]};
    dgi_reference_clamp(map->shape, xi);
    dgi_matrix3 jacobian, inverse;
    dgi_map_evaluate(map, xi, NULL, &jacobian);
    (void)dgi_invert3(&jacobian, &inverse);
    const dgi_reference *const reference = dgi_reference_of(map->shape);
    double distance = 0;
    for (int side = 0; side < reference->side_count; side++) {
        const int *const corner = reference->corners[reference->sides[side].corners[0]];
        double normal[3], gradient[3] = {0}, beyond = 0;
        dgi_reference_normal(reference, side, normal);
        for (int j = 0; j < 3; j++) {
            beyond += normal[j] * (found[j] - corner[j]);
            for (int i = 0; i < 3; i++)
                gradient[i] += normal[j] * inverse.at[j][i];
        }
        if (beyond > 0)
            distance = fmax(distance, beyond / dgi_norm3(gradient));
    }
    return distance;
}

/* The cone over a warped side that a polyhedron shares with a standard cell is a pyramid. */
static double distance_to_warped_cones(const dge_mesh *mesh, int64_t cell, const double x[3]) {
    double nearest = INFINITY;
    for (dgi_walk walk = {.mesh = mesh, .cell = cell}; dgi_walk_on(&walk);) {
        const dgi_face *const face = mesh->faces + dgi_list(&mesh->cell_faces, cell)[walk.slot];
        if (walk.patch.count == 3 || face->whole[0] == face->whole[1] ||
            dgi_patch_facing(&walk.patch, mesh->apexes[cell].x) <= 0)
            continue;
        dgi_map map = {.shape = DGE_SHAPE_PYRAMID, .dimension = 3, .node_count = 5};
        COPY(map.origin, walk.patch.x[0], 3);
        for (int k = 1; k < 5; k++)
            dgi_subtract3(k < 4 ? walk.patch.x[4 - k] : mesh->apexes[cell].x, map.origin,
                          map.nodes[k]);
        double xi[3];
        nearest = fmin(nearest, distance_to_cell(&map, x, xi));
    }
    return nearest;
}

/* Returns the distance. `size` comes as that of the cell's box, and a map may better it. */
static double measure(const search *query, dgi_hit *hit, double *size) {
    const dge_mesh *const mesh = query->mesh;
    if (!dgi_is_polytope(mesh->shapes[hit->cell])) {
        dgi_map map;
        dgi_map_load(mesh, hit->cell, &map);
        *size = dgi_map_size(&map);
        return distance_to_cell(&map, query->x, hit->xi);
    }
    const double distance = dgi_distance_to_polytope(mesh, hit->cell, query->x);
    if (distance == 0 || mesh->dimension == 2 || !mesh->apexes[hit->cell].sees_all)
        return distance;
    return fmin(distance, distance_to_warped_cones(mesh, hit->cell, query->x));
}

static dge_status insert_hit(dgi_hits *hits, const dgi_hit *hit) {
    GROW(hits->pool, hits->at, hits->count + 1);
    int64_t i = hits->count++;
    for (; i > 0 && hits->at[i - 1].cell > hit->cell; i--)
        hits->at[i] = hits->at[i - 1];
    hits->at[i] = *hit;
    return DGE_OK;
}

static bool is_on_curved_side(const dge_mesh *mesh, const dgi_hit *hit) {
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[hit->cell]);
    for (int side = 0; reference != NULL && side < reference->side_count; side++) {
        const int *const corner = reference->corners[reference->sides[side].corners[0]];
        double normal[3], beyond = 0;
        dgi_reference_normal(reference, side, normal);
        for (int j = 0; j < 3; j++)
            beyond += normal[j] * (hit->xi[j] - corner[j]);
        if (beyond > -TOUCHING && dgi_side_is_curved(mesh, hit->cell, side))
            return true;
    }
    return false;
}

static dge_status try_cell(search *query, int64_t cell, double size_bound) {
    double low[3], high[3];
    dgi_cell_bounds(query->mesh, cell, low, high);
    if (!is_near_box(query, low, high, size_bound))
        return DGE_OK;
    dgi_hit hit = {.cell = cell, .x = {query->x[0], query->x[1], query->x[2]}};
    double size = fmax(high[0] - low[0], fmax(high[1] - low[1], high[2] - low[2]));
    const double distance = measure(query, &hit, &size) - query->round_off;
    if (distance <= TOUCHING * size)
        return insert_hit(query->hits, &hit);
    /* Ranks search in different orders, and must settle a tie alike. */
    const bool is_nearer = distance < query->nearest_distance ||
                           (distance == query->nearest_distance && cell < query->nearest.cell);
    if (distance <= reach(query) * size && is_nearer &&
        (!query->beyond_curves || is_on_curved_side(query->mesh, &hit))) {
        query->nearest = hit;
        query->nearest_distance = distance;
    }
    return DGE_OK;
}

static dge_status descend(search *query, const dgi_tree *node, int64_t first, int64_t count) {
    if (!is_near_box(query, node->low, node->high, node->cell_size))
        return DGE_OK;
    if (node->cut > 0) {
        TRY(descend(query, node + 1, first, node->cut));
        return descend(query, node + dgi_second_child(node->cut), first + node->cut,
                       count - node->cut);
    }
    for (int64_t i = first; i < first + count; i++)
        TRY(try_cell(query, query->mesh->order[i], node->cell_size));
    return DGE_OK;
}

static dge_status search_tree(const dge_mesh *mesh, const double x[3], leniency allowed,
                              dgi_hits *hits) {
    search query = {
        mesh, x, dgi_round_off(x), allowed == BEYOND_CURVES, hits, .nearest_distance = INFINITY};
    TRY(descend(&query, mesh->tree, 0, mesh->cell_count));
    if (hits->count == 0 && allowed != EXACTLY && isfinite(query.nearest_distance))
        return insert_hit(hits, &query.nearest);
    return DGE_OK;
}

static dge_status replace_by_owners(const dge_mesh *mesh, dgi_hits *hits) {
    const int64_t fine_count = hits->count;
    hits->count = 0;
    for (int64_t i = 0; i < fine_count; i++) {
        dgi_hit hit = {.cell = mesh->owners[hits->at[i].cell]};
        COPY(hit.x, hits->at[i].x, 3);
        bool known = false;
        for (int64_t k = 0; k < hits->count; k++)
            known |= hits->at[k].cell == hit.cell;
        if (!known)
            TRY(insert_hit(hits, &hit));
    }
    return DGE_OK;
}

static dge_status locate(const dge_mesh *mesh, const double x[3], leniency allowed,
                         dgi_hits *hits) {
    if (mesh->fine != NULL) {
        TRY(locate(mesh->fine, x, allowed, hits));
        return replace_by_owners(mesh, hits);
    }
    hits->count = 0;
    if (!dgi_all_finite(3, x))
        return DGE_OK;
    TRY(search_tree(mesh, x, allowed == EXACTLY ? EXACTLY : NEARBY, hits));
    return hits->count == 0 && allowed == BEYOND_CURVES ? search_tree(mesh, x, allowed, hits)
                                                        : DGE_OK;
}

/* Tries a step of -1, 0 or 1 periods along each axis. Nearly all leave the mesh's box at once. */
static dge_status add_images(const dge_mesh *mesh, const double x[3], dgi_hits *hits) {
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_hits found = {.pool = &scratch};
    for (int code = 0; code < 27; code++) {
        const int steps[3] = {code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
        bool is_image = steps[0] != 0 || steps[1] != 0 || steps[2] != 0;
        double image[3];
        for (int i = 0; i < 3; i++) {
            image[i] = x[i] + steps[i] * mesh->ties.lengths[i];
            is_image &= steps[i] == 0 || mesh->ties.lengths[i] > 0;
        }
        if (!is_image)
            continue;
        TRY(locate(mesh, image, EXACTLY, &found));
        GROW(hits->pool, hits->at, hits->count + found.count);
        for (int64_t k = 0; k < found.count; k++)
            hits->at[hits->count++] = found.at[k];
    }
    return DGE_OK;
}

dge_status dgi_mesh_locate(const dge_mesh *mesh, const double x[3], dgi_hits *hits) {
    TRY(locate(mesh, x, BEYOND_CURVES, hits));
    return hits->count > 0 && dgi_has_ties(mesh) ? add_images(mesh, x, hits) : DGE_OK;
}

dge_status dgi_mesh_locate_strictly(const dge_mesh *mesh, const double x[3], dgi_hits *hits) {
    return locate(mesh, x, NEARBY, hits);
}

dge_status dge_mesh_locate(const dge_mesh *mesh, int64_t count, const double *points,
                           int64_t *cells) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE(context, count >= 0, "the number of points is negative: %" PRId64, count);
    if (count == 0)
        return DGE_OK;
    REQUIRE_POINTER(context, points);
    REQUIRE_POINTER(context, cells);
    SCRATCH(scratch, context);
    dgi_hits hits = {.pool = &scratch};
    for (int64_t i = 0; i < count; i++) {
        double x[3];
        dgi_widen(mesh->dimension, points + i * mesh->dimension, x);
        REQUIRE(context, dgi_all_finite(3, x), "point %" PRId64 " is not finite", i);
        TRY(dgi_mesh_locate(mesh, x, &hits));
        cells[i] = hits.count > 0 ? hits.at[0].cell : -1;
    }
    return DGE_OK;
}
