/* Figure 4. */
#include "papers/stability/stability.h"

dge_status stability_energy_history(study *self) {
    const double end = self->full ? 10 : 2;
    const int samples = self->full ? 1000 : 100;
    const method how = {SPECTRAL_BY_CELL, .degree = 3, .unforced = true};
    trial run;
    sheet history, bounds;
    TRY(create_cartesian_trial(self, 3, self->full ? 8 : 3, &how, &run));
    TRY(trial_start(&run, DGE_SCHEME_LEAPFROG, self->full ? 1e-4 : 1e-3, end));
    TRY(sheet_open(
        self, "history", NULL,
        COLUMNS({"t", COLUMN_PLAIN}, {"norm_ratio", COLUMN_PLAIN}, {"energy_ratio", COLUMN_PLAIN}),
        &history));
    double first_norm, first_energy, least = 1, most = 1, drift = 0;
    TRY(measure_energies(&run, 0, &first_norm, &first_energy));
    for (int sample = 0; sample <= samples; sample++) {
        double norm, energy;
        TRY(measure_energies(&run, end * sample / samples, &norm, &energy));
        TRY(ROW(&history, NULL, end * sample / samples, norm / first_norm, energy / first_energy));
        least = fmin(least, norm / first_norm);
        most = fmax(most, norm / first_norm);
        drift = fmax(drift, fabs(energy / first_energy - 1));
    }
    TRY(sheet_open(self, "bounds", "The energy norm over its first value, and the scheme's energy",
                   COLUMNS({"end", COLUMN_PLAIN}, {"least_ratio", COLUMN_PLAIN},
                           {"largest_ratio", COLUMN_PLAIN}, {"energy_drift", COLUMN_SCIENTIFIC}),
                   &bounds));
    TRY(ROW(&bounds, NULL, end, least, most, drift));
    study_say(self, "The paper finds the ratio bounded, and not constant.");
    return sheet_plot(&history,
                      &(chart){"history", "SIP in a free oscillation", "t",
                               WORDS("norm_ratio", "energy_ratio"), .axes = CHART_LINEAR});
}
