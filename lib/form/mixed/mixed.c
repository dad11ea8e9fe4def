/* The mixed methods as a time-harmonic system.
 *
 * The stress is kept in the state and summed from the corrections, never found again from the
 * whole displacement. The residual then sees the round-off that a large lambda puts into the
 * pressure, and the next correction takes it out. */
#include "form/mixed/mixed.h"

#include "linalg/dense.h"

static void finalise(void *handle) {
    const dgi_mixed *const self = handle;
    dgi_release(self->matrix);
    dgi_release(self->condensation);
    dgi_release(self->umfpack);
}

static void gather(const dgi_mixed *self, const double *vector, double *local) {
    for (int k = 0; k < self->local_width; k++)
        local[k] = vector[self->unknowns[k]];
}

/* Leaves G in self->tensors, in the layout of the stress. */
static void find_gradient(const dgi_mixed *self, const dgi_mixed_cell *cell, const double *vector) {
    const int d = self->element.dimension;
    dgi_mixed_fill_gradient(self, cell);
    gather(self, vector, self->local[0]);
    dgi_multiply('N', 'N', self->element.mode_count * d, d, self->gradient_width / d, 1,
                 self->gradient, self->local[0], 0, self->tensors);
}

static dgi_matrix3 unpack(int d, const double *tensors, int64_t mode) {
    dgi_matrix3 tensor = {0};
    for (int j = 0; j < d; j++)
        for (int i = 0; i < d; i++)
            tensor.at[i][j] = tensors[(mode * d + j) * d + i];
    return tensor;
}

static void add_correction(const dgi_mixed *self, const double *correction, double *state) {
    const int d = dgi_dimension(self->element.dimension);
    for (int64_t i = 0; i < self->vector_size; i++)
        state[i] += correction[i];
    double *stress = state + self->vector_size;
    for (int64_t index = 0; index < self->mesh->cell_count; index++) {
        const dgi_mixed_cell cell = dgi_mixed_select(self, index);
        const double modulus = dgi_mixed_skew_modulus(cell.material);
        find_gradient(self, &cell, correction);
        for (int m = 0; m < self->element.mode_count; m++) {
            const dgi_matrix3 gradient = unpack(d, self->tensors, m);
            const double skew = m < self->element.low_count ? 0 : modulus;
            double symmetric[DGI_MAX_VOIGT];
            dgi_stress(cell.material, &gradient, symmetric);
            for (int j = 0; j < d; j++)
                for (int i = 0; i < d; i++)
                    *stress++ += symmetric[dgi_voigt_index(d, i, j)] +
                                 skew * (gradient.at[i][j] - gradient.at[j][i]);
        }
    }
}

/* Adds the terms of j to the cell's product with x, whose part u is used up. */
static void add_jump_terms(const dgi_mixed *self, const dgi_mixed_cell *cell, double *x,
                           double *product) {
    const int d = self->element.dimension, low = self->element.low_count;
    const int size = self->local_width - self->gradient_width;
    const double omega = self->base.omega, *const jump = x + self->gradient_width;
    double *const on_jump = product + self->gradient_width;
    dgi_mixed_fill_lifting(self, cell);
    dgi_multiply('N', 'N', low, d, size / d, omega, self->lifting, jump, 1, product);
    dgi_multiply('N', 'N', low, d, size / d, -1 / cell->material->rho, self->lifting, jump, omega,
                 x);
    dgi_multiply('T', 'N', size / d, d, low, 1, self->lifting, x, 0, on_jump);
    for (int k = 0; k < size; k++) {
        const dgi_mixed_side *const side = &cell->sides[k * self->element.side_count / size];
        product[self->cell_width + k] -= side->share * omega * side->area * jump[k];
        on_jump[k] += side->share * (self->penalties[side->face] * jump[k] -
                                     omega * side->area * x[self->cell_width + k]);
    }
}

