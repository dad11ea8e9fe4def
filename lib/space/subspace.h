/* Some cells of a built space, as a space for kernels to run on. */
#ifndef DGI_SUBSPACE_H
#define DGI_SUBSPACE_H

#include "space/part.h"

typedef struct dgi_subspace {
    dgi_submesh kept;
    dge_space *space; /* it has no part, so its kernels wait for no rank; it may have no cell */
    int64_t *origins; /* by node: that of the parent */

    /* On several ranks, for dgi_request_ghosts() on a vector with one node to spare. */
    dgi_part *border;
} dgi_subspace;

/* Everything goes in the pool, and the parent must outlive it. `kept` is by cell of the parent.
 * Ranks must agree on the cells that they have in common. */
dge_status dgi_subspace_create(dgi_pool *pool, const dge_space *parent, const bool *kept,
                               dgi_subspace *self);

/* The steps of building that it shares with any space. The second gives each cell k the nodes of
 * cells[k] of the parent, under new numbers. */
dge_status dgi_schedule_cells(dgi_pool *pool, dge_space *space);
dge_status dgi_inherit_nodes(dgi_pool *pool, const dge_space *parent, const int64_t *cells,
                             dge_space *space, int64_t **origins);

#endif
