/* The estimator's handle, static problems, and marking. */
#include "analysis/estimator.h"

#include "base/team.h"

#include <stdlib.h>

const char *dge_estimate_name(dge_estimate estimate) {
    static const char *const names[] = {[DGE_ESTIMATE_PRESENT] = "present",
                                        [DGE_ESTIMATE_NORM] = "norm",
                                        [DGE_ESTIMATE_SEMI_DISCRETE] = "semi_discrete",
                                        [DGE_ESTIMATE_FULLY_DISCRETE] = "fully_discrete",
                                        [DGE_ESTIMATE_SPACE] = "space",
                                        [DGE_ESTIMATE_SPACE_START] = "space_start",
                                        [DGE_ESTIMATE_SPACE_PEAK] = "space_peak",
                                        [DGE_ESTIMATE_SPACE_DRIFT] = "space_drift",
                                        [DGE_ESTIMATE_INITIAL] = "initial",
                                        [DGE_ESTIMATE_MESH_CHANGE] = "mesh_change",
                                        [DGE_ESTIMATE_EVOLUTION] = "evolution",
                                        [DGE_ESTIMATE_OSCILLATION] = "oscillation",
                                        [DGE_ESTIMATE_RECONSTRUCTION] = "reconstruction"};
    return (unsigned)estimate < LENGTH(names) ? names[estimate] : NULL;
}

static void finalise(void *handle) {
    dge_estimator *const self = handle;
    dgi_estimator_leave(self);
    dgi_release(self->sampler);
}

dge_status dge_estimator_create(dge_form *form, dge_indicator indicator,
                                dge_estimator **estimator) {
    REQUIRE_HANDLE(form);
    TRY(dgi_refuse_parallel(CONTEXT(form), "an error estimate", "it needs the whole field"));
    REQUIRE_POINTER(CONTEXT(form), estimator);
    NEW_HANDLE(CONTEXT(form), dge_estimator, self);
    self->handle.finalise = finalise;
    TRY(dgi_sampler_create(form, indicator, &self->sampler));
    *estimator = dgi_retain(self);
    return DGE_OK;
}

void dge_estimator_destroy(dge_estimator *estimator) {
    dgi_release(estimator);
}

static dge_status check_idle(const dge_estimator *self) {
    REQUIRE_HANDLE(self);
    if (self->integrator != NULL)
        return FAIL(CONTEXT(self), DGE_ERROR_IN_USE, "the estimator is following a run already");
    return DGE_OK;
}

dge_status dge_estimator_assess_static(dge_estimator *estimator, const dge_field *displacement,
                                       double time) {
    TRY(check_idle(estimator));
    dgi_residual_sampler *const sampler = estimator->sampler;
    TRY(dgi_check_field(sampler->form->space, displacement, DGE_QUANTITY_DISPLACEMENT));
    REQUIRE(CONTEXT(estimator), isfinite(time), "the time must be finite, not %g", time);
    const int64_t size = dge_field_size(displacement);
    COPY(sampler->displacement->coefficients, displacement->coefficients, size);
    ZERO(sampler->velocity->coefficients, size);
    ZERO(sampler->inertia->coefficients, size);
    estimator->has_state = false;
    TRY(dgi_sample_residuals(sampler, time));
    estimator->present = dgi_sampler_indicator(sampler, NULL, NULL);
    estimator->norm = sampler->norm;
    estimator->has_state = true;
    return DGE_OK;
}

dge_status dge_estimator_set_initial(dge_estimator *estimator, dge_quantity quantity,
                                     dge_function exact, void *user) {
    TRY(check_idle(estimator));
    REQUIRE_POINTER(CONTEXT(estimator), exact);
    REQUIRE(CONTEXT(estimator), (unsigned)quantity <= DGE_QUANTITY_VELOCITY,
            "the initial state is a displacement and a velocity");
    estimator->initial[dgi_time_order(quantity)] = exact;
    estimator->initial_users[dgi_time_order(quantity)] = user;
    return DGE_OK;
}

