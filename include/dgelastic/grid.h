/* Named values on a rectilinear grid of one to three axes, interpolated multilinearly: a velocity
 * model, a profile in depth, or a terrain.
 *
 * A grid's `dimension` is the number of coordinates of the points at which it is evaluated. That is
 * the mesh's for a material, and one less for a surface. The values do not change along a
 * coordinate for which the grid has no axis. */
#ifndef DGELASTIC_GRID_H
#define DGELASTIC_GRID_H

#include "base.h"

DGE_BEGIN

typedef enum dge_grid_axis {
    DGE_GRID_X = 0,
    DGE_GRID_Y = 1,
    DGE_GRID_Z = 2,         /* the last coordinate, so in 2D it is y */
    DGE_GRID_DEPTH = 3,     /* below the top of the mesh */
    DGE_GRID_LONGITUDE = 4, /* these two go together, and need a projection */
    DGE_GRID_LATITUDE = 5
} dge_grid_axis;

/* Axis a has counts[a] nodes, at least two. `coordinates` holds those of each axis in turn. They
 * rise or fall, and two that are equal make a jump. `projection` may be NULL. */
DGE_API dge_status dge_grid_create(dge_context *context, int dimension, int axis_count,
                                   const dge_grid_axis *axes, const int64_t *counts,
                                   const double *coordinates, dge_projection *projection,
                                   dge_grid **grid);

/* A value for each node, with the last axis running fastest. NaN marks a missing one. */
DGE_API dge_status dge_grid_add_variable(dge_grid *grid, const char *name, const double *values);

/* Reads an ESRI ASCII grid, a tomography file of SPECFEM, a table, or a NetCDF file. The content
 * tells which, and NetCDF needs dge_geo_attach(). Values that have a unit are converted to SI.
 * Names are put in lower case, and "density" becomes "rho".
 *
 * It keeps only what serves the box from `low` to `high`, whose corners may be infinite, or all if
 * both are NULL. `projection` may be NULL unless the file is in degrees. */
DGE_API dge_status dge_grid_read(dge_context *context, const char *path, int dimension,
                                 const double *low, const double *high, dge_projection *projection,
                                 dge_grid **grid);

DGE_API void dge_grid_destroy(dge_grid *grid);

/* Lets a point lie this far beyond the grid's edge, whose values it then takes. The default is 0,
 * and it may be INFINITY. */
DGE_API dge_status dge_grid_set_extension(dge_grid *grid, double distance);

/* Variables are numbered from 0. One that does not exist has the name NULL. */
DGE_API int dge_grid_variable_count(const dge_grid *grid);
DGE_API const char *dge_grid_variable_name(const dge_grid *grid, int variable);

/* 1 if the grid has such an axis, else 0. */
DGE_API int dge_grid_has_axis(const dge_grid *grid, dge_grid_axis axis);

/* Fills values[count][variable_count] with those variables at points[count][dimension]. `depths`
 * has one for each point, and may be NULL if no axis is a depth. A point beyond the grid, or next
 * to a missing value, is refused with its place. */
DGE_API dge_status dge_grid_evaluate(const dge_grid *grid, int variable_count, const int *variables,
                                     int64_t count, const double *points, const double *depths,
                                     double *values);

/* A dge_function that gives the height of a surface, with a grid as `user`. It takes the grid's
 * only variable, or else the one named z, elevation, height, altitude, topo or topography. */
DGE_API dge_status dge_grid_evaluate_surface(void *user, int64_t count, const double *points,
                                             const double *normals, double time, double *values);

/* A material from the grid's variables: rho; vp and vs, lambda and mu, or young and poisson; and if
 * it has them zeta, and q, qp and qs, or qkappa and qmu. Depths count from the top of `mesh`, or
 * from the height 0 if that is NULL. */
DGE_API dge_status dge_material_create_grid(dge_grid *grid, dge_mesh *mesh,
                                            dge_material **material);

DGE_END

#endif
