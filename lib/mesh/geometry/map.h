/* The map from a reference cell onto a cell of the mesh. */
#ifndef DGI_MAP_H
#define DGI_MAP_H

#include "mesh/mesh.h"

typedef struct dgi_map {
    dge_shape shape;
    int dimension;
    int node_count; /* the corners alone, unless the cell is curved beyond round-off */
    double origin[3];
    double nodes[DGI_MAX_MAP_NODES][3]; /* from the origin, to keep digits in map coordinates */
} dgi_map;

/* The cell must have a reference cell. A curved serendipity cell gets the nodes that it lacks. */
void dgi_map_load(const dge_mesh *mesh, int64_t cell, dgi_map *map);

static inline bool dgi_map_is_curved(const dgi_map *map) {
    return map->node_count > dgi_reference_of(map->shape)->corner_count;
}

/* jacobian->at[i][j] is d x_i / d xi_j; in 2D at[2][2] is 1. Either output may be NULL. */
void dgi_map_evaluate(const dgi_map *map, const double xi[3], double x[3], dgi_matrix3 *jacobian);

/* False if Newton's method finds no preimage. xi may lie outside the reference cell. */
bool dgi_map_invert(const dgi_map *map, const double x[3], double xi[3]);

/* The longest side of the box around the corners. */
double dgi_map_size(const dgi_map *map);

/* How far round-off alone can move a point with these coordinates. */
static inline double dgi_round_off(const double x[3]) {
    return 2e-15 * (fabs(x[0]) + fabs(x[1]) + fabs(x[2]));
}

/* Whether a side's extra nodes lie off the first-order map. */
bool dgi_side_is_curved(const dge_mesh *mesh, int64_t cell, int side);

/* A box that holds the cell; the tightest, unless the cell is curved. */
void dgi_cell_bounds(const dge_mesh *mesh, int64_t cell, double low[3], double high[3]);

typedef struct dgi_orientation {
    int sign;    /* of the Jacobian wherever it was sampled; 0 if it vanishes or changes sign */
    bool proved; /* false if it comes too near zero for a bound to vouch for it between samples */
} dgi_orientation;

dgi_orientation dgi_map_orientation(const dgi_map *map);

#endif
