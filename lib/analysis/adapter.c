/* The adapter's handle, and what both of its loops need. */
#include "analysis/adapter.h"

#include "base/team.h"
#include "mesh/refinement/overlay.h"

/* Conformity may take a cell a little deeper than its mark. */
enum { MAX_DEPTH = DGI_PATH_BITS - 6 };

/* No cell is cut that is only this many times the round-off of its coordinates. */
static const double LEAST_SIZE = 1e6;

static void finalise(void *handle) {
    const dge_adapter *const self = handle;
    if (self->integrator != NULL)
        self->pattern->adapters--;
    dgi_release(self->estimator);
    dgi_release(self->integrator);
    dgi_release(self->solution);
    dgi_release(self->form);
    dgi_release(self->model);
    dgi_release(self->space);
}

void dgi_adapter_take_form(dge_adapter *self, dge_form *form) {
    REPLACE(self->form, form);
    REPLACE(self->model, form->model);
    REPLACE(self->space, form->space);
}

/* Adapting without a mark finds a mesh that has no rule for it, before any solve. */
static dge_status check_adaptable(dge_mesh *mesh) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, int8_t, marks, mesh->cell_count);
    AUTO_RELEASE dge_mesh *same = NULL;
    return dge_mesh_adapt(mesh, marks, &same);
}

static dge_status create(dge_form *form, dge_integrator *pattern, dge_adapter **adapter) {
    TRY(dgi_refuse_parallel(CONTEXT(form), "adaptivity",
                            "the mesh is divided among them only once"));
    REQUIRE_POINTER(CONTEXT(form), adapter);
    TRY(dgi_check_indicator(form, DGE_INDICATOR_ENERGY));
    TRY(check_adaptable(form->space->mesh));
    NEW_HANDLE(CONTEXT(form), dge_adapter, self);
    self->handle.finalise = finalise;
    TRY(dgi_hold(self, form));
    TRY(dgi_hold(self, pattern));
    self->original = form;
    self->pattern = pattern;
    self->tolerance = 0.01;
    self->bulk = 0.3;
    self->cell_limit = dgi_max(100000, 4 * form->space->mesh->cell_count);
    self->indicator = pattern != NULL || form->model->point_source_count > 0 ? DGE_INDICATOR_DUALITY
                                                                             : DGE_INDICATOR_ENERGY;
    *adapter = dgi_retain(self);
    return DGE_OK;
}

dge_status dge_adapter_create_static(dge_form *form, double time, dge_adapter **adapter) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), isfinite(time), "the time must be finite, not %g", time);
    TRY(create(form, NULL, adapter));
    (*adapter)->load_time = time;
    return DGE_OK;
}

dge_status dgi_check_pattern(const dge_integrator *pattern) {
    REQUIRE_HANDLE(pattern);
    REQUIRE(CONTEXT(pattern), pattern->end > pattern->origin,
            "an adaptive run needs the integrator's planned end, after its start");
    REQUIRE(CONTEXT(pattern), pattern->stepper == NULL,
            "the adapter's integrator is a pattern, and must not have been started");
    return dgi_check_estimable(pattern->form);
}

dge_status dge_adapter_create_transient(dge_integrator *integrator, dge_adapter **adapter) {
    TRY(dgi_check_pattern(integrator));
    return create(integrator->given_form, integrator, adapter);
}

void dge_adapter_destroy(dge_adapter *adapter) {
    dgi_release(adapter);
}

/* A static loop may go on after its goal or its limit has changed. */
static void reopen(dge_adapter *self) {
    if (self->pattern == NULL && self->form != NULL)
        self->outcome =
            self->relative <= self->tolerance ? DGE_OUTCOME_MET : DGE_OUTCOME_UNFINISHED;
}

dge_status dge_adapter_set_tolerance(dge_adapter *adapter, double tolerance) {
    REQUIRE_HANDLE(adapter);
    REQUIRE(CONTEXT(adapter), tolerance > 0 && tolerance < 1,
            "the tolerance is relative: it must lie between 0 and 1, not %g", tolerance);
    adapter->tolerance = tolerance;
    reopen(adapter);
    return DGE_OK;
}

dge_status dge_adapter_set_cell_limit(dge_adapter *adapter, int64_t limit) {
    REQUIRE_HANDLE(adapter);
    const int64_t least = adapter->original->space->mesh->cell_count;
    REQUIRE(CONTEXT(adapter), limit >= least,
            "the limit of %" PRId64 " cells is below the %" PRId64 " of the mesh itself", limit,
            least);
    adapter->cell_limit = limit;
    reopen(adapter);
    return DGE_OK;
}

static dge_status check_unstarted(const dge_adapter *self, const char *setting) {
    REQUIRE_HANDLE(self);
    if (self->form != NULL)
        return FAIL(CONTEXT(self), DGE_ERROR_IN_USE,
                    "the %s cannot change once the adapter has started", setting);
    return DGE_OK;
}

static dge_status check_kind(const dge_adapter *self, bool transient, const char *setting) {
    REQUIRE_HANDLE(self);
    if ((self->pattern != NULL) != transient)
        return FAIL(CONTEXT(self), DGE_ERROR_UNSUPPORTED, "only a %s problem has %s",
                    transient ? "transient" : "static", setting);
    return DGE_OK;
}

dge_status dge_adapter_set_indicator(dge_adapter *adapter, dge_indicator indicator) {
    TRY(check_unstarted(adapter, "indicator"));
    TRY(dgi_check_indicator(adapter->original, indicator));
    adapter->indicator = indicator;
    return DGE_OK;
}

