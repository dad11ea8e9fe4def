/* Norms of fields, and their distance from a user's function. */
#include "analysis/norms.h"

#include "base/team.h"
#include "form/traces.h"
#include "space/sample.h"

/* The function is no polynomial, and the rule's own error must stay below the field's. */
enum { EXTRA_DEGREE = 6 };

typedef struct measurement {
    const dge_space *space;
    const dge_model *model; /* NULL for the plain L2 norm */
    void *user;
    double time, sum;
    dgi_pool *pool;
    dgi_rule rule;
    dgi_basis basis;
    dgi_samples samples; /* at the present points, if there is a model */
    double *wanted, *trace;
    dge_term term; /* whose density weighs values */
} measurement;

/* A NULL function is zero. */
static dge_status evaluate_wanted(measurement *self, dge_function function, const dgi_rule *rule,
                                  int size) {
    GROW(self->pool, self->wanted, rule->count * size);
    ZERO(self->wanted, rule->count * size);
    return function == NULL
               ? DGE_OK
               : dgi_call_function(self->space->mesh, function, self->user, rule->count,
                                   rule->sites[0], NULL, self->time, size, self->wanted);
}

static dge_status sample_material(measurement *self, int64_t cell, const dgi_rule *rule) {
    self->samples.pool = self->pool;
    return self->model == NULL ? DGE_OK
                               : dgi_sample_sites(self->model, NULL, cell, rule->count,
                                                  rule->sites[0], &self->samples);
}

static dge_status select_cell(measurement *self, int64_t cell, dge_function function, int size) {
    dgi_basis_select(&self->basis, self->space, cell);
    TRY(dgi_cell_rule(self->space->mesh, cell, dgi_exact_accuracy(self->space, cell, EXTRA_DEGREE),
                      &self->rule));
    TRY(sample_material(self, cell, &self->rule));
    return evaluate_wanted(self, function, &self->rule, size);
}

/* The integral of |field - exact|^2, times the density if there is a model. */
static dge_status add_values(measurement *self, const dge_field *field, dge_function exact) {
    const int size = field->components, d = self->space->mesh->dimension;
    for (int64_t cell = 0; cell < self->space->mesh->cell_count; cell++) {
        TRY(select_cell(self, cell, exact, size));
        for (int64_t q = 0; q < self->rule.count; q++) {
            const double density =
                self->model != NULL ? dgi_inertia_density(dgi_sample(&self->samples, q), self->term)
                                    : 1;
            double value[DGI_MAX_QUANTITY_SIZE];
            dgi_basis_evaluate(&self->basis, &self->rule.sites[0][q], DGI_VALUES);
            dgi_field_value(field, &self->basis, value);
            for (int c = 0; c < size; c++) {
                const double error = value[c] - self->wanted[q * size + c];
                self->sum += density * self->rule.weights[q] * (c < d ? 1 : 2) * error * error;
            }
        }
    }
    return DGE_OK;
}

static void find_wanted_stress(const measurement *self, int64_t q, double *stress) {
    const int64_t d = self->space->mesh->dimension;
    dgi_matrix3 gradient = {0};
    for (int64_t i = 0; i < d; i++)
        COPY(gradient.at[i], self->wanted + (q * d + i) * d, d);
    dgi_stress(dgi_sample(&self->samples, q), &gradient, stress);
}

/* Twice the strain energy of the error of a stress, or of the stress of a displacement. */
static dge_status add_strain_energy(measurement *self, const dge_field *field,
                                    dge_function exact_gradient) {
    const int d = dgi_dimension(self->space->mesh->dimension), size = dgi_voigt_size(d);
    const bool derived = field->quantity != DGE_QUANTITY_STRESS;
    for (int64_t cell = 0; cell < self->space->mesh->cell_count; cell++) {
        TRY(select_cell(self, cell, exact_gradient, d * d));
        double compliance[DGI_MAX_VOIGT * DGI_MAX_VOIGT];
        for (int64_t q = 0; q < self->rule.count; q++) {
            const dgi_material *const material = dgi_sample(&self->samples, q);
            if (q == 0 || self->samples.step != 0)
                dgi_compliance(material, compliance);
            double got[DGI_MAX_VOIGT], wanted[DGI_MAX_VOIGT];
            dgi_basis_evaluate(&self->basis, &self->rule.sites[0][q],
                               derived ? DGI_GRADIENTS : DGI_VALUES);
            if (derived) {
                const dgi_matrix3 gradient = dgi_field_gradient(field, &self->basis);
                dgi_stress(material, &gradient, got);
            } else {
                dgi_field_value(field, &self->basis, got);
            }
            find_wanted_stress(self, q, wanted);
            for (int a = 0; a < size; a++)
                for (int b = 0; b < size; b++)
                    self->sum += self->rule.weights[q] * (got[a] - wanted[a]) *
                                 compliance[a * size + b] * (got[b] - wanted[b]);
        }
    }
    return DGE_OK;
}

/* The penalty on the jump of the error of a displacement or a stress. The exact solution has no
 * jump but on the boundary. */
