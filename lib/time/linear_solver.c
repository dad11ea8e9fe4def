/* How an implicit scheme solves its systems, and what that has taken. */
#include "time/integrator.h"

static dge_status check_implicit(const dge_integrator *self) {
    REQUIRE_HANDLE(self);
    if (!self->scheme->implicit)
        return FAIL(CONTEXT(self), DGE_ERROR_UNSUPPORTED,
                    "leap-frog is explicit, and has no linear solver to set");
    return DGE_OK;
}

dge_status dge_integrator_set_linear_solver(dge_integrator *integrator, dge_linear_solver solver) {
    TRY(check_implicit(integrator));
    TRY(dgi_check_unstarted(integrator, "linear solver"));
    return dgi_set_linear_solver(CONTEXT(integrator), solver, &integrator->linear);
}

dge_status dge_integrator_set_residual(dge_integrator *integrator, double residual) {
    TRY(check_implicit(integrator));
    return dgi_set_residual(CONTEXT(integrator), residual, &integrator->linear);
}

dge_status dge_integrator_set_iteration_limit(dge_integrator *integrator, int64_t limit) {
    TRY(check_implicit(integrator));
    return dgi_set_iteration_limit(CONTEXT(integrator), limit, &integrator->linear);
}

dge_linear_solver dge_integrator_linear_solver(const dge_integrator *integrator) {
    return integrator != NULL && integrator->stepper != NULL ? integrator->linear.used
                                                             : DGE_LINEAR_SOLVER_AUTO;
}

int64_t dge_integrator_factorisation_count(const dge_integrator *integrator) {
    return integrator != NULL ? integrator->linear.factorisations : 0;
}

int64_t dge_integrator_iteration_count(const dge_integrator *integrator) {
    return integrator != NULL ? integrator->linear.iterations : 0;
}
