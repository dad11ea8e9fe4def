/* The settings of the implicit schemes. */
#include "time/integrator.h"
#include "time/split.h"

static dge_status check_scheme(const dge_integrator *self, bool fits, const char *sentence) {
    return fits ? DGE_OK : FAIL(CONTEXT(self), DGE_ERROR_UNSUPPORTED, "%s", sentence);
}

static dge_status check_implicit(const dge_integrator *self) {
    REQUIRE_HANDLE(self);
    return check_scheme(self, self->scheme->implicit,
                        "leap-frog is explicit, and has no linear solver to set");
}

dge_status dge_integrator_set_degree(dge_integrator *integrator, int degree) {
    TRY(dgi_check_unadapted(integrator, "degree"));
    TRY(check_scheme(integrator, integrator->scheme == &dgi_time_dg,
                     "only time-DG has a degree in time"));
    REQUIRE(CONTEXT(integrator), degree >= 1 && degree <= DGI_MAX_BLOCKS,
            "the degree in time must be from 1 to %d, not %d", DGI_MAX_BLOCKS, degree);
    integrator->degree = degree;
    return DGE_OK;
}

dge_status dge_integrator_set_tolerance(dge_integrator *integrator, double tolerance) {
    TRY(dgi_check_unadapted(integrator, "tolerance"));
    TRY(check_scheme(integrator, integrator->scheme == &dgi_time_dg,
                     "only time-DG chooses its steps by a tolerance"));
    REQUIRE(CONTEXT(integrator), tolerance >= 1e-10 && tolerance < 1,
            "the tolerance must be at least 1e-10 and below 1, not %g", tolerance);
    integrator->tolerance = tolerance;
    return DGE_OK;
}

dge_status dge_integrator_set_newmark(dge_integrator *integrator, double beta, double gamma) {
    TRY(dgi_check_unstarted(integrator, "pair of beta and gamma"));
    dge_context *const context = CONTEXT(integrator);
    TRY(check_scheme(integrator, integrator->scheme == &dgi_newmark,
                     "only Newmark has a beta and a gamma"));
    REQUIRE(context, beta >= 0 && isfinite(beta), "beta must be 0 or more, not %g", beta);
    REQUIRE(context, gamma >= 0.5 && isfinite(gamma),
            "gamma must be 0.5 or more, not %g: below that, waves grow with any step", gamma);
    dge_integrator trial = *integrator;
    trial.beta = beta;
    trial.gamma = gamma;
    if (integrator->wanted_step > 0)
        TRY(integrator->scheme->check_step(&trial, integrator->wanted_step));
    integrator->beta = beta;
    integrator->gamma = gamma;
    return DGE_OK;
}

dge_status dge_integrator_set_linear_solver(dge_integrator *integrator, dge_linear_solver solver) {
    TRY(check_implicit(integrator));
    TRY(dgi_check_unstarted(integrator, "linear solver"));
    REQUIRE(CONTEXT(integrator), (unsigned)solver <= DGE_LINEAR_SOLVER_ITERATIVE,
            "there is no linear solver %d", solver);
    integrator->linear.wanted = solver;
    return DGE_OK;
}

dge_status dge_integrator_set_residual(dge_integrator *integrator, double residual) {
    TRY(check_implicit(integrator));
    REQUIRE(CONTEXT(integrator), residual >= 1e-15 && residual < 1,
            "the residual must be at least 1e-15 and below 1, not %g", residual);
    integrator->linear.tolerance = residual;
    return DGE_OK;
}

dge_status dge_integrator_set_iteration_limit(dge_integrator *integrator, int64_t limit) {
    TRY(check_implicit(integrator));
    REQUIRE(CONTEXT(integrator), limit > 0,
            "the limit on iterations must be positive, not %" PRId64, limit);
    integrator->linear.max_iterations = limit;
    return DGE_OK;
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
