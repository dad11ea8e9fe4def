#include "case/case.h"

static dge_status read_title(problem *self, const node *section) {
    self->title = "";
    return section != NULL && section->kind != NODE_EMPTY ? node_text(section, &self->title)
                                                          : DGE_OK;
}

/* A section may use what those above it have made. */
static const struct {
    const char *key;
    dge_status (*read)(problem *self, const node *section);
} sections[] = {
    {"title", read_title},
    {"time", case_read_time},
    {"harmonic", case_read_harmonic},
    {"modes", case_read_modes},
    {"solver", case_read_solver},
    {"output", case_read_output},
    {"shots", case_read_shots},
    {"crs", case_read_crs},
    {"mesh", case_read_mesh},
    {"materials", case_read_materials},
    {"attenuation", case_read_attenuation},
    {"boundaries", case_read_boundaries},
    {"sources", case_read_sources},
    {"space", case_read_space},
    {"initial", case_read_initial},
    {"estimate", case_read_estimate},
    {"adapt", case_read_adapt},
    {"receivers", case_read_receivers},
};

dge_status case_read(const node *root, problem *self) {
    *self = (problem){.job = root->job, .root = root};
    const char *keys[LENGTH(sections) + 1] = {NULL};
    for (int i = 0; i < LENGTH(sections); i++)
        keys[i] = sections[i].key;
    TRY(node_keys(self->root, NULL, keys));
    TRY(node_keys(self->root, WORDS("mesh", "materials"), keys));
    self->sources = node_get(root, "sources");
    self->earthquakes =
        NEW(self->job, dge_earthquake *, self->sources != NULL ? self->sources->count : 0);
    for (int i = 0; i < LENGTH(sections); i++)
        TRY(sections[i].read(self, node_get(self->root, keys[i])));
    TRY(case_find_interior(self));
    TRY(case_blame_file(self, dge_form_create(self->space, self->model, &self->form)));
    OWN(self->job, form, self->form);
    TRY(case_read_flux(self, node_get(self->root, "space")));
    TRY(case_read_projection(self, node_get(self->root, "initial")));
    TRY(case_blame_file(self, dge_space_get_unknown_count(self->space, &self->unknowns)));
    return case_trim_earthquakes(self);
}

dge_status case_blame_file(const problem *self, dge_status status) {
    if (status != DGE_OK && self->job->error == NULL)
        job_set_error(self->job, "%s: %s",
                      self->shot != NULL ? node_place(self->shot->entry) : self->root->file,
                      job_error(self->job));
    return status;
}
