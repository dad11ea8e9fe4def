/* The run of the adjoint. It leaves the sums of a correlation, which are the multipliers times the
 * derivatives of the equations, and so minus the derivatives of the misfit. */
#ifndef DGI_BACKWARD_RUN_H
#define DGI_BACKWARD_RUN_H

#include "analysis/gradient/residual.h"
#include "analysis/gradient/tape.h"

/* Beyond this many, as on a fault, point sources would cost more than the waves. */
enum { DGI_MOST_DIFFERENTIATED_SOURCES = 1000 };

typedef struct dgi_backward_run {
    dgi_tape *tape;
    int64_t residual_count;
    dgi_residual **residuals;

    dgi_adjoint *adjoint;
    dgi_correlation *correlation;

    /* The displacement and the strain at the point sources, and the derivatives that go with them
     * on this rank. The samplers are NULL if there are too many. */
    dge_matrix *source_samplers[2];
    double *source_samples, *by_sources[2];
} dgi_backward_run;

dge_status dgi_run_backward(dgi_backward_run *self);

/* For the files of that run. This one adds what follows from a multiplier of the loads' derivative
 * of an order at a level. */
dge_status dgi_add_to_sources(dgi_backward_run *self, int64_t level, int order, double scale,
                              const double *multiplier);

/* Once the adjoint has passed the first equation, adds what depends on the state at the start. */
dge_status dgi_undo_start(dgi_backward_run *self);

#endif
