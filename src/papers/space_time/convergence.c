/* Section 5.1: the solutions (34) and (35). The paper gives neither the material nor zeta. */
#include "papers/space_time/space_time.h"

typedef struct resolution {
    int dimension, divisions, space_degree, time_degree;
    double step, end;
    bool unforced;
} resolution;

static const char *const dimension_names[] = {[2] = "2D", [3] = "3D"};

static manufactured solution_in(int dimension) {
    if (dimension == 2)
        return (manufactured){
            .dimension = 2,
            .rho = 1,
            .lambda = 1,
            .mu = 1,
            .zeta = 1,
            .decay = 1,
            .factors = {{SINE_SQUARED(1), SINE(1, 2)}, {SINE(1, 2), SINE_SQUARED(1)}}};
    return (manufactured){.dimension = 3,
                          .rho = 1,
                          .lambda = 1,
                          .mu = 1,
                          .omega = 3 * M_PI,
                          .phase = M_PI / 2,
                          .factors = {{SINE_SQUARED(1), SINE(1, 2), SINE(1, 2)},
                                      {SINE(1, 2), SINE_SQUARED(1), SINE(1, 2)},
                                      {SINE(1, 2), SINE(1, 2), SINE_SQUARED(1)}}};
}

static dge_status begin(study *self, const resolution *with, manufactured *exact, trial *run) {
    const method how = {DGE_FAMILY_SPECTRAL, with->space_degree, .unforced = with->unforced};
    dge_mesh *mesh;
    *exact = solution_in(with->dimension);
    TRY(create_unit_box(self, with->dimension, with->divisions, DGE_BOX_TENSOR, &mesh));
    TRY(trial_create(self, exact, mesh, &how, run));
    TRY(trial_start(run, DGE_SCHEME_DG, with->step, with->end));
    /* Short runs in 3D do not repay a factorisation. */
    if (with->dimension == 3 && run->unknowns > 3000)
        TRY(dge_integrator_set_linear_solver(run->integrator, DGE_LINEAR_SOLVER_ITERATIVE));
    return dge_integrator_set_degree(run->integrator, with->time_degree);
}

/* In the norm (23), and in L2 at the end. */
static dge_status find_errors(study *self, resolution with, double errors[2]) {
    manufactured exact;
    trial run;
    TRY(begin(self, &with, &exact, &run));
    TRY(dge_integrator_measure_error(run.integrator, manufactured_displacement,
                                     manufactured_gradient, manufactured_velocity, &exact, with.end,
                                     &errors[0]));
    TRY(trial_advance(&run, with.end));
    TRY(trial_measure(&run, &errors[1], NULL));
    study_release(self, 0);
    return DGE_OK;
}

static dge_status open_rates(study *self, const char *degree, const char *size, sheet *table) {
    return sheet_open(self, "errors", "Errors in the space-time norm (23)",
                      COLUMNS({"problem", COLUMN_LABEL}, {degree, COLUMN_KEY}, {size, COLUMN_SIZE},
                              {"error", COLUMN_SCIENTIFIC}, {"rate", COLUMN_RATE},
                              {"paper_rate", COLUMN_PLAIN}),
                      table);
}

dge_status space_time_step_convergence(study *self) {
    const resolution coarsest[] = {{2, 10, 8, .step = 0.5, .end = 1},
                                   self->full ? (resolution){3, 8, 4, .step = 0.4, .end = 0.8}
                                              : (resolution){3, 2, 8, .step = 0.2, .end = 0.4}};
    sheet table;
    TRY(open_rates(self, "r", "step", &table));
    for (int k = 0; k < LENGTH(coarsest); k++)
        for (int degree = 2; degree <= 4; degree++) {
            resolution with = coarsest[k];
            with.time_degree = degree;
            for (int level = 0; level < (self->full && k == 1 ? 6 : 4); level++) {
                double errors[2];
                TRY(find_errors(self, with, errors));
                TRY(ROW(&table, dimension_names[with.dimension], degree, with.step, errors[0],
                        degree - 0.5));
                with.step /= 2;
            }
        }
    return sheet_plot(&table,
                      &(chart){"errors", "Convergence in time", "step", .y = WORDS("error")});
}

dge_status space_time_h_convergence(study *self) {
    static const int divisions[] = {2, 4, 8, 16};
    sheet table;
    TRY(open_rates(self, "N", "h", &table));
    for (int d = 2; d <= 3; d++)
        for (int degree = 2; degree <= 4; degree++)
            for (int k = 0; k < (self->full || d == 2 ? 4 : 3); k++) {
                resolution with = {
                    d, divisions[k], degree, 6, .step = self->full ? 0.01 : 0.25, .end = 1};
                if (d == 3)
                    with = (resolution){
                        d, divisions[k], degree, 5, .step = self->full ? 0.025 : 0.05, .end = 0.3};
                double errors[2];
                TRY(find_errors(self, with, errors));
                TRY(ROW(&table, dimension_names[d], degree, 1.0 / divisions[k], errors[0], degree));
            }
    return sheet_plot(&table, &(chart){"errors", "Convergence in h", "h", .y = WORDS("error")});
}

