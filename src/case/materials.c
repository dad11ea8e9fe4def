#include "case/case.h"

static const struct {
    const char *first, *second;
    dge_status (*create)(dge_context *, double, double, double, dge_material **);
} pairs[] = {
    {"vp", "vs", dge_material_create_speeds},
    {"lambda", "mu", dge_material_create_lame},
    {"young", "poisson", dge_material_create_young},
};

#define LOSS_KEYS "zeta", "q", "qp", "qs", "qkappa", "qmu"

static const char advice[] = "give vp and vs, lambda and mu, young and poisson, or stiffness";

/* The index of the pair that an entry uses, or -1 for a stiffness matrix. */
static dge_status choose_pair(const node *entry, int *pair) {
    const node *chosen = node_get(entry, "stiffness");
    *pair = -1;
    for (int i = 0; i < LENGTH(pairs); i++) {
        const node *const first = node_get(entry, pairs[i].first);
        const node *const given = first != NULL ? first : node_get(entry, pairs[i].second);
        if (given == NULL)
            continue;
        REQUIRE(given, chosen == NULL, "'%s' conflicts with '%s'; %s", given->key, chosen->key,
                advice);
        chosen = given;
        *pair = i;
    }
    REQUIRE(entry, chosen != NULL, "%s", advice);
    return DGE_OK;
}

static dge_status create_material(problem *self, const node *entry, dge_material **material) {
    dge_context *const context = self->job->context;
    double rho = 0, values[6 * 6] = {0};
    int pair;
    TRY(node_real(node_get(entry, "rho"), &rho));
    TRY(choose_pair(entry, &pair));
    if (pair < 0) {
        const int size = dge_quantity_size(DGE_QUANTITY_STRESS, self->dimension);
        TRY(node_matrix(node_get(entry, "stiffness"), size, values));
        return node_blame(entry, dge_material_create_anisotropic(context, rho, self->dimension,
                                                                 values, material));
    }
    TRY(node_keys(entry, WORDS(pairs[pair].first, pairs[pair].second), WORDS("rho", LOSS_KEYS)));
    TRY(node_real(node_get(entry, pairs[pair].first), &values[0]));
    TRY(node_real(node_get(entry, pairs[pair].second), &values[1]));
    return node_blame(entry, pairs[pair].create(context, rho, values[0], values[1], material));
}

static dge_status read_material(problem *self, const node *entry, const char *region) {
    TRY(node_keys(entry, WORDS("rho"),
                  WORDS("vp", "vs", "lambda", "mu", "young", "poisson", "stiffness", LOSS_KEYS)));
    dge_material *material = NULL;
    double zeta = 0;
    TRY(create_material(self, entry, &material));
    OWN(self->job, material, material);
    TRY(node_real(node_get(entry, "zeta"), &zeta));
    TRY_AT(entry, dge_material_set_damping(material, zeta));
    TRY(case_read_q(self, entry, material));
    return node_blame(entry, self->ground != NULL
                                 ? dge_ground_set_material(self->ground, region, material)
                                 : dge_model_set_material(self->model, region, material));
}

dge_status case_read_materials(problem *self, const node *section) {
    return case_read_groups(self, section, DGE_GROUP_REGION, read_material);
}
