/* What a kernel asks of memory for the next batch, while it computes the present one. */
#ifndef DGI_AHEAD_H
#define DGI_AHEAD_H

#include "space/space.h"

/* A run of this many nodes fills whole cache lines of a vector of doubles. With a wide
 * schedule the runs are twice as long. */
enum { DGI_NODE_RUN = 8, DGI_AHEAD_STREAMS = 5 };

typedef struct dgi_ahead {
    int64_t run_count;
    const uint32_t *runs; /* the offset of each run's first unknown */
    bool with_memory;     /* whether those runs of the memory fields are wanted too */
    const char *from[DGI_AHEAD_STREAMS];
    int64_t bytes[DGI_AHEAD_STREAMS];
} dgi_ahead;

/* For each batch of a schedule of cells or of faces, the runs that it touches and those just before
 * it did not. The streams are left empty. */
dge_status dgi_plan_ahead(dgi_pool *pool, const dge_space *space, const dgi_schedule *schedule,
                          bool of_faces, dgi_ahead **plans);

#endif
