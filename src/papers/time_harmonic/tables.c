/* Tables 1 to 10, with the published errors. */
#include "papers/time_harmonic/time_harmonic.h"

enum { MAX_MESHES = 6, WAVENUMBERS = 4 };

typedef struct table_pair {
    const char *title;
    square_problem task;
    double kappas[WAVENUMBERS];
    int sizes[MAX_MESHES], quick_size;
    double stress[MAX_MESHES][WAVENUMBERS], rotation[MAX_MESHES][WAVENUMBERS];
} table_pair;

static dge_status reproduce(study *self, const table_pair *published) {
    sheet errors;
    TRY(sheet_open(self, "errors", published->title,
                   COLUMNS({"kappa", COLUMN_KEY}, {"n", COLUMN_PLAIN}, {"h", COLUMN_SIZE},
                           {"stress", COLUMN_SCIENTIFIC}, {"stress_rate", COLUMN_RATE},
                           {"paper_stress", COLUMN_SCIENTIFIC}, {"rotation", COLUMN_SCIENTIFIC},
                           {"rotation_rate", COLUMN_RATE}, {"paper_rotation", COLUMN_SCIENTIFIC},
                           {"warnings", COLUMN_PLAIN}),
                   &errors));
    square_problem task = published->task;
    for (int k = 0; k < WAVENUMBERS; k++)
        for (int row = 0; row < MAX_MESHES && published->sizes[row] > 0; row++) {
            task.kappa = published->kappas[k];
            task.n = published->sizes[row];
            if (!self->full && task.n > published->quick_size)
                break;
            square_errors found;
            TRY(solve_square(self, task, &found));
            TRY(ROW(&errors, NULL, task.kappa, task.n, 1.0 / task.n, found.stress,
                    published->stress[row][k], found.rotation, published->rotation[row][k],
                    found.warnings));
        }
    study_say(self, "Compare the stresses where kappa h <= 1/2. The rotation's error here is the "
                    "true one; the paper's is up to 3 times as large.");
    return sheet_plot(&errors, &(chart){.name = "errors",
                                        .title = published->title,
                                        .x = "h",
                                        .y = WORDS("stress", "rotation")});
}

dge_status time_harmonic_afw_2(study *self) {
    static const table_pair published = {
        .title = "Tables 1 and 2: AFW, k = 2",
        .task = {.lambda = 1, .mu = 1, .degree = 2},
        .kappas = {4, 8, 16, 32},
        .sizes = {8, 16, 32, 64, 128, 256},
        .quick_size = 32,
        .stress = {{6.90e-2, 2.96e-1, 1.64, 2.43},
                   {1.79e-2, 6.80e-2, 3.09e-1, 1.11},
                   {4.53e-3, 1.77e-2, 6.78e-2, 3.01e-1},
                   {1.13e-3, 4.46e-3, 1.76e-2, 6.77e-2},
                   {2.84e-4, 1.12e-3, 4.44e-3, 1.76e-2},
                   {7.10e-5, 2.80e-4, 1.11e-3, 4.44e-3}},
        .rotation = {{1.96e-1, 7.64e-1, 9.97, 1.59e1},
                     {5.32e-2, 1.95e-1, 9.32e-1, 6.80},
                     {1.36e-2, 5.28e-2, 1.95e-1, 7.80e-1},
                     {3.43e-3, 1.35e-2, 5.27e-2, 1.95e-1},
                     {8.60e-4, 3.39e-3, 1.34e-2, 5.27e-2},
                     {2.15e-4, 8.48e-4, 3.38e-3, 1.34e-2}},
    };
    return reproduce(self, &published);
}

dge_status time_harmonic_afw_4(study *self) {
    static const table_pair published = {
        .title = "Tables 3 and 4: AFW, k = 4",
        .task = {.lambda = 1, .mu = 1, .degree = 4},
        .kappas = {4, 8, 16, 32},
        .sizes = {8, 16, 32, 64, 128},
        .quick_size = 32,
        .stress = {{9.33e-4, 1.67e-2, 2.34e-1, 1.50},
                   {5.95e-5, 8.92e-4, 1.70e-2, 1.16e-1},
                   {3.74e-6, 5.68e-5, 8.81e-4, 1.69e-2},
                   {2.34e-7, 3.57e-6, 5.61e-5, 8.78e-4},
                   {1.46e-8, 2.23e-7, 3.53e-6, 5.60e-5}},
        .rotation = {{1.88e-3, 3.31e-2, 1.52, 8.98},
                     {1.23e-4, 1.77e-3, 3.64e-2, 5.24e-1},
                     {7.80e-6, 1.15e-4, 1.75e-3, 3.41e-2},
                     {4.90e-7, 7.27e-6, 1.13e-4, 1.74e-3},
                     {3.27e-8, 4.56e-7, 7.15e-6, 1.13e-4}},
    };
    return reproduce(self, &published);
}

