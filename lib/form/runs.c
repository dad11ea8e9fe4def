#include "form/runs.h"

#include "form/copied_tuning.h"
#include "form/fluxes/elimination.h"
#include "form/fluxes/penalty.h"
#include "form/loads/loads.h"
#include "form/pml/tuning.h"
#include "form/resolution.h"
#include "form/single.h"
#include "model/bandwidth.h"
#include "model/quality.h"

/* The width of a band, as a ratio: where nothing tells its lower end, and the least and the most.
 */
static const double USUAL_WIDTH = 100, LEAST_WIDTH = 4, MOST_WIDTH = 1e4;

/* No mesh carries a wave with fewer nodes than this in a wavelength. */
static const double FEWEST_POINTS = 2.5;

/* From the signals and their second derivatives. A run cannot tell frequencies apart that have less
 * than one period in it. `high` is 0 without a signal. */
static dge_status find_excited_band(const dge_model *model, double end, double band[2]) {
    dgi_band of_signal, of_acceleration;
    TRY(dgi_model_band(model, end > 0 ? end : INFINITY, 0, &of_signal));
    TRY(dgi_model_band(model, end > 0 ? end : INFINITY, 2, &of_acceleration));
    band[0] = fmax(of_signal.low, end > 0 ? 2 * DGI_PI / end : 0);
    band[1] = fmin(fmax(of_signal.high, of_acceleration.high), 2 * of_signal.high);
    return DGE_OK;
}

static dge_status complete_band(const dge_form *form, double band[2]) {
    if (band[1] == 0) {
        double crossing = 0;
        TRY(dgi_find_crossing_time(form, &crossing));
        band[1] = 2 * DGI_PI / (FEWEST_POINTS * crossing);
    }
    band[0] = band[0] == 0 ? band[1] / USUAL_WIDTH
                           : fmax(band[1] / MOST_WIDTH, fmin(band[0], band[1] / LEAST_WIDTH));
    return DGE_OK;
}

/* A little beyond its band a solid is still close to its Q. */
static void warn_of_band(const dge_model *model, const double excited[2]) {
    const double *const given = model->attenuation.band;
    if (given[1] > 0 && excited[1] > 0 &&
        (excited[1] > 1.25 * given[1] || (excited[0] > 0 && excited[0] < given[0] / 2)))
        dgi_log(CONTEXT(model), DGE_LOG_WARNING,
                "the signals hold frequencies from %.3g to %.3g, but the band of the attenuation "
                "is %.3g to %.3g; outside it waves lose too little, so widen it or leave it out",
                fmin(excited[0], excited[1]) / (2 * DGI_PI), excited[1] / (2 * DGI_PI),
                given[0] / (2 * DGI_PI), given[1] / (2 * DGI_PI));
}

/* So far away, the speeds of the run are not those that the user sees in the materials. */
static void warn_of_far_frequency(const dge_model *model, const double band[2]) {
    const double omega = model->attenuation.omega;
    if (omega > USUAL_WIDTH * band[1] || omega < band[0] / USUAL_WIDTH)
        dgi_log(CONTEXT(model), DGE_LOG_WARNING,
                "the speeds hold at the frequency %.3g, far from the run's %.3g to %.3g, so its "
                "waves are %s than given; if that is not meant, check the attenuation's frequency",
                omega / (2 * DGI_PI), band[0] / (2 * DGI_PI), band[1] / (2 * DGI_PI),
                omega > band[1] ? "slower" : "faster");
}

static bool have_same_bits(const void *a, const void *b, size_t size) {
    return memcmp(a, b, size) == 0;
}

static bool needs_plan(const dge_form *form) {
    return form->pml.dimension > 0 || dgi_model_is_lossy(form->model);
}

dge_status dgi_form_with_plan(dge_form *form, const dgi_relaxation *relaxation,
                              const dgi_pml_tuning *tuning, dge_precision precision,
                              dge_form **run) {
    const dge_form *const last = form->for_run;
    const bool single = precision == DGE_PRECISION_SINGLE;
    if (!single && !needs_plan(form)) {
        dgi_release(form->for_run);
        form->for_run = NULL;
    } else if (last == NULL || last->single.wanted != single ||
               !have_same_bits(&last->relaxation, relaxation, sizeof *relaxation) ||
               !have_same_bits(&last->pml.tuning, tuning, sizeof *tuning)) {
        AUTO_RELEASE dge_form *made = NULL;
        TRY(dgi_form_variant(form, &made));
        made->planned_end = NAN;
        made->relaxation = *relaxation;
        if (relaxation->count > 0)
            TRY(dgi_relaxing_media(form->model, relaxation, &made->media));
        made->pml = form->pml;
        made->pml.tuning = *tuning;
        if (form->pml.dimension > 0) {
            TRY(dgi_check_pml_form(form));
            TRY(dgi_state_layout_create(form->space, &made->states));
        }
        if (single)
            TRY(dgi_plan_single(made));
        dgi_release(form->for_run);
        form->for_run = dgi_retain(made);
    }
    *run = form->for_run != NULL ? form->for_run : form;
    return DGE_OK;
}

