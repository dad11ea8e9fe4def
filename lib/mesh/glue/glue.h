/* What the steps of dge_mesh_glue share. A facet is a boundary face of the given mesh. */
#ifndef DGI_GLUE_H
#define DGI_GLUE_H

#include "mesh/geometry/locate.h"
#include "mesh/polytopes/convex.h"

typedef enum dgi_facet_kind { DGI_FLAT, DGI_CURVED, DGI_NOT_CONVEX } dgi_facet_kind;

typedef struct dgi_facet {
    int64_t face, cell;
    dgi_facet_kind kind; /* only flat ones can be cut */
    dgi_plane plane;     /* through its middle, facing out */
    double measure, size, low[3], high[3];
    int64_t twin; /* the facet with the same corners, or -1 */
    double covered;
} dgi_facet;

/* A new face. It lies on its first facet; the second is -1 on the boundary. */
typedef struct dgi_piece {
    int64_t facets[2];
    int64_t first_corner;
    int corner_count;
    bool is_all; /* of the first facet */
} dgi_piece;

typedef struct dgi_gluing {
    const dge_mesh *mesh;
    dgi_pool *pool;
    double tolerance; /* 0 for automatic */
    int64_t facet_count, piece_count, corner_count;
    dgi_facet *facets;
    int64_t *facet_of; /* each face, or -1 */
    int64_t *merged;   /* disjoint sets of duplicate nodes */
    dgi_piece *pieces;
    dgi_corner *corners;
    dgi_hits hits;
} dgi_gluing;

/* Faces nearer than this share of their size are meant to touch. */
#define DGI_NARROW 0.1

dge_status dgi_find_facets(dgi_gluing *work);

/* The corners of a facet; at most DGI_CONVEX_CORNERS of them. */
void dgi_facet_figure(const dgi_gluing *work, const dgi_facet *facet, dgi_convex *figure);

/* The tolerance for faces of this size near a facet. */
double dgi_glue_tolerance(const dgi_gluing *work, const dgi_facet *facet, double size);

/* A point of the true, maybe curved face, `share` of the way from its middle to corner k. */
void dgi_facet_point(const dgi_gluing *work, const dgi_facet *facet, int k, double share,
                     double x[3]);

/* Finds twins, and makes the pieces of all other facets that touch. */
dge_status dgi_cut_facets(dgi_gluing *work);

/* Refuses a facet that touches what cannot be cut. */
dge_status dgi_check_uncut_contact(dgi_gluing *work, const dgi_facet *facet);

/* Refuses a facet that lies inside another cell. */
dge_status dgi_check_buried(dgi_gluing *work, const dgi_facet *facet);

/* Refuses two facets that face each other across `shadow`, a part of the first, without touching,
 * unless they are well apart or the walls of a notch. */
dge_status dgi_check_near_miss(dgi_gluing *work, const dgi_facet *facet, const dgi_facet *other,
                               const dgi_convex *shadow);

#endif
