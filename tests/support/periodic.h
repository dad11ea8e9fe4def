/* Periodic meshes of the unit square and cube, kept until the test ends. */
#ifndef TESTS_PERIODIC_H
#define TESTS_PERIODIC_H

#include "support/check.h"

typedef enum cell_kind {
    BRICKS,
    SIMPLICES,
    BENT_BRICKS, /* scrambled, of second order, curved within the sides too, and without groups */
    POLYTOPES,   /* the bricks as polygons or polyhedra, without groups */
    AGGLOMERATES,
    CELL_KINDS
} cell_kind;

dge_mesh *tie(const dge_mesh *mesh, int axes);

/* With `width` divisions along x, and `height` along the other axes. BENT_BRICKS have `width` along
 * all. */
dge_mesh *periodic_box(int dimension, cell_kind kind, int width, int height, int axes);

static inline int all_axes(int dimension) {
    return dimension == 2 ? 3 : 7;
}

#endif
