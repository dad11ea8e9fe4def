/* Point location, in logarithmic time. */
#ifndef DGI_LOCATE_H
#define DGI_LOCATE_H

#include "mesh/mesh.h"

typedef struct dgi_hit {
    int64_t cell;
    double x[3];  /* the point, or its image on the opposite side of a periodic mesh */
    double xi[3]; /* reference coordinates, if the cell has them */
} dgi_hit;

/* A buffer that grows in its pool and is reused from call to call. */
typedef struct dgi_hits {
    dgi_pool *pool;
    int64_t count;
    dgi_hit *at;
} dgi_hits;

/* Every cell that touches the point, in rising order; none if it lies outside the mesh. A point
 * just beyond a curved side goes to the nearest cell. The cells that touch its images across tied
 * sides come last, so a cell may appear more than once. */
dge_status dgi_mesh_locate(const dge_mesh *mesh, const double x[3], dgi_hits *hits);

/* The same without that allowance or the images, for checks of the geometry itself. */
dge_status dgi_mesh_locate_strictly(const dge_mesh *mesh, const double x[3], dgi_hits *hits);

#endif
