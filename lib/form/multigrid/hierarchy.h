/* The parts of multigrid. */
#ifndef DGI_HIERARCHY_H
#define DGI_HIERARCHY_H

#include "form/multigrid/multigrid.h"
#include "linalg/smoother.h"

/* Between the space of a form and a coarser one. It sets and reads only the rank's own nodes of the
 * finer one, and leaves out its fixed unknowns. */
typedef struct dgi_embedding dgi_embedding;

dge_status dgi_embedding_create(const dge_form *fine, const dge_space *coarse,
                                dgi_embedding **embedding);

/* The first overwrites the ghosts of `coarse`. The second is its transpose, and zeroes what it
 * leaves out of `fine`. */
dge_status dgi_prolong(const dgi_embedding *self, double *coarse, double *fine);
dge_status dgi_restrict(const dgi_embedding *self, double *fine, double *coarse);

/* Of the elastic term, in the pool: about its diagonal in a spectral space, and the block of each
 * cell in a modal one. Fixed unknowns and ghosts get zeros. The form has its operator. */
dge_status dgi_find_elastic_blocks(dgi_pool *pool, dge_form *form, dgi_block_diagonal *blocks);

/* The solver of a form of degree 1. On several ranks, each holds and solves all of its system. */
typedef struct dgi_lowest dgi_lowest;

dge_status dgi_lowest_create(dge_form *form, dge_matrix *elastic, double mass, double damping,
                             dgi_lowest **lowest);
dge_status dgi_lowest_apply(dgi_lowest *self, const double *b, double *x);

/* On any rank. */
int dgi_highest_degree(const dge_space *space);

/* One level, and through it all below. */
struct dgi_hierarchy {
    dgi_handle handle;
    dge_form *form;
    dge_matrix *elastic; /* on the lowest level, which has nothing else */
    dgi_block_diagonal blocks;
    dgi_embedding *embedding;
    dgi_hierarchy *coarser;
};

#endif
