/* Makes the rows of a reaction, for one rigid motion after another. */
#include "form/assembler.h"
#include "form/fluxes/elimination.h"
#include "form/reactions/border.h"
#include "form/runs.h"
#include "space/part.h"

typedef struct builder {
    dgi_reaction *made;
    dgi_pool *pool;
    dgi_border border;
    int d, rank;
    dgi_traces traces[1 + DGI_MAX_RANK]; /* in the forms of u and of each memory field */

    double *w, *z;
    double *rows[DGI_MOTION_ORDERS + DGI_MAX_RANK]; /* by order, and then by memory field */
    dgi_rule rule;
    dgi_samples samples;
    dgi_basis basis;
    double *data, *local;

    /* For a flux with a stress of its own: B without the border, its transpose, and the memory
     * fields' parts of A. */
    dge_matrix *strain, *divergence, *compliances[DGI_MAX_RANK];
} builder;

static double *stiffness_row(const builder *self, int term) {
    return self->rows[term == 0 ? 0 : DGI_MOTION_ORDERS + term - 1];
}

static bool touches(const builder *self, int64_t cell) {
    const dgi_lists *const nodes = &self->made->form->space->cell_nodes;
    for (int64_t k = 0; k < dgi_list_size(nodes, cell); k++)
        for (int c = 0; c < self->d; c++)
            if (self->z[dgi_list(nodes, cell)[k] * self->d + c] != 0)
                return true;
    return false;
}

/* Adds  tensor : stress  at the point where the basis was evaluated. */
static void add_stress(const builder *self, const dgi_material *terms, const dgi_matrix3 *tensor) {
    const dgi_basis *const basis = &self->basis;
    const int d = dgi_dimension(self->d);
    for (int term = 0; term <= self->rank; term++) {
        double dual[3][3] = {{0}};
        for (int k = 0; k < d * d; k++)
            for (int n = 0; n < d * d; n++)
                dual[k / d][k % d] += tensor->at[n / d][n % d] *
                                      dgi_modulus(terms + term, n / d, n % d, k / d, k % d);
        double *const row = stiffness_row(self, term);
        for (int k = 0; k < basis->count; k++)
            for (int c = 0; c < d; c++)
                for (int j = 0; j < d; j++)
                    row[basis->nodes[basis->indices[k]] * d + c] +=
                        dual[c][j] * basis->gradients[k][j];
    }
}

static void add_inertia(const builder *self, const dgi_material *material, const double z[3]) {
    const dgi_basis *const basis = &self->basis;
    for (int order = 0; order < DGI_MOTION_ORDERS && !self->border.request->is_static; order++) {
        const double density =
            dgi_inertia_density(material, (dge_term)(DGE_TERM_STIFFNESS - order));
        for (int k = 0; k < basis->count && density != 0; k++)
            for (int c = 0; c < dgi_dimension(self->d); c++)
                self->rows[order][basis->nodes[basis->indices[k]] * self->d + c] +=
                    density * z[c] * basis->values[k];
    }
}

static dge_status add_cell(builder *self, int64_t cell) {
    const dge_form *const form = self->made->form;
    const int d = dgi_dimension(self->d);
    dgi_basis *const basis = &self->basis;
    TRY(dgi_cell_rule(form->space->mesh, cell, dgi_form_accuracy(form->space, cell), &self->rule));
    TRY(dgi_sample_cell(form->model, self->border.request->media, cell, &self->samples));
    dgi_basis_select(basis, form->space, cell);
    for (int64_t q = 0; q < self->rule.count; q++) {
        dgi_basis_evaluate(basis, &self->rule.sites[0][q], DGI_GRADIENTS);
        double value[3] = {0};
        dgi_matrix3 gradient = {0};
        for (int k = 0; k < basis->count; k++)
            for (int c = 0; c < d; c++) {
                const double z =
                    self->rule.weights[q] * self->z[basis->nodes[basis->indices[k]] * d + c];
                value[c] += z * basis->values[k];
                for (int j = 0; j < d; j++)
                    gradient.at[c][j] += z * basis->gradients[k][j];
            }
        add_inertia(self, dgi_sample(&self->samples, q), value);
        if (!dgi_has_own_stress(form))
            add_stress(self, dgi_sample(&self->samples, q), &gradient);
    }
    return DGE_OK;
}

