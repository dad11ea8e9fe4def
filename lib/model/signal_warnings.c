#include "model/signal_warnings.h"

#include "model/excerpt.h"
#include "model/model.h"

/* Shares of a signal's peak. The usual delay of a Ricker wavelet, one period, just passes. */
static const double MAX_CUT = 1e-3, MAX_OVERSHOOT = 0.05, MAX_DRIFT = 0.05;

/* The first signal with a flaw, what is to be said of it, and how many have that flaw. */
typedef struct finding {
    const dge_signal *signal;
    int64_t count;
    char text[320];
} finding;

#define NOTE(self, culprit, ...)                                                                   \
    do {                                                                                           \
        if ((self)->count++ == 0) {                                                                \
            (self)->signal = (culprit);                                                            \
            dgi_format(CONTEXT(culprit), (self)->text, sizeof(self)->text, __VA_ARGS__);           \
        }                                                                                          \
    } while (0)

static void report(const finding *self) {
    static const char *const kinds[] = {
        [DGI_RICKER] = "a Ricker wavelet",     [DGI_GAUSSIAN] = "a Gaussian",
        [DGI_STEP] = "a smooth step",          [DGI_LINES] = "a linear table",
        [DGI_TIME_FUNCTION] = "a function",    [DGI_SPLINE] = "a cubic table",
        [DGI_ACCELEROGRAM] = "an accelerogram"};
    if (self->count == 0)
        return;
    const dge_signal *const signal = self->signal;
    char others[64] = "";
    if (self->count > 1)
        dgi_format(CONTEXT(signal), others, sizeof others, " (likewise for %" PRId64 " more)",
                   self->count - 1);
    dgi_log(CONTEXT(signal), DGE_LOG_WARNING, "%s: %s%s",
            signal->name != NULL ? signal->name : kinds[signal->kind], self->text, others);
}

/* From a wavelet's centre to where it is negligible: 1.2 periods, or 3 widths. */
static double half_duration(const dge_signal *wavelet) {
    return (wavelet->kind == DGI_RICKER ? 1.2 * DGI_PI : 3) * wavelet->width;
}

/* The value at t = 0 alone would miss a Ricker wavelet that is cut at one of its zeros. */
static dge_status note_cut(const dge_signal *wavelet, finding *cuts) {
    const double trough = wavelet->delay - sqrt(1.5) * wavelet->width;
    const double times[] = {0, fmin(wavelet->delay, 0), fmin(trough, 0)};
    double cut = 0;
    for (int i = 0; i < LENGTH(times); i++) {
        double value = 0;
        TRY(dgi_signal_value(wavelet, times[i], &value));
        cut = fmax(cut, fabs(value));
    }
    if (cut > MAX_CUT)
        NOTE(cuts, wavelet,
             "the run cuts off the start of this signal, which reaches %.3g%% of its peak by "
             "t = 0; a delay of %.3g is enough",
             100 * cut, half_duration(wavelet));
    return DGE_OK;
}

/* The delay of the earthquake is the user's to change, and that of its stand-ins is not. */
static dge_status note_slip(const dge_signal *signal, double start, double end, finding *cuts,
                            finding *late) {
    const double onset =
        dgi_is_table(signal) ? signal->table.onset : signal->delay - half_duration(signal);
    double peak = dgi_is_wavelet(signal), first = 0;
    for (int64_t i = 0; i < signal->table.count; i++)
        peak = fmax(peak, fabs(signal->table.values[i]));
    TRY(dgi_signal_value(signal, 0, &first));
    if (start == 0 && fabs(first) > MAX_CUT * peak)
        NOTE(cuts, signal,
             "the run cuts off the start of this earthquake, which has up to %.3g%% of its slip "
             "here by t = 0; delay it by %.3g more",
             100 * fabs(first) / peak, -onset);
    if (onset >= end)
        NOTE(
            late, signal,
            "this part of the earthquake has no effect, since it begins at t = %g and the run ends "
            "at %g",
            onset, end);
    return DGE_OK;
}

static void note_miss(const dge_signal *signal, double end, finding *late, finding *early) {
    const dgi_time_table *const table = &signal->table;
    if (dgi_is_wavelet(signal) && signal->delay - half_duration(signal) >= end)
        NOTE(late, signal, "no effect, since this signal begins at t = %g and the run ends at %g",
             signal->delay - half_duration(signal), end);
    if (!dgi_is_table(signal))
        return;
    const double first = table->onset + signal->delay;
    const double last = table->times[table->count - 1] + signal->delay;
    if (first >= end)
        NOTE(late, signal,
             "this table begins at t = %g and the run ends at %g, so only its first value acts; a "
             "negative delay brings it forward",
             first, end);
    else if (last <= 0)
        NOTE(early, signal,
             "this table ends at t = %g, before the run, so only its last value acts; give it a "
             "delay",
             last);
}

