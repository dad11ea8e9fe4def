/* Lists of seismic stations. */
#ifndef DGELASTIC_STATIONS_H
#define DGELASTIC_STATIONS_H

#include "earthquake.h"

DGE_BEGIN

/* Reads SPECFEM's STATIONS. Each line has a name, a network, the latitude or y, the longitude or x,
 * an elevation, which is not used, and a burial in metres. A count may stand on the first line. */
DGE_API dge_status dge_stations_read_specfem(dge_context *context, const char *path,
                                             dge_positions positions, dge_stations **stations);

DGE_API void dge_stations_destroy(dge_stations *stations);

/* At least 1. */
DGE_API int64_t dge_stations_count(const dge_stations *stations);

/* The codes of a station, and its line in the file. */
DGE_API dge_status dge_stations_get_entry(const dge_stations *stations, int64_t index,
                                          const char **network, const char **name, int64_t *line);

/* Fills points[count][d], each at its burial below the top of the mesh. One beside the mesh gets
 * the height NaN. `projection` may be NULL. In 2D the two positions are the point itself, as they
 * are to SPECFEM2D. */
DGE_API dge_status dge_stations_find_points(const dge_stations *stations, dge_mesh *mesh,
                                            const dge_projection *projection, double *points);

DGE_END

#endif
