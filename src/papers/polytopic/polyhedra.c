/* Convergence in 3D, which the paper proves and does not run. */
#include "papers/polytopic/polytopic.h"

static const int across[] = {3, 5, 8, 12, 16};
enum { MOST_DEGREE = 4 };

/* The cells get rounder as fewer of them touch the boundary, which adds to any rate against their
 * mean size. This shows how much, without the scheme. */
static dge_status list_projections(study *self, int degrees, int levels,
                                   benchmark found[][LENGTH(across)]) {
    sheet errors;
    TRY(sheet_open(self, "projections", "The error in energy of the solution's L2 projection",
                   COLUMNS({"p", COLUMN_KEY}, {"h", COLUMN_SIZE}, {"energy", COLUMN_SCIENTIFIC},
                           {"energy_rate", COLUMN_RATE}),
                   &errors));
    for (int p = 1; p <= degrees; p++)
        for (int i = 0; i < levels; i++)
            TRY(ROW(&errors, NULL, p, 1.0 / across[i], found[p - 1][i].projection));
    return DGE_OK;
}

dge_status polytopic_polyhedra(study *self) {
    const int levels = self->full ? LENGTH(across) : 2, degrees = self->full ? MOST_DEGREE : 3;
    const double step = self->full ? 2e-4 : 1e-3, end = self->full ? 0.25 : 0.1;
    dge_mesh *meshes[LENGTH(across)];
    for (int i = 0; i < levels; i++)
        TRY(create_grid(self, 3, GRID_REGULAR, across[i] * across[i] * across[i], &meshes[i]));
    sheet errors;
    benchmark found[MOST_DEGREE][LENGTH(across)];
    TRY(open_convergence(self, end, &errors));
    for (int p = 1; p <= degrees; p++)
        for (int i = 0; i < levels; i++) {
            const method how = {.family = DGE_FAMILY_MODAL, .degree = p};
            benchmark *const run = &found[p - 1][i];
            TRY(run_benchmark(self, meshes[i], &how, step, end, run));
            TRY(ROW(&errors, grid_names[GRID_REGULAR], p, (double)dge_mesh_cell_count(meshes[i]),
                    1.0 / across[i], run->energy, run->l2));
        }
    TRY(list_projections(self, degrees, levels, found));
    study_say(self, "The paper proves the rates p in energy and p + 1 in L2.");
    return sheet_plot(&errors, &(chart){"errors", "Convergence in h on polyhedra", "h",
                                        WORDS("energy", "l2"), .axes = CHART_LOG_LOG});
}
