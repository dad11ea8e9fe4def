/* How to solve a form's linear systems, and what that has taken. */
#ifndef DGI_LINEAR_H
#define DGI_LINEAR_H

#include "form/form.h"

typedef struct dgi_linear {
    dge_linear_solver wanted, used;
    double tolerance;
    int64_t max_iterations;
    int further_solves; /* that are expected after the first, for the automatic choice */
    int64_t factorisations, iterations;
    const char *stage; /* of a run in time, and its share that is done, for iterations to report */
    double done;
} dgi_linear;

/* The defaults outside time stepping. */
#define DGI_STATIC_LINEAR ((dgi_linear){.tolerance = 1e-10, .max_iterations = 1000})

/* Each checks a user's value. */
dge_status dgi_set_linear_solver(dge_context *context, dge_linear_solver method,
                                 dgi_linear *linear);
dge_status dgi_set_residual(dge_context *context, double residual, dgi_linear *linear);
dge_status dgi_set_iteration_limit(dge_context *context, int64_t limit, dgi_linear *linear);

/* Fails if factors are wanted on several ranks. */
dge_status dgi_check_linear(dge_context *context, const dgi_linear *linear);

#endif
