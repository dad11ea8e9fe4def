/* One cell of a Voronoi diagram in a box, made by clipping the box with bisectors.
 *
 * Each vertex is known by the three planes that meet in it (Ray, Sokolov, Lefebvre and Levy,
 * "Meshless Voronoi on the GPU"). A 2D diagram is the floor of one in a slab. */
#ifndef DGI_VORONOI_CELL_H
#define DGI_VORONOI_CELL_H

#include "mesh/mesh.h"

enum { DGI_WALLS = 6, DGI_FLOOR = 4, DGI_MAX_PLANES = 128, DGI_MAX_VERTICES = 2 * DGI_MAX_PLANES };

/* The sites of a box from the origin to `size`, sorted into a grid of bins. */
typedef struct dgi_sites {
    int dimension;
    int64_t count;
    double size[3], spacing;
    double (*at)[3];
    int64_t divisions[3];
    dgi_lists bins;
} dgi_sites;

typedef struct dgi_voronoi_vertex {
    double x[3]; /* from the site */
    uint8_t planes[3];
} dgi_voronoi_vertex;

typedef struct dgi_voronoi_cell {
    int plane_count, vertex_count;
    double reach;                    /* the square of the distance beyond which no site matters */
    int64_t sources[DGI_MAX_PLANES]; /* a site, or -1 - wall; the walls come first */
    dgi_voronoi_vertex vertices[DGI_MAX_VERTICES];
    uint8_t owners[DGI_MAX_PLANES][DGI_MAX_PLANES]; /* the vertex with two planes in this order */
} dgi_voronoi_cell;

/* False if round-off made the cell inconsistent, as it can where many sites lie on one sphere. */
bool dgi_voronoi_clip(const dgi_sites *sites, int64_t site, dgi_voronoi_cell *cell);

/* The vertices on a plane, in turn. Returns their number, which is 0 if the plane is cut away. */
int dgi_voronoi_loop(const dgi_voronoi_cell *cell, int plane, int loop[DGI_MAX_VERTICES]);

/* From the site. */
void dgi_voronoi_centroid(const dgi_voronoi_cell *cell, int dimension, double centroid[3]);

static inline int64_t dgi_bin_along(const dgi_sites *sites, int axis, double x) {
    const int64_t count = sites->divisions[axis];
    return dgi_min((int64_t)(x / sites->size[axis] * (double)count), count - 1);
}

#endif
