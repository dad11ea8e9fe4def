/* Cells that a kernel treats differently, such as those of two laws, must not share a batch. The
 * space cannot know that, since it serves any model. */
#ifndef DGI_CATEGORIES_H
#define DGI_CATEGORIES_H

#include "space/space.h"

enum { DGI_MAX_CATEGORIES = 192 };

/* The space's schedule with the same tasks, but with cells of one category in each batch. The nodes
 * keep their numbers: `node_starts` gets the first that each new batch completes, and the end. */
dge_status dgi_regroup(dgi_pool *pool, const dge_space *space, const int *categories, bool wide,
                       dgi_schedule *schedule, int64_t **node_starts);

#endif
