/* The elliptic projection: the field with the same elastic forces on the space as a function. */
#include "base/team.h"
#include "form/fluxes/soundness.h"
#include "form/loads/fixed.h"
#include "form/solvers/elastic_system.h"
#include "form/solvers/rigid.h"
#include "form/traces.h"
#include "mesh/parts/parts.h"
#include "space/field.h"

enum { EXTRA_DEGREE = 4 };

/* Of the cell's diameter: about the cube root of the round-off. */
static const double DIFFERENCE = 1e-5;

typedef struct projection {
    dge_form *form;
    dge_function function, gradient;
    void *user;
    double time;
    double shift; /* of the mass, which holds a free body in place */
    dgi_pool *pool;
    dgi_basis basis;
    dgi_site *moved;
    double *values, *gradients, *local, *right_side;
    dgi_samples samples;
} projection;

static dge_status call(const projection *self, dge_function function, int64_t count,
                       const dgi_site *sites, int size, double *values) {
    return dgi_call_function(self->form->space->mesh, function, self->user, count, sites, NULL,
                             self->time, size, values);
}

static dge_status difference(projection *self, int64_t count, const dgi_site *sites, double step) {
    const int d = dgi_dimension(self->form->space->mesh->dimension);
    GROW(self->pool, self->moved, count);
    ZERO(self->gradients, count * d * d);
    for (int k = 0; k < 2 * d; k++) {
        const double offset = k % 2 == 0 ? step : -step;
        COPY(self->moved, sites, count);
        for (int64_t q = 0; q < count; q++)
            self->moved[q].x[k / 2] += offset;
        TRY(call(self, self->function, count, self->moved, d, self->values));
        for (int64_t i = 0; i < count * d; i++)
            self->gradients[i * d + k / 2] += self->values[i] / (2 * offset);
    }
    return DGE_OK;
}

/* Fills the values and the gradients at a rule's points, in or on a cell. */
static dge_status evaluate(projection *self, int64_t cell, const dgi_rule *rule) {
    const dge_mesh *const mesh = self->form->space->mesh;
    const int d = dgi_dimension(mesh->dimension);
    GROW(self->pool, self->values, rule->count * d);
    GROW(self->pool, self->gradients, rule->count * d * d);
    TRY(self->gradient != NULL
            ? call(self, self->gradient, rule->count, rule->sites[0], d * d, self->gradients)
            : difference(self, rule->count, rule->sites[0],
                         DIFFERENCE * dgi_cell_diameter(mesh, cell)));
    return call(self, self->function, rule->count, rule->sites[0], d, self->values);
}

/* The stress at point q in the sampled material, as a full matrix. */
static dgi_matrix3 stress_at(const projection *self, int64_t q) {
    const int d = dgi_dimension(self->form->space->mesh->dimension);
    dgi_matrix3 matrix = {0};
    double stress[DGI_MAX_VOIGT] = {0};
    for (int i = 0; i < d; i++)
        COPY(matrix.at[i], self->gradients + (q * d + i) * d, d);
    dgi_stress(dgi_sample(&self->samples, q), &matrix, stress);
    for (int i = 0; i < d; i++)
        for (int j = 0; j < d; j++)
            matrix.at[i][j] = stress[dgi_voigt_index(d, i, j)];
    return matrix;
}

static dge_status add_cell(projection *self, int64_t cell, dgi_rule *rule) {
    const dge_space *const space = self->form->space;
    const int d = dgi_dimension(space->mesh->dimension);
    dgi_basis *const basis = &self->basis;
    TRY(dgi_cell_rule(space->mesh, cell, dgi_data_accuracy(space, cell), rule));
    TRY(evaluate(self, cell, rule));
    TRY(dgi_sample_sites(self->form->model, NULL, cell, rule->count, rule->sites[0],
                         &self->samples));
    dgi_basis_select(basis, space, cell);
    for (int64_t q = 0; q < rule->count; q++) {
        const dgi_matrix3 stress = stress_at(self, q);
        const double reaction = self->shift * dgi_sample(&self->samples, q)->rho;
        dgi_basis_evaluate(basis, &rule->sites[0][q], DGI_GRADIENTS);
        for (int k = 0; k < basis->count; k++)
            for (int i = 0; i < d; i++)
                self->right_side[basis->nodes[basis->indices[k]] * d + i] +=
                    rule->weights[q] * (dgi_dot3(stress.at[i], basis->gradients[k]) +
                                        reaction * self->values[q * d + i] * basis->values[k]);
    }
    return DGE_OK;
}

