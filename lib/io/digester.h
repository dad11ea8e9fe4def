/* Digests of something that every cell has. A digest takes its items in order, so on a distributed
 * mesh they are first recorded. They are then sorted into runs of the whole mesh, one for each
 * rank, and the digests pass from rank to rank. */
#ifndef DGI_DIGESTER_H
#define DGI_DIGESTER_H

#include "base/digest.h"
#include "mesh/parts/parts.h"

/* Give the first four. The items of one cell must come one after another. */
typedef struct dgi_digester {
    dgi_pool *pool;
    const dge_mesh *mesh;
    int64_t digest_count;
    dgi_digest *digests;
    dgi_outbox outbox;
    dge_status status;
} dgi_digester;

/* An item of a cell, for one of the digests. Both pass over a cell of another rank. */
void dgi_digester_integer(dgi_digester *self, int64_t cell, int64_t digest, int64_t value);
void dgi_digester_block(dgi_digester *self, int64_t cell, int64_t digest, int64_t count,
                        const double *values);

/* Leaves every rank with the digests of the whole mesh. */
dge_status dgi_digester_finish(dgi_digester *self);

#endif
