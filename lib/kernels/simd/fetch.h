/* Prefetching. A burst would stall the core, so a kernel asks in many small shares as it goes. */
#ifndef DGI_FETCH_H
#define DGI_FETCH_H

#include "kernels/ahead.h"
#include "kernels/operator.h"
#include "kernels/simd/lanes.h"

typedef struct fetcher {
    dgi_ahead ahead;
    const real *u, *sum;
    int64_t share, share_count;
    int memory_count;
    const real *const *memory;
} fetcher;

/* Only the first lanes of a batch fetch for the next one. */
SPECIALISED fetcher begin_fetching(const dgi_ahead *ahead, const dgi_sweep *sweep, int first_lane,
                                   int64_t share_count) {
    const dgi_memory_fields *const memory = ahead->with_memory ? sweep->memory : NULL;
    return (fetcher){first_lane == 0 ? *ahead : (dgi_ahead){0},
                     sweep->u,
                     sweep->sum,
                     0,
                     share_count,
                     memory != NULL ? memory->rank : 0,
                     memory != NULL ? memory->fields : NULL};
}

SPECIALISED void fetch_share(int d, fetcher *self) {
    const dgi_ahead *const ahead = &self->ahead;
    for (int64_t run = self->share; run < ahead->run_count; run += self->share_count) {
        UNROLL
        for (int64_t line = 0; line < d; line++) {
            __builtin_prefetch(self->u + ahead->runs[run] + line * DGI_WIDTH, 0, 2);
            __builtin_prefetch(self->sum + ahead->runs[run] + line * DGI_WIDTH, 0, 2);
        }
        for (int k = 0; k < self->memory_count; k++) {
            UNROLL
            for (int64_t line = 0; line < d; line++)
                __builtin_prefetch(self->memory[k] + ahead->runs[run] + line * DGI_WIDTH, 0, 2);
        }
    }
    for (int stream = 0; stream < DGI_AHEAD_STREAMS && ahead->bytes[stream] > 0; stream++)
        for (int64_t byte = self->share * DGI_CACHE_LINE; byte < ahead->bytes[stream];
             byte += self->share_count * DGI_CACHE_LINE)
            __builtin_prefetch(ahead->from[stream] + byte, 0, 2);
    self->share++;
}

#endif
