#include "case/case.h"
#include "input/formula.h"

dge_status case_read_initial(problem *self, const node *section) {
    static const dge_quantity quantities[] = {DGE_QUANTITY_DISPLACEMENT, DGE_QUANTITY_VELOCITY};
    TRY(node_keys(section, NULL, WORDS("displacement", "velocity", "projection")));
    for (int i = 0; i < LENGTH(quantities); i++) {
        const node *const entry = node_get(section, dge_quantity_name(quantities[i]));
        if (entry == NULL)
            continue;
        REQUIRE(entry, case_is_transient(self),
                "a case without 'time' is %s, and has no initial data", case_kind(self));
        formula *value;
        TRY(formula_read_vector(entry, self->dimension, FORMULA_PLACE | FORMULA_TIME, &value));
        self->initial_formulas[i] = value;
        TRY_AT(entry, dge_field_create(self->space, quantities[i], &self->initial[i]));
        OWN(self->job, field, self->initial[i]);
        TRY_AT(entry, dge_field_project(self->initial[i], formula_evaluate, value, 0));
    }
    return DGE_OK;
}

dge_status case_read_projection(const problem *self, const node *section) {
    const node *const entry = node_get(section, "projection");
    int elliptic = 0;
    TRY(node_choice(entry, WORDS("plain", "elliptic"), &elliptic));
    REQUIRE(entry, entry == NULL || self->initial[0] != NULL || self->initial[1] != NULL,
            "there is no displacement or velocity to project");
    REQUIRE(entry, !elliptic || self->adapt == NULL, "an adaptive run takes the plain projection");
    for (int i = 0; elliptic && i < LENGTH(self->initial); i++)
        if (self->initial[i] != NULL)
            TRY_AT(entry, dge_form_project(self->form, formula_evaluate, NULL,
                                           self->initial_formulas[i], 0, self->initial[i]));
    return DGE_OK;
}
