/* Prefetching. A burst would stall the core, so a kernel asks in many equal shares as it goes. */
#ifndef DGI_FETCH_H
#define DGI_FETCH_H

#include "kernels/ahead.h"
#include "kernels/operator.h"
#include "kernels/simd/lanes.h"

/* A piece has as many cache lines as there are dimensions. More pieces would not stay in cache. */
enum { MAX_PIECES = 2048 };

typedef struct fetcher {
    int64_t done, count, share;
    const char *pieces[MAX_PIECES];
} fetcher;

SPECIALISED void list_pieces(int d, const dgi_ahead *ahead, const dgi_sweep *sweep, fetcher *self) {
    const real *vectors[2 + DGI_MAX_RANK] = {sweep->u, sweep->sum};
    int vector_count = 2;
    for (int r = 0; ahead->with_memory && sweep->memory != NULL && r < sweep->memory->rank; r++)
        vectors[vector_count++] = sweep->memory->fields[r];
    const int64_t runs = dgi_min(ahead->run_count, MAX_PIECES / vector_count);
    int64_t count = 0;
    for (int64_t run = 0; run < runs; run++)
        for (int k = 0; k < vector_count; k++)
            self->pieces[count++] = (const char *)(vectors[k] + ahead->runs[run]);
    for (int stream = 0; stream < DGI_AHEAD_STREAMS; stream++)
        for (int64_t byte = 0; byte < ahead->bytes[stream] && count < MAX_PIECES;
             byte += (int64_t)d * DGI_CACHE_LINE)
            self->pieces[count++] = ahead->from[stream] + byte;
    self->count = count;
}

/* Each vector of a batch of `lanes` cells or faces will call fetch_share() `calls` times. */
SPECIALISED void begin_fetching(int d, const dgi_ahead *ahead, const dgi_sweep *sweep, int lanes,
                                int64_t calls, fetcher *self) {
    list_pieces(d, ahead, sweep, self);
    self->done = 0;
    self->share = self->count / (calls * ((lanes + LANES - 1) / LANES)) + 1;
}

SPECIALISED void fetch_share(int d, fetcher *self) {
    const int64_t end = dgi_min(self->done + self->share, self->count);
    for (int64_t k = self->done; k < end; k++) {
        UNROLL
        for (int64_t line = 0; line < d; line++)
            __builtin_prefetch(self->pieces[k] + line * DGI_CACHE_LINE);
    }
    self->done = end;
}

#endif
