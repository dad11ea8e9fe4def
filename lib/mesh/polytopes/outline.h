/* Closed loops of nodes: polygons in 2D, and the faces of polyhedra. */
#ifndef DGI_OUTLINE_H
#define DGI_OUTLINE_H

#include "mesh/mesh.h"

typedef struct dgi_outline {
    const double (*points)[3];
    const int64_t *nodes;
    int64_t count;
    double normal[3]; /* unit, by the right hand; zero if there is no area */
    double area, round_off;
} dgi_outline;

dgi_outline dgi_outline_of(const dge_mesh *mesh, int64_t count, const int64_t *nodes);

void dgi_outline_mean(const dgi_outline *outline, double mean[3]);

/* Whether it has an area and, seen along its normal, neither crosses nor touches itself. */
bool dgi_outline_is_simple(const dgi_outline *outline);

/* In a patch, these stand for no fourth corner, and for the mean of the outline's nodes. */
enum { DGI_NO_NODE = -1, DGI_MEAN_NODE = -2 };

/* Cuts a simple outline into triangles and convex quadrilaterals, or one that is not flat into
 * triangles alone. Writes four nodes for each of at most `count` patches, and returns how many
 * patches. `ring` is room for `count` nodes. */
int64_t dgi_outline_cut(const dgi_outline *outline, bool flat, int64_t *ring, int64_t *patches);

double dgi_distance_to_segment(const double x[3], const double a[3], const double b[3]);

/* (b - a) x (c - a) */
static inline void dgi_span3(const double a[3], const double b[3], const double c[3],
                             double product[3]) {
    double first[3], second[3];
    dgi_subtract3(b, a, first);
    dgi_subtract3(c, a, second);
    dgi_cross3(first, second, product);
}

/* Six times the volume of a tetrahedron: positive if a, b, c run anticlockwise as seen from x. */
static inline double dgi_height3(const double a[3], const double b[3], const double c[3],
                                 const double x[3]) {
    double normal[3], offset[3];
    dgi_span3(a, b, c, normal);
    dgi_subtract3(x, a, offset);
    return dgi_dot3(normal, offset);
}

static inline void dgi_reverse(int64_t count, int64_t *nodes) {
    for (int64_t i = 0, j = count - 1; i < j; i++, j--) {
        const int64_t node = nodes[i];
        nodes[i] = nodes[j];
        nodes[j] = node;
    }
}

#endif
