#include "form/runs.h"

#include "form/fluxes/elimination.h"
#include "form/fluxes/penalty.h"
#include "form/loads/loads.h"
#include "form/resolution.h"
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

static dge_status choose_band(const dge_form *form, double end, double band[2]) {
    const dge_model *const model = form->model->whole;
    const double *const given = model->attenuation.band;
    TRY(find_excited_band(model, end, band));
    if (given[1] > 0) {
        /* A little beyond its band a solid is still close to its Q. */
        if (band[1] > 0 && (band[1] > 1.25 * given[1] || (band[0] > 0 && band[0] < given[0] / 2)))
            dgi_log(
                CONTEXT(form), DGE_LOG_WARNING,
                "the signals hold frequencies from %.3g to %.3g, but the band of the attenuation "
                "is %.3g to %.3g; outside it waves lose too little, so widen it or leave it out",
                band[0] / (2 * DGI_PI), band[1] / (2 * DGI_PI), given[0] / (2 * DGI_PI),
                given[1] / (2 * DGI_PI));
        COPY(band, given, 2);
        return DGE_OK;
    }
    if (band[1] == 0) {
        double crossing = 0;
        TRY(dgi_find_crossing_time(form, &crossing));
        band[1] = 2 * DGI_PI / (FEWEST_POINTS * crossing);
    }
    band[0] = band[0] == 0 ? band[1] / USUAL_WIDTH
                           : fmax(band[1] / MOST_WIDTH, fmin(band[0], band[1] / LEAST_WIDTH));
    return DGE_OK;
}

dge_status dgi_form_with_relaxation(dge_form *form, const dgi_relaxation *relaxation,
                                    dge_form **run) {
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): only the very same will do */
    if (form->for_run == NULL ||
        memcmp(&form->for_run->relaxation, relaxation, sizeof *relaxation) != 0) {
        AUTO_RELEASE dge_form *made = NULL;
        TRY(dgi_form_variant(form, &made));
        made->relaxation = *relaxation;
        made->planned_end = NAN;
        TRY(dgi_relaxing_media(form->model, relaxation, &made->media));
        dgi_release(form->for_run);
        form->for_run = dgi_retain(made);
    }
    *run = form->for_run;
    return DGE_OK;
}

static dge_status warn_of_error(const dge_model *model, const dgi_relaxation *relaxation) {
    double error = 0;
    TRY(dgi_measure_q_error(model, relaxation, &error));
    if (error > 2.5 * DGI_Q_TOLERANCE)
        dgi_log(CONTEXT(model), DGE_LOG_WARNING,
                "with %d mechanism%s, Q is up to %.2g%% off between the frequencies %.3g and %.3g; "
                "give %sa narrower band",
                relaxation->count, relaxation->count == 1 ? "" : "s", 100 * error,
                relaxation->band[0] / (2 * DGI_PI), relaxation->band[1] / (2 * DGI_PI),
                model->attenuation.mechanisms > 0 ? "more, or " : "");
    return DGE_OK;
}

dge_status dgi_form_for_run(dge_form *form, double end, dge_form **run) {
    *run = form->for_run != NULL ? form->for_run : form;
    if (form->for_run != NULL ? form->for_run->planned_end == end
                              : !dgi_model_is_lossy(form->model))
        return DGE_OK;
    double band[2];
    dgi_relaxation relaxation;
    TRY(dgi_refuse_mixed(form));
    TRY(choose_band(form, end, band));
    TRY(dgi_choose_relaxation(form->model->whole, band, &relaxation));
    TRY(warn_of_error(form->model->whole, &relaxation));
    TRY(dgi_form_with_relaxation(form, &relaxation, run));
    (*run)->planned_end = end;
    return DGE_OK;
}

dge_status dgi_form_for_latest_run(dge_form *form, dge_form **run) {
    *run = form->for_run;
    return *run != NULL ? DGE_OK : dgi_form_for_run(form, 0, run);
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
