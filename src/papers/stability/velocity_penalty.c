/* Figures 2 and 3. The velocity is penalised as strongly as the displacement. */
#include "papers/stability/stability.h"

static const double shares[] = {0.95, 0.5, 0.25, 0.125};

/* A run that proves unstable has infinite errors; the paper's figures show such runs too. */
static dge_status measure(trial *run, double step, double end, double *energy, double *norm) {
    const int samples = run->study->full ? 120 : end < 1 ? 3 : 4; /* crests among them */
    TRY(trial_start(run, DGE_SCHEME_LEAPFROG, step, end));
    *energy = *norm = 0;
    for (int sample = 1; sample <= samples; sample++) {
        double error, size;
        const dge_status status = trial_advance(run, end * sample / samples);
        if (status == DGE_ERROR_NUMERIC) {
            *energy = *norm = INFINITY;
            break;
        }
        TRY(status);
        TRY(trial_measure(run, NULL, &error));
        TRY(dge_field_measure_error(run->displacement, NULL, NULL, 0, &size));
        *energy = fmax(*energy, error);
        *norm = fmax(*norm, size);
    }
    return DGE_OK;
}

static dge_status sweep_steps(study *self, bool penalised, int k, int step_count, double end,
                              sheet *errors) {
    const method how = {SPECTRAL_BY_CELL, .degree = k, .flux = DGE_FLUX_NIP};
    trial run;
    double limit, energy, norm;
    TRY(create_cartesian_trial(self, 3, self->full ? 5 : 3, &how, &run));
    TRY(dge_form_set_velocity_penalty(run.form, penalised ? 1 : 0));
    TRY(dge_form_find_stable_step(run.form, &limit));
    const int64_t held = self->held_count;
    for (int i = 0; i < step_count; i++) {
        TRY(measure(&run, shares[i] * limit, end, &energy, &norm));
        TRY(ROW(errors, penalised ? "penalised" : "plain", k, shares[i], shares[i] * limit, energy,
                norm, sqrt(9.0 / 32)));
        study_release(self, held);
    }
    study_release(self, 0);
    return DGE_OK;
}

static dge_status tabulate(study *self, const char *name, int step_count, double end,
                           sheet *errors) {
    TRY(sheet_open(
        self, name, job_format(self->job, "The largest energy error and L2 norm up to t = %g", end),
        COLUMNS({"nip", COLUMN_LABEL}, {"k", COLUMN_KEY}, {"share_of_limit", COLUMN_PLAIN},
                {"step", COLUMN_SCIENTIFIC}, {"energy", COLUMN_SCIENTIFIC}, {"norm", COLUMN_PLAIN},
                {"exact_norm", COLUMN_PLAIN}),
        errors));
    for (int k = 1; k <= 3; k++)
        for (int penalised = 0; penalised < 2; penalised++)
            TRY(sweep_steps(self, penalised, k, step_count, end, errors));
    return DGE_OK;
}

dge_status stability_velocity_penalty(study *self) {
    sheet errors, long_run;
    TRY(tabulate(self, "errors", LENGTH(shares), self->full ? 10 : 0.5, &errors));
    if (!self->full)
        TRY(tabulate(self, "long-run", 2, 10, &long_run));
    study_say(self, "In the paper the velocity penalty forces a much shorter step. Leap-frog here\n"
                    "centres that term and solves for it, so the limit is that of the stiffness.");
    TRY(sheet_plot(&errors, &(chart){"norms", "NIP: the largest norm of the solution", "step",
                                     WORDS("norm"), .axes = CHART_LOG_LOG}));
    return sheet_plot(&errors, &(chart){"errors", "NIP with and without the velocity penalty",
                                        "step", WORDS("energy"), .axes = CHART_LOG_LOG});
}
