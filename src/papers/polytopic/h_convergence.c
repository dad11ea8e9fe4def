/* Figures 9 and 10, right. */
#include "papers/polytopic/polytopic.h"

static dge_status refine(study *self, grid kind, int degree, sheet *errors) {
    const method how = {.family = DGE_FAMILY_MODAL, .degree = degree};
    /* The distorted grid reaches its rate one refinement after the paper's finest. */
    for (int cells = 50; cells <= (kind == GRID_DISTORTED ? 800 : 400); cells *= 2) {
        dge_mesh *mesh;
        benchmark found;
        TRY(create_grid(self, 2, kind, cells, &mesh));
        TRY(run_benchmark(self, mesh, &how,
                          self->full   ? 1e-4
                          : degree < 4 ? 5e-4
                                       : 2e-4,
                          self->full ? 1 : 0.1, &found));
        TRY(ROW(errors, grid_names[kind], degree, cells, 1 / sqrt(cells), found.energy, found.l2));
        study_release(self, 0);
    }
    return DGE_OK;
}

dge_status polytopic_h_convergence(study *self) {
    sheet errors;
    TRY(open_convergence(self, self->full ? 1 : 0.1, &errors));
    for (grid kind = 0; kind < GRID_COUNT; kind++)
        for (int degree = 2; degree <= 4; degree++)
            TRY(refine(self, kind, degree, &errors));
    study_say(self, "The paper finds the rate p in energy on both grids, and proves p + 1 in L2.");
    return sheet_plot(&errors, &(chart){.name = "errors",
                                        .title = "Convergence in h on polygons",
                                        .x = "h",
                                        .y = WORDS("energy", "l2")});
}
