#include <string.h>

#include "base/words.h"
#include "case/fields.h"

enum { MAX_ROW = 4 + 6 * 6 };

/* One way to give the stiffness or the Q. In each table they stand in the order of dge_property. */
typedef struct choice {
    const char *keys[3];
    int properties;
    dge_status (*create)(dge_context *, double, double, double, dge_material **);
    dge_status (*set)(dge_material *, double, double);
} choice;

static const choice stiffnesses[] = {
    {{"vp", "vs"}, DGE_PROPERTY_VP + DGE_PROPERTY_VS, .create = dge_material_create_speeds},
    {{"lambda", "mu"}, DGE_PROPERTY_LAMBDA + DGE_PROPERTY_MU, .create = dge_material_create_lame},
    {{"young", "poisson"},
     DGE_PROPERTY_YOUNG + DGE_PROPERTY_POISSON,
     .create = dge_material_create_young},
    {{"stiffness"}, .properties = DGE_PROPERTY_STIFFNESS}};

static const choice qualities[] = {
    {{"q"}, .properties = DGE_PROPERTY_Q},
    {{"qp", "qs"}, DGE_PROPERTY_QP + DGE_PROPERTY_QS, .set = dge_material_set_qp_qs},
    {{"qkappa", "qmu"},
     DGE_PROPERTY_QKAPPA + DGE_PROPERTY_QMU,
     .set = dge_material_set_qkappa_qmu}};

static const char stiffness_advice[] =
    "give vp and vs, lambda and mu, young and poisson, or stiffness";
static const char quality_advice[] = "give q, or qp and qs, or qkappa and qmu";

typedef struct reader {
    const node *entry, *file;
    const char *const *variables; /* of the file */
    int dimension;
    const choice *stiffness, *quality; /* NULL for no Q */
    const node *q;                     /* what gives the Q */
    int count, properties;
    field row[MAX_ROW];
} reader;

static bool has(const reader *self, const char *key) {
    return node_get(self->entry, key) != NULL || words_find(self->variables, key) >= 0;
}

static const char *describe_file(const reader *self) {
    return self->file == NULL ? ""
                              : job_format(self->entry->job, " (the file has %s)",
                                           words_join(self->entry->job, self->variables));
}

/* The entry's keys decide. Without any the file does, by a pair that it has whole if it can. */
static dge_status choose(const reader *self, int count, const choice *choices, const char *advice,
                         const choice **chosen, const node **cause) {
    for (const choice *way = choices; way < choices + count; way++) {
        const node *given = node_get(self->entry, way->keys[0]);
        if (given == NULL && way->keys[1] != NULL)
            given = node_get(self->entry, way->keys[1]);
        if (given == NULL)
            continue;
        REQUIRE(given, *cause == NULL, "'%s' conflicts with '%s'; %s", given->key, (*cause)->key,
                advice);
        *chosen = way;
        *cause = given;
    }
    for (int most = 0, k = 0; k < count && (*cause == NULL || *cause == self->file); k++) {
        const char *const *const keys = choices[k].keys;
        const int found = has(self, keys[0]) + has(self, keys[keys[1] != NULL]);
        if (found > most && choices[k].properties != DGE_PROPERTY_STIFFNESS) {
            most = found;
            *chosen = &choices[k];
            *cause = self->file;
        }
    }
    return DGE_OK;
}

static dge_status add_keys(reader *self, const char *const *keys, int properties) {
    for (; *keys != NULL; keys++) {
        REQUIRE(self->entry, has(self, *keys), "the key '%s' is missing%s", *keys,
                describe_file(self));
        self->row[self->count++] = (field){*keys, node_get(self->entry, *keys)};
    }
    self->properties += properties;
    return DGE_OK;
}

static dge_status add_matrix(reader *self, const node *matrix) {
    const int size = dge_quantity_size(DGE_QUANTITY_STRESS, self->dimension);
    TRY(node_length(matrix, size));
    for (int i = 0; i < size; i++) {
        TRY(node_length(matrix->items[i], size));
        for (int j = 0; j < size; j++)
            self->row[self->count++] = (field){NULL, matrix->items[i]->items[j]};
    }
    self->properties += DGE_PROPERTY_STIFFNESS;
    return DGE_OK;
}

/* Other programs have other names for a Q, such as Qbeta or a damping ratio. */
static void warn_of_unread_losses(const reader *self) {
    for (const char *const *name = self->variables; *name != NULL; name++)
        if (**name == 'q' || strstr(*name, "damp") != NULL)
            job_warn(self->entry->job,
                     "%s: the material has no Q, since '%s' is not the name of one; give q as a "
                     "formula in it, or q: none",
                     node_place(self->file), *name);
}

