/* Integrates a forcing against the basis, on one cell or face after another.
 *
 * Each has a stencil: its points, and a linear map from the forcing there to its load. A forcing
 * that depends on time keeps its stencils, so that a step costs only its values and that map. */
#include "form/loads/arrays.h"
#include "form/loads/terms.h"

/* The stencils of all terms may take this much, and so much more for each unknown. A polyhedron has
 * thousands of points, so beyond that they are made anew in each step. */
static const double BYTES = 256e6, BYTES_PER_UNKNOWN = 64;

typedef struct weight {
    int32_t local, datum; /* an unknown of the face, and a component at a point */
    double value;
} weight;

typedef struct face_map {
    int64_t count;
    weight *weights;
    int width; /* the components of the test function */
    bool on_stress;
} face_map;

struct dgi_stencil {
    dgi_rule rule; /* without points if the stencil is not kept */
    int64_t count;
    const int64_t *nodes;
    const double *values; /* of a cell: [function][point], or NULL if the points are the nodes */
    face_map maps[2];     /* of a face */
};

static int dimension_of(const dgi_loads *self) {
    return dgi_dimension(self->form->space->mesh->dimension);
}

dge_status dgi_clear_local(dgi_loads *self, int64_t size) {
    GROW(POOL(self), self->local, size);
    ZERO(self->local, size);
    return DGE_OK;
}

dge_status dgi_keep_local(dgi_loads *self, int64_t count, const int64_t *nodes, int64_t width,
                          dgi_entries *list) {
    GROW(POOL(self), list->at, list->count + count * width);
    for (int64_t i = 0; i < count; i++)
        for (int64_t c = 0; c < width; c++)
            if (self->local[i * width + c] != 0)
                list->at[list->count++] =
                    (dgi_entry){nodes[i] * width + c, self->local[i * width + c]};
    return DGE_OK;
}

static dge_status copy_rule(dgi_pool *pool, const dgi_rule *from, bool of_face, dgi_rule *to) {
    *to = (dgi_rule){.count = from->count};
    ALLOCATE(pool, to->sites[0], from->count);
    COPY(to->sites[0], from->sites[0], from->count);
    if (of_face) {
        ALLOCATE(pool, to->normals, from->count);
        COPY(to->normals, from->normals, from->count);
    } else {
        ALLOCATE(pool, to->weights, from->count);
        COPY(to->weights, from->weights, from->count);
    }
    return DGE_OK;
}

/* Of the selected basis, at the points of self->rule. */
static dge_status tabulate(dgi_loads *self, dgi_pool *pool, const double **table) {
    dgi_basis *const basis = &self->basis;
    const dgi_measure measure = dgi_measure_of(&self->rule, 0);
    NEW(pool, double, values, dgi_modes_work_size(basis->size, measure.count));
    *table = values;
    if (basis->space->family == DGE_FAMILY_MODAL) {
        dgi_modes_tabulate(&basis->space->modes[basis->cell], &measure, values);
        return DGE_OK;
    }
    for (int64_t q = 0; q < measure.count; q++) {
        dgi_basis_evaluate(basis, &self->rule.sites[0][q], DGI_VALUES);
        for (int k = 0; k < basis->count; k++)
            values[basis->indices[k] * measure.count + q] = basis->values[k];
    }
    return DGE_OK;
}

static bool is_affine(const dge_mesh *mesh, int64_t cell) {
    if (dgi_reference_of(mesh->shapes[cell]) == NULL)
        return false;
    dgi_map map;
    dgi_map_load(mesh, cell, &map);
    return dgi_map_is_affine(&map);
}

/* Affine cells of one shape and degree have the same table, but for the scale of their modes. */
static dge_status share_table(dgi_loads *self, int64_t cell, dgi_stencil *stencil) {
    const dge_space *const space = self->form->space;
    dgi_shared_table *const shared = &self->tables[space->mesh->shapes[cell]][space->degrees[cell]];
    const double scale = space->family == DGE_FAMILY_MODAL ? space->modes[cell].constant : 1;
    if (shared->values == NULL) {
        TRY(tabulate(self, POOL(self), &shared->values));
        shared->scale = scale;
    }
    stencil->values = shared->values;
    for (int64_t q = 0; q < stencil->rule.count; q++)
        stencil->rule.weights[q] *= scale / shared->scale;
    return DGE_OK;
}

