#include "mesh/geometry/map.h"

#include "basis/quadratic.h"

/* Extra nodes this close to the first-order map, in cell sizes, leave a cell straight. */
static const double STRAIGHT = 1e-10;

/* The first corner is the origin, so its terms are left out below. */

static inline void evaluate_simplex(const dgi_map *map, const double xi[3], double x[3],
                                    dgi_matrix3 *jacobian) {
    const bool solid = map->dimension == 3;
    for (int i = 0; i < 3; i++) {
        double *const row = jacobian->at[i];
        row[0] = map->nodes[1][i];
        row[1] = map->nodes[2][i];
        row[2] = solid ? map->nodes[3][i] : 0;
        x[i] = xi[0] * row[0] + xi[1] * row[1] + (solid ? xi[2] * row[2] : 0);
    }
}

static inline void evaluate_square(const dgi_map *map, const double xi[3], double x[3],
                                   dgi_matrix3 *jacobian) {
    const double(*const p)[3] = map->nodes;
    for (int i = 0; i < 3; i++) {
        const double twist = p[2][i] - p[1][i] - p[3][i];
        double *const row = jacobian->at[i];
        row[0] = p[1][i] + xi[1] * twist;
        row[1] = p[3][i] + xi[0] * twist;
        row[2] = 0;
        x[i] = xi[0] * row[0] + xi[1] * p[3][i];
    }
}

static inline void evaluate_cube(const dgi_map *map, const double xi[3], double x[3],
                                 dgi_matrix3 *jacobian) {
    const double(*const p)[3] = map->nodes;
    const double u = xi[0], v = xi[1], w = xi[2];
    for (int i = 0; i < 3; i++) {
        const double uv = p[2][i] - p[1][i] - p[3][i];
        const double uw = p[5][i] - p[4][i] - p[1][i], vw = p[7][i] - p[4][i] - p[3][i];
        const double uvw = (p[6][i] - p[7][i]) - (p[5][i] - p[4][i]) - uv;
        const double twist = uv + w * uvw, along_v = p[3][i] + w * vw;
        double *const row = jacobian->at[i];
        row[0] = p[1][i] + w * uw + v * twist;
        row[1] = along_v + u * twist;
        row[2] = p[4][i] + u * uw + v * (vw + u * uvw);
        x[i] = u * row[0] + v * along_v + w * p[4][i];
    }
}

static void evaluate_prism(const dgi_map *map, const double xi[3], double x[3],
                           dgi_matrix3 *jacobian) {
    const double(*const p)[3] = map->nodes;
    for (int i = 0; i < 3; i++) {
        const double uw = p[4][i] - p[3][i] - p[1][i], vw = p[5][i] - p[3][i] - p[2][i];
        double *const row = jacobian->at[i];
        row[0] = p[1][i] + xi[2] * uw;
        row[1] = p[2][i] + xi[2] * vw;
        row[2] = p[3][i] + xi[0] * uw + xi[1] * vw;
        x[i] = xi[0] * row[0] + xi[1] * row[1] + xi[2] * p[3][i];
    }
}

static void evaluate_pyramid(const dgi_map *map, const double xi[3], double x[3],
                             dgi_matrix3 *jacobian) {
    const double(*const p)[3] = map->nodes;
    double u, v;
    dgi_pyramid_section(xi, &u, &v);
    for (int i = 0; i < 3; i++) {
        const double twist = p[2][i] - p[1][i] - p[3][i];
        double *const row = jacobian->at[i];
        row[0] = p[1][i] + v * twist;
        row[1] = p[3][i] + u * twist;
        row[2] = p[4][i] + u * v * twist;
        x[i] = xi[0] * row[0] + xi[1] * p[3][i] + xi[2] * p[4][i];
    }
}

static void evaluate_curved(const dgi_map *map, const double xi[3], double x[3],
                            dgi_matrix3 *jacobian) {
    double shapes[DGI_MAX_MAP_NODES][4], sums[3][4] = {{0}};
    dgi_quadratic_shapes(map->shape, xi, shapes);
    for (int k = 1; k < map->node_count; k++) {
        for (int j = 0; j < 4; j++) {
            sums[0][j] += map->nodes[k][0] * shapes[k][j];
            sums[1][j] += map->nodes[k][1] * shapes[k][j];
            sums[2][j] += map->nodes[k][2] * shapes[k][j];
        }
    }
    for (int i = 0; i < 3; i++) {
        COPY(jacobian->at[i], sums[i], 3);
        x[i] = sums[i][3];
    }
}

