/* Figures 1 and 2: the errors of the DG method against its penalty a. */
#include "papers/time_harmonic/time_harmonic.h"

static dge_status open_sheet(study *self, const char *title, const char *key, sheet *errors) {
    return sheet_open(self, "errors", title,
                      COLUMNS({key, COLUMN_KEY}, {"a", COLUMN_PLAIN}, {"stress", COLUMN_SCIENTIFIC},
                              {"rotation", COLUMN_SCIENTIFIC}, {"warnings", COLUMN_PLAIN}),
                      errors);
}

/* Too small a penalty can make the system singular, which leaves a row empty. */
static dge_status vary_penalty(study *self, double key, double kappa, int degree, sheet *errors) {
    square_problem task = {
        .lambda = 1, .mu = 1, .kappa = kappa, .degree = degree, .n = self->full ? 32 : 8};
    for (int power = 0; power <= 10; power += self->full ? 1 : 2) {
        task.penalty = ldexp(1, power);
        square_errors found;
        const dge_status status = solve_square(self, task, &found);
        if (status != DGE_ERROR_NUMERIC)
            TRY(status);
        TRY(ROW(errors, NULL, key, task.penalty, found.stress, found.rotation, found.warnings));
    }
    return DGE_OK;
}

static dge_status draw(const sheet *errors) {
    return sheet_plot(
        errors, &(chart){.name = "errors", .title = errors->title, .x = "a", .y = WORDS("stress")});
}

/* The short runs keep the paper's kappa h on a mesh that is four times as coarse. */
dge_status time_harmonic_penalty_by_wavenumber(study *self) {
    sheet errors;
    TRY(open_sheet(self, self->full ? "Figure 1: k = 3, n = 32" : "Figure 1: k = 3, n = 8", "kappa",
                   &errors));
    for (int power = 1; power <= 5; power++) {
        const double kappa = ldexp(self->full ? 1 : 0.25, power);
        TRY(vary_penalty(self, kappa, kappa, 3, &errors));
    }
    study_say(self, "The paper finds that the penalty needed does not depend on kappa.");
    return draw(&errors);
}

dge_status time_harmonic_penalty_by_degree(study *self) {
    sheet errors;
    TRY(open_sheet(self, self->full ? "Figure 2: kappa = 16, n = 32" : "Figure 2: kappa = 4, n = 8",
                   "k", &errors));
    for (int degree = 1; degree <= 7; degree++)
        TRY(vary_penalty(self, degree, self->full ? 16 : 4, degree, &errors));
    study_say(self, "The paper finds that the penalty needed grows with k.");
    return draw(&errors);
}