dge_status time_harmonic_dg_4(study *self) {
    static const table_pair published = {
        .title = "Tables 5 and 6: DG, k = 4, a = 100",
        .task = {.lambda = 1, .mu = 1, .degree = 4, .penalty = 100},
        .kappas = {4, 8, 16, 32},
        .sizes = {8, 16, 32, 64, 128},
        .quick_size = 16,
        .stress = {{9.41e-4, 1.68e-2, 2.35e-1, 1.49},
                   {6.01e-5, 9.00e-4, 1.70e-2, 1.17e-1},
                   {3.78e-6, 5.75e-5, 8.89e-4, 1.70e-2},
                   {2.36e-7, 3.61e-6, 5.68e-5, 8.87e-4},
                   {1.48e-8, 2.26e-7, 3.57e-6, 5.67e-5}},
        .rotation = {{1.88e-3, 3.30e-2, 1.52, 8.84},
                     {1.23e-4, 1.77e-3, 3.63e-2, 5.22e-1},
                     {7.81e-6, 1.15e-4, 1.75e-3, 3.40e-2},
                     {4.90e-7, 7.27e-6, 1.13e-4, 1.74e-3},
                     {3.14e-8, 4.56e-7, 7.15e-6, 1.13e-4}},
    };
    return reproduce(self, &published);
}

/* The paper's own rates show that its row 40 is n = 48, and that its 8.13e-3 is 8.13e-2. */
dge_status time_harmonic_dg_6(study *self) {
    static const table_pair published = {
        .title = "Tables 7 and 8: DG, k = 6, a = 100",
        .task = {.lambda = 1, .mu = 1, .degree = 6, .penalty = 100},
        .kappas = {16, 28, 32, 40},
        .sizes = {8, 16, 32, 48, 56, 64},
        .quick_size = 16,
        .stress = {{1.46e-2, 4.41e-1, 4.89e-1, 1.24},
                   {3.69e-4, 8.02e-3, 9.42e-3, 5.25e-2},
                   {4.80e-6, 1.30e-4, 3.70e-4, 1.05e-3},
                   {4.29e-7, 1.19e-5, 2.62e-5, 9.74e-5},
                   {1.71e-7, 4.77e-6, 1.05e-5, 3.93e-5},
                   {7.68e-8, 2.16e-6, 4.77e-6, 1.79e-5}},
        .rotation = {{8.13e-2, 2.08, 2.65, 3.93},
                     {8.08e-4, 2.49e-2, 3.09e-2, 1.67e-1},
                     {9.71e-6, 2.62e-4, 7.85e-4, 2.09e-3},
                     {8.68e-7, 2.40e-5, 5.29e-5, 1.96e-4},
                     {3.45e-7, 9.64e-6, 2.13e-5, 7.94e-5},
                     {1.55e-7, 4.36e-6, 9.64e-6, 3.61e-5}},
    };
    return reproduce(self, &published);
}

dge_status time_harmonic_incompressible(study *self) {
    static const table_pair published = {
        .title = "Tables 9 and 10: DG, k = 2, a = 50, nu = 0.499",
        .task = {.lambda = 10 * 0.499 / (1.499 * 0.002),
                 .mu = 5 / 1.499,
                 .degree = 2,
                 .penalty = 50},
        .kappas = {4, 8, 16, 32},
        .sizes = {8, 16, 32, 64, 128},
        .quick_size = 32,
        .stress = {{6.90e-2, 3.27e-1, 3.58e-2, 1.80e-2},
                   {1.80e-2, 6.83e-2, 3.27e-1, 1.83e-2},
                   {4.54e-3, 1.78e-2, 6.81e-2, 3.27e-1},
                   {1.14e-3, 4.49e-3, 1.77e-2, 6.80e-2},
                   {2.84e-4, 1.13e-3, 4.48e-3, 1.77e-2}},
        .rotation = {{1.00, 1.15e1, 5.19, 3.60},
                     {1.38e-1, 1.08, 1.26e1, 2.92},
                     {2.08e-2, 1.37e-1, 1.13, 1.32e1},
                     {3.94e-3, 2.04e-2, 1.38e-1, 1.16},
                     {8.91e-4, 3.88e-3, 2.04e-2, 1.39e-1}},
    };
    return reproduce(self, &published);
}