static void find_residual(const dgi_mixed *self, const double *state) {
    const int d = self->element.dimension;
    const double omega = self->base.omega;
    double *const x = self->local[0], *const product = self->local[1];
    COPY(self->residual, self->load, self->vector_size);
    for (int64_t i = 0; i < self->base.system_size && self->has_jumps; i++)
        if (i % self->face_width >= self->face_width / 2)
            self->residual[self->base.displacement_size + i] /= omega;
    for (int64_t index = 0; index < self->mesh->cell_count; index++) {
        const dgi_mixed_cell cell = dgi_mixed_select(self, index);
        dgi_mixed_fill_gradient(self, &cell);
        gather(self, state, x);
        dgi_multiply('T', 'N', self->gradient_width / d, d, self->element.mode_count * d, 1,
                     self->gradient,
                     state + self->vector_size + index * dgi_mixed_stress_width(self), 0, product);
        for (int k = 0; k < self->cell_width; k++)
            product[k] -= cell.material->rho * omega * omega * x[k];
        if (self->has_jumps)
            add_jump_terms(self, &cell, x, product);
        for (int k = 0; k < self->local_width; k++)
            self->residual[self->unknowns[k]] -= product[k];
    }
}

static void prescribe(const dgi_mixed *self, double *state) {
    const int width = self->element.face_mode_count * self->element.dimension;
    const int64_t shift = self->base.displacement_size;
    ZERO(self->residual, self->vector_size);
    for (int64_t i = 0; i < self->base.system_size; i++)
        if (self->fixed[i] && i % self->face_width < width)
            self->residual[shift + i] = self->load[shift + i];
    add_correction(self, self->residual, state);
}

static dge_status refine(dgi_harmonic *base, bool first, double *state) {
    const dgi_mixed *const self = (dgi_mixed *)base;
    if (first)
        prescribe(self, state);
    find_residual(self, state);
    TRY(dgi_mixed_solve(self, self->residual));
    add_correction(self, self->residual, state);
    return DGE_OK;
}

static dge_status respond(dgi_harmonic *base, double *displacement) {
    const dgi_mixed *const self = (dgi_mixed *)base;
    ZERO(self->residual, self->vector_size);
    for (int64_t i = 0; i < base->displacement_size; i++)
        self->residual[i] = dgi_model_material(base->form->model, i / self->cell_width)->rho *
                            base->omega * base->omega * displacement[i];
    TRY(dgi_mixed_solve(self, self->residual));
    COPY(displacement, self->residual, base->displacement_size);
    return DGE_OK;
}

static void read_cell(const dgi_mixed *self, const double *state, int64_t index, dge_field *field) {
    const int d = dgi_dimension(self->element.dimension);
    const dge_quantity quantity = field->quantity;
    const double *tensors = state + self->vector_size + index * dgi_mixed_stress_width(self);
    if (quantity == DGE_QUANTITY_STRAIN || quantity == DGE_QUANTITY_ROTATION) {
        const dgi_mixed_cell cell = dgi_mixed_select(self, index);
        find_gradient(self, &cell, state);
        tensors = self->tensors;
    }
    const bool is_tensor = quantity == DGE_QUANTITY_STRAIN || quantity == DGE_QUANTITY_STRESS;
    for (int m = 0; m < (is_tensor ? self->element.mode_count : self->element.low_count); m++) {
        double *const values =
            field->coefficients + dgi_list(&field->space->cell_nodes, index)[m] * field->components;
        const dgi_matrix3 tensor = unpack(d, tensors, m);
        if (dgi_needs_gradient(quantity)) /* a strain is a symmetric part */
            dgi_derive(is_tensor ? DGE_QUANTITY_STRAIN : quantity, NULL, d, &tensor, values);
        else
            COPY(values, state + index * self->cell_width + (int64_t)m * d, d);
    }
}

static dge_status read_part(const dgi_harmonic *base, const double *state, dge_part part,
                            dge_field *field) {
    const dgi_mixed *const self = (const dgi_mixed *)base;
    ZERO(field->coefficients, dge_field_size(field));
    for (int64_t cell = 0; cell < self->mesh->cell_count && part == DGE_PART_REAL; cell++)
        read_cell(self, state, cell, field);
    return DGE_OK;
}

