/* Figure 2. */
#include "papers/polytopic/polytopic.h"

enum { MOST_DEGREE = 10, COMPARED_DEGREE = 4 };

static dge_status compare_with_squares(study *self, const double steps[TILING_COUNT]) {
    static const double published[TILING_COUNT] = {1.3, 1, 1.4};
    const double diameters[TILING_COUNT] = {M_SQRT2, M_SQRT2, 1}, sides[TILING_COUNT] = {1, 1, 0.5};
    sheet ratios;
    TRY(sheet_open(self, "ratios", "q_cfl over that of squares at p = 4, by the meaning of h",
                   COLUMNS({"tiling", COLUMN_LABEL}, {"h_as_above", COLUMN_PLAIN},
                           {"h_diameter", COLUMN_PLAIN}, {"h_side", COLUMN_PLAIN},
                           {"published", COLUMN_PLAIN}),
                   &ratios));
    for (int tiling = 0; tiling < TILING_COUNT; tiling++) {
        const double ratio = steps[tiling] / steps[DGE_TILING_SQUARES];
        TRY(ROW(&ratios, tiling_names[tiling], ratio, ratio * M_SQRT2 / diameters[tiling],
                ratio / sides[tiling], published[tiling]));
    }
    return DGE_OK;
}

dge_status polytopic_stable_step(study *self) {
    sheet steps;
    double compared[TILING_COUNT] = {0};
    TRY(sheet_open(self, "steps",
                   "q_cfl = c_P step / h, with h the square's side or the hexagon's diameter",
                   COLUMNS({"tiling", COLUMN_LABEL}, {"p", COLUMN_SIZE}, {"q_cfl", COLUMN_PLAIN},
                           {"rate", COLUMN_RATE}, {"published_rate", COLUMN_PLAIN}),
                   &steps));
    for (dge_tiling tiling = 0; tiling <= DGE_TILING_HEXAGONS; tiling++)
        for (int p = 1; p <= (self->full ? MOST_DEGREE : 6); p++) {
            tiling_analysis found;
            TRY(analyse_tiling(self, tiling, &(method){.degree = p, PAPERS_PENALTY}, &found));
            TRY(ROW(&steps, tiling_names[tiling], p, found.stable_step, -2));
            if (p == COMPARED_DEGREE)
                compared[tiling] = found.stable_step;
            study_release(self, 0);
        }
    TRY(compare_with_squares(self, compared));
    return sheet_plot(&steps, &(chart){"steps", "The stable step of leap-frog", "p", WORDS("q_cfl"),
                                       .axes = CHART_LOG_LOG});
}
