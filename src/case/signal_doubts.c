#include "case/signal_doubts.h"

#include <math.h>
#include <string.h>

#include "base/words.h"

/* Shares of a signal's peak. The usual delay of a Ricker wavelet, one period, just passes. */
static const double max_cut = 1e-3, max_stray = 0.05;

/* The value at t = 0 alone would miss a Ricker wavelet that is cut at one of its zeros. */
static dge_status measure_cut(const dge_signal *signal, double delay, double reach, double *cut) {
    enum { SAMPLES = 200 };
    TRY(dge_signal_evaluate(signal, fmin(delay, 0), cut));
    for (int i = 0; i < SAMPLES; i++) {
        double value = 0;
        TRY(dge_signal_evaluate(signal, -reach * i / SAMPLES, &value));
        *cut = fmax(*cut, fabs(value));
    }
    return DGE_OK;
}

dge_status doubt_wavelet(const problem *self, const node *time, const dge_signal *signal,
                         double delay, double reach) {
    double cut = 0;
    TRY(measure_cut(signal, delay, reach, &cut));
    if (cut > max_cut)
        job_warn(self->job,
                 "%s: the run cuts off the start of this signal, which reaches %.3g%% of its peak "
                 "by t = 0; a delay of %.3g is enough",
                 node_place(time), 100 * cut, reach);
    if (delay - reach >= self->time.end)
        job_warn(self->job,
                 "%s: no effect, since this signal begins at t = %g and the run ends at %g",
                 node_place(time), delay - reach, self->time.end);
    return DGE_OK;
}

static void doubt_span(const problem *self, const node *time, const time_table *rows) {
    int64_t start = 0;
    while (start + 1 < rows->count && rows->values[start] == 0 && rows->values[start + 1] == 0)
        start++;
    const double last = rows->times[rows->count - 1];
    if (rows->times[start] >= self->time.end)
        job_warn(self->job,
                 "%s: this table begins at t = %g and the run ends at %g, so only its first value "
                 "acts; a negative delay brings it forward",
                 node_place(time), rows->times[start], self->time.end);
    else if (last <= 0)
        job_warn(self->job,
                 "%s: this table ends at t = %g and the run begins at 0, so only its last value "
                 "acts; give it a delay",
                 node_place(time), last);
}

static dge_status doubt_spline(const problem *self, const node *time, const dge_signal *signal,
                               const time_table *rows) {
    enum { PARTS = 8 };
    const double *const times = rows->times, *const values = rows->values;
    double peak = fabs(values[0]), stray = 0, when = 0;
    for (int64_t i = 0; i + 1 < rows->count; i++) {
        peak = fmax(peak, fabs(values[i + 1]));
        for (int k = 1; k < PARTS && times[i + 1] > 0 && times[i] < self->time.end; k++) {
            const double share = (double)k / PARTS;
            const double t = (1 - share) * times[i] + share * times[i + 1];
            double value = 0;
            TRY(dge_signal_evaluate(signal, t, &value));
            const double gap = fabs(value - ((1 - share) * values[i] + share * values[i + 1]));
            when = gap > stray ? t : when;
            stray = fmax(stray, gap);
        }
    }
    if (stray > max_stray * peak)
        job_warn(self->job,
                 "%s: near t = %g the cubic spline strays from straight lines between the rows by "
                 "%.0f%% of the table's peak; if the rows are corners write 'interpolation: "
                 "linear', and else give more rows",
                 node_place(time), when, 100 * stray / peak);
    return DGE_OK;
}

static bool records_acceleration(const case_output *output) {
    for (int q = 0; q < output->quantity_count; q++)
        if (output->quantities[q] == DGE_QUANTITY_ACCELERATION)
            return true;
    return false;
}

/* Of a velocity or an acceleration, as records spell them. */
static bool is_unit_of_rate(job *owner, const char *unit) {
    const char *const lower = lower_case(owner, unit);
    return words_find(WORDS("g", "%g", "mg", "gal", "mgal"), lower) >= 0 ||
           strstr(lower, "/s") != NULL || strstr(lower, "s-") != NULL ||
           strstr(lower, "s^-") != NULL;
}

dge_status doubt_table(const problem *self, const node *time, const dge_signal *signal,
                       const time_table *rows) {
    doubt_span(self, time, rows);
    if (rows->is_displacement && rows->unit != NULL && is_unit_of_rate(self->job, rows->unit))
        job_warn(self->job,
                 "%s: the table is in '%s', but 'incident' and 'fixed' take a displacement; "
                 "integrate an acceleration twice, or a velocity once",
                 node_place(time), rows->unit);
    if (rows->interpolation == DGE_INTERPOLATION_CUBIC)
        return doubt_spline(self, time, signal, rows);
    if (rows->is_displacement && records_acceleration(&self->output))
        job_warn(self->job,
                 "%s: straight lines make the velocity jump at each row, which puts spikes into "
                 "the recorded acceleration; for a smooth motion write 'interpolation: cubic'",
                 node_place(time));
    return DGE_OK;
}

void doubt_sample(const problem *self, double omega) {
    const double sample = self->output.sample;
    /* A sample longer than the run has a warning of its own. */
    if (self->receivers.count > 0 && sample * omega > (1 + 1e-9) * M_PI && sample <= self->time.end)
        job_warn(self->job,
                 "%s: the seismograms may be aliased, since these rows hold frequencies up to %.3g "
                 "and the time factors reach %.3g; a sample of %.2g is short enough",
                 node_place(node_get(node_get(self->root, "output"), "sample")), 0.5 / sample,
                 omega / (2 * M_PI), 0.95 * M_PI / omega);
}
