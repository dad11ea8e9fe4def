/* The right side of the mixed methods: body forces, tractions and prescribed displacements. */
#include "form/mixed/mixed.h"
#include "linalg/dense.h"

/* A force may jump at a face, so each cell reads it this fraction of the way to its centre. */
static const double INSET = 1e-11;

typedef struct integrator {
    dgi_mixed *mixed;
    dgi_rule rule;
    double *weighted_modes; /* [point of the rule][low mode], with weights that add up to 1 */
    dgi_site *sites;
    double (*normals)[3], *values, *projection, *moments;
} integrator;

static double *face_load(const dgi_mixed *self, int64_t face) {
    return self->load + self->base.displacement_size + face * self->face_width;
}

/* The coefficients in a face's modes of a forcing at self->sites. */
static dge_status project_on_face(const integrator *self, const dge_forcing *forcing,
                                  const double (*normals)[3]) {
    const dgi_mixed_element *const element = &self->mixed->element;
    const int d = element->dimension;
    TRY(dgi_forcing_shape(forcing, self->mixed->mesh, element->point_count, self->sites, normals, 0,
                          self->values));
    for (int k = 0; k < element->point_count * d; k++)
        self->values[k] *= element->weights[k / d];
    dgi_multiply('T', 'N', element->face_mode_count, d, element->point_count, 1,
                 element->face_values, self->values, 0, self->moments);
    return DGE_OK;
}

static dge_status add_condition(const integrator *self, const dgi_mixed_side *side) {
    const dgi_mixed *const mixed = self->mixed;
    const dgi_condition *const condition = dgi_model_condition(mixed->base.form->model, side->face);
    const int d = mixed->element.dimension;
    for (int k = 0; k < mixed->face_width; k++)
        mixed->fixed[side->face * mixed->face_width + k] = dgi_is_fixed(condition, k % d);
    if (!dgi_is_driven(condition))
        return DGE_OK;
    dgi_mixed_face_sites(mixed, side->face, self->sites);
    for (int q = 0; q < mixed->element.point_count; q++)
        COPY(self->normals[q], side->normal, 3);
    for (int fixed = 0; fixed < 2; fixed++) {
        const dge_forcing *const forcing =
            condition->given[fixed ? DGI_GIVEN_DISPLACEMENT : DGI_GIVEN_TRACTION];
        if (forcing == NULL)
            continue;
        TRY(project_on_face(self, forcing, (const double(*)[3])self->normals));
        for (int k = 0; k < mixed->element.face_mode_count * d; k++)
            if (dgi_is_fixed(condition, k % d) == fixed)
                face_load(mixed, side->face)[k] = self->moments[k] * (fixed ? 1 : side->area);
    }
    return DGE_OK;
}

/* The cell's share of {(f - projection of f) / rho}. */
static dge_status add_remainder(const integrator *self, const dge_forcing *forcing,
                                const dgi_mixed_cell *cell, const dgi_mixed_side *side) {
    const dgi_mixed *const mixed = self->mixed;
    const dgi_mixed_element *const element = &mixed->element;
    const int size = element->face_mode_count * element->dimension;
    dgi_mixed_face_sites(mixed, side->face, self->sites);
    const double inverse_height = side->area * cell->modes->constant * cell->modes->constant;
    const double inset = fmax(INSET, 8 * dgi_round_off(cell->modes->centre) * inverse_height);
    const int which = mixed->mesh->faces[side->face].cells[0] != cell->index;
    for (int q = 0; q < element->point_count; q++) {
        dgi_carry_across(mixed->mesh, side->face, 0, which, self->sites[q].x);
        for (int i = 0; i < 3; i++)
            self->sites[q].x[i] += inset * (cell->modes->centre[i] - self->sites[q].x[i]);
    }
    TRY(project_on_face(self, forcing, NULL));
    dgi_multiply('T', 'N', element->face_mode_count, element->dimension, element->low_count,
                 -cell->modes->constant, side->trace, self->projection, 1, self->moments);
    for (int k = 0; k < size; k++)
        face_load(mixed, side->face)[size + k] +=
            side->share * side->area / cell->material->rho * self->moments[k];
    return DGE_OK;
}

