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

/* The cell must have a reference cell. */
void dgi_map_load(const dge_mesh *mesh, int64_t cell, dgi_map *map);

static inline bool dgi_map_is_curved(const dgi_map *map) {
    return map->node_count > dgi_reference_of(map->shape)->corner_count;
}

/* jacobian->at[i][j] is d x_i / d xi_j; in 2D at[2][2] is 1. Either output may be NULL. */
void dgi_map_evaluate(const dgi_map *map, const double xi[3], double x[3], dgi_matrix3 *jacobian);

/* False if Newton's method finds no preimage. xi may lie outside the reference cell. */
bool dgi_map_invert(const dgi_map *map, const double x[3], double xi[3]);

#endif