dge_status space_time_degree_convergence(study *self) {
    sheet table;
    TRY(sheet_open(
        self, "errors", "Errors in the space-time norm (23), with h = 0.25 and slabs of 0.1",
        COLUMNS({"problem", COLUMN_LABEL}, {"degree", COLUMN_PLAIN}, {"error", COLUMN_SCIENTIFIC}),
        &table));
    for (int d = 2; d <= 3; d++)
        for (int degree = 2; degree <= 5; degree++) {
            const double end = self->full && d == 3 ? 10 : 1;
            double errors[2];
            TRY(find_errors(self, (resolution){d, 4, degree, degree, 0.1, .end = end}, errors));
            TRY(ROW(&table, dimension_names[d], degree, errors[0]));
        }
    study_say(self, "The paper finds that the error falls exponentially with N = r.");
    return sheet_plot(&table, &(chart){"errors", "Convergence in N = r", "degree", WORDS("error"),
                                       .axes = CHART_LOG_Y});
}

dge_status space_time_tables(study *self) {
    static const double published[2][4][4] = {{{11.97, 13.81, 10.14, 9.44},
                                               {10.32, 9.18, 6.01, 2.74},
                                               {10.16, 9.19, 5.93, 2.50},
                                               {10.15, 9.20, 5.93, 2.49}},
                                              {{15.21, 8.85, 8.08, 8.05},
                                               {9.64, 4.00, 2.12, 1.99},
                                               {9.89, 3.98, 0.83, 0.21},
                                               {9.89, 3.98, 0.82, 0.15}}};
    sheet table;
    TRY(sheet_open(self, "errors",
                   "Errors in 3D up to t = 10: in the norm (23), and in L2 at the end",
                   COLUMNS({"degree", COLUMN_KEY}, {"h", COLUMN_KEY}, {"step", COLUMN_SIZE},
                           {"error", COLUMN_SCIENTIFIC}, {"paper_error", COLUMN_PLAIN},
                           {"l2", COLUMN_SCIENTIFIC}),
                   &table));
    for (int degree = 2; degree <= 3; degree++)
        for (int row = 0; row < (self->full ? 4 : 2); row++)
            for (int k = 0; k < 4; k++) {
                const int divisions = (int)ldexp(4 - degree, row);
                const double step = ldexp(0.5, -k);
                double errors[2];
                TRY(find_errors(self, (resolution){3, divisions, degree, degree, step, .end = 10},
                                errors));
                TRY(ROW(&table, NULL, degree, 1.0 / divisions, step, errors[0],
                        published[degree - 2][row][k], errors[1]));
            }
    study_say(self, "The paper does not give its material, so only the trends can be compared.");
    return sheet_plot(&table, &(chart){"errors", "Errors in 3D", "step", .y = WORDS("error")});
}

static dge_status follow_energy(study *self, resolution with, sheet *history, double *kept) {
    manufactured exact;
    trial run;
    double first = 0, energy = 0;
    TRY(begin(self, &with, &exact, &run));
    TRY(dge_integrator_measure_energy(run.integrator, &first));
    for (int n = 0; n <= (int)round(with.end / with.step); n++) {
        TRY(dge_integrator_advance(run.integrator, n * with.step));
        TRY(dge_integrator_measure_energy(run.integrator, &energy));
        TRY(ROW(history, NULL, with.time_degree, with.step, n * with.step, sqrt(energy / first)));
    }
    *kept = sqrt(energy / first);
    study_release(self, 0);
    return DGE_OK;
}

dge_status space_time_dissipation(study *self) {
    sheet history, table;
    TRY(sheet_open(self, "energy", NULL,
                   COLUMNS({"degree", COLUMN_KEY}, {"step", COLUMN_KEY}, {"t", COLUMN_PLAIN},
                           {"norm", COLUMN_PLAIN}),
                   &history));
    TRY(sheet_open(self, "loss",
                   "The share of the energy norm (10) that is lost by t = 10, for N = r",
                   COLUMNS({"degree", COLUMN_KEY}, {"step", COLUMN_SIZE},
                           {"loss", COLUMN_SCIENTIFIC}, {"rate", COLUMN_RATE}),
                   &table));
    for (int degree = 2; degree <= 3; degree++)
        for (int k = 0; k < 3; k++) {
            const double step = ldexp(0.05, -k);
            double kept = 0;
            TRY(follow_energy(self,
                              (resolution){3, self->full ? 8 : 3, degree, degree, step, 10, true},
                              &history, &kept));
            TRY(ROW(&table, NULL, degree, step, 1 - kept));
        }
    study_say(self, "As in the paper, the energy only falls, and far more slowly at degree 3.");
    return sheet_plot(&history, &(chart){"energy", "The energy norm of free vibrations", "t",
                                         WORDS("norm"), .axes = CHART_LINEAR});
}
