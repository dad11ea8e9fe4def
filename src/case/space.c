#include "case/case.h"

enum { DEFAULT_DEGREE = 4, MAX_DEGREE = 10 };

dge_status case_read_space(problem *self, const node *section) {
    static const char *const families[] = {
        [DGE_FAMILY_AUTO] = "auto", [DGE_FAMILY_SPECTRAL] = "spectral", NULL};
    int family = DGE_FAMILY_AUTO;
    int64_t degree = DEFAULT_DEGREE;
    TRY(node_keys(section, NULL, WORDS("type", "degree")));
    TRY(node_choice(node_get(section, "type"), families, &family));
    TRY(node_integer(node_get(section, "degree"), 1, MAX_DEGREE, &degree));
    TRY_AT(section != NULL ? section : node_get(self->root, "mesh"),
           dge_space_create(self->mesh, (dge_family)family, (int)degree, &self->space));
    OWN(self->job, space, self->space);
    return DGE_OK;
}
