/* Figures 9 and 10, left. */
#include "papers/polytopic/polytopic.h"

dge_status polytopic_p_convergence(study *self) {
    const int cells = self->full ? 160 : 50;
    const double end = self->full ? 1 : 0.1;
    sheet errors;
    TRY(sheet_open(self, "errors",
                   job_format(self->job, "Errors on %d cells at t = %g", cells, end),
                   COLUMNS({"grid", COLUMN_LABEL}, {"p", COLUMN_PLAIN}, {"unknowns", COLUMN_PLAIN},
                           {"energy", COLUMN_SCIENTIFIC}, {"l2", COLUMN_SCIENTIFIC}),
                   &errors));
    for (grid kind = 0; kind < GRID_COUNT; kind++) {
        dge_mesh *mesh;
        TRY(create_grid(self, 2, kind, cells, &mesh));
        for (int p = 1; p <= 7; p++) {
            const method how = {.family = DGE_FAMILY_MODAL, .degree = p};
            benchmark found;
            TRY(run_benchmark(self, mesh, &how, 1e-4, end, &found));
            TRY(ROW(&errors, grid_names[kind], p, found.unknowns, found.energy, found.l2));
        }
    }
    study_say(self, "The paper finds that the error in energy falls exponentially on both grids.");
    return sheet_plot(&errors, &(chart){"errors", "Convergence in p on polygons", "p",
                                        WORDS("energy", "l2"), .axes = CHART_LOG_Y});
}
