/* Lays out the geometry, materials and node numbers of a space for the spectral kernel. */
#ifndef DGI_BATCHES_H
#define DGI_BATCHES_H

#include "kernels/spectral.h"

/* Indexed by degree. */
dge_status dgi_spectral_lines(dgi_pool *pool, const dge_space *space, bool single,
                              dgi_spectral_line **lines);

typedef struct dgi_cell_pass {
    dgi_schedule schedule; /* the space's, with one law in each batch */
    int64_t *node_starts;  /* the first node that each batch completes, and the end */
    dgi_spectral_batch *batches;
    dgi_ahead *plans;
} dgi_cell_pass;

dge_status dgi_cell_batches(dgi_pool *pool, const dgi_coupling *coupling, const dgi_units *units,
                            const dgi_spectral_line *lines, dgi_cell_pass *pass);

#endif
