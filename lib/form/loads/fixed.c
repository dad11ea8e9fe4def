#include "form/loads/fixed.h"

#include "form/loads/arrays.h"
#include "space/basis.h"

/* The nodes of a boundary that moves. */
typedef struct dgi_wall {
    const dgi_condition *condition;
    const dge_forcing *motion;
    int64_t count;
    dgi_site *sites;
    double (*normals)[3];
    int64_t *nodes, *faces;
    int64_t *places; /* [node][component] among the fixed unknowns, or -1 */
    double *shape;   /* [node][component] */
} dgi_wall;

static dge_status add_to_wall(dgi_pool *pool, dgi_wall *wall, int64_t face, int64_t node,
                              const dgi_site *site, const double normal[3]) {
    GROW(pool, wall->sites, wall->count + 1);
    GROW(pool, wall->normals, wall->count + 1);
    GROW(pool, wall->nodes, wall->count + 1);
    GROW(pool, wall->faces, wall->count + 1);
    wall->faces[wall->count] = face;
    wall->sites[wall->count] = *site;
    COPY(wall->normals[wall->count], normal, 3);
    wall->nodes[wall->count++] = node;
    return DGE_OK;
}

static void find_normal(const dgi_map *map, int side, const double xi[3], double normal[3]) {
    double reference[3];
    dgi_matrix3 jacobian, inverse;
    dgi_reference_normal(dgi_reference_of(map->shape), side, reference);
    dgi_map_evaluate(map, xi, NULL, &jacobian);
    dgi_invert3(&jacobian, &inverse);
    for (int i = 0; i < 3; i++)
        normal[i] = reference[0] * inverse.at[0][i] + reference[1] * inverse.at[1][i] +
                    reference[2] * inverse.at[2][i];
    const double length = dgi_norm3(normal);
    for (int i = 0; i < 3; i++)
        normal[i] /= length;
}

/* Marks the fixed components of the face's nodes. */
static dge_status visit_face(dgi_fixed *self, const dge_form *form, int64_t face, uint8_t *marks) {
    const dgi_condition *const condition = dgi_model_condition(form->model, face);
    const dgi_face *const where = &self->mesh->faces[face];
    dgi_wall *const wall = &self->walls[condition - form->model->conditions];
    wall->condition = condition;
    wall->motion = condition->given[DGI_GIVEN_DISPLACEMENT];
    dgi_basis basis;
    dgi_basis_select(&basis, form->space, where->cells[0]);
    int indices[DGI_MAX_SIDE_NODES];
    const int count = dgi_side_nodes(form->space, basis.cell, where->sides[0], indices);
    for (int k = 0; k < count; k++) {
        const int64_t node = basis.nodes[indices[k]];
        marks[node] |= (uint8_t)condition->components;
        if (wall->motion == NULL)
            continue;
        dgi_site site;
        double normal[3];
        dgi_basis_node_site(&basis, indices[k], &site);
        find_normal(&basis.map, where->sides[0], site.xi, normal);
        TRY(add_to_wall(POOL(self), wall, face, node, &site, normal));
    }
    return DGE_OK;
}

/* A node's weight is the integral of its function. */
dge_status dgi_list_wall_nodes(const dge_space *space, int64_t face, dgi_rule *rule) {
    const dgi_face *const where = &space->mesh->faces[face];
    dgi_basis basis;
    dgi_basis_select(&basis, space, where->cells[0]);
    double integrals[DGI_MAX_CELL_NODES] = {0};
    TRY(dgi_face_rule(space->mesh, face, dgi_exact_face_accuracy(space, face, 2), rule));
    for (int64_t q = 0; q < rule->count; q++) {
        dgi_basis_evaluate(&basis, &rule->sites[0][q], DGI_VALUES);
        for (int k = 0; k < basis.count; k++)
            integrals[basis.indices[k]] += rule->weights[q] * basis.values[k];
    }
    int indices[DGI_MAX_SIDE_NODES];
    rule->count = dgi_side_nodes(space, basis.cell, where->sides[0], indices);
    GROW(rule->pool, rule->sites[0], rule->count);
    GROW(rule->pool, rule->normals, rule->count);
    GROW(rule->pool, rule->weights, rule->count);
    for (int64_t k = 0; k < rule->count; k++) {
        dgi_basis_node_site(&basis, indices[k], &rule->sites[0][k]);
        find_normal(&basis.map, where->sides[0], rule->sites[0][k].xi, rule->normals[k]);
        rule->weights[k] = integrals[indices[k]];
    }
    return DGE_OK;
}

