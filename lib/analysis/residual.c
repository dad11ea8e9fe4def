/* The residuals of the equation in the cells, and of the conditions on the faces. */
#include "analysis/sampler.h"
#include "form/inertia.h"
#include "form/loads/fixed.h"
#include "form/loads/loads.h"
#include "linalg/vector.h"
#include "time/integrator.h"

/* A rigid motion has no energy. This share of its size keeps a relative estimate meaningful. */
static const double RIGID_SHARE = 1e-6;

/* The cells that a body force acts on. */
static dgi_group cells_of(const dge_mesh *mesh, const dgi_body_force *body) {
    return body->region >= 0 ? mesh->groups[DGE_GROUP_REGION][body->region]
                             : (dgi_group){.count = mesh->cell_count, .members = mesh->order};
}

static int64_t count_shape_values(const dgi_residual_sampler *self) {
    const dge_model *const model = self->form->model;
    int64_t points = 0;
    for (int64_t b = 0; b < model->body_force_count; b++) {
        const dgi_group cells = cells_of(model->mesh, &model->body_forces[b]);
        for (int64_t k = 0; k < cells.count; k++)
            points += self->starts[cells.members[k] + 1] - self->starts[cells.members[k]];
    }
    return points * self->dimension;
}

/* `shape` moves on from this force's values to those of the next. */
static dge_status add_body_force(const dgi_residual_sampler *self, const dgi_body_force *body,
                                 double time, double **shape, double *forces) {
    const dge_model *const model = self->form->model;
    const dgi_group cells = cells_of(model->mesh, body);
    const int64_t d = self->dimension;
    double factor = 0;
    TRY(dgi_signal_value(body->forcing->signal, time, &factor));
    for (int64_t k = 0; k < cells.count; k++) {
        const int64_t cell = cells.members[k], first = self->starts[cell];
        const int64_t count = self->starts[cell + 1] - first;
        if (self->shapes == NULL || body->forcing->unsteady)
            TRY(dgi_forcing_shape(body->forcing, model->mesh, count, self->sites + first, NULL,
                                  time, *shape));
        for (int64_t i = 0; i < count * d; i++)
            forces[first * d + i] += factor / self->densities[first + i / d] * (*shape)[i];
        *shape += count * d;
    }
    return DGE_OK;
}

dge_status dgi_sample_forces(dgi_residual_sampler *self, double time, double *forces) {
    const dge_model *const model = self->form->model;
    SCRATCH(fresh, CONTEXT(self));
    double *shapes = self->shapes;
    if (shapes == NULL)
        ALLOCATE(&fresh, shapes, count_shape_values(self));
    ZERO(forces, self->cell_points * self->dimension);
    double *next = shapes;
    for (int64_t b = 0; b < model->body_force_count; b++)
        TRY(add_body_force(self, &model->body_forces[b], time, &next, forces));
    dgi_pool_merge(POOL(self), &fresh);
    self->shapes = shapes;
    return DGE_OK;
}

/* At one of the sites of the samples. Evaluates the sampler's basis there too. Returns twice the
 * density of the strain energy. */
static double find_stress(dgi_residual_sampler *self, const dgi_site *sites, int64_t q,
                          double stress[DGI_MAX_VOIGT]) {
    double strain[DGI_MAX_VOIGT] = {0}, energy = 0;
    dgi_basis_evaluate(&self->basis, &sites[q], DGI_GRADIENTS);
    const dgi_matrix3 gradient = dgi_field_gradient(self->displacement, &self->basis);
    ZERO(stress, DGI_MAX_VOIGT);
    dgi_stress(dgi_sample(&self->samples, q), &gradient, stress);
    dgi_engineering_strain(self->dimension, &gradient, strain);
    for (int a = 0; a < DGI_MAX_VOIGT; a++)
        energy += stress[a] * strain[a];
    return energy;
}

static void add_traction(int d, const double *stress, const double direction[3], double scale,
                         double *sum) {
    for (int i = 0; i < dgi_dimension(d); i++)
        for (int j = 0; j < dgi_dimension(d); j++)
            sum[i] += scale * stress[dgi_voigt_index(d, i, j)] * direction[j];
}

/* These two write the stress in the cell's own basis, so that its divergence needs no second
 * derivative. That is exact for a constant material, but in a spectral cell that is not affine. */
static dge_status interpolate_stress(dgi_residual_sampler *self,
                                     double (*coefficients)[DGI_MAX_VOIGT]) {
    const dgi_basis *const basis = &self->basis;
    GROW(POOL(self), self->nodes, basis->size);
    for (int i = 0; i < basis->size; i++)
        dgi_basis_node_site(basis, i, &self->nodes[i]);
    TRY(dgi_sample_sites(self->form->model, NULL, basis->cell, basis->size, self->nodes,
                         &self->samples));
    for (int i = 0; i < basis->size; i++)
        find_stress(self, self->nodes, i, coefficients[i]);
    return DGE_OK;
}