/* The integral of (m w - z) . t in the held components. */
static dge_status add_border_face(builder *self, int64_t face, int inner) {
    const dge_form *const form = self->made->form;
    const int64_t cell = form->space->mesh->faces[face].cells[inner];
    const double membership = self->border.membership[face];
    const unsigned held = dgi_held_components(&self->border, face);
    if (held == 0 || (membership == 0 && !touches(self, cell)))
        return DGE_OK;
    const int d = dgi_dimension(self->d);
    const dgi_rule *const rule = &self->rule;
    dgi_basis *const basis = &self->basis;
    TRY(dgi_face_rule(form->space->mesh, face, dgi_face_accuracy(form->space, face), &self->rule));
    TRY(dgi_sample_sites(form->model, self->border.request->media, cell, rule->count,
                         rule->sites[inner], &self->samples));
    dgi_basis_select(basis, form->space, cell);
    for (int64_t q = 0; q < rule->count; q++) {
        dgi_basis_evaluate(basis, &rule->sites[inner][q], DGI_GRADIENTS);
        dgi_matrix3 tensor = {0};
        for (int k = 0; k < basis->count; k++)
            for (int c = 0; c < d; c++) {
                const int64_t i = basis->nodes[basis->indices[k]] * d + c;
                const double test = (membership * self->w[i] - self->z[i]) * basis->values[k];
                for (int j = 0; j < d && (held >> (unsigned)c & 1U) != 0; j++)
                    tensor.at[c][j] +=
                        rule->weights[q] * test * (1 - 2 * inner) * rule->normals[q][j];
            }
        add_stress(self, dgi_sample(&self->samples, q), &tensor);
    }
    return DGE_OK;
}

/* The weighting of a term is symmetric, so its row is its transpose with z as the data. */
static dge_status add_face_terms(builder *self, dgi_traces *traces, dgi_integral integral,
                                 int64_t face, double *row) {
    dgi_face_term terms[DGI_MAX_FACE_TERMS] = {{0}};
    dgi_list_face_terms(traces->form, integral, face, terms);
    if (terms[0].scale == 0 && terms[1].scale == 0)
        return DGE_OK;
    const int64_t d = self->d;
    TRY(dgi_traces_select(traces, face, dgi_face_accuracy(traces->form->space, face),
                          terms[1].trial == DGI_MEAN_TRACTION ? DGI_GRADIENTS : DGI_VALUES));
    GROW(self->pool, self->data, traces->rule.count * d);
    GROW(self->pool, self->local, traces->count * d);
    ZERO(self->local, traces->count * d);
    for (const dgi_face_term *term = terms; term < terms + DGI_MAX_FACE_TERMS; term++) {
        if (term->scale == 0)
            continue;
        TRY(dgi_traces_evaluate(traces, term->test, self->z, self->data));
        const dgi_face_term transpose = {term->scale, term->trial, .weighting = term->weighting};
        TRY(dgi_traces_add_vector(traces, &transpose, self->data, self->local));
    }
    for (int64_t k = 0; k < traces->count * d; k++)
        row[traces->nodes[k / d] * d + k % d] += self->local[k];
    return DGE_OK;
}

static dge_status add_face(builder *self, int64_t face) {
    const dge_form *const form = self->made->form;
    const int64_t *const cells = form->space->mesh->faces[face].cells;
    const int inner = dgi_inner_side(&self->border, face);
    if (inner >= 0)
        return add_border_face(self, face, inner);
    if (!self->border.in_body[cells[0]] || !dgi_is_weak(form->space, form->model, face) ||
        !(touches(self, cells[0]) || touches(self, cells[1])))
        return DGE_OK;
    for (int term = 0; term <= self->rank; term++)
        TRY(add_face_terms(self, &self->traces[term],
                           dgi_has_own_stress(form) ? DGI_JUMP_PENALTY : DGI_INTERIOR_PENALTY, face,
                           stiffness_row(self, term)));
    return add_face_terms(self, &self->traces[0], DGI_COUPLED_DAMPING, face, self->rows[1]);
}

