/* Lagrange cells of any order become cells of second order, and the loss is measured. */
#ifndef DGI_MESH_REDUCTION_H
#define DGI_MESH_REDUCTION_H

#include "io/lattice.h"
#include "mesh/refinement/midpoints.h"

typedef struct dgi_reduction {
    dge_mesh *mesh;
    dgi_midpoints midpoints; /* its pool serves for all the work */
    int64_t layout_count;
    struct dgi_node_layout *layouts;
    double (*offsets)[3]; /* room for one cell's nodes */

    int64_t reduced_count, moved_count; /* the second only counts those that moved noticeably */
    double deviation, place[3];         /* the largest */
    int64_t cell;
} dgi_reduction;

static inline dgi_reduction dgi_reduction_begin(dge_mesh *mesh, dgi_pool *pool) {
    return (dgi_reduction){.mesh = mesh, .midpoints = {.pool = pool}};
}

/* Gives the next cell of a begun mesh its shape and cell_nodes, from the nodes of a file's cell.
 * Nodes that the file lacks are appended to the mesh's. */
dge_status dgi_reduce_cell(dgi_reduction *reduction, int64_t cell, const dgi_lagrange_cell *kind,
                           const int64_t *nodes);

/* Tells how far the sides moved, as a warning if that could matter. */
void dgi_reduction_report(const dgi_reduction *reduction, const char *path);

#endif
