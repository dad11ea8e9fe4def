/* Sides that a mesh's file declares periodic, for as long as nothing ties them. */
#ifndef DGI_PERIODS_H
#define DGI_PERIODS_H

#include "mesh/geometry/map.h"

/* Adds a node and its image, unless the mesh has a period with that shift or no room for one. */
void dgi_mesh_add_period(dge_mesh *mesh, const int64_t nodes[2]);

/* Forgets those that the mesh's ties make true. */
void dgi_mesh_drop_tied_periods(dge_mesh *mesh);

/* Warns of the mesh's periods, and forgets them. */
void dgi_mesh_warn_of_periods(dge_mesh *mesh);

#endif
