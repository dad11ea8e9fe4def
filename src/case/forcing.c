/* Values times their time factors, shared by boundaries and sources. */
#include "case/case.h"
#include "input/formula.h"

/* The narrowest kind that fits, since only a function of time is integrated at every step. */
static dge_status create_forcing(problem *self, formula *value, dge_signal *signal,
                                 dge_forcing **forcing) {
    dge_context *const context = self->job->context;
    if (formula_uses(value) & FORMULA_TIME)
        return dge_forcing_create_function(context, formula_evaluate, value, signal, forcing);
    if (formula_uses(value) != 0)
        return dge_forcing_create_shape(context, formula_evaluate, value, signal, forcing);
    double vector[3];
    TRY(formula_evaluate(value, 1, NULL, NULL, 0, vector));
    return dge_forcing_create_constant(context, self->dimension, vector, signal, forcing);
}

dge_status case_read_forcings(problem *self, const node *entry, const char *const *keys,
                              bool on_boundary, dge_forcing **forcings) {
    const int allowed = FORMULA_PLACE | (on_boundary ? FORMULA_NORMAL : 0) |
                        (case_is_transient(self) ? FORMULA_TIME : 0);
    dge_signal *signal = NULL;
    bool any = false;
    for (int i = 0; keys[i] != NULL; i++) {
        const node *const source = node_get(entry, keys[i]);
        forcings[i] = NULL;
        if (source == NULL)
            continue;
        formula *value;
        TRY(formula_read_vector(source, self->dimension, allowed, &value));
        if (!any)
            TRY(case_read_signal(self, entry, &signal));
        any = true;
        TRY_AT(source, create_forcing(self, value, signal, &forcings[i]));
        OWN(self->job, forcing, forcings[i]);
    }
    REQUIRE(entry, any || node_get(entry, "time") == NULL, "'time' needs a '%s' to multiply",
            keys[0]);
    return DGE_OK;
}

dge_status case_read_forcing(problem *self, const node *entry, const char *key, bool on_boundary,
                             dge_forcing **forcing) {
    return case_read_forcings(self, entry, WORDS(key), on_boundary, forcing);
}
