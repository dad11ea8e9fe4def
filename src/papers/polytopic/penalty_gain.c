/* The automatic penalty against the paper's rule with the value 10. */
#include "papers/polytopic/polytopic.h"

static dge_status open_gains(study *self, const char *name, const char *title, sheet *gains) {
    return sheet_open(self, name, title,
                      COLUMNS({"mesh", COLUMN_LABEL}, {"p", COLUMN_PLAIN},
                              {"step_paper", COLUMN_SCIENTIFIC}, {"step_auto", COLUMN_SCIENTIFIC},
                              {"gain", COLUMN_PLAIN}, {"error_paper", COLUMN_SCIENTIFIC},
                              {"error_auto", COLUMN_SCIENTIFIC}, {"error_ratio", COLUMN_PLAIN}),
                      gains);
}

/* The paper's penalty for the index 0, and the automatic one for 1. */
static method contender(int index, int degree) {
    const method papers = {.family = DGE_FAMILY_MODAL, .degree = degree, PAPERS_PENALTY};
    return index == 0 ? papers : (method){.family = DGE_FAMILY_MODAL, .degree = degree};
}

static dge_status add_gain(sheet *gains, const char *mesh, int degree, const double steps[2],
                           const double errors[2]) {
    return ROW(gains, mesh, degree, steps[0], steps[1], steps[1] / steps[0], errors[0], errors[1],
               fabs(errors[1] / errors[0]));
}

static dge_status compare_on_tiling(study *self, dge_tiling tiling, int degree, sheet *gains) {
    double steps[2], errors[2];
    for (int i = 0; i < 2; i++) {
        const method how = contender(i, degree);
        tiling_analysis analysis;
        double waves[2];
        TRY(analyse_tiling(self, tiling, &how, &analysis));
        TRY(measure_phase_errors(&analysis, 0.1 * degree, 45, 0, waves));
        steps[i] = analysis.stable_step;
        errors[i] = waves[1];
        study_release(self, 0);
    }
    return add_gain(gains, tiling_names[tiling], degree, steps, errors);
}

/* Both run with one step, so that their errors differ by the penalty alone. */
static dge_status compare_on_mesh(study *self, dge_mesh *mesh, const char *name, int degree,
                                  sheet *gains) {
    double steps[2], errors[2];
    for (int i = 0; i < 2; i++) {
        const method how = contender(i, degree);
        benchmark found;
        TRY(find_benchmark_step(self, mesh, &how, &steps[i]));
        TRY(run_benchmark(self, mesh, &how, steps[0] / 2, self->full ? 1 : 0.1, &found));
        errors[i] = found.l2;
    }
    return add_gain(gains, name, degree, steps, errors);
}

dge_status polytopic_penalty_gain(study *self) {
    static const int degrees[] = {1, 2, 4, 6};
    sheet tilings, meshes;
    TRY(open_gains(self, "tilings",
                   "Tilings; the phase error of S at 45 degrees and 10 points per wavelength",
                   &tilings));
    for (dge_tiling tiling = 0; tiling <= DGE_TILING_HEXAGONS; tiling++)
        for (int i = 0; i < LENGTH(degrees); i++)
            TRY(compare_on_tiling(self, tiling, degrees[i], &tilings));
    TRY(open_gains(self, "voronoi", "Voronoi meshes; the L2 error of the benchmark", &meshes));
    dge_mesh *mesh;
    for (grid kind = 0; kind < GRID_COUNT; kind++) {
        TRY(create_grid(self, 2, kind, self->full ? 400 : 50, &mesh));
        for (int i = 0; i < LENGTH(degrees); i++)
            TRY(compare_on_mesh(self, mesh, grid_names[kind], degrees[i], &meshes));
    }
    TRY(create_grid(self, 3, GRID_REGULAR, self->full ? 512 : 27, &mesh));
    for (int degree = 1; degree <= 3; degree++)
        TRY(compare_on_mesh(self, mesh, "polyhedra", degree, &meshes));
    TRY(sheet_plot(&tilings, &(chart){"tilings", "Stable step: automatic over the paper's", "p",
                                      WORDS("gain"), .axes = CHART_LINEAR}));
    return sheet_plot(&meshes, &(chart){"voronoi", "Stable step: automatic over the paper's", "p",
                                        WORDS("gain"), .axes = CHART_LINEAR});
}