static dge_status make_cell_stencil(dgi_loads *self, dgi_pool *pool, int64_t cell,
                                    dgi_stencil *stencil) {
    const dge_space *const space = self->form->space;
    TRY(dgi_cell_rule(space->mesh, cell, dgi_data_accuracy(space, cell), &self->rule));
    TRY(copy_rule(pool, &self->rule, false, &stencil->rule));
    stencil->count = dgi_list_size(&space->cell_nodes, cell);
    stencil->nodes = dgi_list(&space->cell_nodes, cell);
    if (dgi_is_collocated(space, cell))
        return DGE_OK;
    dgi_basis_select(&self->basis, space, cell);
    return is_affine(space->mesh, cell) ? share_table(self, cell, stencil)
                                        : tabulate(self, pool, &stencil->values);
}

/* The terms of K and C that hold the boundary's data, moved to the right. Those with the scale 0
 * are absent. */
static void list_face_terms(const dge_form *form, const dgi_load_term *target, int64_t face,
                            dgi_face_term terms[2]) {
    if (target->data == DGI_GIVEN_WAVE) {
        terms[0] = (dgi_face_term){2, DGI_JUMP, .weighting = DGI_IMPEDANCE};
    } else if (target->data == DGI_GIVEN_TRACTION) {
        terms[0] = (dgi_face_term){1, DGI_JUMP, .weighting = DGI_PLAIN};
        terms[1] = (dgi_face_term){dgi_has_stress_penalty(form, face), DGI_JUMP_OF_STRESS,
                                   .weighting = DGI_STRESS_PENALTY};
    } else if (target->of_rate) {
        terms[0] =
            (dgi_face_term){form->settings.velocity_penalty, DGI_JUMP, .weighting = DGI_PENALTY};
    } else {
        terms[0] = (dgi_face_term){1, DGI_JUMP, .weighting = DGI_PENALTY};
        terms[1] = dgi_has_own_stress(form)
                       ? (dgi_face_term){1, .test = DGI_MEAN_OF_STRESS}
                       : (dgi_face_term){form->coupling->theta, .test = DGI_MEAN_TRACTION};
    }
}

/* Keeps the weights that are not zero. */
static dge_status make_face_map(dgi_traces *traces, dgi_pool *pool, const dgi_face_term *term,
                                face_map *map) {
    const double *dense = NULL;
    TRY(dgi_traces_weigh_test(traces, term, &dense));
    map->width = dgi_trace_width(traces, term->test);
    map->on_stress = term->test >= DGI_MEAN_OF_STRESS;
    const int64_t locals = (int64_t)traces->count * map->width;
    const int64_t size = traces->rule.count * traces->form->space->mesh->dimension * locals;
    int64_t count = 0;
    for (int64_t k = 0; k < size; k++)
        count += dense[k] != 0;
    ALLOCATE(pool, map->weights, count);
    for (int64_t k = 0; k < size; k++)
        if (dense[k] != 0)
            map->weights[map->count++] =
                (weight){(int32_t)(k % locals), (int32_t)(k / locals), term->scale * dense[k]};
    return DGE_OK;
}

/* A traction takes Gauss points: one that jumps at the edge of a face is then still exact. Other
 * data must meet the nodes where their terms in K and C do. */
dgi_accuracy dgi_data_face_accuracy(const dge_space *space, int64_t face, dgi_boundary_data data) {
    const dgi_accuracy of_form = dgi_face_accuracy(space, face);
    return of_form.kind == DGI_LOBATTO && data != DGI_GIVEN_TRACTION
               ? of_form
               : dgi_exact_face_accuracy(space, face, 2);
}

static dge_status make_face_stencil(dgi_loads *self, dgi_pool *pool, const dgi_load_term *target,
                                    int64_t face, dgi_stencil *stencil) {
    dgi_traces *const traces = &self->traces;
    const dgi_accuracy accuracy = dgi_data_face_accuracy(self->form->space, face, target->data);
    dgi_face_term terms[2] = {{0}};
    list_face_terms(self->form, target, face, terms);
    TRY(dgi_traces_select(traces, face, accuracy,
                          terms[1].test == DGI_MEAN_TRACTION ? DGI_GRADIENTS : DGI_VALUES));
    if (target->data == DGI_GIVEN_TRACTION)
        traces->components = ~target->condition->components;
    TRY(copy_rule(pool, &traces->rule, true, &stencil->rule));
    NEW(pool, int64_t, nodes, traces->count);
    COPY(nodes, traces->nodes, traces->count);
    stencil->count = traces->count;
    stencil->nodes = nodes;
    for (int k = 0; k < 2 && terms[k].scale != 0; k++)
        TRY(make_face_map(traces, pool, &terms[k], &stencil->maps[k]));
    return DGE_OK;
}

