/* Flat convex figures, and cutting them with planes: segments in 2D, polygons in 3D. */
#ifndef DGI_CONVEX_H
#define DGI_CONVEX_H

#include "base/numeric.h"

/* A cut adds at most one corner, so one figure of DGI_CONVEX_CORNERS can be cut by another. */
enum { DGI_CONVEX_CORNERS = 30, DGI_CONVEX_ROOM = 2 * DGI_CONVEX_CORNERS + 4 };

typedef struct dgi_corner {
    double x[3];
    int64_t node; /* -1 if a cut made it */
} dgi_corner;

/* Ordered as a dgi_side. It is empty with no corners, and a segment with two. */
typedef struct dgi_convex {
    int count;
    dgi_corner at[DGI_CONVEX_ROOM];
} dgi_convex;

typedef struct dgi_plane {
    double point[3], normal[3];
} dgi_plane;

static inline double dgi_height_above(const dgi_plane *plane, const double x[3]) {
    double offset[3];
    dgi_subtract3(x, plane->point, offset);
    return dgi_dot3(offset, plane->normal);
}

/* Returns the length or area. The plane goes through the mean of the corners. */
double dgi_convex_measure(const dgi_convex *figure, dgi_plane *plane);

/* The length of a segment; for a polygon, between half its least width and all of it. */
double dgi_convex_width(const dgi_convex *figure);

/* The plane through edge (or end) k, square to the figure and facing away from it. */
dgi_plane dgi_convex_wall(const dgi_convex *figure, const double normal[3], int k);

/* Moves what lies above the plane to `above`. A corner within `snap` of the plane counts as on it,
 * so no sliver is cut off, and the two parts always add up to the figure. */
void dgi_convex_cut(dgi_convex *figure, const dgi_plane *plane, double snap, dgi_convex *above);

/* Keeps what lies within the walls of `window`, whose normal is given. */
void dgi_convex_clip(dgi_convex *figure, const dgi_convex *window, const double normal[3],
                     double snap);

#endif
