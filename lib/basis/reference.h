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

    /* The nodes of second order, in Gmsh's order: corners, edges, square sides, the cube's middle.
     * A serendipity cell stops after the edges. */
    int edge_count, node_count;
    uint8_t halves[DGI_MAX_MAP_NODES][3]; /* twice each node's coordinates */
    uint8_t spans[DGI_MAX_MAP_NODES];     /* a bit for each corner that it is the mean of */
} dgi_reference;

/* NULL for polygons and polyhedra. */
const dgi_reference *dgi_reference_of(dge_shape shape);

/* A bit for each corner of a side. */
static inline unsigned dgi_side_span(const dgi_reference *reference, int side) {
    unsigned span = 0;
    for (int k = 0; k < reference->sides[side].corner_count; k++)
        span |= 1U << (unsigned)reference->sides[side].corners[k];
    return span;
}

/* The node of second order at half these coordinates, or -1. */
int dgi_reference_node(const dgi_reference *reference, const int halves[3]);

/* The corners that an edge joins to one, in right-handed order. There are as many as dimensions;
 * the apex of a pyramid, which has four, gives false. */
bool dgi_reference_neighbours(const dgi_reference *reference, int corner, int neighbours[3]);

/* The mean of a side's corners, or of all corners if `side` is -1. */
void dgi_reference_centre(const dgi_reference *reference, int side, double xi[3]);

/* The outward normal of a side; not of unit length. */
void dgi_reference_normal(const dgi_reference *reference, int side, double normal[3]);

/* Moves a point that lies just outside the cell onto it. */
void dgi_reference_clamp(dge_shape shape, double xi[3]);

static inline bool dgi_is_tensor(dge_shape shape) {
    return shape == DGE_SHAPE_QUADRILATERAL || shape == DGE_SHAPE_HEXAHEDRON;
}

static inline bool dgi_is_simplex(dge_shape shape) {
    return shape == DGE_SHAPE_TRIANGLE || shape == DGE_SHAPE_TETRAHEDRON;
}

#endif
