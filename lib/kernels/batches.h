/* Lays out the geometry, materials and node numbers of a space for the spectral kernel. */
#ifndef DGI_BATCHES_H
#define DGI_BATCHES_H

#include "kernels/spectral.h"

/* One for each batch of the space's schedule. */
dge_status dgi_spectral_batches(dgi_pool *pool, const dge_space *space, const dge_model *model,
                                dgi_spectral_batch **batches);

#endif
