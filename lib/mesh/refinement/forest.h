/* The refinement trees of a family. They are grown anew from the root mesh for each adaptation. */
#ifndef DGI_FOREST_H
#define DGI_FOREST_H

#include "mesh/refinement/family.h"
#include "mesh/refinement/midpoints.h"

typedef struct dgi_branch {
    int64_t corners[DGI_MAX_CORNERS];
    dgi_place place;
    int64_t first_child; /* 0 for a leaf */
    int64_t checked;     /* the number of nodes when it was last found to fit its neighbours */
    dgi_marking marking;
} dgi_branch;

typedef struct dgi_forest {
    const dge_mesh *root;
    const dgi_reference *reference;
    int level_bits;
    dgi_pool *pool;
    dgi_midpoints midpoints;
    int64_t branch_count, leaf_count, node_count;
    dgi_branch *branches; /* the root's cells come first */
    double (*nodes)[3];
    int64_t *last_cuts; /* by node: the number of nodes when an edge from it was last cut */
} dgi_forest;

/* Starts with the root's cells, and room for about `leaf_count` leaves. */
dge_status dgi_forest_plant(const dge_mesh *root, int64_t leaf_count, dgi_pool *pool,
                            dgi_forest *forest);

/* Splits until no leaf that overlaps the place is above `depth`. */
dge_status dgi_forest_reach(dgi_forest *forest, const dgi_place *place, int depth);

/* Splits as little as leaves simplices conforming, and other cells at most one level from those
 * that they share a face or an edge with. */
dge_status dgi_forest_close(dgi_forest *forest);

/* The node between the corners of a branch that are in `span`, made if there is none. */
dge_status dgi_forest_node(dgi_forest *forest, const dgi_branch *branch, unsigned span,
                           int64_t *node);

/* Gives a new handle the leaves as its cells, and their places and faces. The forest is spent. */
dge_status dgi_forest_harvest(dgi_forest *forest, dge_mesh *mesh);

#endif
