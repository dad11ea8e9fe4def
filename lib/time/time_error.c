#include "time/time_error.h"

#include "form/spectrum.h"
#include "time/local_steps.h"

static const double WARNING_LEVEL = 0.01;

/* The estimate is good to about this factor, so a step is chosen that far within the tolerance. */
static const double UNCERTAINTY = 2;

/* Until the start, a given step must only be one that some candidate can take. */
static const dgi_scheme *most_accurate(const dge_form *form) {
    return dgi_find_scheme(DGE_SCHEME_LEAPFROG4, form);
}

const dgi_scheme dgi_automatic = {.name = "auto",
                                  .number = DGE_SCHEME_AUTO,
                                  .choose_variant = most_accurate,
                                  .defaults = {[DGI_TOLERANCE] = 0.005}};

bool dgi_is_candidate(dge_scheme number) {
    return dge_scheme_name(number) != NULL && number != DGE_SCHEME_AUTO &&
           !dge_scheme_is_implicit(number);
}

static double tolerance_of(const dge_integrator *self) {
    return self->settings[DGI_TOLERANCE];
}

static bool is_known(const dgi_recorded_waves *waves) {
    return waves->omega > 0 && waves->travel.time > 0;
}

/* A pulse errs by its third or fifth derivative. For a Ricker wavelet, these are as large as those
 * of a sine at 0.52 and 0.58 of the top of its band. A Q lowers the peak of their spectrum. */
static double typical_omega(const dgi_recorded_waves *waves, int phase_order) {
    const double omega = (phase_order == 2 ? 0.52 : 0.58) * waves->omega;
    const double lowering = omega * waves->travel.loss_time / 13.5;
    return omega / (hypot(1, lowering) + lowering);
}

/* A wave's phase drifts by  omega t (omega dt)^2 / 24  under leap-frog, and by
 * omega t (omega dt)^4 / 720  under leapfrog4. There, dashpots and a Q leave an error of second
 * order in what they take from the wave. */
static double estimate(const dge_integrator *self, const dgi_scheme *scheme, double step) {
    const dgi_recorded_waves *const waves = &self->waves;
    const double omega = typical_omega(waves, scheme->phase_order);
    const double phase = omega * waves->travel.time, square = pow(omega * step, 2);
    if (scheme->phase_order == 2)
        return phase * square / 24;
    const double taken = waves->damped ? 1 : fmin(1, omega * waves->travel.loss_time);
    return phase * square * square / 720 + taken * square / 48;
}

static bool meets_tolerance(const dge_integrator *self, const dgi_scheme *scheme, double step) {
    return UNCERTAINTY * estimate(self, scheme, step) <= tolerance_of(self);
}

double dgi_accurate_step(const dge_integrator *self, const dgi_scheme *scheme, double stable,
                         double longest) {
    if (tolerance_of(self) == 0 || !is_known(&self->waves) || !isfinite(stable))
        return longest;
    /* No mesh carries a frequency that its stable step cannot follow. */
    const double shortening = fmin(1, 2 / (stable * self->waves.omega));
    double step = fmin(longest, self->waves.travel.time);
    while (!meets_tolerance(self, scheme, shortening * step))
        step *= 0.99;
    return step;
}

/* For each unit of time; infinite if the given step is too long for the scheme. `stable` is
 * leap-frog's step. */
static double find_cost(const dge_integrator *self, const dgi_scheme *scheme, double stable) {
    const double given = self->wanted_step;
    if (given == 0)
        return scheme->cost / dgi_accurate_step(self, scheme, stable, scheme->reach * stable);
    return given <= scheme->reach * stable && meets_tolerance(self, scheme, given)
               ? scheme->cost / given
               : INFINITY;
}

/* Over leap-frog, less the steps that checking the levels costs. */
static dge_status find_gain_of_levels(const dge_integrator *self, double *gain) {
    enum { CHECKING_STEPS = 100 };
    double step = 0;
    TRY(dgi_choose_local_step(self, &step, gain));
    *gain /= 1 + CHECKING_STEPS * step / (self->end - self->origin);
    return DGE_OK;
}