/* The rows come in order; any that were skipped stay empty. */
static dge_status set_row(dge_matrix *matrix, int64_t row, const double *values) {
    int64_t end = matrix->offsets[row];
    for (int64_t i = 0; i < matrix->column_count; i++) {
        if (values[i] == 0)
            continue;
        GROW(POOL(matrix), matrix->columns, end + 1);
        GROW(POOL(matrix), matrix->values, end + 1);
        matrix->columns[end] = i;
        matrix->values[end++] = values[i];
    }
    for (int64_t later = row + 1; later <= matrix->row_count; later++)
        matrix->offsets[later] = end;
    return DGE_OK;
}

/* The strain of z meets the flux's own stress. That of a memory field would need the memory of the
 * walls' motion, so it is taken without the border, and z is rigid where that matters. */
static dge_status add_own_stress(const builder *self, int motion) {
    dgi_elimination *const blocks = self->made->form->elimination;
    double *const strain = blocks->work[0], *const dual = blocks->work[1];
    dgi_matrix_apply(self->strain, self->z, strain);
    TRY(dgi_factor_solve(blocks->factor, strain, NULL, dual));
    dgi_matrix_add_product(blocks->divergence, 1, dual, self->rows[0]);
    for (int r = 0; r < self->rank; r++) {
        dgi_matrix_apply(self->compliances[r], dual, strain);
        TRY(dgi_factor_solve(blocks->factor, strain, NULL, strain));
        dgi_matrix_add_product(self->divergence, 1, strain, stiffness_row(self, 1 + r));
    }
    return set_row(self->made->of_stress, motion, dual);
}

static dge_status add_motion(builder *self, int motion) {
    dgi_reaction *const made = self->made;
    const dge_space *const space = made->form->space;
    dgi_fill_tests(&self->border, motion, self->w, self->z);
    for (int k = 0; k < DGI_MOTION_ORDERS + self->rank; k++)
        ZERO(self->rows[k], dgi_unknown_count(space));
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        if (self->border.in_body[cell] && touches(self, cell))
            TRY(add_cell(self, cell));
    for (int64_t face = 0; face < space->mesh->face_count; face++)
        TRY(add_face(self, face));
    if (dgi_has_own_stress(made->form))
        TRY(add_own_stress(self, motion));
    for (int k = 0; k < DGI_MOTION_ORDERS + self->rank; k++) {
        TRY(dgi_add_ghosts_to_owners(space, self->rows[k]));
        dgi_clear_ghosts(space, self->rows[k]);
        const bool of_memory = k >= DGI_MOTION_ORDERS;
        TRY(set_row(of_memory ? made->memory[k - DGI_MOTION_ORDERS] : made->motion,
                    motion * DGI_MOTION_ORDERS + (of_memory ? 0 : k), self->rows[k]));
    }
    TRY(set_row(made->of_body, motion, self->z));
    return set_row(made->of_group, motion, self->w);
}

static dge_status hold_integral(dgi_handle *owner, const dge_form *form, dgi_integral integral,
                                const dgi_taken *taken, dge_matrix **matrix) {
    AUTO_RELEASE dge_matrix *made = NULL;
    TRY(dgi_assemble(form, integral, taken, &made));
    *matrix = made;
    return dgi_hold(owner, made);
}

static dge_status prepare_own_stress(builder *self, dgi_handle *owner) {
    const dge_form *const form = self->made->form;
    NEW(self->pool, bool, bounds, form->space->mesh->face_count);
    for (int64_t face = 0; face < form->space->mesh->face_count; face++)
        bounds[face] = dgi_inner_side(&self->border, face) >= 0;
    TRY(hold_integral(owner, form, DGI_STRAIN, &(dgi_taken){.faces = bounds}, &self->strain));
    for (int r = 0; r < self->rank; r++)
        TRY(hold_integral(owner, self->traces[1 + r].form, DGI_COMPLIANCE, NULL,
                          &self->compliances[r]));
    AUTO_RELEASE dge_matrix *transpose = NULL;
    TRY(dgi_matrix_transpose(self->strain, &transpose));
    self->divergence = transpose;
    return dgi_hold(owner, transpose);
}

