#include "form/loads.h"

#include "space/basis.h"

typedef struct entry {
    int64_t unknown;
    double value;
} entry;

/* A source, a body force, or the forcing of one boundary condition. */
typedef struct term {
    const dge_signal *signal;
    const dge_forcing *forcing;     /* NULL for a point source */
    const dgi_condition *condition; /* NULL unless on a boundary */
    int64_t member_count;           /* cells or faces */
    const int64_t *members;
    double factor;
    int64_t entry_count;
    entry *entries; /* an unknown may repeat */
} term;

struct dgi_loads {
    dgi_handle handle;
    const dge_form *form;
    int64_t term_count;
    term *terms;

    dgi_rule rule;
    dgi_basis basis;
    double *vectors, *earlier;
    double local[DGI_MAX_CELL_NODES][3];
};

/* local += weight (vector phi + tensor grad phi), where the basis was last evaluated. */
static void add_local(dgi_loads *self, double weight, const double *vector,
                      const dgi_matrix3 *tensor) {
    const dgi_basis *const basis = &self->basis;
    for (int k = 0; k < basis->count; k++)
        for (int c = 0; c < basis->space->mesh->dimension; c++)
            self->local[basis->indices[k]][c] +=
                weight * (vector[c] * basis->values[k] +
                          (tensor != NULL ? dgi_dot3(tensor->at[c], basis->gradients[k]) : 0));
}

static dge_status begin_cell(dgi_loads *self, term *target, int64_t cell) {
    dgi_basis_select(&self->basis, self->form->space, cell);
    ZERO(self->local, self->basis.size);
    GROW(POOL(self), target->entries, target->entry_count + 3 * (int64_t)self->basis.size);
    return DGE_OK;
}

static void end_cell(const dgi_loads *self, term *target) {
    const int d = self->form->space->mesh->dimension;
    for (int i = 0; i < self->basis.size; i++)
        for (int c = 0; c < d; c++)
            if (self->local[i][c] != 0)
                target->entries[target->entry_count++] =
                    (entry){self->basis.nodes[i] * d + c, self->local[i][c]};
}

static dge_status integrate_point(dgi_loads *self, term *target, const dgi_point_source *source,
                                  dgi_hits *hits) {
    TRY(dgi_mesh_locate(self->form->space->mesh, source->x, hits));
    for (int64_t k = 0; k < hits->count; k++) {
        dgi_site site;
        COPY(site.x, source->x, 3);
        COPY(site.xi, hits->at[k].xi, 3);
        TRY(begin_cell(self, target, hits->at[k].cell));
        dgi_basis_evaluate(&self->basis, &site, DGI_GRADIENTS);
        add_local(self, 1 / (double)hits->count, source->vector, &source->tensor);
        end_cell(self, target);
    }
    return DGE_OK;
}

static bool is_incident(const term *target) {
    return target->condition != NULL && target->condition->kind == DGI_ABSORBING;
}

static dge_status evaluate_shape(const dgi_loads *self, const term *target, double time,
                                 double *values) {
    const dgi_rule *const rule = &self->rule;
    return dgi_forcing_shape(target->forcing, self->form->space->mesh, rule->count, rule->sites[0],
                             target->condition != NULL ? (const double(*)[3])rule->normals : NULL,
                             time, values);
}

/* The forcing at the rule's points, to be multiplied by the term's factor. An incident wave that
 * is a general function of time is differenced here, together with its signal. */
static dge_status evaluate_vectors(dgi_loads *self, const term *target, double time) {
    const int64_t size = self->rule.count * self->form->space->mesh->dimension;
    GROW(POOL(self), self->vectors, size);
    if (!is_incident(target) || !target->forcing->unsteady)
        return evaluate_shape(self, target, time, self->vectors);
    GROW(POOL(self), self->earlier, size);
    const dgi_difference around = dgi_difference_around(time);
    double before = 0, after = 0;
    TRY(dgi_signal_value(target->signal, false, around.before, &before));
    TRY(dgi_signal_value(target->signal, false, around.after, &after));
    TRY(evaluate_shape(self, target, around.before, self->earlier));
    TRY(evaluate_shape(self, target, around.after, self->vectors));
    for (int64_t i = 0; i < size; i++)
        self->vectors[i] =
            (after * self->vectors[i] - before * self->earlier[i]) / (around.after - around.before);
    return DGE_OK;
}

/* Turns the velocity of an incident wave into its traction. */
static dge_status apply_impedance(const dgi_loads *self, const double normal[3], double vector[3]) {
    dgi_matrix3 impedance;
    TRY(dgi_impedance(CONTEXT(self), dgi_model_material(self->form->model, self->basis.cell),
                      normal, &impedance));
    const double velocity[3] = {vector[0], vector[1], vector[2]};
    for (int c = 0; c < 3; c++)
        vector[c] = 2 * dgi_dot3(impedance.at[c], velocity);
    return DGE_OK;
}

