/* Loops of the set-up, whose items may allocate and fail, on a context's threads. */
#ifndef DGI_LOOP_H
#define DGI_LOOP_H

#include "base/error.h"

/* Does one item. It may use any pool, but must not log, report progress, talk to other ranks, keep
 * a handle, or call a user's function. */
typedef dge_status dgi_loop_body(void *worker, int64_t item);

/* The items from `first` up to `end`. A thread takes `grain` of them at a time. */
typedef struct dgi_range {
    int64_t first, end, grain;
} dgi_range;

/* A grain for items that take some microseconds, as a cell or a face does. */
enum { DGI_GRAIN = 128 };

/* Each thread has its own copy of the `size` bytes of `worker`, in which it can grow its buffers.
 * The status and the message are those of the first item that fails. */
dge_status dgi_loop(dge_context *context, dgi_range range, dgi_loop_body *body, const void *worker,
                    size_t size);

#define LOOP(context, first, end, grain, body, worker)                                             \
    dgi_loop(context, (dgi_range){first, end, grain}, body, worker, sizeof *(worker))

#endif
