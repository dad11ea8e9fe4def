/* The nodes that a refinement adds, each known by the corners that it lies between. */
#ifndef DGI_MIDPOINTS_H
#define DGI_MIDPOINTS_H

#include "mesh/build.h"

typedef struct dgi_midpoints {
    dgi_pool *pool;
    int64_t count, size;
    struct dgi_midpoint *at;
    int64_t *table; /* index + 1 */
} dgi_midpoints;

/* The number of the node between those of a cell's corners that are in `span`. It is -1 when first
 * asked for, and the caller's to set before the next call. */
dge_status dgi_midpoint_node(dgi_midpoints *midpoints, const int64_t *corners, unsigned span,
                             int64_t **node);

/* That number, or -1, without adding anything. */
int64_t dgi_midpoint_find(const dgi_midpoints *midpoints, const int64_t *corners, unsigned span);

#endif
