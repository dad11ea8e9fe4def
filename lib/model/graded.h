/* Materials that depend on place: calling a user's function, and checking what it gives. */
#ifndef DGI_GRADED_H
#define DGI_GRADED_H

#include "mesh/geometry/rule.h"
#include "model/material.h"

enum { DGI_ALL_PROPERTIES = 2 * DGE_PROPERTY_QMU - 1 };

/* The share of its way to the middle of its cell that a point is moved. It is far above the
 * round-off of a mesh's coordinates, and far below any error of a solution. */
#define DGI_HAIR 1e-8

/* The constant materials that the function of `graded` gives at points of d numbers each. */
dge_status dgi_evaluate_at_points(dge_context *context, const dgi_material *graded, int64_t count,
                                  const double *points, dgi_material *materials);

/* Moves sites of a cell a hair towards its middle, so that one on a face gets the material of this
 * side. The points have d numbers each. */
dge_status dgi_move_into_cell(const dge_mesh *mesh, int64_t cell, int64_t count,
                              const dgi_site *sites, double *points);

/* The materials at sites that are so moved. */
dge_status dgi_evaluate_in_cell(const dge_mesh *mesh, int64_t cell, const dgi_material *graded,
                                int64_t count, const dgi_site *sites, dgi_material *materials);

#endif
