/* Points that lie just outside the mesh, as a station on a hill does above the flat facets that
 * stand for the hill. They are moved to the nearest point of the surface. */
#ifndef DGI_SNAP_H
#define DGI_SNAP_H

#include "mesh/geometry/locate.h"

/* The way from a point to the mesh. */
typedef struct dgi_gap {
    double nearest[3];
    double distance;  /* 0 for a point inside */
    double allowance; /* the largest distance there that snapping bridges */
    bool is_outside;  /* too far to be snapped */
} dgi_gap;

/* Finds the gaps of points[count][d] on a distributed mesh, where it must come before their snaps.
 * A point that is not finite is outside. It does nothing on a whole mesh. */
dge_status dgi_find_whole_gaps(const dge_mesh *mesh, int64_t count, const double *points,
                               dgi_gap *gaps);

/* Locates gap->nearest, the place of a finite point once it is snapped. There are no hits if the
 * point is outside, or in cells that this rank lacks. */
dge_status dgi_mesh_snap(const dge_mesh *mesh, const double x[3], dgi_gap *gap, dgi_hits *hits);

/* Points for one message: as many as it can name, and the count of all. */
typedef struct dgi_gap_list {
    const dge_mesh *mesh;
    const char *noun; /* for one of them */
    int64_t count, named;
    double largest;
    char text[1400];
} dgi_gap_list;

/* Does nothing for a distance of 0. */
void dgi_gap_list_add(dgi_gap_list *list, const double x[3], double distance);

/* Each does nothing for an empty list. */
void dgi_warn_of_snapped(const dgi_gap_list *list);
dge_status dgi_refuse_outside(const dgi_gap_list *list);

#endif
