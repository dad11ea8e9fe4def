/* The top surface of a model, as points and flat facets on which to draw a map. */
#ifndef DGELASTIC_SURFACE_H
#define DGELASTIC_SURFACE_H

#include "base.h"

DGE_BEGIN

/* All of the top that dge_mesh_find_top() sees and that lies outside a PML. The points are as dense
 * as the nodes of the form's space. On spectral quadrilaterals and hexahedra they are those nodes,
 * where a probe costs least. They are sorted by x in 2D, and by y and then x in 3D. On several
 * ranks, each has the whole surface. */
DGE_API dge_status dge_surface_create(dge_form *form, dge_surface **surface);
DGE_API void dge_surface_destroy(dge_surface *surface);

/* How many points and facets it has. */
DGE_API int64_t dge_surface_point_count(const dge_surface *surface);
DGE_API int64_t dge_surface_facet_count(const dge_surface *surface);

/* Copies points[count][d], and the indices of the facets' corners as corners[count][d]. A facet is
 * a segment in 2D, and a triangle in 3D. */
DGE_API dge_status dge_surface_get_points(const dge_surface *surface, double *points);
DGE_API dge_status dge_surface_get_facets(const dge_surface *surface, int64_t *corners);

/* Sets one number for each point under a name in UTF-8, replacing what that name held. */
DGE_API dge_status dge_surface_set_values(dge_surface *surface, const char *name,
                                          const double *values);

/* Writes the facets and those values as a VTU file, which appears whole or not at all. Of several
 * ranks, only one should call this. */
DGE_API dge_status dge_surface_write(const dge_surface *surface, const char *path);

DGE_END

#endif
