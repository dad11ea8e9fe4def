/* FDG, LDG and ALT, whose convergence and conservation the paper proves and does not run. */
#include "papers/stability/stability.h"

static const dge_flux fluxes[] = {DGE_FLUX_FDG, DGE_FLUX_LDG, DGE_FLUX_ALT, DGE_FLUX_SIP};

/* The runs start at the largest displacement. ALT's norm holds no jumps, so from the paper's zero
 * displacement it would miss the error of order k that a projection leaves in the stress. */
static dge_status refine(study *self, dge_flux flux, int k, sheet *errors) {
    const method how = {.family = DGE_FAMILY_MODAL, .degree = k, .flux = flux};
    const int finest = self->full ? 64 : k == 1 ? 32 : 16;
    for (int n = self->full ? 4 : finest / 2; n <= finest; n *= 2) {
        trial run;
        largest_errors found;
        TRY(create_cartesian_trial(self, 2, n, &how, &run));
        run.start = 1.0 / 6;
        TRY(self->full ? find_largest_errors(&run, 5e-5, 1.0 / 6, 4, &found)
                       : find_largest_errors(&run, 5e-4, 1.0 / 6, 2, &found));
        TRY(ROW(errors, flux_names[flux], k, 1.0 / n, found.energy, found.l2));
        study_release(self, 0);
    }
    return DGE_OK;
}

dge_status stability_stress_convergence(study *self) {
    sheet errors;
    TRY(sheet_open(self, "errors", "The largest errors of the modal space on squares",
                   COLUMNS({"flux", COLUMN_LABEL}, {"k", COLUMN_KEY}, {"h", COLUMN_SIZE},
                           {"energy", COLUMN_SCIENTIFIC}, {"energy_rate", COLUMN_RATE},
                           {"l2", COLUMN_SCIENTIFIC}, {"l2_rate", COLUMN_RATE}),
                   &errors));
    for (int f = 0; fluxes[f] != DGE_FLUX_SIP; f++)
        for (int k = 1; k <= 3; k++)
            TRY(refine(self, fluxes[f], k, &errors));
    return sheet_plot(&errors, &(chart){"errors", "Displacement-stress methods", "h",
                                        WORDS("energy"), .axes = CHART_LOG_LOG});
}

/* The modal mass is exact, so the norm and the scheme's energy differ by the time step alone. */
static dge_status oscillate(study *self, dge_flux flux, sheet *history, sheet *drifts) {
    const double end = self->full ? 10 : 2;
    const int samples = self->full ? 200 : 40;
    const method how = {
        .family = DGE_FAMILY_MODAL, .degree = self->full ? 3 : 2, .flux = flux, .unforced = true};
    trial run;
    TRY(create_cartesian_trial(self, 3, self->full ? 4 : 2, &how, &run));
    TRY(trial_start(&run, DGE_SCHEME_LEAPFROG, self->full ? 1e-3 : 2e-3, end));
    double first_norm, first_energy, swing = 0, drift = 0;
    TRY(measure_energies(&run, 0, &first_norm, &first_energy));
    for (int sample = 1; sample <= samples; sample++) {
        double norm, energy;
        TRY(measure_energies(&run, end * sample / samples, &norm, &energy));
        const double changes[2] = {norm / first_norm - 1, energy / first_energy - 1};
        TRY(ROW(history, flux_names[flux], end * sample / samples, changes[0], changes[1]));
        swing = fmax(swing, fabs(changes[0]));
        drift = fmax(drift, fabs(changes[1]));
    }
    TRY(ROW(drifts, flux_names[flux], (double)dge_integrator_step_count(run.integrator), swing,
            drift));
    study_release(self, 0);
    return DGE_OK;
}

dge_status stability_conservation(study *self) {
    sheet history, drifts;
    TRY(sheet_open(self, "history", NULL,
                   COLUMNS({"flux", COLUMN_LABEL}, {"t", COLUMN_PLAIN}, {"norm", COLUMN_SCIENTIFIC},
                           {"energy", COLUMN_SCIENTIFIC}),
                   &history));
    TRY(sheet_open(self, "drifts", "The largest relative changes in a free oscillation in 3D",
                   COLUMNS({"flux", COLUMN_LABEL}, {"steps", COLUMN_PLAIN},
                           {"norm", COLUMN_SCIENTIFIC}, {"energy", COLUMN_SCIENTIFIC}),
                   &drifts));
    for (int f = 0; f < LENGTH(fluxes); f++)
        TRY(oscillate(self, fluxes[f], &history, &drifts));
    study_say(self, "Exactly in time, FDG, LDG and ALT conserve the norm, and SIP bounds it.");
    return sheet_plot(&history, &(chart){"history", "Relative changes of the norm and the energy",
                                         "t", WORDS("norm", "energy"), .axes = CHART_LOG_Y});
}
