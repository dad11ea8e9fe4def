/* libdgelastic_geo: NetCDF files through libnetcdf, and coordinate reference systems through PROJ.
 * Its one call lends those to a context; everything else is dgelastic.h. */
#ifndef DGELASTIC_GEO_H
#define DGELASTIC_GEO_H

#include "dgelastic.h"

DGE_BEGIN

/* Lets dge_grid_read() read NetCDF, and dge_projection_create_crs() work. It may be called again.
 * libnetcdf is not thread-safe, so do not call it yourself in another thread while a grid is read.
 */
DGE_API dge_status dge_geo_attach(dge_context *context);

DGE_END

#endif
