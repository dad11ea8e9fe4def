#include "run/adaptive.h"

#include <stdlib.h>

#include "input/formula.h"

static dge_status adopt_adapted_handles(simulation *self) {
    problem *const input = &self->problem;
    if (dge_adapter_form(self->adapter) == NULL)
        return DGE_OK;
    input->mesh = dge_adapter_mesh(self->adapter);
    input->model = dge_adapter_model(self->adapter);
    input->space = dge_adapter_space(self->adapter);
    input->form = dge_adapter_form(self->adapter);
    self->estimator = dge_adapter_estimator(self->adapter);
    self->solution = dge_adapter_solution(self->adapter);
    self->integrator = dge_adapter_integrator(self->adapter);
    return dge_space_get_unknown_count(input->space, &input->unknowns);
}

dge_status adaptive_solve(simulation *self) {
    problem *const input = &self->problem;
    case_receivers *const receivers = &input->receivers;
    TRY_AT(input->adapt, dge_adapter_create_static(input->form, 0, &self->adapter));
    OWN(self->job, adapter, self->adapter);
    TRY(case_set_adapter(input, self->adapter));
    TRY(dge_adapter_set_linear_solver(self->adapter, input->solver.method));
    TRY(dge_adapter_solve(self->adapter));
    TRY(adopt_adapted_handles(self));
    if (receivers->probe == NULL)
        return DGE_OK;
    TRY(dge_probe_create(input->space, receivers->count, receivers->points, &receivers->probe));
    OWN(self->job, probe, receivers->probe);
    return DGE_OK;
}

dge_status adaptive_start(simulation *self) {
    const problem *const input = &self->problem;
    TRY_AT(input->adapt, dge_adapter_create_transient(self->integrator, &self->adapter));
    OWN(self->job, adapter, self->adapter);
    TRY(case_set_adapter(input, self->adapter));
    for (int i = 0; i < LENGTH(input->initial); i++)
        if (input->initial_formulas[i] != NULL)
            TRY(dge_adapter_set_initial(self->adapter, (dge_quantity)i, formula_evaluate,
                                        input->initial_formulas[i]));
    return adaptive_advance(self, 0);
}

static dge_status follow(simulation *self) {
    const problem *const input = &self->problem;
    TRY(dge_estimator_set_stride(self->estimator, input->estimate.stride));
    for (int i = 0; i < LENGTH(input->initial); i++)
        if (input->initial_formulas[i] != NULL)
            TRY(dge_estimator_set_initial(self->estimator, (dge_quantity)i, formula_evaluate,
                                          input->initial_formulas[i]));
    return dge_estimator_follow(self->estimator, self->integrator);
}

dge_status adaptive_estimate(simulation *self) {
    const case_estimate *const wanted = &self->problem.estimate;
    if (wanted->section == NULL || self->adapter != NULL)
        return DGE_OK;
    TRY_AT(wanted->section,
           dge_estimator_create(self->problem.form, wanted->indicator, &self->estimator));
    OWN(self->job, estimator, self->estimator);
    return self->integrator != NULL
               ? follow(self)
               : dge_estimator_assess_static(self->estimator, self->solution, 0);
}

dge_status adaptive_advance(simulation *self, double time) {
    if (self->adapter == NULL)
        return dge_integrator_advance(self->integrator, time);
    const dge_status status = dge_adapter_advance(self->adapter, time);
    TRY(adopt_adapted_handles(self)); /* even after a failure: the old handles may be gone */
    return status;
}

dge_status adaptive_add_to_snapshot(const simulation *self, dge_snapshot *snapshot) {
    if (self->estimator == NULL)
        return DGE_OK;
    double *const values = calloc((size_t)dge_mesh_cell_count(self->problem.mesh), sizeof *values);
    if (values == NULL)
        return FAIL(self->job, DGE_ERROR_MEMORY, "out of memory for the error indicators");
    dge_status status = dge_estimator_get_indicators(self->estimator, values);
    if (status == DGE_OK)
        status = dge_snapshot_set_cell_values(snapshot, "indicator", values);
    free(values);
    return status;
}

/* It leaves out the estimates that the problem or the scheme does not have. */
static bool add_estimates(const simulation *self, cJSON *json) {
    bool added =
        cJSON_AddStringToObject(json, "indicator",
                                case_indicator_names[self->problem.estimate.indicator]) != NULL;
    for (dge_estimate estimate = 0; dge_estimate_name(estimate) != NULL; estimate++) {
        double value = 0;
        if (dge_estimator_get_estimate(self->estimator, estimate, &value) == DGE_OK)
            added &= cJSON_AddNumberToObject(json, dge_estimate_name(estimate), value) != NULL;
    }
    return added;
}

static bool add_adaptation(const dge_adapter *adapter, cJSON *json) {
    return cJSON_AddBoolToObject(json, "tolerance_met",
                                 dge_adapter_outcome(adapter) == DGE_OUTCOME_MET) != NULL &&
           cJSON_AddNumberToObject(json, "relative_estimate",
                                   dge_adapter_relative_estimate(adapter)) != NULL &&
           cJSON_AddNumberToObject(json, "meshes", (double)dge_adapter_mesh_count(adapter)) !=
               NULL &&
           cJSON_AddNumberToObject(json, "mean_unknowns",
                                   dge_adapter_mean_unknown_count(adapter)) != NULL;
}

bool adaptive_add_to_summary(const simulation *self, cJSON *json) {
    return (self->estimator == NULL ||
            add_estimates(self, cJSON_AddObjectToObject(json, "estimate"))) &&
           (self->adapter == NULL ||
            add_adaptation(self->adapter, cJSON_AddObjectToObject(json, "adapt")));
}
