/* A few eigenpairs of  K x = value M x,  for symmetric K and definite M that are seen only through
 * products and solves. Sums run over all ranks, as in krylov.h. */
#ifndef DGI_EIGENPAIRS_H
#define DGI_EIGENPAIRS_H

#include "base/pool.h"

typedef struct dgi_eigenproblem {
    dge_context *context;
    int64_t size;      /* of a vector */
    int64_t dimension; /* how many eigenpairs there are */
    double shift;
    dge_status (*solve)(void *user, const double *right_side, double *x); /* with K - shift M */
    dge_status (*apply_mass)(void *user, double *x, double *product);
    void (*fill_randomly)(void *user, uint64_t seed, double *x);
    void *user;
} dgi_eigenproblem;

/* The `count` pairs whose square roots, the frequencies, lie nearest that of the shift. A multiple
 * value counts as often as it occurs. The values rise, and the vectors are orthonormal in M. */
dge_status dgi_find_eigenpairs(const dgi_eigenproblem *problem, int count, double *values,
                               double *vectors);

#endif
