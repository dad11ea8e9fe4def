/* A cell's basis at all points of a rule, as dense matrices for BLAS. */
#ifndef DGI_TABLE_H
#define DGI_TABLE_H

#include "space/basis.h"

/* Set `pool` and zero the rest; the arrays then grow there and are reused from call to call. */
typedef struct dgi_table {
    dgi_pool *pool;
    int count;         /* the functions that do not vanish at every point */
    int64_t *nodes;    /* their numbers in the space */
    double *values;    /* [point][function] */
    double *gradients; /* [point][function][d] */
} dgi_table;

dge_status dgi_tabulate(const dge_space *space, int64_t cell, int64_t point_count,
                        const dgi_site *sites, dgi_need need, dgi_table *table);

#endif