/* Gives x from the map's origin. */
static inline void evaluate_local(const dgi_map *map, const double xi[3], double x[3],
                                  dgi_matrix3 *jacobian) {
    if (map->shape == DGE_SHAPE_HEXAHEDRON && map->node_count == 8)
        evaluate_cube(map, xi, x, jacobian);
    else if (map->shape == DGE_SHAPE_QUADRILATERAL && map->node_count == 4)
        evaluate_square(map, xi, x, jacobian);
    else if (dgi_is_simplex(map->shape) && map->node_count == map->dimension + 1)
        evaluate_simplex(map, xi, x, jacobian);
    else if (dgi_map_is_curved(map))
        evaluate_curved(map, xi, x, jacobian);
    else if (map->shape == DGE_SHAPE_PRISM)
        evaluate_prism(map, xi, x, jacobian);
    else
        evaluate_pyramid(map, xi, x, jacobian);
    if (map->dimension == 2)
        jacobian->at[2][2] = 1;
}

void dgi_map_evaluate(const dgi_map *map, const double xi[3], double x[3], dgi_matrix3 *jacobian) {
    double local[3];
    dgi_matrix3 unwanted;
    evaluate_local(map, xi, local, jacobian != NULL ? jacobian : &unwanted);
    for (int i = 0; i < 3 && x != NULL; i++)
        x[i] = map->origin[i] + local[i];
}

double dgi_map_size(const dgi_map *map) {
    const int corner_count = dgi_reference_of(map->shape)->corner_count;
    double size = 0;
    for (int i = 0; i < map->dimension; i++) {
        double low = 0, high = 0;
        for (int k = 1; k < corner_count; k++) {
            low = map->nodes[k][i] < low ? map->nodes[k][i] : low;
            high = map->nodes[k][i] > high ? map->nodes[k][i] : high;
        }
        size = high - low > size ? high - low : size;
    }
    return size;
}

/* Where the first-order map puts a node of second order: at the mean of the corners it spans. */
static void straight_node(const dgi_map *map, unsigned span, double x[3]) {
    double sum[3] = {0}, count = 0;
    for (; span != 0; span &= span - 1, count++)
        for (int i = 0; i < 3; i++)
            sum[i] += map->nodes[__builtin_ctz(span)][i];
    for (int i = 0; i < 3; i++)
        x[i] = sum[i] / count;
}

static void node_bulge(const dgi_map *map, const dgi_reference *reference, int k, double bulge[3]) {
    straight_node(map, reference->spans[k], bulge);
    dgi_subtract3(map->nodes[k], bulge, bulge);
}

/* The serendipity map is a complete one whose inner nodes follow from the bulges of the edges. */
static void complete_nodes(dgi_map *map, const dgi_reference *reference) {
    for (int k = map->node_count; k < reference->node_count; k++) {
        const unsigned span = reference->spans[k];
        const double weight = span == 0xffU ? 0.25 : 0.5;
        straight_node(map, span, map->nodes[k]);
        for (int edge = reference->corner_count; edge < map->node_count; edge++) {
            if ((reference->spans[edge] & span) != reference->spans[edge])
                continue;
            double bulge[3];
            node_bulge(map, reference, edge, bulge);
            for (int i = 0; i < 3; i++)
                map->nodes[k][i] += weight * bulge[i];
        }
    }
    map->node_count = reference->node_count;
}

/* Between the corners in `span`. */
static bool is_straight(const dgi_map *map, const dgi_reference *reference, unsigned span) {
    const double tolerance = STRAIGHT * dgi_map_size(map) + dgi_round_off(map->origin);
    for (int k = reference->corner_count; k < map->node_count; k++) {
        double bulge[3];
        node_bulge(map, reference, k, bulge);
        if ((reference->spans[k] & ~span) == 0 && dgi_dot3(bulge, bulge) > tolerance * tolerance)
            return false;
    }
    return true;
}

void dgi_map_load(const dge_mesh *mesh, int64_t cell, dgi_map *map) {
    const int64_t *const nodes = dgi_list(&mesh->cell_nodes, cell);
    const int count = (int)dgi_list_size(&mesh->cell_nodes, cell);
    const double *const first = mesh->nodes[nodes[0]];
    const double origin[3] = {first[0], first[1], first[2]};
    map->shape = mesh->shapes[cell];
    map->dimension = mesh->dimension;
    map->node_count = count;
    COPY(map->origin, origin, 3);
    for (int k = 0; k < count; k++) {
        const double *const x = mesh->nodes[nodes[k]];
        map->nodes[k][0] = x[0] - origin[0];
        map->nodes[k][1] = x[1] - origin[1];
        map->nodes[k][2] = x[2] - origin[2];
    }
    const dgi_reference *const reference = dgi_reference_of(map->shape);
    if (count == reference->corner_count)
        return;
    if (is_straight(map, reference, ~0U))
        map->node_count = reference->corner_count;
    else
        complete_nodes(map, reference);
}

bool dgi_side_is_curved(const dge_mesh *mesh, int64_t cell, int side) {
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    const dgi_reference *const reference = dgi_reference_of(map.shape);
    return !is_straight(&map, reference, dgi_side_span(reference, side));
}

