/* Boxes round nodes. Unlike those that must hold a curved cell, they end exactly at its flat sides.
 */
#ifndef DGI_NODE_BOUNDS_H
#define DGI_NODE_BOUNDS_H

#include "mesh/mesh.h"

/* Of a cell or a face. */
void dgi_bound_nodes(const dge_mesh *mesh, const dgi_lists *lists, int64_t row, double low[3],
                     double high[3]);

void dgi_bound_mesh_nodes(const dge_mesh *mesh, double low[3], double high[3]);

#endif
