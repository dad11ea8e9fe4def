/* Where the residuals are sampled, and what each sample weighs. */
#include "analysis/sampler.h"

#include "linalg/dense.h"

/* Data are no polynomials, and their unresolved part must be seen. */
enum { DATA_EXTRA_DEGREE = 4 };

/* The factor on the squared residuals of the scaled forms, which puts the indicators at a few times
 * the error on the meshes of tests/analysis/test_estimator.c. */
static const double ENERGY_FACTOR = 0.5, DUALITY_FACTOR = 1.0 / 32;

dge_status dgi_check_indicator(const dge_form *form, dge_indicator indicator) {
    REQUIRE(CONTEXT(form), (unsigned)indicator <= DGE_INDICATOR_UNSCALED_DUALITY,
            "there is no indicator %d", indicator);
    if (form->space->family > DGE_FAMILY_MODAL)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "error indicators need a spectral or a modal space");
    for (int64_t cell = 0; cell < form->model->whole->mesh->cell_count; cell++)
        if (dgi_spread_of(dgi_model_material(form->model->whole, cell)).zeta_range > 0)
            return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                        "error indicators take the damping force as a field of the space, which it "
                        "is not if zeta varies within a cell; give each region a constant zeta");
    if (indicator == DGE_INDICATOR_UNSCALED_ENERGY &&
        form->settings.rule != DGE_PENALTY_A_POSTERIORI)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "the paper's energy indicator takes its alpha from the penalty rule "
                    "a-posteriori, which this form does not use");
    return DGE_OK;
}

dge_status dgi_sampler_select_cell(dgi_residual_sampler *self, int64_t cell) {
    const dge_space *const space = self->form->space;
    return dgi_cell_rule(space->mesh, cell,
                         self->form->model->body_force_count > 0
                             ? dgi_exact_accuracy(space, cell, DATA_EXTRA_DEGREE)
                             : dgi_form_accuracy(space, cell),
                         &self->rule);
}

dge_status dgi_sampler_select_face(dgi_residual_sampler *self, int64_t face) {
    const dge_space *const space = self->form->space;
    const dgi_condition *const condition = dgi_model_condition(self->form->model, face);
    return dgi_face_rule(space->mesh, face,
                         dgi_is_driven(condition)
                             ? dgi_exact_face_accuracy(space, face, DATA_EXTRA_DEGREE)
                             : dgi_face_accuracy(space, face),
                         &self->rule);
}

dge_status dgi_sampler_select_material(dgi_residual_sampler *self, int64_t cell, int side) {
    return dgi_sample_sites(self->form->model, NULL, cell, self->rule.count, self->rule.sites[side],
                            &self->samples);
}

/* A face takes its scales from its cells: a glued piece can be far thinner than they are. */
typedef struct scales {
    double diameter, degree, density;
    double stiffest, modulus; /* the latter lies midway between the P and the S modulus */
} scales;

static scales scales_of(const dgi_residual_sampler *self, int64_t cell) {
    const dge_form *const form = self->form;
    const dgi_material *const material = dgi_model_material(form->model, cell);
    double low = INFINITY, high = 0;
    for (int i = 0; i < dgi_voigt_size(self->dimension); i++) {
        low = fmin(low, material->stiffness[i][i]);
        high = fmax(high, material->stiffness[i][i]);
    }
    return (scales){dgi_cell_diameter(form->space->mesh, cell), form->space->degrees[cell],
                    material->rho / self->mean_density, high, sqrt(low) * sqrt(high)};
}

typedef struct factors {
    double cell, traction, jump;
} factors;

