/* The solver's handle, and static solves. */
#include "base/team.h"
#include "form/fluxes/soundness.h"
#include "form/loads/fixed.h"
#include "form/solvers/harmonic.h"
#include "form/solvers/rigid.h"
#include "linalg/vector.h"

static void finalise(void *handle) {
    const dge_solver *const self = handle;
    dgi_release(self->elastic);
    dgi_release(self->factor);
    dgi_release(self->harmonic);
}

dge_status dge_solver_create(dge_form *form, dge_solver **solver) {
    REQUIRE_HANDLE(form);
    REQUIRE_POINTER(CONTEXT(form), solver);
    TRY(dgi_refuse_parallel(CONTEXT(form), "a static or harmonic solve",
                            "it needs a direct solver"));
    NEW_HANDLE(CONTEXT(form), dge_solver, self);
    self->handle.finalise = finalise;
    TRY(dgi_hold(self, form));
    self->form = form;
    *solver = dgi_retain(self);
    return DGE_OK;
}

void dge_solver_destroy(dge_solver *solver) {
    dgi_release(solver);
}

dge_status dgi_check_static(const dge_form *form) {
    TRY(dgi_refuse_mixed(form));
    if (!dgi_flux_of(form)->penalises_displacement)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "ALT has no penalty, so its static problem may be singular; use LDG");
    return dgi_check_anchored(form);
}

static dge_status factorise(dge_solver *self) {
    dge_form *const form = self->form;
    if (form->model->plane_wave_count > 0)
        return FAIL(
            CONTEXT(form), DGE_ERROR_UNSUPPORTED,
            "a plane wave has no meaning in a static solve; run in time, or at a frequency");
    TRY(dgi_check_static(form));
    TRY(dgi_check_penalty(form));
    TRY(dgi_form_need_fixed(form));
    AUTO_RELEASE dge_matrix *matrix = NULL;
    TRY(dgi_form_sparse_term(form, DGE_TERM_ELASTIC, &matrix));
    TRY(dgi_factor_create(matrix, dgi_form_structure(form), form->fixed->count,
                          form->fixed->unknowns, &self->factor));
    self->elastic = dgi_retain(matrix);
    return DGE_OK;
}

/* The response to the residual is as large as the error. It overwrites the load. */
static dge_status check_round_off(const dge_solver *self, const double *solution, double *load) {
    dge_context *const context = CONTEXT(self);
    const int64_t size = dgi_unknown_count(self->form->space);
    if (!dgi_all_finite(size, solution))
        return FAIL(context, DGE_ERROR_NUMERIC, "the static solution is not finite");
    dgi_matrix_add_product(self->elastic, -1, solution, load);
    TRY(dgi_factor_solve(self->factor, load, NULL, load));
    const double change = dgi_dot(context, size, load, load);
    const double error =
        change == 0 ? 0 : sqrt(change / dgi_dot(context, size, solution, solution));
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
    if (solver->elastic == NULL)
        TRY(factorise(solver));
    SCRATCH(scratch, context);
    NEW(&scratch, double, load, solver->elastic->row_count);
    NEW(&scratch, double, solution, solver->elastic->row_count);
    NEW(&scratch, double, fixed_values, form->fixed->count);
    TRY(dge_form_evaluate_load(form, time, load));
    TRY(dgi_fixed_evaluate(form->fixed, time, fixed_values));
    TRY(dgi_factor_solve(solver->factor, load, fixed_values, solution));
    TRY(check_round_off(solver, solution, load));
    COPY(displacement->coefficients, solution, dgi_unknown_count(form->space));
    return dgi_field_set_media(displacement, NULL);
}
