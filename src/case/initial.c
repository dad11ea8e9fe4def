#include "case/case.h"
#include "input/formula.h"

dge_status case_read_initial(problem *self, const node *section) {
    static const dge_quantity quantities[] = {DGE_QUANTITY_DISPLACEMENT, DGE_QUANTITY_VELOCITY};
    TRY(node_keys(section, NULL, WORDS("displacement", "velocity")));
    for (int i = 0; i < LENGTH(quantities); i++) {
        const node *const entry = node_get(section, dge_quantity_name(quantities[i]));
        if (entry == NULL)
            continue;
        REQUIRE(entry, case_is_transient(self),
                "a case without 'time' is %s, and has no initial data", case_kind(self));
        formula *value;
        TRY(formula_read_vector(entry, self->dimension, FORMULA_PLACE | FORMULA_TIME, &value));
        TRY_AT(entry, dge_field_create(self->space, quantities[i], &self->initial[i]));
        OWN(self->job, field, self->initial[i]);
        TRY_AT(entry, dge_field_project(self->initial[i], formula_evaluate, value, 0));
    }
    return DGE_OK;
}
