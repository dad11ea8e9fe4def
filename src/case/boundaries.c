#include "case/case.h"
#include "input/text.h"

static dge_status read_free(problem *self, const node *entry, const char *group) {
    TRY(entry->kind == NODE_MAP ? node_keys(entry, WORDS("type"), NULL) : DGE_OK);
    return node_blame(entry, dge_model_set_traction(self->model, group, NULL));
}

/* A value counts in the fixed components, and a traction in the others. */
static void warn_of_idle_items(const node *vector, int components, bool counts_if_fixed) {
    for (int i = 0; vector != NULL && i < vector->count; i++) {
        const bool fixed = (components & 1 << i) != 0;
        double number = 0;
        if (fixed != counts_if_fixed &&
            (!text_to_real(vector->items[i]->text, &number) || number != 0))
            job_warn(vector->job, "%s: no effect, since %c is %samong the components",
                     node_place(vector->items[i]), 'x' + i, fixed ? "" : "not ");
    }
}

static dge_status read_fixed(problem *self, const node *entry, const char *group) {
    if (entry->kind == NODE_MAP)
        TRY(node_keys(entry, WORDS("type"), WORDS("value", "components", "traction", "time")));
    int components = DGE_COMPONENT_ALL;
    dge_forcing *given[2] = {NULL};
    TRY(node_axes(node_get(entry, "components"), self->dimension, &components));
    TRY(case_read_forcings(self, entry, WORDS("value", "traction"), true, given));
    TRY_AT(entry,
           dge_model_set_fixed_with_traction(self->model, group, components, given[0], given[1]));
    warn_of_idle_items(node_get(entry, "value"), components, true);
    warn_of_idle_items(node_get(entry, "traction"), components, false);
    return DGE_OK;
}

static dge_status read_traction(problem *self, const node *entry, const char *group) {
    REQUIRE(entry, entry->kind == NODE_MAP, "write {type: traction, value: [...]}");
    TRY(node_keys(entry, WORDS("type", "value"), WORDS("time")));
    dge_forcing *value;
    TRY(case_read_forcing(self, entry, "value", true, &value));
    return node_blame(entry, dge_model_set_traction(self->model, group, value));
}

static dge_status read_absorbing(problem *self, const node *entry, const char *group) {
    if (entry->kind == NODE_MAP)
        TRY(node_keys(entry, WORDS("type"), WORDS("incident")));
    const node *const incident = node_get(entry, "incident");
    dge_forcing *wave;
    TRY(case_is_harmonic(self) ? node_keys(incident, WORDS("vector"), WORDS("time"))
                               : node_keys(incident, WORDS("vector", "time"), NULL));
    TRY(case_read_forcing(self, incident, "vector", true, &wave));
    if (!case_is_driven(self))
        job_warn(self->job, "%s: in a %s case an absorbing boundary is free", node_place(entry),
                 case_kind(self));
    return node_blame(entry, dge_model_set_absorbing(self->model, group, wave));
}

static dge_status read_pml(problem *self, const node *entry, const char *group) {
    double thickness = 0;
    if (entry->kind == NODE_MAP)
        TRY(node_keys(entry, WORDS("type"), WORDS("thickness")));
    TRY(node_positive(node_get(entry, "thickness"), &thickness));
    if (!case_is_driven(self))
        job_warn(self->job, "%s: in a %s case a PML is a fixed boundary", node_place(entry),
                 case_kind(self));
    return node_blame(entry, dge_model_set_pml(self->model, group, thickness));
}

static dge_status read_boundary(problem *self, const node *entry, const char *group) {
    static group_reader *const readers[] = {read_free, read_fixed, read_traction, read_absorbing,
                                            read_pml};
    int type = 0;
    TRY(node_type(entry, WORDS("free", "fixed", "traction", "absorbing", "pml"), &type));
    return readers[type](self, entry, group);
}

dge_status case_read_boundaries(problem *self, const node *section) {
    return case_read_groups(self, section, DGE_GROUP_BOUNDARY, read_boundary);
}
