/* Reference cells, and the shape functions that map them onto a mesh.
 *
 * Corners are in Gmsh's order, with coordinates 0 or 1: the unit simplex, square and cube, the unit
 * triangle times [0, 1], and the pyramid over the unit square with its apex at (0, 0, 1). */
#ifndef DGI_REFERENCE_H
#define DGI_REFERENCE_H

#include <stdbool.h>

#include "dgelastic.h"

enum { DGI_MAX_CORNERS = 8, DGI_MAX_SIDES = 6, DGI_MAX_MAP_NODES = 27 };

/* A side lists its corners anticlockwise as seen from outside; in 2D the cell lies to its left. */
typedef struct dgi_side {
    int corner_count;
    int corners[4];
} dgi_side;

typedef struct dgi_reference {
    const char *name;
    int dimension, corner_count, side_count;
    int corners[DGI_MAX_CORNERS][3];
    dgi_side sides[DGI_MAX_SIDES];
} dgi_reference;

/* NULL for polygons and polyhedra. */
const dgi_reference *dgi_reference_of(dge_shape shape);

static inline bool dgi_is_tensor(dge_shape shape) {
    return shape == DGE_SHAPE_QUADRILATERAL || shape == DGE_SHAPE_HEXAHEDRON;
}

static inline bool dgi_is_simplex(dge_shape shape) {
    return shape == DGE_SHAPE_TRIANGLE || shape == DGE_SHAPE_TETRAHEDRON;
}

#endif
