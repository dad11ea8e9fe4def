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

dge_status case_read_forcing(problem *self, const node *entry, const char *key, bool on_boundary,
                             dge_forcing **forcing) {
    const node *const source = node_get(entry, key);
    *forcing = NULL;
    if (source == NULL) {
        REQUIRE(entry, node_get(entry, "time") == NULL, "'time' needs a '%s' to multiply", key);
        return DGE_OK;
    }
    const int allowed = FORMULA_PLACE | (on_boundary ? FORMULA_NORMAL : 0) |
                        (case_is_transient(self) ? FORMULA_TIME : 0);
    formula *value;
    dge_signal *signal;
    TRY(formula_read_vector(source, self->dimension, allowed, &value));
    TRY(case_read_signal(self, entry, &signal));
    TRY_AT(source, create_forcing(self, value, signal, forcing));
    OWN(self->job, forcing, *forcing);
    return DGE_OK;
}
