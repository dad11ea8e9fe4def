#include "case/case.h"

const char *const case_family_names[] = {[DGE_FAMILY_AUTO] = "auto",
                                         [DGE_FAMILY_SPECTRAL] = "spectral",
                                         [DGE_FAMILY_MODAL] = "modal",
                                         [DGE_FAMILY_MIXED] = "mixed",
                                         NULL};
const char *const case_continuity_names[] = {[DGE_CONTINUITY_MESH] = "mesh",
                                             [DGE_CONTINUITY_REGION] = "region",
                                             [DGE_CONTINUITY_CELL] = "cell",
                                             NULL};

static dge_status read_degree(problem *self, const node *entry, const char *region) {
    int64_t degree = 0;
    TRY(node_integer(entry, 1, MAX_DEGREE, &degree));
    return node_blame(entry, dge_space_set_degree(self->space, region, (int)degree));
}

static dge_status read_continuity(problem *self, const node *entry) {
    int continuity = 0;
    TRY(node_choice(entry, case_continuity_names, &continuity));
    return node_blame(entry, dge_space_set_continuity(self->space, (dge_continuity)continuity));
}

dge_status case_read_space(problem *self, const node *section) {
    int family = DGE_FAMILY_AUTO;
    TRY(node_keys(section, NULL, WORDS("type", "degree", "continuity", "flux", "penalty")));
    TRY(node_choice(node_get(section, "type"), case_family_names, &family));
    REQUIRE(section, family != DGE_FAMILY_MIXED || case_is_harmonic(self),
            "the mixed space is for harmonic cases; add harmonic: {omega: ...} in place of any "
            "'time', or use the modal or spectral space");
    TRY_AT(section != NULL ? section : node_get(self->root, "mesh"),
           dge_space_create(self->mesh, (dge_family)family, DEFAULT_DEGREE, &self->space));
    OWN(self->job, space, self->space);
    const node *const degree = node_get(section, "degree");
    if (degree != NULL && degree->kind == NODE_MAP)
        TRY(case_read_groups(self, degree, DGE_GROUP_REGION, read_degree));
    else if (degree != NULL)
        TRY(read_degree(self, degree, NULL));
    const node *const continuity = node_get(section, "continuity");
    if (continuity != NULL)
        TRY(read_continuity(self, continuity));
    return self->time.scheme == DGE_SCHEME_LEAPFROG_LOCAL || self->time.scheme == DGE_SCHEME_AUTO
               ? case_blame_file(self, dge_space_balance_levels(self->space, self->model))
               : DGE_OK;
}
