/* The derivatives of a misfit with respect to the given material, wherever the run has sampled it.
 */
#ifndef DGI_SENSITIVITY_H
#define DGI_SENSITIVITY_H

#include "analysis/gradient/backward.h"

enum { DGI_RHO, DGI_LAMBDA, DGI_MU, DGI_PARAMETERS };

typedef struct dgi_sensitivity {
    int64_t cell; /* of the whole mesh */
    double x[3];  /* where the material's function was asked, if it has one */
    double material[DGI_PARAMETERS], derivatives[DGI_PARAMETERS];
} dgi_sensitivity;

/* Those of the ranks add up. Anisotropic cells have none. */
typedef struct dgi_sensitivities {
    int64_t count;
    dgi_sensitivity *at;
} dgi_sensitivities;

/* From a run that has ended. The list grows in the pool. */
dge_status dgi_find_sensitivities(const dgi_backward_run *run, dgi_pool *pool,
                                  dgi_sensitivities *list);

#endif