dge_status dgi_choose_scheme(dge_integrator *integrator) {
    const bool automatic = integrator->wanted_scheme == DGE_SCHEME_AUTO;
    if (integrator->scheme->implicit || tolerance_of(integrator) == 0)
        return DGE_OK;
    REQUIRE(CONTEXT(integrator), integrator->end > 0,
            "%s needs the end time, since the error grows with the length of the run",
            automatic ? "the scheme auto" : "a tolerance");
    if (!automatic)
        return DGE_OK;
    integrator->scheme = most_accurate(integrator->form);
    if (!is_known(&integrator->waves))
        return DGE_OK;
    double stable = 0;
    TRY(dgi_form_safe_step(integrator->form, &stable));
    double least = find_cost(integrator, integrator->scheme, stable);
    for (dge_scheme number = 0; dge_scheme_name(number) != NULL; number++) {
        const dgi_scheme *const rival = dgi_find_scheme(number, integrator->form);
        if (integrator->gradients > 0 && rival->read_rates == NULL)
            continue;
        double gain = 1;
        if (rival->has_levels && integrator->wanted_step == 0)
            TRY(find_gain_of_levels(integrator, &gain));
        const double cost =
            dgi_is_candidate(number) ? find_cost(integrator, rival, stable) / gain : INFINITY;
        if (cost < least) {
            least = cost;
            integrator->scheme = rival;
        }
    }
    return DGE_OK;
}

/* Waves that are out of phase err by no more than their own size, or so. */
static double present_error(const dge_integrator *self) {
    return self->scheme->phase_order > 0 && is_known(&self->waves)
               ? fmin(1, estimate(self, self->scheme, self->step))
               : NAN;
}

void dgi_warn_of_time_error(const dge_integrator *integrator) {
    if (integrator->scheme->implicit || integrator->checks.waived || integrator->recorders == NULL)
        return;
    const double error = present_error(integrator), tolerance = tolerance_of(integrator);
    if (isnan(error) && tolerance > 0)
        dgi_log(CONTEXT(integrator), DGE_LOG_WARNING,
                "the tolerance of the time steps is not checked, since no time factor gives a "
                "frequency; compare with a run at half the step");
    /* A mesh that is too coarse has its own warning, and a finer one will change the step. */
    if (error > fmax(WARNING_LEVEL, tolerance) && !integrator->given_form->resolution_warned)
        dgi_log(CONTEXT(integrator), DGE_LOG_WARNING,
                "time stepping may cost the seismograms about %.2g%% of their peak; use the scheme "
                "auto with an automatic step, or a step of %.2g",
                fmin(99, 100 * error),
                integrator->step *
                    sqrt(dgi_automatic.defaults[DGI_TOLERANCE] /
                         estimate(integrator, integrator->scheme, integrator->step)));
}

dge_status dge_integrator_estimate_time_error(dge_integrator *integrator, double *error) {
    REQUIRE_HANDLE(integrator);
    REQUIRE_POINTER(CONTEXT(integrator), error);
    TRY(dge_integrator_start(integrator));
    TRY(dgi_find_recorded_waves(integrator));
    *error = present_error(integrator);
    return DGE_OK;
}

dge_status dge_integrator_set_tolerance(dge_integrator *integrator, double tolerance) {
    TRY(dgi_check_unadapted(integrator, "tolerance"));
    if (!integrator->scheme->implicit)
        TRY(dgi_check_unstarted(integrator, "tolerance"));
    else
        TRY(dgi_check_scheme(integrator, &dgi_time_dg,
                             "of the implicit schemes, only time-DG chooses its steps by a "
                             "tolerance"));
    REQUIRE(CONTEXT(integrator), tolerance >= 1e-10 && tolerance < 1,
            "the tolerance must be at least 1e-10 and below 1, not %g", tolerance);
    integrator->settings[DGI_TOLERANCE] = tolerance;
    return DGE_OK;
}
