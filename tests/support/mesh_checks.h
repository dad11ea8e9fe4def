/* Measuring meshes and checking their invariants, without the library's quadrature. */
#ifndef TESTS_MESH_CHECKS_H
#define TESTS_MESH_CHECKS_H

#include "mesh/geometry/map.h"
#include "support/check.h"

/* The point of a reference cell that a point of the unit cube collapses to. Returns the Jacobian.
 */
double collapse_cube(dge_shape shape, const double t[3], double xi[3]);

/* The volume of the whole mesh, and the volume or area of a group. */
double mesh_volume(const dge_mesh *mesh);
double group_measure(const dge_mesh *mesh, dge_group_kind kind, const char *key);

const dgi_group *group_of(const dge_mesh *mesh, dge_group_kind kind, const char *key);
int64_t count_shape(const dge_mesh *mesh, dge_shape shape);
int64_t count_boundary_faces(const dge_mesh *mesh);

/* Fails unless faces and cells agree about each other, and `order` holds each cell once. */
void check_topology(const dge_mesh *mesh);

/* One cell with this many nodes, at the images of the reference nodes. The caller destroys it. */
typedef void point_map(const double xi[3], double x[3]);
dge_status make_single_cell(dge_shape shape, int node_count, point_map *map, dge_mesh **mesh);

#endif
