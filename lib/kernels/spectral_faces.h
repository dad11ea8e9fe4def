/* The matrix-free kernel of the weak faces between quadrilaterals or hexahedra: the terms of
 * coupling.h, one face in each SIMD lane.
 *
 * A face sees each of its cells in a frame whose last axis points inwards from the side. The order
 * of the nodes and the metric absorb the turn, so all orientations share a batch. */
#ifndef DGI_SPECTRAL_FACES_H
#define DGI_SPECTRAL_FACES_H

#include "kernels/spectral.h"

/* A trace is the displacement and then the stress at a point. */
enum { DGI_MAX_TRACE = 3 + DGI_MAX_VOIGT };

/* How the points of a face's rule lie on the sides of its cells. */
typedef enum dgi_point_pattern {
    DGI_ON_NODES,
    DGI_ON_GRID,  /* in rows and columns along the axes of both frames */
    DGI_SCATTERED /* each point is a row of its own */
} dgi_point_pattern;

typedef struct dgi_face_side {
    const dgi_spectral_line *line;
    /* As in a batch of cells. If `strided`, only the first node's, and the step along each axis. */
    const uint32_t (*offsets)[DGI_WIDTH];
    const dgi_lanes *metric;   /* d xi / d x, [side node][axis of xi][axis of x]; once if affine */
    const dgi_lanes *material; /* the cell's moduli and, if `graded`, those of each side node */
    /* Off the nodes: the Lagrange polynomials of each axis, [column or row][node]. */
    const dgi_lanes *polynomials[2];
} dgi_face_side;

/* The numbers of the flux. Those for each side or component follow one another. */
enum {
    DGI_FLUX_SHARE = 0,
    DGI_FLUX_STIFFNESS = 2,
    DGI_FLUX_IDENTITY = 4,
    DGI_FLUX_NORMAL,
    DGI_FLUX_THETA,
    DGI_FLUX_JUMPS, /* 1 for a component that takes part, else 0 */
    DGI_FLUX_SIZE = DGI_FLUX_JUMPS + 3
};

typedef struct dgi_face_batch {
    int dimension, face_count, side_count, rows, columns;
    dgi_point_pattern pattern;
    bool isotropic, graded, affine, strided;
    dgi_face_side sides[2];
    const dgi_lanes *flux;
    /* The normal and then the weight of each point. On the nodes the weight lacks the factors of
     * the line rule, so that a uniform batch needs one point only. */
    const dgi_lanes *points;
} dgi_face_batch;

static inline bool dgi_is_uniform(const dgi_face_batch *batch) {
    return batch->affine && batch->pattern == DGI_ON_NODES;
}

/* The dgi_lanes of workspace that a batch needs. */
enum { DGI_FACE_WORKSPACE = DGI_MAX_TRACE * (8 * DGI_MAX_SIDE_NODES + 2 * DGI_MAX_LINE_POINTS) };

/* sum += scale K u on one batch. */
typedef void dgi_face_kernel(const dgi_face_batch *batch, const dgi_sweep *sweep,
                             const dgi_ahead *ahead, dgi_lanes *workspace);
dgi_face_kernel DGI_SIMD_VARIANTS(dgi_spectral_faces);

#endif
