/* The table of boundary conditions, and their setters. */
#include "model/model.h"

const dgi_condition_traits dgi_conditions[] = {
    [DGI_TRACTION] = {.data = DGI_GIVEN_TRACTION},
    [DGI_FIXED] = {.data = DGI_GIVEN_DISPLACEMENT},
    [DGI_ABSORBING] = {.data = DGI_GIVEN_WAVE, .has_dashpots = true, .fingerprint = 1},
    [DGI_PML] = {DGI_GIVEN_DISPLACEMENT, .has_layer = true, .fingerprint = 2},
};

/* A caller may think that conditions add up. */
static bool drops_something(const dgi_condition *earlier, const dgi_condition *later) {
    const bool was_free = earlier->kind == DGI_TRACTION && !dgi_is_driven(earlier);
    const bool unloads_wall = dgi_fixes(earlier) && earlier->given[DGI_GIVEN_TRACTION] != NULL &&
                              later->given[DGI_GIVEN_TRACTION] == NULL;
    return !was_free && (earlier->kind != later->kind || unloads_wall ||
                         (earlier->components & ~later->components) != 0);
}

static dge_status set_condition(dge_model *self, const char *boundary, dgi_condition condition) {
    TRY(dgi_model_check_settable(self));
    int64_t entry = 0;
    TRY(dgi_assignment_find(&self->boundaries, boundary, "boundary condition", &entry));
    GROW(POOL(self), self->conditions, entry + 1);
    for (int data = 0; data < DGI_GIVEN_KINDS; data++)
        TRY(dgi_model_hold_forcing(self, condition.given[data]));
    if (drops_something(&self->conditions[entry], &condition))
        dgi_log(
            CONTEXT(self), DGE_LOG_WARNING,
            "boundary '%s' had another condition, which the new one replaces and does not add to",
            boundary != NULL ? boundary : "default");
    self->conditions[entry] = condition;
    dgi_assignment_take(&self->boundaries, entry);
    return DGE_OK;
}

dge_status dge_model_set_fixed_with_traction(dge_model *model, const char *boundary, int components,
                                             dge_forcing *displacement, dge_forcing *traction) {
    REQUIRE_HANDLE(model);
    const unsigned present = model->mesh->dimension == 2 ? 3 : 7;
    const unsigned bits = components == DGE_COMPONENT_ALL ? present : (unsigned)components;
    REQUIRE(CONTEXT(model), bits != 0 && bits <= present,
            "the fixed components must be one or more of %s", present == 3 ? "x, y" : "x, y, z");
    REQUIRE(CONTEXT(model), traction == NULL || bits != present,
            "every component is fixed, so a traction cannot act: name only those that are held");
    const dgi_condition condition = {
        DGI_FIXED, bits,
        .given = {[DGI_GIVEN_TRACTION] = traction, [DGI_GIVEN_DISPLACEMENT] = displacement}};
    return set_condition(model, boundary, condition);
}

dge_status dge_model_set_fixed(dge_model *model, const char *boundary, int components,
                               dge_forcing *displacement) {
    return dge_model_set_fixed_with_traction(model, boundary, components, displacement, NULL);
}

dge_status dge_model_set_traction(dge_model *model, const char *boundary, dge_forcing *traction) {
    return set_condition(model, boundary,
                         (dgi_condition){DGI_TRACTION, .given[DGI_GIVEN_TRACTION] = traction});
}

dge_status dge_model_set_absorbing(dge_model *model, const char *boundary, dge_forcing *incident) {
    return set_condition(model, boundary,
                         (dgi_condition){DGI_ABSORBING, .given[DGI_GIVEN_WAVE] = incident});
}

dge_status dge_model_set_pml(dge_model *model, const char *boundary, double thickness) {
    REQUIRE_HANDLE(model);
    REQUIRE(CONTEXT(model), thickness >= 0 && isfinite(thickness),
            "the thickness of a PML must be positive, not %g", thickness);
    const unsigned all = model->mesh->dimension == 2 ? 3 : 7;
    return set_condition(model, boundary, (dgi_condition){DGI_PML, all, .thickness = thickness});
}
