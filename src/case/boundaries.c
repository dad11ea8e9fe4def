#include "case/case.h"
#include "input/text.h"

static dge_status read_free(problem *self, const node *entry, const char *group) {
    TRY(entry->kind == NODE_MAP ? node_keys(entry, WORDS("type"), NULL) : DGE_OK);
    return node_blame(entry, dge_model_set_traction(self->model, group, NULL));
}

static dge_status read_fixed(problem *self, const node *entry, const char *group) {
    if (entry->kind == NODE_MAP)
        TRY(node_keys(entry, WORDS("type"), WORDS("value", "components", "time")));
    int components = DGE_COMPONENT_ALL;
    dge_forcing *value;
    TRY(node_axes(node_get(entry, "components"), self->dimension, &components));
    TRY(case_read_forcing(self, entry, "value", true, &value));
    const node *const given = node_get(entry, "value");
    for (int i = 0; given != NULL && i < self->dimension; i++) {
        double number = 0;
        if ((components & 1 << i) == 0 &&
            (!text_to_real(given->items[i]->text, &number) || number != 0))
            job_warn(self->job, "%s: no effect, since %c is not among the components",
                     node_place(given->items[i]), 'x' + i);
    }
    return node_blame(entry, dge_model_set_fixed(self->model, group, components, value));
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
    if (!case_is_transient(self) && !case_is_harmonic(self))
        job_warn(self->job, "%s: in a static case an absorbing boundary is free",
                 node_place(entry));
    return node_blame(entry, dge_model_set_absorbing(self->model, group, wave));
}

static dge_status read_boundary(problem *self, const node *entry, const char *group) {
    static group_reader *const readers[] = {read_free, read_fixed, read_traction, read_absorbing};
    int type = 0;
    TRY(node_type(entry, WORDS("free", "fixed", "traction", "absorbing"), &type));
    return readers[type](self, entry, group);
}

dge_status case_read_boundaries(problem *self, const node *section) {
    return case_read_groups(self, section, DGE_GROUP_BOUNDARY, read_boundary);
}
