/* The terms of the memory fields that no kernel takes together with those of u. */
#ifndef DGI_MEMORY_TERMS_H
#define DGI_MEMORY_TERMS_H

#include "kernels/operator.h"
#include "space/space.h"

/* Applies one operator to each memory field, and then `rest` to the whole sweep. Those operators
 * read only the nodes of the marked `cells`. It holds them all. */
dge_status dgi_memory_operator(const dge_space *space, const bool *cells, int rank,
                               dgi_operator *const *parts, dgi_operator *rest,
                               dgi_operator **result);

#endif
