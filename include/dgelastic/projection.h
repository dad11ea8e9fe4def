/* Map projections, between degrees and the x and y of a 3D mesh.
 *
 * A position in degrees is a pair of longitude and latitude, in that order. A place on the map is a
 * pair of x, to the east, and y, to the north, in metres. */
#ifndef DGELASTIC_PROJECTION_H
#define DGELASTIC_PROJECTION_H

#include "base.h"

DGE_BEGIN

/* Converts pairs[count][2] in place. A pair that has no image becomes NaN. */
typedef dge_status (*dge_projection_function)(void *user, int64_t count, double *pairs);

/* From your own functions: `forward` goes from degrees to the map, and `inverse` back. */
DGE_API dge_status dge_projection_create(dge_context *context, dge_projection_function forward,
                                         dge_projection_function inverse, void *user,
                                         dge_projection **projection);

/* From a projected coordinate reference system in any form that PROJ knows, such as "EPSG:32611"
 * or "+proj=tmerc +lon_0=13". Whatever its own axes and units, x points east and y north, in
 * metres. Degrees are those of WGS 84. The context needs dge_geo_attach(). */
DGE_API dge_status dge_projection_create_crs(dge_context *context, const char *crs,
                                             dge_projection **projection);

DGE_API void dge_projection_destroy(dge_projection *projection);

/* From degrees[count][2] to places[count][2], which may be the same array. Longitudes may lie
 * between -360 and 360. A position that the projection does not reach is an error. */
DGE_API dge_status dge_projection_find_places(const dge_projection *projection, int64_t count,
                                              const double *degrees, double *places);

/* The way back. Longitudes come out between -180 and 180. */
DGE_API dge_status dge_projection_find_degrees(const dge_projection *projection, int64_t count,
                                               const double *places, double *degrees);

/* For each of places[count][2], the angle from true north to the map's y axis, in degrees and
 * clockwise. So a true azimuth, less this angle, is the azimuth on the map. */
DGE_API dge_status dge_projection_find_convergence(const dge_projection *projection, int64_t count,
                                                   const double *places, double *angles);

/* For each of places[count][2], the share by which a length along x or y differs from its length on
 * the Earth, whichever is larger. Travel times are wrong by as much. */
DGE_API dge_status dge_projection_find_distortion(const dge_projection *projection, int64_t count,
                                                  const double *places, double *distortions);

DGE_END

#endif
