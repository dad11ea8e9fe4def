/* The faces of a mesh's surface that look upward, as maps from a triangle or a square. */
#ifndef DGI_ROOF_H
#define DGI_ROOF_H

#include "mesh/mesh.h"

/* Its nodes have x, y and a height. The edge of a 2D mesh is widened into a strip about y = 0. */
typedef struct dgi_roof {
    double low[2], high[2];
    double (*nodes)[3];
    int node_count; /* 3 or 4, and 6 or 9 if it is curved */
    bool overhangs; /* a part of it does not look upward */
} dgi_roof;

/* The point of a roof over a place, or else one of its edge nearby. */
typedef struct dgi_roof_point {
    double gap; /* from the place, horizontally */
    double height;
} dgi_roof_point;

/* Both are of the whole mesh, and so are collective on a distributed one. The second fills
 * mesh->top, unless there are no roofs. */
dge_status dgi_list_roofs(const dge_mesh *mesh, dgi_pool *pool, int64_t *count, dgi_roof **roofs);
dge_status dgi_mesh_index_top(dge_mesh *mesh);

/* Its reference cell, and the point that it has at coordinates in that. */
dge_shape dgi_roof_shape(const dgi_roof *roof);
void dgi_roof_evaluate(const dgi_roof *roof, const double xi[3], double x[3]);

/* A gap that is only round-off comes out as 0. */
dgi_roof_point dgi_roof_over(const dgi_roof *roof, const double place[2]);

static inline double dgi_roof_width(const dgi_roof *roof) {
    const double x = roof->high[0] - roof->low[0], y = roof->high[1] - roof->low[1];
    return x > y ? x : y;
}

#endif
