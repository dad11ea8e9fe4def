/* The recursive bisection that orders the cells and locates points. */
#ifndef DGI_TREE_H
#define DGI_TREE_H

#include "mesh/mesh.h"

enum { DGI_LEAF_CELLS = 8 };

/* A run of mesh->order. The first `cut` cells form the next node of the array, and the rest the
 * node dgi_second_child(); a leaf has cut 0. */
typedef struct dgi_tree {
    double low[3], high[3];
    double cell_size; /* the longest side of any cell's box */
    int64_t cut;
} dgi_tree;

static inline int64_t dgi_second_child(int64_t cut) {
    return 2 * cut / DGI_LEAF_CELLS;
}

/* 0 within the node's box. */
static inline double dgi_distance_to_node(const dgi_tree *node, const double x[3]) {
    double beyond[3];
    for (int i = 0; i < 3; i++)
        beyond[i] = fmax(fmax(node->low[i] - x[i], x[i] - node->high[i]), 0);
    return dgi_norm3(beyond);
}

dge_status dgi_mesh_build_tree(dge_mesh *mesh);

/* If the cells are squares or cubes joined like those of a grid, however it is bent or graded,
 * gives each cell's place in that grid, from `pool`. Otherwise gives NULL. */
dge_status dgi_mesh_lattice(const dge_mesh *mesh, dgi_pool *pool, int32_t (**places)[3]);

#endif
