/* The transpose of a recorder: from the derivatives of a misfit with respect to its values, to the
 * loads of the adjoint. A recorded stress also depends on the moduli at its points directly. */
#ifndef DGI_RESIDUAL_H
#define DGI_RESIDUAL_H

#include "analysis/gradient/adjoint.h"
#include "time/recorder.h"

typedef struct dgi_residual {
    dgi_handle handle;
    const dge_recorder *recorder;
    int64_t width;
    double *derivatives; /* with respect to the samples of each level, from 1 - depth on */

    /* For a stress. The memory is that of the derivatives, as [mechanism][width]. */
    dge_matrix *strain_sampler; /* at each hit of the probe */
    double *strains, *memory, *remembered;
    double (*by_moduli)[DGI_CHANNELS][2]; /* by hit: derivatives for lambda and mu of each term */
} dgi_residual;

/* The run has ended. The result is a handle, and holds the recorder. */
dge_status dgi_residual_create(dge_recorder *recorder, const double *derivatives,
                               dgi_residual **residual);

/* Before an adjoint run. */
void dgi_residual_rewind(dgi_residual *self);

/* Adds `scale` times the derivative with respect to u at a level to `load`, and what u there gives
 * to `by_moduli`. The levels come in falling order. The memory of a Q is NULL before the start. */
void dgi_residual_add(dgi_residual *self, int64_t level, const double *u,
                      const dgi_explicit_memory *memory, double scale, double *load);

#endif
