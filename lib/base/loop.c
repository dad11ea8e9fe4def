#include "base/loop.h"

#include <omp.h>

#include "base/address_space.h"
#include "base/blas.h"
#include "base/context.h"
#include "base/numeric.h"
#include "base/pool.h"

enum { CACHE_LINE = 64 };

typedef struct failure {
    int64_t item;
    dge_status status;
} failure;

static failure run_items(dgi_loop_body *body, void *worker, int64_t first, int64_t end) {
    for (int64_t item = first; item < end; item++) {
        const dge_status status = body(worker, item);
        if (status != DGE_OK)
            return (failure){item, status};
    }
    return (failure){INT64_MAX, DGE_OK};
}

/* Items are taken in rising order, so all before a failed one have been taken too. */
static failure take_items(dgi_range range, dgi_loop_body *body, void *worker, int64_t *next) {
    BLAS_THREADS(1);
    for (;;) {
        const int64_t first = __atomic_fetch_add(next, range.grain, __ATOMIC_RELAXED);
        const failure met = run_items(body, worker, first, dgi_min(first + range.grain, range.end));
        if (met.status != DGE_OK)
            __atomic_store_n(next, range.end, __ATOMIC_RELAXED);
        if (met.status != DGE_OK || first >= range.end)
            return met;
    }
}

/* Under a limit on the address space, a thread's arena in malloc or buffer in BLAS may not fit. */
static int count_threads(const dge_context *context, dgi_range range) {
    const int64_t shares = (range.end - range.first) / range.grain;
    return shares < 2 || context->thread_errors != NULL || dgi_address_space_limit() < INT64_MAX
               ? 1
               : (int)dgi_min(context->threads, shares);
}

dge_status dgi_loop(dge_context *context, dgi_range range, dgi_loop_body *body, const void *worker,
                    size_t size) {
    const int threads = count_threads(context, range);
    const int64_t stride = ((int64_t)size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    SCRATCH(scratch, context);
    NEW(&scratch, char, workers, threads *stride);
    for (int thread = 0; thread < threads; thread++)
        memcpy(workers + thread * stride, worker, size);
    if (threads == 1)
        return run_items(body, workers, range.first, range.end).status;
    NEW(&scratch, failure, failures, threads);
    NEW(&scratch, char[DGI_MESSAGE_SIZE], errors, threads);
    int64_t next = range.first;
    context->thread_errors = errors;
#pragma omp parallel num_threads(threads)
    {
        const int thread = omp_get_thread_num();
        failures[thread] = take_items(range, body, workers + thread * stride, &next);
    }
    context->thread_errors = NULL;
    const failure *first = NULL;
    for (const failure *met = failures; met < failures + threads; met++)
        if (met->status != DGE_OK && (first == NULL || met->item < first->item))
            first = met;
    return first == NULL ? DGE_OK : FAIL(context, first->status, "%s", errors[first - failures]);
}
