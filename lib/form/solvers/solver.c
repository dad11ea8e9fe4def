/* The solver's handle, and static solves. */
#include "base/team.h"
#include "form/fluxes/soundness.h"
#include "form/loads/fixed.h"
#include "form/solvers/harmonic.h"
#include "form/solvers/rigid.h"

static void finalise(void *handle) {
    const dge_solver *const self = handle;
    dgi_release(self->elastic);
    dgi_release(self->harmonic);
    if (self->form != NULL)
        self->form->solver_count--;
}

dge_status dge_solver_create(dge_form *form, dge_solver **solver) {
    REQUIRE_HANDLE(form);
    REQUIRE_POINTER(CONTEXT(form), solver);
    NEW_HANDLE(CONTEXT(form), dge_solver, self);
    self->handle.finalise = finalise;
    TRY(dgi_hold(self, form));
    self->form = form;
    form->solver_count++;
    self->linear = DGI_STATIC_LINEAR;
    *solver = dgi_retain(self);
    return DGE_OK;
}

void dge_solver_destroy(dge_solver *solver) {
    dgi_release(solver);
}

dge_status dge_solver_set_linear_solver(dge_solver *solver, dge_linear_solver method) {
    REQUIRE_HANDLE(solver);
    const dge_linear_solver before = solver->linear.wanted;
    TRY(dgi_set_linear_solver(CONTEXT(solver), method, &solver->linear));
    if (method != before) {
        dgi_release(solver->elastic);
        solver->elastic = NULL;
    }
    return DGE_OK;
}

dge_status dge_solver_set_residual(dge_solver *solver, double residual) {
    REQUIRE_HANDLE(solver);
    return dgi_set_residual(CONTEXT(solver), residual, &solver->linear);
}

dge_status dge_solver_set_iteration_limit(dge_solver *solver, int64_t limit) {
    REQUIRE_HANDLE(solver);
    return dgi_set_iteration_limit(CONTEXT(solver), limit, &solver->linear);
}

dge_linear_solver dge_solver_linear_solver(const dge_solver *solver) {
    return solver != NULL ? solver->linear.used : DGE_LINEAR_SOLVER_AUTO;
}

int64_t dge_solver_iteration_count(const dge_solver *solver) {
    return solver != NULL ? solver->linear.iterations : 0;
}

dge_status dgi_check_static(const dge_form *form) {
    TRY(dgi_refuse_mixed(form));
    if (!dgi_flux_of(form)->penalises_displacement)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "ALT has no penalty, so its static problem may be singular; use LDG");
    return dgi_check_anchored(form);
}

static dge_status prepare(dge_solver *self) {
    dge_form *const form = self->form;
    if (form->model->plane_wave_count > 0)
        return FAIL(
            CONTEXT(form), DGE_ERROR_UNSUPPORTED,
            "a plane wave has no meaning in a static solve; run in time, or at a frequency");
    if (self->elastic == NULL)
        TRY(dgi_check_static(form));
    TRY(dgi_check_penalty(form));
    return self->elastic != NULL
               ? DGE_OK
               : dgi_elastic_system_create(form, 0, &self->linear, &self->elastic);
}

static dge_status check_round_off(const dge_solver *self, const double *solution, double error) {
    dge_context *const context = CONTEXT(self);
    if (dgi_team_any(context, !dgi_all_finite(dgi_unknown_count(self->form->space), solution)))
        return FAIL(context, DGE_ERROR_NUMERIC, "the static solution is not finite");
    if (!(error < DGI_USELESS))
        return FAIL(context, DGE_ERROR_NUMERIC,
                    "the static system is singular to round-off: its stiffnesses or penalties "
                    "differ too much, or the body is too slender");
    if (error > DGI_DOUBTFUL)
        dgi_log(context, DGE_LOG_WARNING,
                "the static system is ill-conditioned: round-off leaves a relative error of about "
                "%.1g",
                error);
    return DGE_OK;
}

dge_status dge_solver_solve_static(dge_solver *solver, double time, dge_field *displacement) {
    REQUIRE_HANDLE(solver);
    dge_context *const context = CONTEXT(solver);
    dge_form *const form = solver->form;
    TRY(dgi_check_field(form->space, displacement, DGE_QUANTITY_DISPLACEMENT));
    TRY(prepare(solver));
    SCRATCH(scratch, context);
    NEW(&scratch, double, solution, dgi_unknown_count(form->space));
    NEW(&scratch, double, fixed_values, form->fixed->count);
    TRY(dge_form_evaluate_load(form, time, solution));
    TRY(dgi_fixed_evaluate(form->fixed, time, fixed_values));
    double error = 0;
    TRY(dgi_elastic_system_solve(solver->elastic, solution, fixed_values, solution, &error));
    TRY(check_round_off(solver, solution, error));
    COPY(displacement->coefficients, solution, dgi_unknown_count(form->space));
    return dgi_field_set_media(displacement, NULL);
}