static dge_status take_arrays(const dgi_fixed *self, dgi_wall *wall, double time) {
    for (int64_t first = 0, end = 0; first < wall->count; first = end) {
        while (end < wall->count && wall->faces[end] == wall->faces[first])
            end++;
        TRY(dgi_arrays_evaluate(wall->motion, self->space, wall->faces[first], end - first, time,
                                false, wall->shape + first * self->mesh->dimension));
    }
    return DGE_OK;
}

static dge_status evaluate_shape(const dgi_fixed *self, dgi_wall *wall, double time) {
    if (wall->motion->coupled)
        return take_arrays(self, wall, time);
    return dgi_forcing_shape(wall->motion, self->mesh, wall->count, wall->sites,
                             (const double(*)[3])wall->normals, time, wall->shape);
}

static dge_status finish_wall(dgi_fixed *self, dgi_wall *wall) {
    const int d = self->mesh->dimension;
    self->moves = true;
    ALLOCATE(POOL(self), wall->places, wall->count * d);
    ALLOCATE(POOL(self), wall->shape, wall->count * d);
    for (int64_t i = 0; i < wall->count; i++)
        for (int c = 0; c < d; c++)
            wall->places[i * d + c] =
                dgi_is_fixed(wall->condition, c)
                    ? dgi_lower_bound(self->count, self->unknowns, wall->nodes[i] * d + c)
                    : -1;
    return wall->motion->unsteady ? DGE_OK : evaluate_shape(self, wall, 0);
}

dge_status dgi_fixed_create(const dge_form *form, dgi_fixed **fixed) {
    const dge_mesh *const mesh = form->space->mesh;
    NEW_HANDLE(CONTEXT(form), dgi_fixed, self);
    self->space = form->space;
    self->mesh = mesh;
    self->wall_count = form->model->boundaries.entry_count;
    ALLOCATE(POOL(self), self->walls, self->wall_count);
    ALLOCATE(POOL(self), self->unknowns, 0);
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, uint8_t, marks, form->space->node_count);
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const dgi_condition *const condition = dgi_model_condition(form->model, face);
        if (dgi_fixes(condition) && !dgi_is_weak(form->space, form->model, face))
            TRY(visit_face(self, form, face, marks));
    }
    for (int64_t node = 0; node < form->space->node_count; node++)
        for (int c = 0; c < mesh->dimension && marks[node] != 0; c++)
            if (((unsigned)marks[node] >> (unsigned)c & 1U) != 0) {
                GROW(POOL(self), self->unknowns, self->count + 1);
                self->unknowns[self->count++] = node * mesh->dimension + c;
            }
    for (int64_t w = 0; w < self->wall_count; w++)
        if (self->walls[w].count > 0)
            TRY(finish_wall(self, &self->walls[w]));
    *fixed = dgi_retain(self);
    return DGE_OK;
}

/* Where walls meet, a moving one wins over one at rest, and a later group over an earlier one. */
dge_status dgi_fixed_evaluate(dgi_fixed *fixed, double time, double *values) {
    ZERO(values, fixed->count);
    for (dgi_wall *wall = fixed->walls; wall < fixed->walls + fixed->wall_count; wall++) {
        if (wall->count == 0)
            continue;
        const dge_forcing *const forcing = wall->motion;
        double factor = 0;
        TRY(dgi_signal_value(forcing->signal, time, &factor));
        if (forcing->unsteady)
            TRY(evaluate_shape(fixed, wall, time));
        for (int64_t k = 0; k < wall->count * fixed->mesh->dimension; k++)
            if (wall->places[k] >= 0)
                values[wall->places[k]] = factor * wall->shape[k];
    }
    return DGE_OK;
}
