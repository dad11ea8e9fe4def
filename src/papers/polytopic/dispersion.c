/* Figures 3 to 7. A q_rel of 0 is exact in time. */
#include "papers/polytopic/polytopic.h"

static const double relative_steps[] = {0, 0.1, 0.5, 1};

/* Opens the sheet of all errors and the printed one, which compares the tilings at q_rel = 0.1. */
static dge_status open_sheets(study *self, const char *x, const char *title, sheet *all,
                              sheet *compared) {
    const column *const columns =
        COLUMNS({"tiling", COLUMN_LABEL}, {"q_rel", COLUMN_KEY}, {x, COLUMN_SIZE},
                {"e_P", COLUMN_SCIENTIFIC}, {"e_S", COLUMN_SCIENTIFIC});
    TRY(sheet_open(self, "errors", NULL, columns, all));
    return sheet_open(self, "tilings", title, columns, compared);
}

static dge_status add_rows(const tiling_analysis *analysis, const char *tiling, double delta,
                           double x, sheet *all, sheet *compared) {
    for (int q = 0; q < LENGTH(relative_steps); q++) {
        double e[2];
        TRY(measure_phase_errors(analysis, delta, 45, relative_steps[q], e));
        TRY(ROW(all, tiling, relative_steps[q], x, e[0], e[1]));
        if (q == 1)
            TRY(ROW(compared, tiling, relative_steps[q], x, e[0], e[1]));
    }
    return DGE_OK;
}

static dge_status plot_sheets(const sheet *all, const sheet *compared, const char *x,
                              chart_axes axes) {
    TRY(plot_by_tiling(all, x, axes));
    return sheet_plot(compared,
                      &(chart){"tilings", compared->title, x, WORDS("e_P", "e_S"), .axes = axes});
}

dge_status polytopic_dispersion_sampling(study *self) {
    static const double deltas[] = {0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8};
    sheet all, compared;
    TRY(open_sheets(self, "delta", "Phase errors at p = 4 and 45 degrees", &all, &compared));
    for (dge_tiling tiling = 0; tiling <= DGE_TILING_HEXAGONS; tiling++) {
        tiling_analysis analysis;
        TRY(analyse_tiling(self, tiling, &(method){.degree = 4, PAPERS_PENALTY}, &analysis));
        for (int i = 0; i < LENGTH(deltas); i++)
            TRY(add_rows(&analysis, tiling_names[tiling], deltas[i], deltas[i], &all, &compared));
    }
    study_say(self,
              "Here delta = h / wavelength. The paper finds errors under 1e-6 for delta < 0.2.");
    return plot_sheets(&all, &compared, "delta", CHART_LOG_LOG);
}

dge_status polytopic_dispersion_degree(study *self) {
    sheet all, compared;
    TRY(open_sheets(self, "p", "Phase errors at delta = 0.2 and 45 degrees", &all, &compared));
    for (dge_tiling tiling = 0; tiling <= DGE_TILING_HEXAGONS; tiling++)
        for (int p = 1; p <= (self->full ? 10 : 6); p++) {
            tiling_analysis analysis;
            TRY(analyse_tiling(self, tiling, &(method){.degree = p, PAPERS_PENALTY}, &analysis));
            TRY(add_rows(&analysis, tiling_names[tiling], 0.2, p, &all, &compared));
            study_release(self, 0);
        }
    study_say(self, "Here delta = h / wavelength. The paper finds errors under 1e-6 for p >= 5.");
    return plot_sheets(&all, &compared, "p", CHART_LOG_Y);
}

dge_status polytopic_dispersion_angle(study *self) {
    sheet all, worst;
    TRY(sheet_open(self, "errors", NULL,
                   COLUMNS({"tiling", COLUMN_LABEL}, {"degrees", COLUMN_PLAIN},
                           {"e_P", COLUMN_SCIENTIFIC}, {"e_S", COLUMN_SCIENTIFIC}),
                   &all));
    TRY(sheet_open(self, "worst", "The worst directions at p = 4, delta = 0.2 and q_rel = 0.1",
                   COLUMNS({"tiling", COLUMN_LABEL}, {"e_P", COLUMN_SCIENTIFIC},
                           {"degrees_P", COLUMN_PLAIN}, {"e_S", COLUMN_SCIENTIFIC},
                           {"degrees_S", COLUMN_PLAIN}),
                   &worst));
    for (dge_tiling tiling = 0; tiling <= DGE_TILING_HEXAGONS; tiling++) {
        tiling_analysis analysis;
        double largest[2] = {0}, where[2] = {0}, e[2];
        TRY(analyse_tiling(self, tiling, &(method){.degree = 4, PAPERS_PENALTY}, &analysis));
        for (int degrees = 0; degrees <= 180; degrees += self->full ? 1 : 5) {
            TRY(measure_phase_errors(&analysis, 0.2, degrees, 0.1, e));
            TRY(ROW(&all, tiling_names[tiling], degrees, e[0], e[1]));
            for (int wave = 0; wave < 2; wave++)
                if (fabs(e[wave]) > (1 + 1e-4) * fabs(largest[wave])) { /* the first of equals */
                    largest[wave] = e[wave];
                    where[wave] = degrees;
                }
        }
        TRY(ROW(&worst, tiling_names[tiling], largest[0], where[0], largest[1], where[1]));
    }
    study_say(self, "The paper finds that on triangles the error grows along the diagonal.");
    return sheet_plot(&all, &(chart){"errors", "Phase errors by direction", "degrees",
                                     WORDS("e_P", "e_S"), .axes = CHART_LOG_Y});
}
