/* The key `solver`, of a static case, of modes, or of an implicit scheme. */
#include "case/case.h"

static const char *const methods[] = {[DGE_LINEAR_SOLVER_AUTO] = "auto",
                                      [DGE_LINEAR_SOLVER_DIRECT] = "direct",
                                      [DGE_LINEAR_SOLVER_ITERATIVE] = "iterative",
                                      NULL};

const char *case_solver_name(dge_linear_solver method) {
    return methods[method];
}

dge_status case_parse_solver(const node *entry, case_solver *solver) {
    int method = DGE_LINEAR_SOLVER_AUTO;
    TRY(node_type(entry, methods, &method));
    *solver = (case_solver){entry, (dge_linear_solver)method, 0};
    if (entry->kind != NODE_MAP)
        return DGE_OK;
    TRY(node_keys(entry, WORDS("type"), WORDS("residual", "iterations")));
    REQUIRE(entry, method != DGE_LINEAR_SOLVER_DIRECT || entry->count == 1,
            "a direct solver has no residual or iterations to set");
    return node_integer(node_get(entry, "iterations"), 1, INT32_MAX, &solver->limit);
}

dge_status case_read_solver(problem *self, const node *section) {
    if (section == NULL)
        return DGE_OK;
    REQUIRE(section, !case_is_transient(self),
            "this key is for a static case; an implicit scheme takes 'solver' within 'time'");
    REQUIRE(section, !case_is_harmonic(self), "a harmonic case always takes the direct solver");
    TRY(case_parse_solver(section, &self->solver));
    REQUIRE(section,
            node_get(self->root, "adapt") == NULL || section->kind != NODE_MAP ||
                section->count == 1,
            "with 'adapt' the solver takes only its type");
    return DGE_OK;
}

dge_status case_set_solver(const problem *self, dge_solver *solver) {
    const node *const residual = node_get(self->solver.entry, "residual");
    double value = 0;
    TRY(dge_solver_set_linear_solver(solver, self->solver.method));
    TRY(node_real(residual, &value));
    if (residual != NULL)
        TRY_AT(residual, dge_solver_set_residual(solver, value));
    return self->solver.limit > 0 ? dge_solver_set_iteration_limit(solver, self->solver.limit)
                                  : DGE_OK;
}