static void agglomerate_bounds(const dge_mesh *mesh, int64_t cell, double low[3], double high[3]) {
    dgi_cell_bounds(mesh->fine, dgi_list(&mesh->fine_cells, cell)[0], low, high);
    for (int64_t k = 1; k < dgi_list_size(&mesh->fine_cells, cell); k++) {
        double least[3] = {0}, most[3] = {0};
        dgi_cell_bounds(mesh->fine, dgi_list(&mesh->fine_cells, cell)[k], least, most);
        for (int i = 0; i < 3; i++) {
            low[i] = least[i] < low[i] ? least[i] : low[i];
            high[i] = most[i] > high[i] ? most[i] : high[i];
        }
    }
}

void dgi_cell_bounds(const dge_mesh *mesh, int64_t cell, double low[3], double high[3]) {
    if (mesh->fine != NULL) {
        agglomerate_bounds(mesh, cell, low, high);
        return;
    }
    const int64_t *const nodes = dgi_list(&mesh->cell_nodes, cell);
    const int64_t corner_count = dgi_cell_corner_count(mesh, cell);
    for (int i = 0; i < 3; i++) {
        double least = mesh->nodes[nodes[0]][i], most = least;
        for (int64_t k = 1; k < corner_count; k++) {
            const double x = mesh->nodes[nodes[k]][i];
            least = x < least ? x : least;
            most = x > most ? x : most;
        }
        low[i] = least;
        high[i] = most;
    }
    if (corner_count == dgi_list_size(&mesh->cell_nodes, cell))
        return;
    /* No shape's Lebesgue constant exceeds this, so no point bulges more than the nodes by more. */
    const double lebesgue = 2.1;
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    double padding[3] = {0};
    for (int k = (int)corner_count; k < map.node_count; k++) {
        double bulge[3];
        node_bulge(&map, dgi_reference_of(map.shape), k, bulge);
        for (int i = 0; i < 3; i++)
            padding[i] = fmax(padding[i], lebesgue * fabs(bulge[i]));
    }
    for (int i = 0; i < 3; i++) {
        low[i] -= padding[i];
        high[i] += padding[i];
    }
}

/* Steps are kept short, since a curved map may fold not far outside its cell. */
static bool run_newton(const dgi_map *map, const double target[3], double tolerance, double xi[3]) {
    const double longest_step = dgi_map_is_curved(map) ? 0.4 : 1e3;
    for (int iteration = 0; iteration < 30; iteration++) {
        double residual[3];
        dgi_matrix3 jacobian, inverse;
        evaluate_local(map, xi, residual, &jacobian);
        dgi_subtract3(target, residual, residual);
        if (dgi_norm3(residual) <= tolerance)
            return true;
        if (dgi_invert3(&jacobian, &inverse) == 0)
            return false;
        double step[3];
        for (int i = 0; i < 3; i++)
            step[i] = dgi_dot3(inverse.at[i], residual);
        const double length = dgi_norm3(step);
        if (!isfinite(length))
            return false;
        for (int i = 0; i < 3; i++)
            xi[i] += length > longest_step ? step[i] * longest_step / length : step[i];
    }
    return false;
}

static double distance_outside(dge_shape shape, const double xi[3]) {
    double clamped[3] = {xi[0], xi[1], xi[2]};
    dgi_reference_clamp(shape, clamped);
    return dgi_distance3(xi, clamped);
}

static int nearest_node(const dgi_map *map, const double target[3]) {
    int nearest = 0;
    for (int k = 1; k < map->node_count; k++)
        if (dgi_distance3(map->nodes[k], target) < dgi_distance3(map->nodes[nearest], target))
            nearest = k;
    return nearest;
}

bool dgi_map_invert(const dgi_map *map, const double x[3], double xi[3]) {
    const dgi_reference *const reference = dgi_reference_of(map->shape);
    double target[3];
    dgi_subtract3(x, map->origin, target);
    const double tolerance = 1e-14 * (dgi_map_size(map) + dgi_norm3(target));
    dgi_reference_centre(reference, -1, xi);
    const bool found = run_newton(map, target, tolerance, xi);
    if (found && distance_outside(map->shape, xi) < 1e-9)
        return true;
    if (dgi_is_simplex(map->shape) && !dgi_map_is_curved(map))
        return found;

    /* In a distorted cell the first try may have passed a preimage inside for one outside. */
    const uint8_t *const start = reference->halves[nearest_node(map, target)];
    double other[3] = {start[0] / 2.0, start[1] / 2.0, start[2] / 2.0};
    if (!run_newton(map, target, tolerance, other))
        return found;
    if (!found || distance_outside(map->shape, other) < distance_outside(map->shape, xi))
        COPY(xi, other, 3);
    return true;
}
