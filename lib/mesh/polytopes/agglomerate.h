/* Meshes whose cells are unions of another mesh's. */
#ifndef DGI_AGGLOMERATE_H
#define DGI_AGGLOMERATE_H

#include "mesh/build.h"

/* `owners` gives each fine cell its coarse one, and uses every number below `count`. No coarse cell
 * may cross the edge of a region, or hold a face of a boundary group inside. */
dge_status dgi_mesh_merge(const dge_mesh *fine, int64_t count, const int64_t *owners,
                          dge_mesh **merged);

/* Merges neighbours with equal labels, as far as the groups allow. */
dge_status dgi_mesh_merge_alike(const dge_mesh *fine, const int64_t *labels, dge_mesh **merged);

/* Gives a mesh that has its fine mesh and owners its faces, face_nodes, fine_faces and
 * face_owners. Flat faces in one plane become one, if their cells and groups are the same. A tied
 * face stays as it is. */
dge_status dgi_merge_faces(dge_mesh *mesh);

/* dgi_mesh_copy(), for an agglomerate. */
dge_status dgi_agglomerate_copy(const dge_mesh *mesh, dge_function map, void *user,
                                dge_mesh **copy);

/* A number for each cell or face: equal for those in the same groups, and 0 for those in none. */
dge_status dgi_label_by_groups(const dge_mesh *mesh, dge_group_kind kind, dgi_pool *pool,
                               int64_t **labels);

#endif