static void project_stress(dgi_residual_sampler *self, double (*coefficients)[DGI_MAX_VOIGT]) {
    const dgi_basis *const basis = &self->basis;
    ZERO(coefficients, basis->size);
    for (int64_t q = 0; q < self->rule.count; q++) {
        double stress[DGI_MAX_VOIGT];
        find_stress(self, self->rule.sites[0], q, stress);
        for (int i = 0; i < basis->size; i++)
            for (int a = 0; a < DGI_MAX_VOIGT; a++)
                coefficients[i][a] += self->rule.weights[q] * basis->values[i] * stress[a];
    }
}

static dge_status sample_cell(dgi_residual_sampler *self, int64_t cell) {
    dgi_basis *const basis = &self->basis;
    const int d = dgi_dimension(self->dimension);
    const dgi_material *const material = dgi_model_material(self->form->model, cell);
    const double rigid = material->stiffness[0][0] * pow(RIGID_SHARE / self->length, 2);
    TRY(dgi_sampler_select_cell(self, cell));
    dgi_basis_select(basis, self->form->space, cell);
    GROW(POOL(self), self->work, (int64_t)basis->size * DGI_MAX_VOIGT);
    double(*const stresses)[DGI_MAX_VOIGT] = (double(*)[DGI_MAX_VOIGT])self->work;
    if (basis->space->family == DGE_FAMILY_SPECTRAL)
        TRY(interpolate_stress(self, stresses));
    TRY(dgi_sampler_select_material(self, cell, 0));
    if (basis->space->family != DGE_FAMILY_SPECTRAL)
        project_stress(self, stresses);
    self->contents[cell] = 0;
    for (int64_t q = 0; q < self->rule.count; q++) {
        const int64_t point = self->starts[cell] + q, at = point * d;
        double stress[DGI_MAX_VOIGT], u[3] = {0};
        const double energy = find_stress(self, self->rule.sites[0], q, stress);
        dgi_field_value(self->displacement, basis, u);
        dgi_field_value(self->inertia, basis, self->inertias + at);
        self->contents[cell] += dgi_is_for_energy(self->indicator)
                                    ? self->rule.weights[q] * (energy + rigid * dgi_dot3(u, u))
                                    : self->masses[point] * dgi_dot3(u, u);
        for (int64_t i = at; i < at + d; i++)
            self->residuals[i] = self->densities[point] * (self->forces[i] - self->inertias[i]);
        for (int k = 0; k < basis->count; k++)
            add_traction(d, stresses[basis->indices[k]], basis->gradients[k], 1,
                         self->residuals + at);
    }
    return DGE_OK;
}

/* The prescribed displacement or traction, or twice the incident velocity, at the rule's points. */
static double *samples_of(const dgi_residual_sampler *self, dgi_boundary_data data) {
    return self->work + data * self->rule.count * self->dimension;
}

static dge_status sample_data(dgi_residual_sampler *self, const dgi_condition *condition,
                              dgi_boundary_data data, double time) {
    const int64_t size = self->rule.count * self->dimension;
    const dge_forcing *const forcing = condition->given[data];
    const dge_mesh *const mesh = self->form->space->mesh;
    const dgi_rule *const rule = &self->rule;
    GROW(POOL(self), self->work, (DGI_GIVEN_KINDS + 2) * size);
    double *const samples = samples_of(self, data), factor = 2;
    ZERO(samples, size);
    if (forcing == NULL)
        return DGE_OK;
    if (data == DGI_GIVEN_WAVE) {
        TRY(dgi_form_need_loads(self->form));
        TRY(dgi_forcing_rate(forcing, mesh, rule, time, dgi_loads_step(self->form->loads),
                             self->work + DGI_GIVEN_KINDS * size, samples));
    } else {
        TRY(dgi_signal_value(forcing->signal, time, &factor));
        TRY(dgi_forcing_shape(forcing, mesh, rule->count, rule->sites[0],
                              (const double(*)[3])rule->normals, time, samples));
    }
    for (int64_t i = 0; i < size; i++)
        samples[i] *= factor;
    return DGE_OK;
}

/* Turns the traction and the displacement at point q of a boundary into their residuals. */
static dge_status apply_condition(const dgi_residual_sampler *self, const dgi_condition *condition,
                                  int64_t q, double *traction, double *jump) {
    const int d = dgi_dimension(self->dimension);
    double given[DGI_GIVEN_KINDS][3];
    for (dgi_boundary_data data = 0; data < DGI_GIVEN_KINDS; data++)
        dgi_widen(d, samples_of(self, data) + q * d, given[data]);
    if (dgi_has_dashpots(condition)) {
        double rate[3] = {0};
        dgi_matrix3 impedance;
        dgi_field_value(self->velocity, &self->basis, rate);
        dgi_subtract3(given[DGI_GIVEN_WAVE], rate, rate);
        TRY(dgi_impedance(CONTEXT(self), dgi_sample(&self->samples, q), self->rule.normals[q],
                          &impedance));
        for (int i = 0; i < d; i++)
            given[DGI_GIVEN_TRACTION][i] += dgi_dot3(impedance.at[i], rate);
    }
    for (int i = 0; i < d; i++) {
        const bool fixed = dgi_is_fixed(condition, i);
        jump[i] = fixed ? jump[i] - given[DGI_GIVEN_DISPLACEMENT][i] : 0;
        traction[i] = fixed ? 0 : traction[i] - given[DGI_GIVEN_TRACTION][i];
    }
    return DGE_OK;
}