static dge_status warn_of_error(const dge_model *model, const dgi_relaxation *relaxation) {
    double error = 0;
    TRY(dgi_measure_q_error(model, relaxation, &error));
    if (error > 2.5 * DGI_Q_TOLERANCE)
        dgi_log(CONTEXT(model), DGE_LOG_WARNING,
                "with %d mechanism%s, Q is up to %.3g%% off between the frequencies %.3g and %.3g; "
                "give %sa narrower band",
                relaxation->count, relaxation->count == 1 ? "" : "s", 100 * error,
                relaxation->band[0] / (2 * DGI_PI), relaxation->band[1] / (2 * DGI_PI),
                model->attenuation.mechanisms > 0 ? "more, or " : "");
    return DGE_OK;
}

static dge_status plan_run(dge_form *form, double end, const double excited[2],
                           dge_precision precision, dge_form **run) {
    const dgi_copied_tuning *const copied = form->copied;
    const dge_model *const model = form->model->whole;
    if (copied != NULL && dgi_model_is_lossy(model))
        TRY(warn_of_error(model, &copied->relaxation));
    if (copied != NULL)
        return dgi_form_with_plan(form, &copied->relaxation, &copied->pml, precision, run);
    double band[2];
    COPY(band, excited, 2);
    TRY(complete_band(form, band));
    dgi_relaxation relaxation = {0};
    if (dgi_model_is_lossy(model)) {
        TRY(dgi_choose_relaxation(
            model, model->attenuation.band[1] > 0 ? model->attenuation.band : band, &relaxation));
        warn_of_far_frequency(model, relaxation.band);
        TRY(warn_of_error(model, &relaxation));
    }
    dgi_pml_tuning tuning = {0};
    if (form->pml.dimension > 0)
        TRY(dgi_tune_pml(form, band, end, &tuning));
    return dgi_form_with_plan(form, &relaxation, &tuning, precision, run);
}

dge_status dgi_form_for_run(dge_form *form, double end, dge_precision precision, dge_form **run) {
    if (!needs_plan(form))
        return dgi_form_with_plan(form, &(dgi_relaxation){0}, &(dgi_pml_tuning){0}, precision, run);
    *run = form->for_run;
    const bool same_end = *run != NULL && (*run)->planned_end == end &&
                          (*run)->single.wanted == (precision == DGE_PRECISION_SINGLE);
    if (same_end && (*run)->shot_count == form->shot_count)
        return DGE_OK;
    double excited[2];
    TRY(dgi_refuse_mixed(form));
    TRY(find_excited_band(form->model->whole, end, excited));
    if (dgi_model_is_lossy(form->model))
        warn_of_band(form->model->whole, excited);
    if (!same_end || !have_same_bits(form->for_run->planned_band, excited, sizeof excited))
        TRY(plan_run(form, end, excited, precision, run));
    (*run)->planned_end = end;
    (*run)->shot_count = form->shot_count;
    COPY((*run)->planned_band, excited, 2);
    return DGE_OK;
}

dge_status dgi_form_for_latest_run(dge_form *form, dge_form **run) {
    *run = form->for_run;
    return *run != NULL ? DGE_OK : dgi_form_for_run(form, 0, DGE_PRECISION_DOUBLE, run);
}

dge_status dgi_form_for_memory(dge_form *form, dgi_media *media, int field, dge_form **of_memory) {
    if (dgi_has_dense_stiffness(form))
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "%s takes no Q: its penalty on the traction keeps its stiffness from being a "
                    "sum over the mechanisms; use LDG or SIP",
                    dgi_flux_of(form)->acronym);
    AUTO_RELEASE dge_form *made = NULL;
    TRY(dgi_form_variant(form, &made));
    made->settings.velocity_penalty = 0;
    made->media = dgi_retain(media);
    const dgi_coupling view = dgi_memory_coupling(form->coupling, media, field);
    TRY(dgi_coupling_copy(form->coupling, &view, &made->coupling));
    if (dgi_has_own_stress(form))
        TRY(dgi_elimination_relax(form, made, &made->elimination));
    TRY(dgi_loads_create(made, &made->loads));
    *of_memory = dgi_retain(made);
    return DGE_OK;
}