static dge_status add_force(integrator *self, const dge_forcing *forcing, int64_t index) {
    const dgi_mixed *const mixed = self->mixed;
    const dge_space *const space = mixed->base.form->space;
    TRY(dgi_cell_rule(space->mesh, index, dgi_data_accuracy(space, index), &self->rule));
    TRY(dgi_forcing_shape(forcing, space->mesh, self->rule.count, self->rule.sites[0], NULL, 0,
                          self->values));
    dgi_multiply('T', 'N', mixed->element.low_count, mixed->element.dimension,
                 (int)self->rule.count, 1 / space->modes[index].constant, self->weighted_modes,
                 self->values, 0, self->projection);
    for (int k = 0; k < mixed->cell_width; k++)
        mixed->load[index * mixed->cell_width + k] += self->projection[k];
    if (!mixed->has_jumps)
        return DGE_OK;
    const dgi_mixed_cell cell = dgi_mixed_select(mixed, index);
    for (int s = 0; s < mixed->element.side_count; s++)
        TRY(add_remainder(self, forcing, &cell, &cell.sides[s]));
    return DGE_OK;
}

/* Every cell has the first one's rule, in reference coordinates. */
static dge_status prepare(dgi_pool *pool, integrator *self) {
    const dge_space *const space = self->mixed->base.form->space;
    const dgi_mixed_element *const element = &self->mixed->element;
    const dgi_rule *const rule = &self->rule;
    TRY(dgi_cell_rule(space->mesh, 0, dgi_data_accuracy(space, 0), &self->rule));
    ALLOCATE(pool, self->weighted_modes, rule->count * element->low_count);
    ALLOCATE(pool, self->sites, element->point_count);
    ALLOCATE(pool, self->normals, element->point_count);
    ALLOCATE(pool, self->values, dgi_max(rule->count, element->point_count) * element->dimension);
    ALLOCATE(pool, self->projection, self->mixed->cell_width);
    ALLOCATE(pool, self->moments, self->mixed->face_width);
    const double inverse_volume = space->modes[0].constant * space->modes[0].constant;
    for (int64_t q = 0; q < rule->count; q++) {
        double values[DGI_MAX_MODES];
        dgi_modes_evaluate(&element->modes, rule->sites[0][q].xi, values, NULL);
        for (int p = 0; p < element->low_count; p++)
            self->weighted_modes[q * element->low_count + p] =
                inverse_volume * rule->weights[q] * values[p];
    }
    return DGE_OK;
}

dge_status dgi_mixed_integrate_loads(dgi_mixed *self) {
    const dge_mesh *const mesh = self->mesh;
    const dge_model *const model = self->base.form->model;
    GROW(POOL(&self->base), self->load, self->vector_size);
    GROW(POOL(&self->base), self->fixed, self->base.system_size);
    ZERO(self->load, self->vector_size);
    SCRATCH(scratch, CONTEXT(mesh));
    integrator work = {.mixed = self, .rule.pool = &scratch};
    TRY(prepare(&scratch, &work));
    for (int64_t index = 0; index < mesh->cell_count; index++) {
        const dgi_mixed_cell cell = dgi_mixed_select(self, index);
        for (int s = 0; s < self->element.side_count; s++)
            if (mesh->faces[cell.sides[s].face].cells[1] < 0)
                TRY(add_condition(&work, &cell.sides[s]));
    }
    for (int64_t b = 0; b < model->body_force_count; b++) {
        const dgi_body_force *const body = &model->body_forces[b];
        const dgi_group *const region =
            body->region >= 0 ? &mesh->groups[DGE_GROUP_REGION][body->region] : NULL;
        for (int64_t i = 0; i < (region != NULL ? region->count : mesh->cell_count); i++)
            TRY(add_force(&work, body->forcing, region != NULL ? region->members[i] : i));
    }
    return DGE_OK;
}
