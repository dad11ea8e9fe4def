/* Lays out the geometry, materials and node numbers of a space for the spectral kernel. */
#ifndef DGI_BATCHES_H
#define DGI_BATCHES_H

#include "kernels/spectral.h"

/* Indexed by degree. */
dge_status dgi_spectral_lines(dgi_pool *pool, const dge_space *space, dgi_spectral_line **lines);

typedef struct dgi_cell_pass {
    dgi_schedule schedule; /* the space's, with one law in each batch */
    int64_t *node_starts;  /* the first node that each batch completes, and the end */
    dgi_spectral_batch *batches;
    dgi_ahead *plans;
} dgi_cell_pass;

dge_status dgi_cell_batches(dgi_pool *pool, const dgi_coupling *coupling,
                            const dgi_spectral_line *lines, dgi_cell_pass *pass);

static inline void dgi_plan_tables(dgi_ahead *plan, const void *numbers, int64_t number_count,
                                   const void *offsets, int64_t offset_count) {
    plan->from[0] = numbers;
    plan->bytes[0] = number_count * (int64_t)sizeof(dgi_lanes);
    plan->from[1] = offsets;
    plan->bytes[1] = offset_count * (int64_t)sizeof(uint32_t[DGI_BATCH]);
}

#endif
