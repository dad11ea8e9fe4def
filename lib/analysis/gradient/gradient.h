/* A gradient follows a run with its tape, and keeps what the adjoint then finds. */
#ifndef DGI_GRADIENT_H
#define DGI_GRADIENT_H

#include "analysis/gradient/sensitivity.h"

struct dge_gradient {
    dgi_handle handle;
    dge_integrator *integrator;
    dgi_observer observer;
    double budget;
    dgi_tape *tape; /* NULL until the integrator has started */
    int64_t residual_count;
    dgi_residual **residuals;

    bool solved; /* for the present residuals */
    dgi_sensitivities sensitivities;
    double *by_sources[2]; /* see dgi_backward_run; added up over the ranks */
};

/* Runs the adjoint, unless it has done so. */
dge_status dgi_solve_gradient(dge_gradient *self);

#endif