/* The forcing at the rule's points, to be multiplied by the term's factor. The rate of a general
 * function of time is differenced here, together with its signal. */
static dge_status evaluate_vectors(dgi_loads *self, const dgi_load_term *target, int64_t member,
                                   const dgi_rule *rule, double time) {
    const int64_t size = rule->count * dimension_of(self);
    GROW(POOL(self), self->vectors, size);
    const dge_mesh *const mesh = self->form->space->mesh;
    if (target->forcing->coupled && target->condition != NULL)
        return dgi_arrays_evaluate(target->forcing, self->form->space, member, rule->count, time,
                                   target->of_rate, self->vectors);
    if (!target->of_rate || !target->forcing->unsteady)
        return dgi_forcing_shape(target->forcing, mesh, rule->count, rule->sites[0],
                                 target->condition != NULL ? (const double(*)[3])rule->normals
                                                           : NULL,
                                 time, self->vectors);
    GROW(POOL(self), self->work, 2 * size);
    return dgi_forcing_rate(target->forcing, mesh, rule, time, self->step, self->work,
                            self->vectors);
}

static dge_status apply_to_cell(dgi_loads *self, const dgi_stencil *stencil,
                                dgi_load_term *target) {
    const int64_t d = dimension_of(self), points = stencil->rule.count;
    const double *const weights = stencil->rule.weights;
    GROW(POOL(self), self->local, stencil->count * d);
    GROW(POOL(self), self->work, points + stencil->count);
    double *const products = stencil->values != NULL ? self->work + points : self->work;
    for (int64_t c = 0; c < d; c++) {
        for (int64_t q = 0; q < points; q++)
            self->work[q] = weights[q] * self->vectors[q * d + c];
        if (stencil->values != NULL)
            dgi_dot_rows(points, self->work, (int)stencil->count, stencil->values, products);
        for (int64_t k = 0; k < stencil->count; k++)
            self->local[k * d + c] = products[k];
    }
    return dgi_keep_local(self, stencil->count, stencil->nodes, d, &target->on_displacement);
}

static dge_status apply_to_face(dgi_loads *self, const dgi_stencil *stencil,
                                dgi_load_term *target) {
    for (const face_map *map = stencil->maps; map < stencil->maps + 2 && map->width > 0; map++) {
        TRY(dgi_clear_local(self, stencil->count * map->width));
        for (const weight *each = map->weights; each < map->weights + map->count; each++)
            self->local[each->local] += each->value * self->vectors[each->datum];
        TRY(dgi_keep_local(self, stencil->count, stencil->nodes, map->width,
                           map->on_stress ? &target->on_stress : &target->on_displacement));
    }
    return DGE_OK;
}

static bool has_room(const dgi_loads *self) {
    return (double)self->stencil_bytes <
           BYTES + BYTES_PER_UNKNOWN * (double)dgi_unknown_count(self->form->space);
}

/* One that is not kept lasts as long as `scratch`. */
static dge_status find_stencil(dgi_loads *self, dgi_load_term *target, int64_t index,
                               dgi_pool *scratch, dgi_stencil *stencil) {
    if (target->stencils != NULL && target->stencils[index].rule.count > 0) {
        *stencil = target->stencils[index];
        return DGE_OK;
    }
    const int64_t member = target->members[index], bytes_before = CONTEXT(self)->bytes;
    TRY(target->condition != NULL ? make_face_stencil(self, scratch, target, member, stencil)
                                  : make_cell_stencil(self, scratch, member, stencil));
    if (target->stencils != NULL && has_room(self)) {
        self->stencil_bytes += CONTEXT(self)->bytes - bytes_before;
        dgi_pool_merge(POOL(self), scratch);
        target->stencils[index] = *stencil;
    }
    return DGE_OK;
}

dge_status dgi_integrate_term(dgi_loads *self, dgi_load_term *target, double time) {
    target->on_displacement.count = target->on_stress.count = 0;
    GROW(POOL(self), target->ends, target->member_count);
    if (dgi_is_unsteady(target) && target->stencils == NULL)
        ALLOCATE(POOL(self), target->stencils, target->member_count);
    for (int64_t i = 0; i < target->member_count; i++) {
        SCRATCH(scratch, CONTEXT(self));
        dgi_stencil stencil = {0};
        TRY(find_stencil(self, target, i, &scratch, &stencil));
        TRY(evaluate_vectors(self, target, target->members[i], &stencil.rule, time));
        TRY((target->condition != NULL ? apply_to_face : apply_to_cell)(self, &stencil, target));
        target->ends[i] = target->on_displacement.count;
    }
    return DGE_OK;
}