static factors factors_of(const dgi_residual_sampler *self, const scales *at) {
    const double h = at->diameter, spacing = h / at->degree;
    if (self->indicator == DGE_INDICATOR_UNSCALED_ENERGY)
        return (factors){h * h, h, h + self->form->settings.value / h};
    if (self->indicator == DGE_INDICATOR_UNSCALED_DUALITY)
        return (factors){h * h * h * h, h * h * h, h};
    if (self->indicator == DGE_INDICATOR_ENERGY) {
        const double traction = ENERGY_FACTOR * spacing / at->modulus;
        return (factors){traction * spacing, traction, at->stiffest * at->degree / spacing};
    }
    const double traction =
        DUALITY_FACTOR * at->density * pow(spacing, 3) / (at->modulus * at->modulus);
    return (factors){traction * spacing, traction, at->density * spacing};
}

static dge_status add_points(dgi_residual_sampler *self, double factor) {
    GROW(POOL(self), self->weights, self->points + self->rule.count);
    for (int64_t q = 0; q < self->rule.count; q++)
        self->weights[self->points++] = factor * self->rule.weights[q];
    return DGE_OK;
}

static dge_status place_in_cells(dgi_residual_sampler *self) {
    const dge_model *const model = self->form->model;
    const dgi_rule *const rule = &self->rule;
    double volume = 0, mass = 0;
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        TRY(dgi_sampler_select_cell(self, cell));
        const int64_t first = self->points;
        TRY(add_points(self, 1));
        self->starts[cell + 1] = self->cell_points = self->points;
        if (model->body_force_count > 0) {
            GROW(POOL(self), self->sites, self->points);
            COPY(self->sites + first, rule->sites[0], rule->count);
        }
        GROW(POOL(self), self->densities, self->points);
        TRY(dgi_sampler_select_material(self, cell, 0));
        for (int64_t q = 0; q < rule->count; q++) {
            self->densities[first + q] = dgi_sample(&self->samples, q)->rho;
            volume += rule->weights[q];
            mass += rule->weights[q] * self->densities[first + q];
        }
    }
    self->mean_density = mass / volume;
    ALLOCATE(POOL(self), self->masses, self->cell_points);
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        const scales own = scales_of(self, cell);
        const double factor = factors_of(self, &own).cell;
        for (int64_t q = self->starts[cell]; q < self->starts[cell + 1]; q++) {
            self->masses[q] = self->densities[q] / self->mean_density * self->weights[q];
            self->weights[q] *= factor;
        }
    }
    return DGE_OK;
}

/* The stiffer cell takes up a jump of the traction, and the softer one a jump of the displacement.
 */
static dge_status place_on_faces(dgi_residual_sampler *self) {
    const dge_mesh *const mesh = self->form->space->mesh;
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const int64_t *const cells = mesh->faces[face].cells;
        const scales a = scales_of(self, cells[0]), b = scales_of(self, cells[cells[1] >= 0]);
        const scales both = {fmin(a.diameter, b.diameter), fmax(a.degree, b.degree),
                             fmax(a.density, b.density), fmin(a.stiffest, b.stiffest),
                             fmax(a.modulus, b.modulus)};
        const factors found = factors_of(self, &both);
        TRY(dgi_sampler_select_face(self, face));
        TRY(add_points(self, found.traction));
        TRY(add_points(self, found.jump));
        self->starts[mesh->cell_count + face + 1] = self->points;
    }
    return DGE_OK;
}

/* The least eigenvalue of the stiffness as a map of symmetric tensors. */
static dge_status find_least_stiffness(const dgi_residual_sampler *self,
                                       const dgi_material *material, double *least) {
    const int d = self->dimension, size = dgi_voigt_size(d);
    double matrix[DGI_MAX_VOIGT * DGI_MAX_VOIGT], values[DGI_MAX_VOIGT] = {0};
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            matrix[i * size + j] =
                material->stiffness[i][j] * sqrt((i < d ? 1 : 2) * (j < d ? 1 : 2));
    TRY(dgi_symmetric_eigen(CONTEXT(self), size, matrix, false, values));
    *least = values[0];
    return DGE_OK;
}

