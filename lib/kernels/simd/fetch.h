/* Prefetching. Each call asks for share `part` of `parts`, since a burst would stall the core. */
#ifndef DGI_FETCH_H
#define DGI_FETCH_H

#include "kernels/ahead.h"
#include "kernels/operator.h"
#include "kernels/simd/lanes.h"

enum { CACHE_LINE = 64 };

SPECIALISED void fetch_nodes(int d, const dgi_ahead *ahead, const dgi_sweep *sweep, int64_t part,
                             int64_t parts) {
    for (int64_t run = part; run < ahead->run_count; run += parts) {
        UNROLL
        for (int64_t line = 0; line < d; line++) {
            __builtin_prefetch(sweep->u + ahead->runs[run] + line * DGI_NODE_RUN, 0, 2);
            __builtin_prefetch(sweep->sum + ahead->runs[run] + line * DGI_NODE_RUN, 0, 2);
        }
    }
}

SPECIALISED void fetch_tables(const dgi_ahead *ahead, int64_t part, int64_t parts) {
    UNROLL
    for (int stream = 0; stream < DGI_AHEAD_STREAMS; stream++)
        for (int64_t byte = part * CACHE_LINE; byte < ahead->bytes[stream];
             byte += parts * CACHE_LINE)
            __builtin_prefetch(ahead->from[stream] + byte, 0, 2);
}

#endif