static dge_status check_model(const dge_model *model) {
    if (dgi_model_is_graded(model))
        return FAIL(CONTEXT(model), DGE_ERROR_UNSUPPORTED,
                    "the mixed method eliminates a cell's unknowns in closed form, which needs a "
                    "material that is constant in it; use a modal or spectral space");
    const char *lacking = model->point_source_count > 0 ? "point sources" : NULL;
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++)
        lacking = dgi_model_material(model, cell)->zeta > 0       ? "damping"
                  : dgi_is_lossy(dgi_model_material(model, cell)) ? "Q"
                                                                  : lacking;
    for (int64_t face = 0; face < model->mesh->face_count; face++) {
        const dgi_condition *const condition = dgi_model_condition(model, face);
        if (dgi_has_dashpots(condition))
            lacking = "absorbing boundaries";
        if (dgi_has_layer(condition))
            lacking = "PML";
    }
    if (lacking != NULL)
        return FAIL(CONTEXT(model), DGE_ERROR_UNSUPPORTED,
                    "the mixed method is for real amplitudes and distributed loads, and takes no "
                    "%s; use a modal or spectral space",
                    lacking);
    return DGE_OK;
}

static dge_status lay_out(dgi_mixed *self) {
    const dgi_mixed_element *const element = &self->element;
    dgi_harmonic *const base = &self->base;
    const int d = element->dimension, side = element->face_mode_count * d;
    self->cell_width = element->low_count * d;
    self->face_width = self->has_jumps ? 2 * side : side;
    self->gradient_width = self->cell_width + element->side_count * side;
    self->local_width = self->cell_width + element->side_count * self->face_width;
    base->displacement_size = self->mesh->cell_count * self->cell_width;
    base->system_size = self->mesh->face_count * self->face_width;
    self->vector_size = base->displacement_size + base->system_size;
    base->state_size = self->vector_size + self->mesh->cell_count * dgi_mixed_stress_width(self);
    ALLOCATE(POOL(base), self->gradient, (int64_t)element->mode_count * self->gradient_width);
    ALLOCATE(POOL(base), self->lifting, (int64_t)element->low_count * self->local_width);
    ALLOCATE(POOL(base), self->tensors, dgi_mixed_stress_width(self));
    ALLOCATE(POOL(base), self->local[0], self->local_width);
    ALLOCATE(POOL(base), self->local[1], self->local_width);
    ALLOCATE(POOL(base), self->unknowns, self->local_width);
    ALLOCATE(POOL(base), self->residual, self->vector_size);
    ALLOCATE(POOL(base), self->face_work, base->system_size);
    return DGE_OK;
}

static dge_status take_loads(dgi_harmonic *base) {
    TRY(check_model(base->form->model));
    return dgi_mixed_integrate_loads((dgi_mixed *)base);
}

dge_status dgi_mixed_create(dge_form *form, dgi_harmonic **system) {
    static const dgi_harmonic_methods methods = {take_loads, dgi_mixed_factorise, refine, respond,
                                                 read_part};
    TRY(check_model(form->model));
    NEW_HANDLE(CONTEXT(form), dgi_mixed, self);
    self->base.handle.finalise = finalise;
    self->base.methods = &methods;
    self->base.form = form;
    self->mesh = form->space->mesh;
    self->has_jumps = form->space->stress_continuity == DGE_CONTINUITY_CELL;
    TRY(dgi_mixed_element_create(POOL(&self->base), form->space, &self->element));
    TRY(lay_out(self));
    if (self->has_jumps)
        TRY(dgi_mixed_find_penalties(self));
    TRY(dgi_mixed_integrate_loads(self));
    TRY(dgi_mixed_assemble(self));
    *system = dgi_retain(self);
    return DGE_OK;
}
