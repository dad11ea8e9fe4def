/* A weak face as the spectral kernel sees it: a frame in each cell, and the rule in those frames.
 */
#ifndef DGI_FACE_VIEW_H
#define DGI_FACE_VIEW_H

#include "kernels/spectral_faces.h"

/* Axis a of the frame runs along axis axes[a] of the reference cell, perhaps backwards. */
typedef struct dgi_side_view {
    int64_t cell;
    dgi_map map;
    int axes[3];
    bool reversed[3];
} dgi_side_view;

/* Set `rule.pool` and zero the rest. */
typedef struct dgi_face_view {
    int side_count, rows, columns;
    dgi_point_pattern pattern;
    bool affine;
    dgi_side_view sides[2];
    dgi_rule rule; /* only off the nodes */
} dgi_face_view;

/* The face's cells must be collocated. */
dge_status dgi_view_face(const dge_space *space, int64_t face, dgi_face_view *view);

/* Where a point of the rule lies along an axis of a side's frame. */
static inline double dgi_view_coordinate(const dgi_face_view *view, int side, int64_t point,
                                         int axis) {
    const double xi = view->rule.sites[side][point].xi[view->sides[side].axes[axis]];
    return view->sides[side].reversed[axis] ? 1 - xi : xi;
}

/* at[a][j] = d xi_a / d x_j in the frame, at a node of the side. Returns the cell's Jacobian. */
double dgi_view_metric(const dge_space *space, const dgi_side_view *side, int node,
                       dgi_matrix3 *metric);

#endif
