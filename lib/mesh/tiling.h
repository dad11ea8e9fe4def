/* A unit cell among its translated copies. */
#ifndef DGI_TILING_H
#define DGI_TILING_H

#include "mesh/build.h"

/* Copies run from -2 to 2 along each lattice vector, with the unit cell itself in the middle. */
enum { DGI_TILING_SPAN = 5 };

typedef struct dgi_tiling {
    int dimension, copy_count;
    dgi_matrix3 lattice; /* by rows; in 2D the third is along z */
} dgi_tiling;

void dgi_copy_shift(const dgi_tiling *tiling, int copy, double shift[3]);

/* The copies, glued. Cell c of copy m is cell m * cell_count + c, and is in the same regions. */
dge_status dgi_mesh_repeat(const dge_mesh *unit, const dgi_tiling *tiling, dge_mesh **patch);

#endif
