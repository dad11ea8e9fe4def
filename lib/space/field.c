#include "space/field.h"

#include "model/forcing.h"

static void finalise(void *handle) {
    dgi_release(((dge_field *)handle)->media);
}

dge_status dge_field_create(dge_space *space, dge_quantity quantity, dge_field **field) {
    REQUIRE_HANDLE(space);
    dge_context *const context = CONTEXT(space);
    REQUIRE_POINTER(context, field);
    REQUIRE(context, dge_quantity_name(quantity) != NULL, "there is no quantity %d", quantity);
    TRY(dgi_space_build(space));
    NEW_HANDLE(context, dge_field, self);
    TRY(dgi_hold(self, space));
    self->handle.finalise = finalise;
    self->space = space;
    self->quantity = quantity;
    self->components = dge_quantity_size(quantity, space->mesh->dimension);
    ALLOCATE(POOL(self), self->coefficients, dge_field_size(self));
    *field = dgi_retain(self);
    return DGE_OK;
}

void dge_field_destroy(dge_field *field) {
    dgi_release(field);
}

int64_t dge_field_size(const dge_field *field) {
    return field != NULL ? field->space->node_count * field->components : 0;
}

double *dge_field_coefficients(dge_field *field) {
    return field != NULL ? field->coefficients : NULL;
}

dge_status dgi_field_set_media(dge_field *field, dgi_media *media) {
    for (int r = 0; media != NULL && r < media->rank; r++)
        GROW(POOL(field), field->memory[r], dge_field_size(field));
    if (media != NULL)
        dgi_retain(media);
    dgi_release(field->media);
    field->media = media;
    return DGE_OK;
}

dge_status dgi_check_field(const dge_space *space, const dge_field *field, dge_quantity quantity) {
    REQUIRE(CONTEXT(space), field != NULL && field->space == space && field->quantity == quantity,
            "a field of %s in the same space is needed", dge_quantity_name(quantity));
    return DGE_OK;
}

void dgi_field_value(const dge_field *field, const dgi_basis *basis, double *value) {
    ZERO(value, field->components);
    for (int k = 0; k < basis->count; k++) {
        const double *const u =
            field->coefficients + basis->nodes[basis->indices[k]] * field->components;
        for (int c = 0; c < field->components; c++)
            value[c] += basis->values[k] * u[c];
    }
}

dgi_matrix3 dgi_field_gradient(const dge_field *field, const dgi_basis *basis) {
    dgi_matrix3 gradient = {0};
    for (int k = 0; k < basis->count; k++) {
        const double *const u =
            field->coefficients + basis->nodes[basis->indices[k]] * field->components;
        for (int c = 0; c < field->components; c++)
            for (int j = 0; j < 3; j++)
                gradient.at[c][j] += u[c] * basis->gradients[k][j];
    }
    return gradient;
}

typedef struct projection {
    const dge_field *field;
    dge_function function;
    void *user;
    double time;
    dgi_pool *pool;
    dgi_rule rule;
    dgi_basis basis;
    dgi_site *sites;
    double *values, *result;
} projection;

static dge_status call_at(projection *self, int64_t count, const dgi_site *sites) {
    const int size = self->field->components;
    GROW(self->pool, self->values, count * size);
    return dgi_call_function(self->field->space->mesh, self->function, self->user, count, sites,
                             NULL, self->time, size, self->values);
}

static dge_status interpolate(projection *self) {
    const dgi_basis *const basis = &self->basis;
    const int64_t size = self->field->components;
    GROW(self->pool, self->sites, basis->size);
    for (int i = 0; i < basis->size; i++)
        dgi_basis_node_site(basis, i, &self->sites[i]);
    TRY(call_at(self, basis->size, self->sites));
    for (int i = 0; i < basis->size; i++)
        COPY(self->result + basis->nodes[i] * size, self->values + i * size, size);
    return DGE_OK;
}

static dge_status project_on_modes(projection *self) {
    dgi_basis *const basis = &self->basis;
    const dgi_rule *const rule = &self->rule;
    const int64_t size = self->field->components;
    TRY(dgi_cell_rule(basis->space->mesh, basis->cell, dgi_data_accuracy(basis->space, basis->cell),
                      &self->rule));
    TRY(call_at(self, rule->count, rule->sites[0]));
    for (int64_t q = 0; q < rule->count; q++) {
        dgi_basis_evaluate(basis, &rule->sites[0][q], DGI_VALUES);
        for (int i = 0; i < basis->size; i++)
            for (int64_t c = 0; c < size; c++)
                self->result[basis->nodes[i] * size + c] +=
                    rule->weights[q] * basis->values[i] * self->values[q * size + c];
    }
    return DGE_OK;
}

dge_status dge_field_project(dge_field *field, dge_function function, void *user, double time) {
    REQUIRE_HANDLE(field);
    REQUIRE_POINTER(CONTEXT(field), function);
    const dge_space *const space = field->space;
    SCRATCH(scratch, CONTEXT(field));
    projection self = {field, function, user, time, .pool = &scratch, .rule.pool = &scratch};
    ALLOCATE(&scratch, self.result, dge_field_size(field));
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        dgi_basis_select(&self.basis, space, cell);
        TRY(space->family == DGE_FAMILY_MODAL ? project_on_modes(&self) : interpolate(&self));
    }
    COPY(field->coefficients, self.result, dge_field_size(field));
    return dgi_field_set_media(field, NULL);
}