dge_indicator dge_adapter_indicator(const dge_adapter *adapter) {
    return adapter != NULL ? adapter->indicator : DGE_INDICATOR_ENERGY;
}

dge_status dge_adapter_set_fraction(dge_adapter *adapter, double fraction) {
    TRY(check_kind(adapter, false, "bulk marking"));
    REQUIRE(CONTEXT(adapter), fraction > 0 && fraction <= 1,
            "the fraction must be above 0 and at most 1, not %g", fraction);
    adapter->bulk = fraction;
    return DGE_OK;
}

dge_status dge_adapter_set_interval(dge_adapter *adapter, double interval) {
    TRY(check_kind(adapter, true, "an interval between meshes"));
    REQUIRE(CONTEXT(adapter), dgi_is_positive(interval) && interval >= 1e-9 * adapter->pattern->end,
            "the interval must be positive and at least 1e-9 of the run, not %g", interval);
    adapter->interval = interval;
    return DGE_OK;
}

dge_status dge_adapter_set_initial(dge_adapter *adapter, dge_quantity quantity,
                                   dge_function function, void *user) {
    TRY(check_kind(adapter, true, "initial data"));
    TRY(check_unstarted(adapter, "initial state"));
    REQUIRE_POINTER(CONTEXT(adapter), function);
    REQUIRE(CONTEXT(adapter), (unsigned)quantity <= DGE_QUANTITY_VELOCITY,
            "the initial state is a displacement and a velocity");
    adapter->initial[dgi_time_order(quantity)] = function;
    adapter->initial_users[dgi_time_order(quantity)] = user;
    return DGE_OK;
}

dge_outcome dge_adapter_outcome(const dge_adapter *adapter) {
    return adapter != NULL ? adapter->outcome : DGE_OUTCOME_UNFINISHED;
}

double dge_adapter_relative_estimate(const dge_adapter *adapter) {
    return adapter != NULL ? adapter->relative : 0;
}

int64_t dge_adapter_mesh_count(const dge_adapter *adapter) {
    return adapter != NULL ? adapter->mesh_count : 0;
}

int64_t dge_adapter_step_count(const dge_adapter *adapter) {
    return adapter != NULL ? adapter->earlier_steps + dge_integrator_step_count(adapter->integrator)
                           : 0;
}

double dge_adapter_mean_unknown_count(const dge_adapter *adapter) {
    if (adapter == NULL || adapter->form == NULL)
        return 0;
    const double unknowns = (double)dgi_unknown_count(adapter->form->space);
    const dge_integrator *const run = adapter->integrator;
    if (run == NULL || run->time <= adapter->pattern->origin)
        return unknowns;
    return (adapter->earlier_unknown_time + unknowns * (run->time - run->origin)) /
           (run->time - adapter->pattern->origin);
}

dge_form *dge_adapter_form(dge_adapter *adapter) {
    return adapter != NULL ? adapter->form : NULL;
}

dge_space *dge_adapter_space(dge_adapter *adapter) {
    return adapter != NULL ? adapter->space : NULL;
}

dge_model *dge_adapter_model(dge_adapter *adapter) {
    return adapter != NULL ? adapter->model : NULL;
}

dge_mesh *dge_adapter_mesh(dge_adapter *adapter) {
    return dge_adapter_form(adapter) != NULL ? adapter->form->space->mesh : NULL;
}

dge_estimator *dge_adapter_estimator(dge_adapter *adapter) {
    return adapter != NULL ? adapter->estimator : NULL;
}

dge_field *dge_adapter_solution(dge_adapter *adapter) {
    return adapter != NULL ? adapter->solution : NULL;
}

dge_integrator *dge_adapter_integrator(dge_adapter *adapter) {
    return adapter != NULL ? adapter->integrator : NULL;
}

dge_status dgi_adapter_adapt_mesh(const dge_adapter *self, dge_mesh *mesh, int8_t *marks,
                                  dge_mesh **adapted) {
    const dge_mesh *const original = self->original->space->mesh;
    const int bits = dgi_level_bits(mesh);
    SCRATCH(scratch, CONTEXT(self));
    dgi_overlay overlay;
    TRY(dgi_mesh_overlay(original, mesh, &scratch, &overlay));
    for (const dgi_overlap *at = overlay.at; at < overlay.at + overlay.count; at++) {
        const int64_t cell = at->cells[1];
        const int depth = dgi_place_of(mesh, cell).depth;
        const double noise = dgi_round_off(mesh->nodes[dgi_list(&mesh->cell_nodes, cell)[0]]);
        const int least = (dgi_place_of(original, at->cells[0]).depth - depth) / bits;
        const int most = dgi_cell_diameter(mesh, cell) > LEAST_SIZE * noise
                             ? (int)dgi_max(0, (MAX_DEPTH - depth) / bits)
                             : 0;
        marks[cell] = (int8_t)dgi_max(least, dgi_min(marks[cell], most));
    }
    return dge_mesh_adapt(mesh, marks, adapted);
}

dge_status dgi_adapter_make_form(const dge_adapter *self, dge_mesh *mesh, dge_form **form) {
    AUTO_RELEASE dge_model *model = NULL;
    AUTO_RELEASE dge_space *space = NULL;
    TRY(dge_model_transfer(self->original->model->given, mesh, &model));
    TRY(dge_space_transfer(self->original->space, mesh, &space));
    return dge_form_transfer(self->original, space, model, form);
}