/* The function has no jump but on the boundary. */
static dge_status add_face(projection *self, int64_t face, dgi_traces *traces) {
    const dge_form *const form = self->form;
    const int d = dgi_dimension(form->space->mesh->dimension);
    const int64_t *const cells = form->space->mesh->faces[face].cells;
    const dgi_rule *const rule = &traces->rule;
    dgi_accuracy accuracy = dgi_face_accuracy(form->space, face);
    if (accuracy.kind != DGI_LOBATTO)
        accuracy = dgi_exact_face_accuracy(form->space, face, EXTRA_DEGREE);
    TRY(dgi_traces_select(traces, face, accuracy, cells[1] < 0 ? DGI_GRADIENTS : DGI_VALUES));
    TRY(evaluate(self, cells[0], rule));
    const int64_t size = (int64_t)traces->count * d;
    GROW(self->pool, self->local, size);
    ZERO(self->local, size);
    if (cells[1] < 0) {
        const dgi_face_term terms[2] = {{1, DGI_JUMP, .weighting = DGI_PENALTY},
                                        {form->coupling->theta, .test = DGI_MEAN_TRACTION}};
        for (int k = 0; k < 2; k++)
            TRY(dgi_traces_add_vector(traces, &terms[k], self->values, self->local));
    }
    ZERO(self->values, rule->count * d);
    for (int side = 0; side < 2 && cells[side] >= 0; side++) {
        TRY(dgi_sample_sites(form->model, NULL, cells[side], rule->count, rule->sites[side],
                             &self->samples));
        for (int64_t q = 0; q < rule->count; q++) {
            const dgi_matrix3 stress = stress_at(self, q);
            for (int i = 0; i < d; i++)
                self->values[q * d + i] += dgi_share(form->coupling, face, side) *
                                           dgi_dot3(stress.at[i], rule->normals[q]);
        }
    }
    TRY(dgi_traces_add_vector(traces, &(dgi_face_term){-1, .test = DGI_JUMP}, self->values,
                              self->local));
    for (int64_t i = 0; i < size; i++)
        self->right_side[traces->nodes[i / d] * d + i % d] += self->local[i];
    return DGE_OK;
}

/* For a free body, about the square of the frequency at which a wave crosses it. */
static dge_status choose_shift(projection *self) {
    const dge_model *const model = self->form->model->whole;
    const dge_status anchored = dgi_check_anchored(self->form);
    if (anchored != DGE_ERROR_INPUT)
        return anchored;
    double low[3] = {0}, high[3] = {0};
    TRY(dge_mesh_get_bounds(model->mesh, low, high));
    const dgi_material *const material = dgi_model_material(model, 0);
    self->shift = material->stiffness[0][0] / material->rho / pow(dgi_distance3(low, high), 2);
    dgi_ballot first = dgi_ballot_of(model->mesh, 0, 0);
    return dgi_parts_elect(model->mesh, &first, sizeof self->shift, &self->shift);
}

static dge_status solve(const projection *self, dge_field *field) {
    dge_form *const form = self->form;
    AUTO_RELEASE dgi_elastic_system *system = NULL;
    AUTO_RELEASE dge_field *nodal = NULL;
    dgi_linear linear = DGI_STATIC_LINEAR;
    TRY(dgi_elastic_system_create(form, self->shift, &linear, &system));
    const dgi_fixed *const fixed = form->fixed;
    TRY(dge_field_create(form->space, field->quantity, &nodal));
    if (dgi_team_any(CONTEXT(form), fixed->count > 0))
        TRY(dge_field_project(nodal, self->function, self->user, self->time));
    NEW(self->pool, double, walls, fixed->count);
    for (int64_t k = 0; k < fixed->count; k++)
        walls[k] = nodal->coefficients[fixed->unknowns[k]];
    TRY(dgi_elastic_system_solve(system, self->right_side, walls, self->right_side, NULL));
    COPY(field->coefficients, self->right_side, dge_field_size(field));
    return dgi_field_set_media(field, NULL);
}

dge_status dge_form_project(dge_form *form, dge_function function, dge_function gradient,
                            void *user, double time, dge_field *field) {
    REQUIRE_HANDLE(form);
    dge_context *const context = CONTEXT(form);
    const dge_mesh *const mesh = form->space->mesh;
    REQUIRE_POINTER(context, function);
    REQUIRE(context,
            field != NULL && field->space == form->space &&
                field->quantity <= DGE_QUANTITY_VELOCITY,
            "a displacement or a velocity in the form's space is needed");
    if (dgi_has_own_stress(form))
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "the elliptic projection needs one of the fluxes SIP, NIP and IIP");
    TRY(dgi_check_penalty(form));
    TRY(dgi_form_need_inertia(form));
    SCRATCH(scratch, context);
    projection self = {
        form, function, gradient, user, time, .pool = &scratch, .samples.pool = &scratch};
    ALLOCATE(&scratch, self.right_side, dge_field_size(field));
    TRY(choose_shift(&self));
    dgi_rule rule = {.pool = &scratch};
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        TRY(add_cell(&self, cell, &rule));
    dgi_traces traces = dgi_traces_begin(&scratch, form);
    for (int64_t face = 0; face < mesh->face_count; face++)
        if (dgi_is_weak(form->space, form->model, face))
            TRY(add_face(&self, face, &traces));
    return solve(&self, field);
}