static dge_status prepare(builder *self, const dgi_reaction_request *request, dgi_handle *owner) {
    dge_form *const form = self->made->form;
    const int64_t size = dgi_unknown_count(form->space);
    self->pool = self->rule.pool = self->samples.pool = &owner->pool;
    self->d = form->space->mesh->dimension;
    self->rank = request->media != NULL ? request->media->rank : 0;
    TRY(dgi_border_find(self->pool, form, request, &self->border));
    ALLOCATE(self->pool, self->w, size);
    ALLOCATE(self->pool, self->z, size);
    for (int k = 0; k < DGI_MOTION_ORDERS + self->rank; k++)
        ALLOCATE(self->pool, self->rows[k], size);
    self->traces[0] = dgi_traces_begin(self->pool, form);
    for (int r = 0; r < self->rank; r++) {
        AUTO_RELEASE dge_form *of_memory = NULL;
        TRY(dgi_form_for_memory(form, request->media, r, &of_memory));
        TRY(dgi_hold(owner, of_memory));
        self->traces[1 + r] = dgi_traces_begin(self->pool, of_memory);
    }
    return dgi_has_own_stress(form) ? prepare_own_stress(self, owner) : DGE_OK;
}

static dge_status hold_rows(dgi_reaction *self, int64_t rows, int64_t columns,
                            dge_matrix **matrix) {
    AUTO_RELEASE dge_matrix *made = NULL;
    TRY(dgi_matrix_create(CONTEXT(self), rows, columns, 0, &made));
    *matrix = made;
    return dgi_hold(self, made);
}

static dge_status allocate(dgi_reaction *self, const builder *from) {
    const dge_mesh *const mesh = self->form->space->mesh;
    const int64_t size = dgi_unknown_count(self->form->space);
    const int64_t stresses = from->strain != NULL ? from->strain->row_count : 0;
    for (int r = -1; r < from->rank; r++)
        TRY(hold_rows(self, (int64_t)DGI_MOTION_ORDERS * self->size, size,
                      r < 0 ? &self->motion : &self->memory[r]));
    TRY(hold_rows(self, self->size, size, &self->of_body));
    TRY(hold_rows(self, self->size, size, &self->of_group));
    TRY(hold_rows(self, self->size, stresses, &self->of_stress));
    ALLOCATE(POOL(self), self->load, dgi_max(size, stresses));
    ALLOCATE(POOL(self), self->body_cells, mesh->cell_count);
    ALLOCATE(POOL(self), self->body_faces, mesh->face_count);
    ALLOCATE(POOL(self), self->group_faces, mesh->face_count);
    COPY(self->body_cells, from->border.in_body, mesh->cell_count);
    for (int64_t face = 0; face < mesh->face_count; face++) {
        self->body_faces[face] = dgi_inner_side(&from->border, face) >= 0;
        self->group_faces[face] = self->body_faces[face] && from->border.membership[face] > 0;
    }
    return DGE_OK;
}

dge_status dgi_reaction_create(dge_form *form, const dgi_reaction_request *request,
                               dgi_reaction **reaction) {
    TRY(dgi_check_reaction(form, request->boundary, request->centre));
    TRY(dgi_form_need_loads(form));
    NEW_HANDLE(CONTEXT(form), dgi_reaction, self);
    TRY(dgi_hold(self, form));
    self->form = form;
    self->size = dgi_reaction_size(form->space->mesh->dimension);
    NEW_HANDLE(CONTEXT(form), dgi_handle, owner); /* of all that only the building needs */
    NEW(&owner->pool, builder, work, 1);
    work->made = self;
    TRY(prepare(work, request, owner));
    TRY(allocate(self, work));
    for (int motion = 0; motion < self->size; motion++)
        TRY(add_motion(work, motion));
    *reaction = dgi_retain(self);
    return DGE_OK;
}