dge_status dge_estimator_set_stride(dge_estimator *estimator, int64_t stride) {
    TRY(check_idle(estimator));
    REQUIRE(CONTEXT(estimator), stride >= 0, "the stride must be 0 or more, not %" PRId64, stride);
    estimator->stride = stride;
    return DGE_OK;
}

static dge_status need_state(dge_estimator *self) {
    REQUIRE(CONTEXT(self), self->has_state,
            "the estimator has seen no solution: assess a static one, or follow a run");
    return self->integrator != NULL ? dgi_estimator_catch_up(self) : DGE_OK;
}

dge_status dge_estimator_get_estimate(dge_estimator *estimator, dge_estimate estimate,
                                      double *value) {
    REQUIRE_HANDLE(estimator);
    dge_context *const context = CONTEXT(estimator);
    REQUIRE_POINTER(context, value);
    REQUIRE(context, dge_estimate_name(estimate) != NULL, "there is no estimate %d", estimate);
    TRY(need_state(estimator));
    if (estimate <= DGE_ESTIMATE_NORM) {
        *value = estimate == DGE_ESTIMATE_NORM ? estimator->norm : estimator->present;
        return DGE_OK;
    }
    if (estimator->integrator == NULL)
        return FAIL(context, DGE_ERROR_UNSUPPORTED, "a static solution has no estimate '%s'",
                    dge_estimate_name(estimate));
    return dgi_estimator_read_run(estimator, estimate, value);
}

dge_status dge_estimator_get_indicators(dge_estimator *estimator, double *indicators) {
    REQUIRE_HANDLE(estimator);
    REQUIRE_POINTER(CONTEXT(estimator), indicators);
    TRY(need_state(estimator));
    dgi_sampler_indicator(estimator->sampler, NULL, indicators);
    for (int64_t cell = 0; cell < estimator->sampler->form->space->mesh->cell_count; cell++)
        indicators[cell] = sqrt(indicators[cell]);
    return DGE_OK;
}

static int compare_ranked(const void *first, const void *second) {
    const dgi_ranked *const a = first, *const b = second;
    if (a->square != b->square)
        return a->square > b->square ? -1 : 1;
    return (a->cell > b->cell) - (a->cell < b->cell);
}

dge_status dgi_estimator_rank(dge_estimator *self, double fraction, dgi_pool *pool,
                              dgi_ranked **ranking, int64_t *bulk) {
    TRY(need_state(self));
    const int64_t count = self->sampler->form->space->mesh->cell_count;
    NEW(pool, double, squares, count);
    NEW(pool, dgi_ranked, ranked, count);
    dgi_sampler_indicator(self->sampler, NULL, squares);
    for (int64_t cell = 0; cell < count; cell++)
        ranked[cell] = (dgi_ranked){squares[cell], cell};
    qsort(ranked, (size_t)count, sizeof *ranked, compare_ranked);
    double total = 0, sum = 0;
    for (int64_t k = 0; k < count; k++)
        total += ranked[k].square;
    for (*bulk = 0; *bulk < count && sum < fraction * total; ++*bulk)
        sum += ranked[*bulk].square;
    *ranking = ranked;
    return DGE_OK;
}

dge_status dge_estimator_mark(dge_estimator *estimator, double fraction, int8_t *marks) {
    REQUIRE_HANDLE(estimator);
    REQUIRE_POINTER(CONTEXT(estimator), marks);
    REQUIRE(CONTEXT(estimator), fraction > 0 && fraction <= 1,
            "the fraction must be above 0 and at most 1, not %g", fraction);
    SCRATCH(scratch, CONTEXT(estimator));
    dgi_ranked *ranking = NULL;
    int64_t bulk = 0;
    TRY(dgi_estimator_rank(estimator, fraction, &scratch, &ranking, &bulk));
    for (int64_t k = 0; k < estimator->sampler->form->space->mesh->cell_count; k++)
        marks[ranking[k].cell] = (int8_t)(k < bulk);
    return DGE_OK;
}
