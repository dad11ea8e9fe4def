/* Solve, estimate, mark the bulk, refine. */
#include "analysis/adapter.h"
#include "form/solvers/linear.h"

static dge_status solve_on(dge_adapter *self, dge_form *form) {
    AUTO_RELEASE dge_field *solution = NULL;
    AUTO_RELEASE dge_solver *solver = NULL;
    AUTO_RELEASE dge_estimator *estimator = NULL;
    TRY(dge_field_create(form->space, DGE_QUANTITY_DISPLACEMENT, &solution));
    TRY(dge_solver_create(form, &solver));
    TRY(dge_solver_set_linear_solver(solver, self->linear_solver));
    TRY(dge_solver_solve_static(solver, self->load_time, solution));
    TRY(dge_estimator_create(form, self->indicator, &estimator));
    TRY(dge_estimator_assess_static(estimator, solution, self->load_time));
    dgi_adapter_take_form(self, form);
    REPLACE(self->solution, solution);
    REPLACE(self->estimator, estimator);
    self->mesh_count++;
    self->relative = dgi_relative(estimator->present, estimator->norm);
    self->outcome = self->relative <= self->tolerance ? DGE_OUTCOME_MET : DGE_OUTCOME_UNFINISHED;
    return DGE_OK;
}

static void give_up(dge_adapter *self, bool at_cell_limit) {
    if (self->outcome != DGE_OUTCOME_UNFINISHED)
        return;
    self->outcome = DGE_OUTCOME_LIMITED;
    if (at_cell_limit)
        dgi_log(CONTEXT(self), DGE_LOG_WARNING,
                "the limit of %" PRId64 " cells was reached before the tolerance %g: the relative "
                "estimate is %.3g",
                self->cell_limit, self->tolerance, self->relative);
    else
        dgi_log(CONTEXT(self), DGE_LOG_WARNING,
                "the worst cells became too small to refine before the tolerance %g was reached: "
                "the relative estimate is %.3g. The solution may be too singular for this norm",
                self->tolerance, self->relative);
}

/* Refines the bulk, or as much of it as the limit allows, which *at_cell_limit then tells. */
static dge_status refine_mesh(const dge_adapter *self, dge_mesh **refined, bool *at_cell_limit) {
    dge_mesh *const mesh = self->form->space->mesh;
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, int8_t, marks, mesh->cell_count);
    dgi_ranked *ranking = NULL;
    int64_t bulk = 0;
    TRY(dgi_estimator_rank(self->estimator, self->bulk, &scratch, &ranking, &bulk));
    for (;; bulk = bulk * 2 / 3) {
        for (int64_t k = 0; k < mesh->cell_count; k++)
            marks[ranking[k].cell] = (int8_t)(k < bulk);
        AUTO_RELEASE dge_mesh *trial = NULL;
        TRY(dgi_adapter_adapt_mesh(self, mesh, marks, &trial));
        if (trial->cell_count <= self->cell_limit || bulk == 0) {
            *refined = dgi_retain(trial);
            return DGE_OK;
        }
        *at_cell_limit = true;
    }
}

static dge_status check_static(const dge_adapter *self) {
    REQUIRE_HANDLE(self);
    if (self->pattern != NULL)
        return FAIL(CONTEXT(self), DGE_ERROR_UNSUPPORTED,
                    "this adapter is for a run: advance it instead");
    return DGE_OK;
}

dge_status dge_adapter_set_linear_solver(dge_adapter *adapter, dge_linear_solver method) {
    TRY(check_static(adapter));
    dgi_linear checked = {0};
    TRY(dgi_set_linear_solver(CONTEXT(adapter), method, &checked));
    adapter->linear_solver = checked.wanted;
    return DGE_OK;
}

dge_status dge_adapter_refine(dge_adapter *adapter) {
    TRY(check_static(adapter));
    if (adapter->form == NULL)
        return solve_on(adapter, adapter->original);
    AUTO_RELEASE dge_mesh *mesh = NULL;
    AUTO_RELEASE dge_form *form = NULL;
    bool at_cell_limit = false;
    TRY(refine_mesh(adapter, &mesh, &at_cell_limit));
    const bool stuck = mesh->cell_count == adapter->form->space->mesh->cell_count;
    if (!stuck) {
        TRY(dgi_adapter_make_form(adapter, mesh, &form));
        TRY(solve_on(adapter, form));
    }
    if (stuck || at_cell_limit)
        give_up(adapter, at_cell_limit);
    return DGE_OK;
}

dge_status dge_adapter_solve(dge_adapter *adapter) {
    TRY(check_static(adapter));
    while (adapter->outcome == DGE_OUTCOME_UNFINISHED) {
        TRY(dge_adapter_refine(adapter));
        const double cells = (double)adapter->form->space->mesh->cell_count;
        const double done = fmax(cells / (double)adapter->cell_limit,
                                 adapter->tolerance / fmax(adapter->relative, adapter->tolerance));
        TRY(dgi_progress(CONTEXT(adapter), "adapting", fmin(1, done)));
    }
    return DGE_OK;
}
