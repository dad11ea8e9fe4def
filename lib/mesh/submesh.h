/* Some cells of a mesh, as a mesh to integrate on. It borrows the nodes of the whole, and cannot
 * locate points. A face to a cell that was left out becomes boundary, and is in no group. */
#ifndef DGI_SUBMESH_H
#define DGI_SUBMESH_H

#include "mesh/mesh.h"

typedef struct dgi_submesh {
    dge_mesh *mesh;
    int64_t *cells, *faces; /* their numbers in the whole, rising */
} dgi_submesh;

/* Everything goes in the pool, so the result is no counted handle and the whole must outlive it.
 * `kept` is by cell of the whole. */
dge_status dgi_submesh_create(dgi_pool *pool, const dge_mesh *whole, const bool *kept,
                              dgi_submesh *result);

/* Takes over the regions that the whole has gained since, in the same pool. Every region stays,
 * even if it is empty here, so that they keep their numbers. */
dge_status dgi_submesh_update_regions(dgi_pool *pool, const dge_mesh *whole,
                                      const dgi_submesh *part);

#endif
