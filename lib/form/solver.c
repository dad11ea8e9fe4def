/* Static solves. */
#include "form/assembler.h"
#include "form/fixed.h"
#include "form/rigid.h"
#include "linalg/factor.h"
#include "space/field.h"

struct dge_solver {
    dgi_handle handle;
    dge_form *form;
    dgi_factor *elastic;
};

static void finalise(void *handle) {
    dgi_release(((dge_solver *)handle)->elastic);
}

dge_status dge_solver_create(dge_form *form, dge_solver **solver) {
    REQUIRE_HANDLE(form);
    REQUIRE_POINTER(CONTEXT(form), solver);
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

static dge_status factorise(dge_solver *self) {
    dge_form *const form = self->form;
    TRY(dgi_check_anchored(form));
    TRY(dgi_form_need_fixed(form));
    AUTO_RELEASE dge_matrix *matrix = NULL;
    TRY(dgi_assemble_elastic(form, &matrix));
    return dgi_factor_create(matrix, DGI_DEFINITE, form->fixed->count, form->fixed->unknowns,
                             &self->elastic);
}

dge_status dge_solver_solve_static(dge_solver *solver, double time, dge_field *displacement) {
    REQUIRE_HANDLE(solver);
    dge_context *const context = CONTEXT(solver);
    dge_form *const form = solver->form;
    REQUIRE_POINTER(context, displacement);
    REQUIRE(context,
            displacement->space == form->space &&
                displacement->quantity == DGE_QUANTITY_DISPLACEMENT,
            "the solution needs a field of displacement in the form's space");
    if (solver->elastic == NULL)
        TRY(factorise(solver));
    const int64_t size = dgi_unknown_count(form->space);
    SCRATCH(scratch, context);
    NEW(&scratch, double, solution, size);
    NEW(&scratch, double, fixed_values, form->fixed->count);
    TRY(dge_form_evaluate_load(form, time, solution));
    TRY(dgi_fixed_evaluate(form->fixed, time, fixed_values));
    TRY(dgi_factor_solve(solver->elastic, solution, fixed_values, solution));
    if (!dgi_all_finite(size, solution))
        return FAIL(context, DGE_ERROR_NUMERIC, "the static solution is not finite");
    COPY(displacement->coefficients, solution, size);
    return DGE_OK;
}
