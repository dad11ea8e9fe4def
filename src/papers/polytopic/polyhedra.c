/* Convergence in 3D, which the paper proves and does not run. */
#include "papers/polytopic/polytopic.h"

dge_status polytopic_polyhedra(study *self) {
    static const int across[] = {3, 5, 8, 12, 16};
    const int levels = self->full ? LENGTH(across) : 2;
    const double step = self->full ? 2e-4 : 1e-3, end = self->full ? 1 : 0.1;
    dge_mesh *meshes[LENGTH(across)];
    for (int i = 0; i < levels; i++)
        TRY(create_grid(self, 3, GRID_REGULAR, across[i] * across[i] * across[i], &meshes[i]));
    sheet errors;
    TRY(open_convergence(self, end, &errors));
    for (int p = 1; p <= (self->full ? 4 : 3); p++)
        for (int i = 0; i < levels; i++) {
            const method how = {.family = DGE_FAMILY_MODAL, .degree = p};
            benchmark found;
            TRY(run_benchmark(self, meshes[i], &how, step, end, &found));
            TRY(ROW(&errors, grid_names[GRID_REGULAR], p, (double)dge_mesh_cell_count(meshes[i]),
                    1.0 / across[i], found.energy, found.l2));
        }
    study_say(self, "The paper proves the rates p in energy and p + 1 in L2.");
    return sheet_plot(&errors, &(chart){"errors", "Convergence in h on polyhedra", "h",
                                        WORDS("energy", "l2"), .axes = CHART_LOG_LOG});
}