static dge_status sample_face(dgi_residual_sampler *self, int64_t face, double time) {
    const dge_mesh *const mesh = self->form->space->mesh;
    const dgi_condition *const condition = dgi_model_condition(self->form->model, face);
    const dgi_rule *const rule = &self->rule;
    const int d = dgi_dimension(self->dimension);
    TRY(dgi_sampler_select_face(self, face));
    double *const tractions = self->residuals + self->starts[mesh->cell_count + face] * d;
    double *const jumps = tractions + rule->count * d;
    ZERO(tractions, 2 * rule->count * d);
    for (dgi_boundary_data data = 0; condition != NULL && data < DGI_GIVEN_KINDS; data++)
        TRY(sample_data(self, condition, data, time));
    for (int side = 0; side < (condition != NULL ? 1 : 2); side++) {
        dgi_basis_select(&self->basis, self->form->space, mesh->faces[face].cells[side]);
        TRY(dgi_sampler_select_material(self, self->basis.cell, side));
        for (int64_t q = 0; q < rule->count; q++) {
            double stress[DGI_MAX_VOIGT], u[3] = {0};
            find_stress(self, rule->sites[side], q, stress);
            add_traction(d, stress, rule->normals[q], 1 - 2 * side, tractions + q * d);
            dgi_field_value(self->displacement, &self->basis, u);
            for (int i = 0; i < d; i++)
                jumps[q * d + i] += (1 - 2 * side) * u[i];
            if (condition != NULL)
                TRY(apply_condition(self, condition, q, tractions + q * d, jumps + q * d));
        }
    }
    return DGE_OK;
}

dge_status dgi_sample_residuals(dgi_residual_sampler *self, double time) {
    const dge_mesh *const mesh = self->form->space->mesh;
    double square = 0;
    TRY(dgi_sample_forces(self, time, self->forces));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        TRY(sample_cell(self, cell));
        square += self->contents[cell];
    }
    for (int64_t face = 0; face < mesh->face_count; face++)
        TRY(sample_face(self, face, time));
    self->norm = sqrt(fabs(square));
    if (!isfinite(square))
        return FAIL(CONTEXT(self), DGE_ERROR_NUMERIC,
                    "the solution at t = %g is not finite, so its error cannot be estimated", time);
    return DGE_OK;
}

/* A node that cells share takes their mean zeta. `work` has room for a vector. */
static void add_damping(dgi_residual_sampler *self, double *work) {
    const dge_space *const space = self->form->space;
    const int64_t d = self->dimension, size = dgi_unknown_count(space);
    ZERO(work, size);
    double *const counts = work, *const rates = work + space->node_count;
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        for (int64_t k = 0; k < dgi_list_size(&space->cell_nodes, cell); k++) {
            const int64_t node = dgi_list(&space->cell_nodes, cell)[k];
            counts[node]++;
            rates[node] += dgi_model_material(self->form->model, cell)->zeta;
        }
    for (int64_t i = 0; i < size; i++) {
        const double zeta = rates[i / d] / counts[i / d];
        self->inertia->coefficients[i] += zeta * (2 * self->velocity->coefficients[i] +
                                                  zeta * self->displacement->coefficients[i]);
    }
}

dge_status dgi_sample_motion(dgi_residual_sampler *self, double time) {
    dge_form *const form = self->form;
    const int64_t size = dgi_unknown_count(form->space);
    double *const a = self->inertia->coefficients;
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, work, size);
    TRY(dge_form_evaluate_load(form, time, a));
    TRY(dgi_form_add_product(form, DGE_TERM_STIFFNESS, -1, self->displacement->coefficients, a));
    TRY(dgi_form_add_product(form, DGE_TERM_DAMPING, -1, self->velocity->coefficients, a));
    TRY(dgi_inertia_solve(form->inertia, self->wall_accelerations, a));
    TRY(dgi_form_add_product(form, DGE_TERM_MASS, 1 / self->mean_density, a, work));
    self->acceleration_norm = sqrt(fabs(dgi_dot(CONTEXT(self), size, a, work)));
    add_damping(self, work);
    return dgi_sample_residuals(self, time);
}

dge_status dgi_sample_run(dgi_residual_sampler *self, const dge_integrator *integrator,
                          double time) {
    dge_field *const fields[3] = {self->displacement, self->velocity, self->inertia};
    TRY(dgi_form_need_fixed(self->form));
    const dgi_fixed *const fixed = self->form->fixed;
    for (int order = 0; order < (fixed->count > 0 ? 3 : 2); order++)
        TRY(dgi_read_state(integrator, time, order, fields[order]->coefficients));
    GROW(POOL(self), self->wall_accelerations, fixed->count);
    for (int64_t k = 0; k < fixed->count; k++)
        self->wall_accelerations[k] = self->inertia->coefficients[fixed->unknowns[k]];
    return dgi_sample_motion(self, time);
}
