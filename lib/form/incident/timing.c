#include "form/incident/timing.h"

#include "form/incident/free_field.h"

/* Samples in the time that a wave takes from one node to the next. */
static const double SAMPLES_PER_NODE = 3;

/* Samples before the first that a run from time 0 feels. They keep a signal whole that has just
 * begun by then. */
static const double EARLY_SAMPLES = 256;

/* The share of its peak that a signal may lose, as for any other source. */
static const double MAX_CUT = 1e-3;

static double speed_of(const dgi_polarisations *ground, int wave) {
    return sqrt(ground->moduli[wave][0] / ground->rho);
}

dge_status dgi_find_leads(const dgi_wave_box *box, const dgi_plane_wave *wave, double height,
                          double leads[2]) {
    dgi_polarisations ground;
    TRY(dgi_find_polarisations(CONTEXT(box->model), NULL, &box->lowest, &ground));
    leads[0] = INFINITY;
    leads[1] = -INFINITY;
    for (int k = 0; k <= box->up; k++) {
        if (dgi_dot3(ground.axes[k], wave->vector) == 0 && dgi_norm3(wave->vector) > 0)
            continue;
        leads[0] = fmin(leads[0], (wave->level - height) / speed_of(&ground, k));
        leads[1] = fmax(leads[1], (wave->level - height) / speed_of(&ground, k));
    }
    return DGE_OK;
}

unsigned dgi_moving_components(const dgi_columns *columns) {
    const dge_model *const model = columns->box.model;
    for (const dgi_column *column = columns->at; column < columns->at + columns->count; column++)
        for (int64_t j = 0; j < column->count; j++)
            if (!column->strata[j].material.isotropic)
                return DGE_COMPONENT_ALL;
    unsigned components = 0;
    for (int64_t i = 0; i < model->plane_wave_count; i++)
        for (unsigned c = 0; c < 3; c++)
            components |= (unsigned)(model->plane_waves[i].vector[c] != 0) << c;
    return components != 0 ? components : DGE_COMPONENT_X;
}

/* A column carries no more than its coarsest stratum does. */
dge_status dgi_find_sample_interval(const dgi_columns *columns, double *interval) {
    const unsigned moving = dgi_moving_components(columns);
    *interval = INFINITY;
    for (const dgi_column *column = columns->at; column < columns->at + columns->count; column++) {
        double longest = 0;
        for (const dgi_stratum *at = column->strata; at < column->strata + column->count; at++) {
            dgi_polarisations ground;
            TRY(dgi_find_polarisations(CONTEXT(columns->box.model), NULL, &at->material, &ground));
            double fastest = 0;
            for (int k = 0; k <= columns->box.up; k++)
                fastest = fmax(fastest, (moving >> (unsigned)k & 1U) * speed_of(&ground, k));
            longest = fmax(longest, at->cell_height / (at->cell_degree * fastest));
        }
        *interval = fmin(*interval, longest / SAMPLES_PER_NODE);
    }
    return DGE_OK;
}

double dgi_signal_onset(const dge_signal *signal, double least_lead, double interval) {
    if (dgi_is_user_signal(signal))
        return 0;
    const double own =
        dgi_is_table(signal) ? signal->table.times[0] : -DGI_WAVELET_REACH * signal->width;
    return fmax(signal->delay + own, fmin(0, least_lead) - EARLY_SAMPLES * interval);
}

enum { SURVEY_SAMPLES = 4096 };

/* How far a signal strays from `rest` between two times, and when it first does so by `limit`. */
static dge_status survey(const dge_signal *signal, double rest, double from, double to,
                         double limit, double *most, double *first) {
    *most = 0;
    for (int k = 0; k <= SURVEY_SAMPLES && to >= from; k++) {
        const double time = from + (to - from) * k / SURVEY_SAMPLES;
        double value = 0;
        TRY(dgi_signal_value(signal, time, &value));
        *first = *most > limit ? *first : time;
        *most = fmax(*most, fabs(value - rest));
    }
    return DGE_OK;
}

static dge_status find_peak(const dge_signal *signal, double rest, double end, double *peak) {
    *peak = dgi_is_wavelet(signal);
    for (int64_t i = 0; i < signal->table.count; i++)
        *peak = fmax(*peak, fabs(signal->table.values[i] - rest));
    return dgi_is_user_signal(signal) ? survey(signal, rest, 0, end, 0, peak, &(double){0})
                                      : DGE_OK;
}

static dge_status warn_if_early(const dge_signal *signal, double onset, double cut, double horizon,
                                double entry) {
    double rest = 0, peak = 0, lost = 0, first = 0;
    if (!dgi_is_wavelet(signal))
        TRY(dgi_signal_value(signal, onset, &rest));
    TRY(find_peak(signal, rest, horizon, &peak));
    TRY(survey(signal, rest, onset, cut, MAX_CUT * peak, &lost, &first));
    if (lost > MAX_CUT * peak)
        dgi_log(CONTEXT(signal), DGE_LOG_WARNING,
                "%s: the run cuts off the start of this plane wave, which has reached %.3g%% of "
                "its peak at the height %g, where it enters; delay it by %.2g more, or lower its "
                "level",
                signal->name != NULL ? signal->name : "a signal", 100 * lost / fmax(peak, lost),
                entry, 1.1 * (cut - first));
    else if (fabs(rest) > MAX_CUT * peak)
        dgi_log(CONTEXT(signal), DGE_LOG_WARNING,
                "%s: a plane wave starts from rest, so it takes this signal less its first value, "
                "%g",
                signal->name != NULL ? signal->name : "a signal", rest);
    return DGE_OK;
}

dge_status dgi_warn_of_early_waves(const dgi_columns *columns, double entry, double start,
                                   double end) {
    const dge_model *const model = columns->box.model;
    double interval = 0;
    TRY(dgi_find_sample_interval(columns, &interval));
    for (int64_t i = 0; i < model->plane_wave_count; i++) {
        const dge_signal *const signal = model->plane_waves[i].signal;
        double leads[2];
        if (signal == NULL)
            continue;
        TRY(dgi_find_leads(&columns->box, &model->plane_waves[i], entry, leads));
        const double horizon = isfinite(end) ? end : start + EARLY_SAMPLES * interval;
        TRY(warn_if_early(signal, dgi_signal_onset(signal, leads[0], interval), start + leads[1],
                          horizon + fmax(0, leads[1]), entry));
    }
    return DGE_OK;
}
