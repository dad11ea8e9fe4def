/* The section `shots`. Each is read when its turn comes, so that only one is in memory. */
#include "case/case.h"

dge_status case_read_shots(problem *self, const node *section) {
    if (section == NULL)
        return DGE_OK;
    TRY(node_expect(section, NODE_LIST));
    REQUIRE(section, section->count > 0, "expected at least one {name: ..., sources: [...]}");
    REQUIRE(section, self->sources == NULL,
            "a case has either 'sources' or 'shots'; list every source in the shots that have it");
    REQUIRE(section, !case_has_modes(self),
            "modes are free vibrations, so a case with 'modes' has no shots");
    case_name *const names = NEW(self->job, case_name, section->count);
    for (int64_t i = 0; i < section->count; i++) {
        const node *const entry = section->items[i];
        TRY(node_keys(entry, WORDS("name", "sources"), NULL));
        TRY(node_text(node_get(entry, "name"), &names[i].text));
        TRY(node_expect(node_get(entry, "sources"), NODE_LIST));
        names[i].place = node_place(entry);
    }
    TRY(case_make_stems(self->job, "shot", section->count, names));
    self->shot_count = section->count;
    self->shots = NEW(self->job, case_shot, section->count);
    for (int64_t i = 0; i < section->count; i++)
        self->shots[i] = (case_shot){section->items[i], names[i].text,
                                     job_format(self->job, "shots/%s", names[i].stem)};
    return DGE_OK;
}

dge_status case_read_shot(const problem *whole, int64_t index, problem *self) {
    *self = *whole;
    self->shot = &whole->shots[index];
    self->sources = node_get(self->shot->entry, "sources");
    self->earthquakes = NEW(self->job, dge_earthquake *, self->sources->count);
    /* Those of the whole case must not get entries that end with the scope. */
    self->time_tables = self->accelerograms = self->time_formulas = self->formula_families =
        (dictionary){0};
    TRY(dge_model_create_shot(whole->model, &self->model));
    OWN(self->job, model, self->model);
    return case_read_sources(self, self->sources);
}

dge_status case_take_shot(const problem *whole, int64_t index, problem *self) {
    TRY(case_read_shot(whole, index, self));
    TRY(case_find_interior(self));
    TRY(case_read_estimate(self, node_get(self->root, "estimate")));
    TRY(case_blame_file(self, dge_form_set_sources(self->form, self->model)));
    return case_trim_earthquakes(self);
}
