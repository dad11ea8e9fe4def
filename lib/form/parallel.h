/* What a form needs when its space is one rank's part. */
#ifndef DGI_PARALLEL_H
#define DGI_PARALLEL_H

#include "form/form.h"
#include "space/part.h"

/* The model on some of its cells, in the pool. The whole one must outlive it. */
dge_status dgi_restrict_model(dgi_pool *pool, const dge_model *whole, const dgi_submesh *kept,
                              dge_model **local);

/* The same for the cells of the space's part. */
dge_status dgi_localise_model(dgi_pool *pool, dge_space *space, const dge_model *whole,
                              dge_model **local);

/* Refuses the settings whose terms reach further than the ghosts do. */
dge_status dgi_check_parallel_flux(const dge_form *form);

/* Refuses a mass or damping that ties an own node to a ghost: inverting it is no local matter. */
dge_status dgi_check_parallel_inertia(const dge_space *space, const struct dgi_inertia *inertia);

/* Replaces an operator by one that fetches the ghosts of u, which it therefore overwrites. One that
 * `overlaps` waits for them itself, with dgi_threads_await_ghosts(). */
dge_status dgi_add_exchange(const dge_space *space, bool overlaps, dgi_operator **elastic);

#endif