static dge_status add_jump(measurement *self, dgi_traces *traces, int64_t face,
                           const dge_field *field, dge_function exact) {
    const int d = dgi_dimension(self->space->mesh->dimension);
    const int64_t *const cells = self->space->mesh->faces[face].cells;
    const bool of_stress = field->quantity == DGE_QUANTITY_STRESS;
    const dgi_rule *const rule = &traces->rule;
    TRY(dgi_traces_select(traces, face, dgi_exact_face_accuracy(self->space, face, EXTRA_DEGREE),
                          DGI_VALUES));
    GROW(self->pool, self->trace, rule->count * d);
    TRY(dgi_traces_evaluate(traces, of_stress ? DGI_JUMP_OF_STRESS : DGI_JUMP, field->coefficients,
                            self->trace));
    TRY(evaluate_wanted(self, cells[1] < 0 ? exact : NULL, rule, of_stress ? d * d : d));
    if (of_stress)
        TRY(sample_material(self, cells[0], rule));
    for (int64_t q = 0; q < rule->count; q++) {
        double stress[DGI_MAX_VOIGT] = {0};
        if (of_stress)
            find_wanted_stress(self, q, stress);
        for (int i = 0; i < d; i++) {
            self->trace[q * d + i] -= of_stress ? 0 : self->wanted[q * d + i];
            for (int j = 0; j < d; j++)
                self->trace[q * d + i] -= stress[dgi_voigt_index(d, i, j)] * rule->normals[q][j];
        }
    }
    return dgi_traces_add_square(traces, of_stress ? DGI_STRESS_PENALTY : DGI_PENALTY, self->trace,
                                 &self->sum);
}

static dge_status add_dg_norm(measurement *self, dge_form *form, const dge_field *displacement,
                              dge_function exact, dge_function exact_gradient) {
    TRY(dgi_check_field(form->space, displacement, DGE_QUANTITY_DISPLACEMENT));
    REQUIRE(CONTEXT(form), (exact == NULL) == (exact_gradient == NULL),
            "the DG norm needs both the exact displacement and its gradient");
    TRY(dgi_form_need_coupling(form));
    AUTO_RELEASE dge_field *stress = NULL;
    if (dgi_has_own_stress(form)) {
        TRY(dge_field_create(form->space, DGE_QUANTITY_STRESS, &stress));
        TRY(dge_form_recover_stress(form, displacement, self->time, stress));
    }
    TRY(add_strain_energy(self, stress != NULL ? stress : displacement, exact_gradient));
    dgi_traces traces = dgi_traces_begin(self->pool, form);
    for (int64_t face = 0; face < form->space->mesh->face_count; face++) {
        if (dgi_is_weak(form->space, form->model, face))
            TRY(add_jump(self, &traces, face, displacement, exact));
        if (stress != NULL && dgi_has_stress_penalty(form, face))
            TRY(add_jump(self, &traces, face, stress, exact_gradient));
    }
    return DGE_OK;
}

/* Signed quadrature weights can leave a sum of round-off below zero. */
static dge_status take_root(const measurement *self, double *error) {
    REQUIRE(CONTEXT(self->space), error != NULL, "there is no place for the error");
    TRY(dgi_refuse_parallel(CONTEXT(self->space), "an error norm", "it needs the whole field"));
    *error = sqrt(fabs(self->sum));
    return DGE_OK;
}

dge_status dge_field_measure_error(const dge_field *field, dge_function exact, void *user,
                                   double time, double *error) {
    REQUIRE_HANDLE(field);
    SCRATCH(scratch, CONTEXT(field));
    measurement self = {field->space, NULL, user, time, .pool = &scratch, .rule.pool = &scratch};
    TRY(add_values(&self, field, exact));
    return take_root(&self, error);
}

dge_status dgi_measure_weighted_error(const dge_form *form, dge_term term, const dge_field *field,
                                      dge_function exact, void *user, double time, double *error) {
    SCRATCH(scratch, CONTEXT(form));
    measurement self = {form->space,      form->model,           user,        time,
                        .pool = &scratch, .rule.pool = &scratch, .term = term};
    TRY(add_values(&self, field, exact));
    return take_root(&self, error);
}

dge_status dge_form_measure_error(dge_form *form, const dge_field *displacement,
                                  const dge_field *velocity, dge_function exact,
                                  dge_function exact_gradient, dge_function exact_velocity,
                                  void *user, double time, double *error) {
    REQUIRE_HANDLE(form);
    if (velocity != NULL)
        TRY(dgi_check_field(form->space, velocity, DGE_QUANTITY_VELOCITY));
    REQUIRE(CONTEXT(form), velocity != NULL || exact_velocity == NULL,
            "an exact velocity was given, but no field of velocity to compare it with");
    SCRATCH(scratch, CONTEXT(form));
    measurement self = {form->space, form->model,      user,
                        time,        .pool = &scratch, .rule.pool = &scratch};
    TRY(add_dg_norm(&self, form, displacement, exact, exact_gradient));
    if (velocity != NULL)
        TRY(add_values(&self, velocity, exact_velocity));
    return take_root(&self, error);
}
