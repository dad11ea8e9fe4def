/* The bounds on the largest L2 error of a run, in their duality form. */
#include "papers/a_posteriori/a_posteriori.h"

enum { LOOKS = 8, ESTIMATES = DGE_ESTIMATE_RECONSTRUCTION + 1 };

static const double end = 0.25;

static manufactured solution = {.dimension = 2,
                                .rho = 1,
                                .lambda = 2,
                                .mu = 1,
                                .omega = 2 * M_PI,
                                .factors = {{SINE(1, 1), SINE(1, 1)}, {SINE(-0.5, 1), SINE(1, 1)}}};

typedef struct setting {
    dge_scheme scheme;
    int degree, divisions;
    double step;
    bool elliptic;
} setting;

/* The initial displacement is zero. */
static dge_status start(trial *run, const setting *how, dge_estimator **estimator) {
    TRY(trial_start(run, how->scheme, how->step, end));
    if (how->elliptic) {
        TRY(dge_form_project(run->form, manufactured_velocity, NULL, &solution, 0, run->velocity));
        TRY(dge_integrator_set_initial(run->integrator, run->velocity));
    }
    TRY(dge_estimator_create(run->form, DGE_INDICATOR_DUALITY, estimator));
    HOLD(run->study, estimator, *estimator);
    TRY(dge_estimator_set_initial(*estimator, DGE_QUANTITY_VELOCITY, manufactured_velocity,
                                  &solution));
    return dge_estimator_follow(*estimator, run->integrator);
}

static dge_status measure(study *self, const setting *how, double *error, double *estimates) {
    dge_mesh *mesh;
    dge_estimator *estimator;
    trial run;
    TRY(create_unit_box(self, 2, how->divisions, DGE_BOX_SIMPLEX, &mesh));
    TRY(trial_create(self, &solution, mesh, &(method){.degree = how->degree}, &run));
    TRY(start(&run, how, &estimator));
    *error = 0;
    for (int look = 1; look <= LOOKS; look++) {
        double l2;
        TRY(trial_advance(&run, end * look / LOOKS));
        TRY(trial_measure(&run, &l2, NULL));
        *error = fmax(*error, l2);
    }
    for (int e = 0; e < ESTIMATES; e++)
        if (how->scheme == DGE_SCHEME_BACKWARD_EULER ||
            (e != DGE_ESTIMATE_FULLY_DISCRETE && e < DGE_ESTIMATE_EVOLUTION))
            TRY(dge_estimator_get_estimate(estimator, (dge_estimate)e, &estimates[e]));
    study_release(self, 0);
    return DGE_OK;
}

dge_status a_posteriori_semi_discrete(study *self) {
    sheet table;
    TRY(sheet_open(self, "bounds", "Fourth-order leap-frog, by the projection of the initial data",
                   COLUMNS({"projection", COLUMN_LABEL}, {"p", COLUMN_KEY}, {"h", COLUMN_SIZE},
                           {"error", COLUMN_SCIENTIFIC}, {"error_rate", COLUMN_RATE},
                           {"bound", COLUMN_SCIENTIFIC}, {"bound_rate", COLUMN_RATE},
                           {"ratio", COLUMN_PLAIN}),
                   &table));
    for (int elliptic = 1; elliptic >= 0; elliptic--)
        for (int p = 1; p <= 3; p++)
            for (int n = 4; n <= (self->full ? 32 : 16); n *= 2) {
                double error, found[ESTIMATES] = {0};
                TRY(measure(self, &(setting){DGE_SCHEME_LEAPFROG4, p, n, 0, elliptic}, &error,
                            found));
                const double bound = found[DGE_ESTIMATE_SEMI_DISCRETE];
                TRY(ROW(&table, elliptic ? "elliptic" : "l2", p, 1.0 / n, error, bound,
                        bound / error));
            }
    return sheet_plot(&table, &(chart){.name = "bounds",
                                       .title = "The semi-discrete bound and the true error",
                                       .x = "h",
                                       .y = WORDS("bound", "error"),
                                       .only = "elliptic"});
}

static dge_status open_table(study *self, const char *name, const char *size, const char *title,
                             sheet *table) {
    return sheet_open(self, name, title,
                      COLUMNS({"p", COLUMN_KEY}, {size, COLUMN_SIZE}, {"error", COLUMN_SCIENTIFIC},
                              {"error_rate", COLUMN_RATE}, {"bound", COLUMN_SCIENTIFIC},
                              {"bound_rate", COLUMN_RATE}, {"ratio", COLUMN_PLAIN},
                              {"space", COLUMN_SCIENTIFIC}, {"initial", COLUMN_SCIENTIFIC},
                              {"mesh_change", COLUMN_PLAIN}, {"evolution", COLUMN_SCIENTIFIC},
                              {"oscillation", COLUMN_SCIENTIFIC},
                              {"reconstruction", COLUMN_SCIENTIFIC}),
                      table);
}

static dge_status add_row(study *self, int degree, int divisions, double step, double size,
                          sheet *table) {
    double error, found[ESTIMATES] = {0};
    TRY(measure(self, &(setting){DGE_SCHEME_BACKWARD_EULER, degree, divisions, step, true}, &error,
                found));
    const double bound = found[DGE_ESTIMATE_FULLY_DISCRETE];
    return ROW(table, NULL, degree, size, error, bound, bound / error, found[DGE_ESTIMATE_SPACE],
               found[DGE_ESTIMATE_INITIAL], found[DGE_ESTIMATE_MESH_CHANGE],
               found[DGE_ESTIMATE_EVOLUTION], found[DGE_ESTIMATE_OSCILLATION],
               found[DGE_ESTIMATE_RECONSTRUCTION]);
}

dge_status a_posteriori_fully_discrete(study *self) {
    sheet in_time, in_space;
    TRY(open_table(self, "step", "step", "Backward Euler with h = 1/4", &in_time));
    for (int steps = 8; steps <= (self->full ? 512 : 64); steps *= 2)
        TRY(add_row(self, 5, 4, end / steps, end / steps, &in_time));
    TRY(open_table(self, "mesh", "h", "Backward Euler with the step h^(p + 1) / 4", &in_space));
    for (int p = 1; p <= 2; p++)
        for (int n = 8 / p / 2; n <= (self->full ? 32 : 16) / p; n *= 2)
            TRY(add_row(self, p, n, end * pow(n, -p - 1), 1.0 / n, &in_space));
    return sheet_plot(&in_time, &(chart){.name = "step",
                                         .title = "The fully discrete bound and its parts",
                                         .x = "step",
                                         .y = WORDS("bound", "error", "space", "evolution",
                                                    "oscillation", "reconstruction")});
}