static dge_status add_quality(reader *self) {
    TRY(choose(self, LENGTH(qualities), qualities, quality_advice, &self->quality, &self->q));
    if (self->q == NULL && !has(self, "zeta"))
        warn_of_unread_losses(self);
    if (node_is(node_get(self->entry, "q"), "none"))
        self->q = NULL;
    if (self->q == NULL)
        return DGE_OK;
    const char *const *const keys = self->quality->keys;
    for (int i = 0; i < 2 && keys[1] != NULL; i++)
        REQUIRE(self->q, has(self, keys[i]), "'%s' needs '%s' beside it%s; %s", keys[1 - i],
                keys[i], describe_file(self), quality_advice);
    return add_keys(self, keys, self->quality->properties);
}

static dge_status list_properties(reader *self) {
    const node *cause = NULL;
    TRY(add_keys(self, WORDS("rho"), DGE_PROPERTY_RHO));
    TRY(choose(self, LENGTH(stiffnesses), stiffnesses, stiffness_advice, &self->stiffness, &cause));
    REQUIRE(self->entry, self->stiffness != NULL, "%s%s", stiffness_advice, describe_file(self));
    TRY(self->stiffness->create != NULL
            ? add_keys(self, self->stiffness->keys, self->stiffness->properties)
            : add_matrix(self, cause));
    if (has(self, "zeta"))
        TRY(add_keys(self, WORDS("zeta"), DGE_PROPERTY_ZETA));
    return add_quality(self);
}

static dge_status create_uniform(const reader *self, fields *row, dge_material **material) {
    job *const owner = self->entry->job;
    double values[MAX_ROW] = {0};
    TRY(fields_evaluate(row, 1, (double[3]){0}, NULL, 0, values));
    TRY_AT(self->entry,
           self->stiffness->create != NULL
               ? self->stiffness->create(owner->context, values[0], values[1], values[2], material)
               : dge_material_create_anisotropic(owner->context, values[0], self->dimension,
                                                 values + 1, material));
    OWN(owner, material, *material);
    const double *const q = values + self->count -
                            (self->q == NULL              ? 0
                             : self->quality->set == NULL ? 1
                                                          : 2);
    if ((self->properties & DGE_PROPERTY_ZETA) != 0)
        TRY_AT(self->entry, dge_material_set_damping(*material, q[-1]));
    if (self->q == NULL)
        return DGE_OK;
    return self->quality->set == NULL
               ? node_blame(self->q, dge_material_set_q(*material, q[0]))
               : node_blame(self->entry, self->quality->set(*material, q[0], q[1]));
}

static dge_status read_material(problem *self, const node *entry, const case_extent *extent,
                                dge_material **material) {
    TRY(node_keys(entry, NULL,
                  WORDS("rho", "vp", "vs", "lambda", "mu", "young", "poisson", "stiffness", "zeta",
                        "q", "qp", "qs", "qkappa", "qmu", "file", "extend")));
    reader given = {entry, node_get(entry, "file"), .dimension = extent->dimension};
    REQUIRE(entry, given.file != NULL || node_get(entry, "extend") == NULL,
            "'extend' needs a 'file' beside it");
    dge_grid *grid = NULL;
    if (given.file != NULL)
        TRY(case_read_grid(self, entry, extent, &grid));
    given.variables = grid_variable_names(self->job, grid);
    TRY(list_properties(&given));
    if (self->first_q == NULL)
        self->first_q = given.q;
    fields *row;
    TRY(fields_read(entry, extent, grid, given.count, given.row, &row));
    if (!fields_vary(row))
        return create_uniform(&given, row, material);
    TRY_AT(entry, dge_material_create_function(self->job->context, extent->dimension,
                                               given.properties, fields_evaluate, row, material));
    OWN(self->job, material, *material);
    return DGE_OK;
}

static dge_status measure_depths(void *user, int64_t count, const double *points,
                                 const double *normals, double time, double *values) {
    (void)normals, (void)time;
    return dge_mesh_measure_depths(user, count, points, values);
}

static dge_status set_material(problem *self, const node *entry, const char *region) {
    case_extent extent = {self->dimension, .depth = measure_depths, .user = self->mesh};
    dge_material *material = NULL;
    TRY(dge_mesh_get_bounds(self->mesh, extent.low, extent.high));
    TRY(read_material(self, entry, self->ground != NULL ? &self->ground_extent : &extent,
                      &material));
    return node_blame(entry, self->ground != NULL
                                 ? dge_ground_set_material(self->ground, region, material)
                                 : dge_model_set_material(self->model, region, material));
}

dge_status case_read_materials(problem *self, const node *section) {
    return case_read_groups(self, section, DGE_GROUP_REGION, set_material);
}