/* A traction takes Gauss points: one that jumps at the edge of a face is then still exact. */
static dge_status integrate_member(dgi_loads *self, term *target, int64_t member, double time) {
    const dge_space *const space = self->form->space;
    const int d = space->mesh->dimension;
    const int64_t cell = target->condition != NULL ? space->mesh->faces[member].cells[0] : member;
    dgi_rule *const rule = &self->rule;
    if (target->condition == NULL)
        TRY(dgi_cell_rule(space->mesh, cell, dgi_form_accuracy(space, cell), rule));
    else
        TRY(dgi_face_rule(space->mesh, member,
                          is_incident(target) ? dgi_form_accuracy(space, cell)
                                              : dgi_exact_accuracy(space, cell, 0),
                          rule));
    TRY(evaluate_vectors(self, target, time));
    TRY(begin_cell(self, target, cell));
    for (int64_t q = 0; q < rule->count; q++) {
        double vector[3];
        dgi_widen(d, self->vectors + q * d, vector);
        if (is_incident(target))
            TRY(apply_impedance(self, rule->normals[q], vector));
        dgi_basis_evaluate(&self->basis, &rule->sites[0][q], DGI_VALUES);
        add_local(self, rule->weights[q], vector, NULL);
    }
    end_cell(self, target);
    return DGE_OK;
}

static dge_status integrate(dgi_loads *self, term *target, double time) {
    target->entry_count = 0;
    for (int64_t i = 0; i < target->member_count; i++)
        TRY(integrate_member(self, target, target->members[i], time));
    return DGE_OK;
}

static dge_status add_forcing(dgi_loads *self, const dge_forcing *forcing,
                              const dgi_condition *condition, int64_t count,
                              const int64_t *members) {
    term *const target = &self->terms[self->term_count++];
    *target =
        (term){forcing->signal, forcing, condition, .member_count = count, .members = members};
    return forcing->unsteady ? DGE_OK : integrate(self, target, 0);
}

static dge_status add_condition(dgi_loads *self, const dgi_condition *condition) {
    const dge_model *const model = self->form->model;
    if (condition->forcing == NULL || condition->kind == DGI_FIXED)
        return DGE_OK;
    int64_t count = 0, *faces = NULL;
    for (int64_t face = 0; face < model->mesh->face_count; face++)
        if (dgi_model_condition(model, face) == condition) {
            GROW(POOL(self), faces, count + 1);
            faces[count++] = face;
        }
    return add_forcing(self, condition->forcing, condition, count, faces);
}

static dge_status add_body_force(dgi_loads *self, const dgi_body_force *body) {
    const dge_mesh *const mesh = self->form->space->mesh;
    if (body->region < 0)
        return add_forcing(self, body->forcing, NULL, mesh->cell_count, mesh->order);
    const dgi_group *const region = &mesh->groups[DGE_GROUP_REGION][body->region];
    return add_forcing(self, body->forcing, NULL, region->count, region->members);
}

dge_status dgi_loads_create(const dge_form *form, dgi_loads **loads) {
    const dge_model *const model = form->model;
    NEW_HANDLE(CONTEXT(form), dgi_loads, self);
    self->form = form;
    self->rule.pool = POOL(self);
    ALLOCATE(POOL(self), self->terms,
             model->point_source_count + model->body_force_count + model->boundaries.entry_count);
    SCRATCH(scratch, CONTEXT(form));
    dgi_hits hits = {.pool = &scratch};
    for (int64_t i = 0; i < model->point_source_count; i++) {
        term *const target = &self->terms[self->term_count++];
        target->signal = model->point_sources[i].signal;
        TRY(integrate_point(self, target, &model->point_sources[i], &hits));
    }
    for (int64_t i = 0; i < model->body_force_count; i++)
        TRY(add_body_force(self, &model->body_forces[i]));
    for (int64_t i = 0; i < model->boundaries.entry_count; i++)
        TRY(add_condition(self, &model->conditions[i]));
    *loads = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_loads_evaluate(dgi_loads *loads, double time) {
    for (term *target = loads->terms; target < loads->terms + loads->term_count; target++) {
        const bool unsteady = target->forcing != NULL && target->forcing->unsteady;
        if (unsteady && is_incident(target))
            target->factor = 1;
        else
            TRY(dgi_signal_value(target->signal, is_incident(target), time, &target->factor));
        if (unsteady && target->factor != 0)
            TRY(integrate(loads, target, time));
    }
    return DGE_OK;
}

void dgi_loads_add(const dgi_loads *loads, double scale, double *sum) {
    for (const term *source = loads->terms; source < loads->terms + loads->term_count; source++) {
        const double factor = scale * source->factor;
        for (int64_t k = 0; k < source->entry_count && factor != 0; k++)
            sum[source->entries[k].unknown] += factor * source->entries[k].value;
    }
}
