/* Figure 1 and table 1. */
#include "papers/stability/stability.h"

enum { DEGREES = 4, LEVELS = 4 };

static const char *const names[2] = {"SIP", "SEM"};
static const double published[2][DEGREES] = {{1.1212, 2.1157, 2.8478, 3.7973},
                                             {0.9492, 2.0622, 3.0135, 3.7973}};

/* Cells along each axis; 0 ends a list. */
static const int quick_sizes[DEGREES][LEVELS] = {{8, 12}, {4, 8}, {4, 6}, {3, 5}};
static const int full_sizes[DEGREES][LEVELS] = {
    {4, 8, 16, 32}, {2, 4, 8, 16}, {2, 4, 8, 16}, {2, 4, 8, 16}};

/* The last rate of the series. */
static dge_status refine(study *self, int continuous, int k, sheet *errors, double *rate) {
    const int *const sizes = self->full ? full_sizes[k - 1] : quick_sizes[k - 1];
    const method how = {.family = DGE_FAMILY_SPECTRAL,
                        .degree = k,
                        .continuity = continuous ? DGE_CONTINUITY_MESH : DGE_CONTINUITY_CELL};
    for (int level = 0; level < LEVELS && sizes[level] > 0; level++) {
        trial run;
        largest_errors found;
        TRY(create_cartesian_trial(self, 3, sizes[level], &how, &run));
        TRY(self->full ? find_largest_errors(&run, 1.0 / 6000, 1.0 / 6, 2, &found)
                       : find_largest_errors(&run, 2e-3, 1.0 / 6, 1, &found));
        TRY(ROW(errors, names[continuous], k, 1.0 / sizes[level], run.unknowns, found.energy));
        study_release(self, 0);
    }
    *rate = errors->rows[errors->row_count - 1].values[errors->column_count - 1];
    return DGE_OK;
}

dge_status stability_convergence(study *self) {
    sheet errors, table;
    double rates[2][DEGREES];
    if (self->full)
        study_say(self, "The paper takes 1e6 steps to t = 10; this takes 1,000 steps to t = 1/6.");
    TRY(sheet_open(self, "errors",
                   self->full ? "The larger error in energy at t = 1/12 and 1/6"
                              : "The error in energy at the first crest, t = 1/6",
                   COLUMNS({"method", COLUMN_LABEL}, {"k", COLUMN_KEY}, {"h", COLUMN_SIZE},
                           {"unknowns", COLUMN_PLAIN}, {"energy", COLUMN_SCIENTIFIC},
                           {"rate", COLUMN_RATE}),
                   &errors));
    for (int m = 0; m < 2; m++)
        for (int k = 1; k <= DEGREES; k++)
            TRY(refine(self, m, k, &errors, &rates[m][k - 1]));
    TRY(sheet_open(self, "rates", "Table 1: the rates between the two finest meshes",
                   COLUMNS({"method", COLUMN_LABEL}, {"k", COLUMN_KEY}, {"rate", COLUMN_PLAIN},
                           {"published", COLUMN_PLAIN}),
                   &table));
    for (int m = 0; m < 2; m++)
        for (int k = 1; k <= DEGREES; k++)
            TRY(ROW(&table, names[m], k, rates[m][k - 1], published[m][k - 1]));
    return sheet_plot(&errors, &(chart){"errors", "SIP and continuous spectral elements", "h",
                                        WORDS("energy"), .axes = CHART_LOG_LOG});
}
