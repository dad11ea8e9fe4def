#include "space/field.h"

#include "model/forcing.h"

dge_status dge_field_create(dge_space *space, dge_quantity quantity, dge_field **field) {
    REQUIRE_HANDLE(space);
    dge_context *const context = CONTEXT(space);
    REQUIRE_POINTER(context, field);
    REQUIRE(context, (unsigned)quantity <= DGE_QUANTITY_ACCELERATION,
            "a field holds a displacement, a velocity or an acceleration");
    NEW_HANDLE(context, dge_field, self);
    TRY(dgi_hold(self, space));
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

dge_status dge_field_project(dge_field *field, dge_function function, void *user, double time) {
    REQUIRE_HANDLE(field);
    REQUIRE_POINTER(CONTEXT(field), function);
    const dge_space *const space = field->space;
    const int size = field->components;
    SCRATCH(scratch, CONTEXT(field));
    NEW(&scratch, double, result, dge_field_size(field));
    NEW(&scratch, double, values, (int64_t)DGI_MAX_CELL_NODES *size);
    dgi_rule rule = {.pool = &scratch};
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        TRY(dgi_cell_rule(space->mesh, cell, dgi_form_accuracy(space, cell), &rule));
        TRY(dgi_call_function(space->mesh, function, user, rule.count, rule.sites[0], NULL, time,
                              size, values));
        for (int64_t q = 0; q < rule.count; q++)
            COPY(result + dgi_list(&space->cell_nodes, cell)[q] * size, values + q * size, size);
    }
    COPY(field->coefficients, result, dge_field_size(field));
    return DGE_OK;
}
