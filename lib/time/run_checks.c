#include "time/run_checks.h"

#include "form/incident/waves.h"
#include "form/resolution.h"
#include "model/bandwidth.h"
#include "model/signal_warnings.h"
#include "time/damping.h"
#include "time/integrator.h"

static double planned_end(const dge_integrator *self) {
    return self->end > 0 ? self->end : INFINITY;
}

static void forget_other_end(dge_integrator *self) {
    if (self->checks.end != self->end)
        self->checks = (dgi_run_checks){.waived = self->checks.waived, .end = self->end};
}

static dge_status find_highest(dge_integrator *self, int order, double *omega) {
    dgi_run_checks *const checks = &self->checks;
    if (!checks->band_known[order]) {
        dgi_band band;
        TRY(dgi_model_band(self->form->model->whole, planned_end(self), order, &band));
        checks->highest[order] = band.high;
        checks->band_known[order] = true;
    }
    *omega = checks->highest[order];
    return DGE_OK;
}

/* A host may know its load for the present step only. That must not stop its run. */
static dge_status try_to_find_highest(dge_integrator *self, int order, double *omega) {
    *omega = 0;
    const dge_status status = self->checks.unreadable ? DGE_OK : find_highest(self, order, omega);
    if (status != DGE_ERROR_CALLBACK && status != DGE_ERROR_NUMERIC)
        return status;
    dgi_log(CONTEXT(self), DGE_LOG_WARNING,
            "the resolution is not checked, since the signals cannot be read ahead of the run: %s",
            dge_context_error(CONTEXT(self)));
    self->checks.unreadable = true;
    return DGE_OK;
}

static dge_status judge_mesh(dge_integrator *self, dge_quantity quantity, double omega,
                             double *points) {
    char cause[64] = "";
    if (quantity != DGE_QUANTITY_DISPLACEMENT)
        dgi_format(CONTEXT(self), cause, sizeof cause, ", which the %s reaches",
                   dge_quantity_name(quantity));
    TRY(dgi_check_resolution(self->given_form, omega, cause, points));
    if (self->checks.orders_judged <= dgi_derivative_order(quantity))
        self->checks.orders_judged = dgi_derivative_order(quantity) + 1;
    return DGE_OK;
}

/* An interval longer than the run gives no seismogram to spoil. */
static dge_status check_aliasing(dge_integrator *self, dge_quantity quantity, double interval) {
    double omega = 0;
    if (self->checks.aliasing_reported || interval == 0 || interval > planned_end(self))
        return DGE_OK;
    TRY(try_to_find_highest(self, dgi_derivative_order(quantity), &omega));
    self->checks.aliasing_reported = interval * omega > (1 + 1e-9) * DGI_PI;
    if (self->checks.aliasing_reported)
        dgi_log(CONTEXT(self), DGE_LOG_WARNING,
                "the seismograms may be aliased, since rows every %g hold frequencies up to %.3g "
                "and the %s reaches %.3g; a sample of %.2g is short enough",
                interval, 0.5 / interval, dge_quantity_name(quantity), omega / (2 * DGI_PI),
                0.95 * DGI_PI / omega);
    return DGE_OK;
}

static dge_status check_corners(dge_integrator *self, dge_quantity quantity) {
    if (quantity != DGE_QUANTITY_ACCELERATION || self->checks.corners_checked)
        return DGE_OK;
    TRY(dgi_warn_of_corners(self->form->model->whole, planned_end(self)));
    self->checks.corners_checked = true;
    return DGE_OK;
}

/* Also finds the recorded quantity of the highest order. */
static dge_status check_signals(dge_integrator *self, dge_quantity *hardest) {
    forget_other_end(self);
    if (!self->checks.signals_checked) {
        TRY(dgi_warn_of_signals(self->form->model->whole, self->origin, planned_end(self)));
        if (self->origin == 0 || (self->initial[0] == NULL && self->stepper == NULL))
            TRY(dgi_check_wave_start(self->form, self->origin, planned_end(self)));
        self->checks.signals_checked = true;
    }
    *hardest = DGE_QUANTITY_DISPLACEMENT;
    double intervals[DGE_QUANTITY_ROTATION + 1];
    dgi_find_longest_intervals(self, intervals);
    for (int q = LENGTH(intervals) - 1; q >= 0; q--) {
        const dge_quantity quantity = (dge_quantity)q;
        if (intervals[q] < 0)
            continue;
        TRY(check_aliasing(self, quantity, intervals[q]));
        *hardest =
            dgi_derivative_order(quantity) >= dgi_derivative_order(*hardest) ? quantity : *hardest;
    }
    return check_corners(self, *hardest);
}

/* An end before the start is refused later. */
static bool is_due(const dge_integrator *self) {
    return !self->checks.waived && planned_end(self) > self->origin &&
           (self->step_count == 0 || !self->checks.signals_checked);
}

dge_status dgi_find_recorded_waves(dge_integrator *integrator) {
    if (integrator->checks.waived || integrator->scheme->implicit || integrator->end == 0)
        return DGE_OK;
    forget_other_end(integrator);
    int order = (int)dgi_max(0, integrator->checks.orders_judged - 1);
    double intervals[DGE_QUANTITY_ROTATION + 1];
    dgi_find_longest_intervals(integrator, intervals);
    for (int q = 0; q < LENGTH(intervals); q++)
        if (intervals[q] >= 0)
            order = (int)dgi_max(order, dgi_derivative_order((dge_quantity)q));
    TRY(dgi_estimate_travel(integrator, &integrator->waves.travel));
    integrator->waves.damped = !dgi_is_damping_uniform(integrator->form, &(double){0});
    return try_to_find_highest(integrator, order, &integrator->waves.omega);
}

dge_status dgi_check_adaptive_run(dge_integrator *pattern) {
    dge_quantity hardest;
    if (is_due(pattern))
        TRY(check_signals(pattern, &hardest));
    return dgi_find_recorded_waves(pattern);
}

dge_status dgi_check_run(dge_integrator *integrator) {
    if (!is_due(integrator) || integrator->adapters > 0)
        return DGE_OK;
    dge_quantity hardest;
    TRY(check_signals(integrator, &hardest));
    if (dgi_derivative_order(hardest) < integrator->checks.orders_judged)
        return DGE_OK;
    double omega = 0, points = 0;
    TRY(try_to_find_highest(integrator, dgi_derivative_order(hardest), &omega));
    return judge_mesh(integrator, hardest, omega, &points);
}

dge_status dge_integrator_find_resolution(dge_integrator *integrator, dge_quantity quantity,
                                          double *points_per_wavelength) {
    REQUIRE_HANDLE(integrator);
    REQUIRE(CONTEXT(integrator), dge_quantity_name(quantity) != NULL, "there is no quantity %d",
            quantity);
    REQUIRE_POINTER(CONTEXT(integrator), points_per_wavelength);
    forget_other_end(integrator);
    double omega = 0;
    TRY(find_highest(integrator, dgi_derivative_order(quantity), &omega));
    TRY(check_corners(integrator, quantity));
    return judge_mesh(integrator, quantity, omega, points_per_wavelength);
}
