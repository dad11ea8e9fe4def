/* The effectivity is the indicator over the true error in its norm. */
#include "papers/a_posteriori/a_posteriori.h"

static manufactured solution = {
    .dimension = 2,
    .rho = 1,
    .lambda = 2,
    .mu = 1,
    .factors = {{SINE_SQUARED(1), SINE(1, 2)}, {SINE(1, 2), SINE_SQUARED(1)}}};

static dge_status assess(const trial *run, dge_indicator indicator, double *value) {
    dge_estimator *estimator;
    TRY(dge_estimator_create(run->form, indicator, &estimator));
    HOLD(run->study, estimator, estimator);
    TRY(dge_estimator_assess_static(estimator, run->displacement, 0));
    return dge_estimator_get_estimate(estimator, DGE_ESTIMATE_PRESENT, value);
}

static dge_status add_row(study *self, const char *grid, dge_mesh *mesh, const method *how, int n,
                          sheet *table) {
    const bool printed = how->rule == DGE_PENALTY_A_POSTERIORI;
    trial run;
    dge_solver *solver;
    double l2, dg, duality, energy;
    TRY(trial_create(self, &solution, mesh, how, &run));
    TRY(dge_solver_create(run.form, &solver));
    HOLD(self, solver, solver);
    TRY(dge_solver_solve_static(solver, 0, run.displacement));
    TRY(dge_field_measure_error(run.displacement, manufactured_displacement, &solution, 0, &l2));
    TRY(dge_form_measure_error(run.form, run.displacement, NULL, manufactured_displacement,
                               manufactured_gradient, NULL, &solution, 0, &dg));
    TRY(assess(&run, printed ? DGE_INDICATOR_UNSCALED_DUALITY : DGE_INDICATOR_DUALITY, &duality));
    TRY(assess(&run, printed ? DGE_INDICATOR_UNSCALED_ENERGY : DGE_INDICATOR_ENERGY, &energy));
    TRY(ROW(table, grid, how->degree, 1.0 / n, l2, duality, duality / l2, dg, energy, energy / dg));
    study_release(self, 0);
    return DGE_OK;
}

static dge_status open_table(study *self, const char *name, const char *title, sheet *table) {
    return sheet_open(self, name, title,
                      COLUMNS({"grid", COLUMN_LABEL}, {"p", COLUMN_KEY}, {"h", COLUMN_SIZE},
                              {"l2", COLUMN_SCIENTIFIC}, {"duality", COLUMN_SCIENTIFIC},
                              {"duality_ratio", COLUMN_PLAIN}, {"dg", COLUMN_SCIENTIFIC},
                              {"energy", COLUMN_SCIENTIFIC}, {"energy_ratio", COLUMN_PLAIN}),
                      table);
}

static dge_status create_grid(study *self, int grid, int n, dge_mesh **mesh) {
    if (grid != 1)
        return create_unit_box(self, 2, n, grid == 0 ? DGE_BOX_SIMPLEX : DGE_BOX_TENSOR, mesh);
    TRY(dge_mesh_create_voronoi(self->context, 2, (const double[]){0, 0}, (const double[]){1, 1},
                                (int64_t)n * n, 1, 20, mesh));
    HOLD(self, mesh, *mesh);
    return DGE_OK;
}

dge_status a_posteriori_stationary(study *self) {
    static const char *const grids[] = {"triangles", "voronoi", "spectral"};
    const int finest = self->full ? 32 : 16;
    sheet printed, scaled;
    dge_mesh *mesh;
    TRY(open_table(self, "printed", "The paper's forms, with alpha = 100 and C = 1", &printed));
    for (int p = 1; p <= 3; p++)
        for (int n = 4; n <= finest; n *= 2) {
            const method how = {.degree = p, .rule = DGE_PENALTY_A_POSTERIORI, .penalty = 100};
            TRY(create_grid(self, 0, n, &mesh));
            TRY(add_row(self, grids[0], mesh, &how, n, &printed));
        }
    TRY(open_table(self, "scaled", "The default forms, with the automatic penalty", &scaled));
    for (int grid = 0; grid < LENGTH(grids); grid++)
        for (int p = 1; p <= 5; p++)
            for (int n = 4; n <= finest; n *= 2) {
                TRY(create_grid(self, grid, n, &mesh));
                TRY(add_row(self, grids[grid], mesh, &(method){.degree = p}, n, &scaled));
            }
    return sheet_plot(&scaled, &(chart){.name = "scaled",
                                        .title = "Energy indicator and true error on triangles",
                                        .x = "h",
                                        .y = WORDS("energy", "dg"),
                                        .only = grids[0]});
}