static void note_overshoot(const dgi_excerpt *excerpt, finding *overshoots) {
    enum { PARTS = 8 };
    const dge_signal *const signal = excerpt->signal;
    const dgi_time_table rows = dgi_excerpt_rows(excerpt);
    double peak = 0, overshoot = 0, when = 0;
    for (int64_t i = 0; i < signal->table.count; i++)
        peak = fmax(peak, fabs(signal->table.values[i]));
    for (int64_t i = 0; i + 1 < rows.count; i++) {
        const dgi_time_table piece = {2, rows.times + i, rows.values + i,
                                      .slopes = rows.slopes + i};
        for (int k = 1; k < PARTS; k++) {
            const double share = (double)k / PARTS;
            const double time = (1 - share) * piece.times[0] + share * piece.times[1];
            const double line = (1 - share) * piece.values[0] + share * piece.values[1];
            const double gap = fabs(dgi_time_table_value(&piece, 0, false, time) - line);
            when = gap > overshoot ? time : when;
            overshoot = fmax(overshoot, gap);
        }
    }
    if (overshoot > MAX_OVERSHOOT * peak)
        NOTE(overshoots, signal,
             "near t = %g the cubic spline strays from straight lines between the rows by %.0f%% "
             "of the table's peak; if the rows are corners choose 'interpolation: linear', and "
             "else give more rows",
             when + signal->delay, 100 * overshoot / peak);
}

static void note_drift(const dge_signal *signal, finding *drifts) {
    const dgi_time_table *const table = &signal->table;
    const int64_t last = table->count - 1;
    double peak = 0;
    for (int64_t i = 0; i <= last; i++)
        peak = fmax(peak, fabs(table->slopes[i]));
    if (fabs(table->slopes[last]) > MAX_DRIFT * peak)
        NOTE(
            drifts, signal,
            "this record ends with a velocity of %.3g, which is %.0f%% of its peak, and the ground "
            "drifts on from a displacement of %.3g; the accelerations are right, but correct the "
            "record's baseline if you need displacements",
            table->slopes[last], 100 * fabs(table->slopes[last]) / peak, table->values[last]);
}

/* A run that starts later than 0 goes on from a state, which holds what the signals did before. */
dge_status dgi_warn_of_signals(const dge_model *model, double start, double end) {
    SCRATCH(scratch, CONTEXT(model));
    dgi_excerpts list;
    TRY(dgi_list_excerpts(&scratch, model, end, &list));
    finding cuts = {0}, late = {0}, early = {0}, overshoots = {0}, drifts = {0};
    for (const dgi_excerpt *at = list.at; at < list.at + list.count; at++) {
        if (at->signal->stands_in) {
            TRY(note_slip(at->signal, start, end, &cuts, &late));
            continue;
        }
        if (start == 0 && dgi_is_wavelet(at->signal))
            TRY(note_cut(at->signal, &cuts));
        note_miss(at->signal, end, &late, &early);
    }
    dgi_merge_excerpts(&list);
    for (const dgi_excerpt *at = list.at; at < list.at + list.count; at++)
        if (at->signal->kind == DGI_SPLINE)
            note_overshoot(at, &overshoots);
        else if (at->signal->kind == DGI_ACCELEROGRAM)
            note_drift(at->signal, &drifts);
    report(&cuts);
    report(&late);
    report(&early);
    report(&overshoots);
    report(&drifts);
    return DGE_OK;
}

dge_status dgi_warn_of_corners(const dge_model *model, double end) {
    SCRATCH(scratch, CONTEXT(model));
    dgi_excerpts list;
    TRY(dgi_list_excerpts(&scratch, model, end, &list));
    finding corners = {0};
    for (const dgi_excerpt *at = list.at; at < list.at + list.count; at++)
        if (at->is_motion && at->signal->kind == DGI_LINES && dgi_excerpt_varies(at))
            NOTE(&corners, at->signal, "%s",
                 "straight lines make the velocity jump at each row, which puts spikes into the "
                 "recorded acceleration; for a smooth motion choose 'interpolation: cubic'");
    report(&corners);
    return DGE_OK;
}
