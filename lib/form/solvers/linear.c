#include "form/solvers/linear.h"

#include "base/team.h"

dge_status dgi_set_linear_solver(dge_context *context, dge_linear_solver method,
                                 dgi_linear *linear) {
    REQUIRE(context, (unsigned)method <= DGE_LINEAR_SOLVER_ITERATIVE,
            "there is no linear solver %d", method);
    linear->wanted = method;
    return DGE_OK;
}

dge_status dgi_set_residual(dge_context *context, double residual, dgi_linear *linear) {
    REQUIRE(context, residual >= 1e-15 && residual < 1,
            "the residual must be at least 1e-15 and below 1, not %g", residual);
    linear->tolerance = residual;
    return DGE_OK;
}

dge_status dgi_set_iteration_limit(dge_context *context, int64_t limit, dgi_linear *linear) {
    REQUIRE(context, limit > 0, "the limit on iterations must be positive, not %" PRId64, limit);
    linear->max_iterations = limit;
    return DGE_OK;
}

dge_status dgi_check_linear(dge_context *context, const dgi_linear *linear) {
    return linear->wanted == DGE_LINEAR_SOLVER_DIRECT
               ? dgi_refuse_parallel(context, "a direct solver",
                                     "unlike the iterative one it needs the whole matrix")
               : DGE_OK;
}