static dge_status find_global_scales(dgi_residual_sampler *self) {
    const dge_model *const model = self->form->model;
    double low[3], high[3], sum = 0;
    TRY(dge_mesh_get_bounds(model->mesh, low, high));
    for (int i = 0; i < dgi_dimension(self->dimension); i++)
        sum += pow(high[i] - low[i], -2);
    self->length = 1 / (DGI_PI * sqrt(sum));
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        const dgi_material *const material = dgi_model_material(model, cell);
        if (cell > 0 && material == dgi_model_material(model, cell - 1))
            continue;
        double least = 0;
        TRY(find_least_stiffness(self, material, &least));
        self->duration = fmax(self->duration, self->length * sqrt(material->rho / least) /
                                                  dgi_spread_of(material).slowest);
    }
    return DGE_OK;
}

static void finalise(void *handle) {
    const dgi_residual_sampler *const self = handle;
    dgi_release(self->displacement);
    dgi_release(self->velocity);
    dgi_release(self->inertia);
}

dge_status dgi_sampler_create(dge_form *form, dge_indicator indicator,
                              dgi_residual_sampler **sampler) {
    TRY(dgi_check_indicator(form, indicator));
    const dge_mesh *const mesh = form->space->mesh;
    NEW_HANDLE(CONTEXT(form), dgi_residual_sampler, self);
    self->handle.finalise = finalise;
    TRY(dgi_hold(self, form));
    self->form = form;
    self->indicator = indicator;
    self->dimension = mesh->dimension;
    self->rule.pool = self->samples.pool = POOL(self);
    ALLOCATE(POOL(self), self->starts, mesh->cell_count + mesh->face_count + 1);
    TRY(place_in_cells(self));
    TRY(place_on_faces(self));
    TRY(find_global_scales(self));
    ALLOCATE(POOL(self), self->residuals, self->points * self->dimension);
    ALLOCATE(POOL(self), self->contents, mesh->cell_count);
    ALLOCATE(POOL(self), self->forces, self->cell_points * self->dimension);
    ALLOCATE(POOL(self), self->inertias, self->cell_points * self->dimension);
    TRY(dge_field_create(form->space, DGE_QUANTITY_DISPLACEMENT, &self->displacement));
    TRY(dge_field_create(form->space, DGE_QUANTITY_VELOCITY, &self->velocity));
    TRY(dge_field_create(form->space, DGE_QUANTITY_ACCELERATION, &self->inertia));
    *sampler = dgi_retain(self);
    return DGE_OK;
}

/* Signed quadrature weights can leave a sum of round-off below zero. */
static double square_of(const dgi_residual_sampler *self, int64_t item, const double *earlier) {
    double sum = 0;
    for (int64_t q = self->starts[item]; q < self->starts[item + 1]; q++)
        for (int64_t i = q * self->dimension; i < (q + 1) * self->dimension; i++) {
            const double value = self->residuals[i] - (earlier != NULL ? earlier[i] : 0);
            sum += self->weights[q] * value * value;
        }
    return fabs(sum);
}

double dgi_sampler_indicator(const dgi_residual_sampler *self, const double *earlier,
                             double *squares) {
    const dge_mesh *const mesh = self->form->space->mesh;
    double sum = 0;
    for (int64_t item = 0; item < mesh->cell_count + mesh->face_count; item++) {
        const double square = square_of(self, item, earlier);
        sum += square;
        if (squares != NULL && item < mesh->cell_count) {
            squares[item] = square;
        } else if (squares != NULL) {
            const int64_t *const cells = mesh->faces[item - mesh->cell_count].cells;
            squares[cells[0]] += square / 2;
            squares[cells[cells[1] >= 0]] += square / 2;
        }
    }
    return sqrt(sum);
}

double dgi_sampler_dot(const dgi_residual_sampler *self, const double *a, const double *b) {
    double sum = 0;
    for (int64_t q = 0; q < self->cell_points; q++)
        for (int64_t i = q * self->dimension; i < (q + 1) * self->dimension; i++)
            sum += self->masses[q] * a[i] * b[i];
    return sum;
}
