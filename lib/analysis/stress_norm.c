/* The error of a mixed method's stress, which is not symmetric, in the norm of H(div). */
#include "form/mixed/mixed.h"

enum { EXTRA_DEGREE = 8 };

typedef struct measurement {
    const dgi_mixed *mixed;
    const double *stress;
    dge_function exact, divergence;
    void *user;
    double error; /* squared */
    dgi_pool *pool;
    dgi_rule rule;
    double *wanted[2];
    double *values, (*slopes)[3]; /* of the element's modes, [point of a cell's rule][mode] */
} measurement;

static dge_status evaluate(measurement *self, int which, dge_function function, int size) {
    GROW(self->pool, self->wanted[which], self->rule.count * size);
    if (function == NULL) {
        memset(self->wanted[which], 0, sizeof(double) * (size_t)(self->rule.count * size));
        return DGE_OK;
    }
    return dgi_call_function(self->mixed->mesh, function, self->user, self->rule.count,
                             self->rule.sites[0], NULL, 0, size, self->wanted[which]);
}

/* The sum of a cell's coefficients times one number for each mode, `stride` apart. */
static dgi_matrix3 combine(const measurement *self, int64_t cell, const double *factors,
                           int64_t stride) {
    const int d = dgi_dimension(self->mixed->element.dimension);
    const double *coefficient = self->stress + cell * dgi_mixed_stress_width(self->mixed);
    dgi_matrix3 sum = {0};
    for (int m = 0; m < self->mixed->element.mode_count; m++)
        for (int j = 0; j < d; j++)
            for (int i = 0; i < d; i++)
                sum.at[i][j] += factors[m * stride] * *coefficient++;
    return sum;
}

static void add_square(measurement *self, double weight, double got, double wanted) {
    self->error += weight * (got - wanted) * (got - wanted);
}

static dge_status tabulate(measurement *self) {
    const int64_t count = self->mixed->element.mode_count;
    ALLOCATE(self->pool, self->values, self->rule.count * count);
    ALLOCATE(self->pool, self->slopes, self->rule.count * count);
    for (int64_t q = 0; q < self->rule.count; q++)
        dgi_modes_evaluate(&self->mixed->element.modes, self->rule.sites[0][q].xi,
                           self->values + q * count, self->slopes + q * count);
    return DGE_OK;
}

static dge_status add_cell(measurement *self, const dge_space *space, int64_t cell) {
    const int d = dgi_dimension(space->mesh->dimension), size = dgi_voigt_size(d);
    const int64_t count = self->mixed->element.mode_count;
    const dgi_modes *const modes = &space->modes[cell];
    TRY(dgi_cell_rule(space->mesh, cell, dgi_exact_accuracy(space, cell, EXTRA_DEGREE),
                      &self->rule));
    if (self->values == NULL)
        TRY(tabulate(self));
    TRY(evaluate(self, 0, self->exact, size));
    TRY(evaluate(self, 1, self->divergence, d));
    for (int64_t q = 0; q < self->rule.count; q++) {
        const dgi_matrix3 stress = combine(self, cell, self->values + q * count, 1);
        double divergence[3] = {0};
        for (int axis = 0; axis < d; axis++) {
            const dgi_matrix3 slope =
                combine(self, cell, (const double *)(self->slopes + q * count) + axis, 3);
            for (int i = 0; i < d; i++)
                divergence[i] += dgi_dot3(slope.at[i], modes->axes.at[axis]);
        }
        for (int i = 0; i < d; i++) {
            add_square(self, self->rule.weights[q], modes->constant * divergence[i],
                       self->wanted[1][q * d + i]);
            for (int j = 0; j < d; j++)
                add_square(self, self->rule.weights[q], modes->constant * stress.at[i][j],
                           self->wanted[0][q * size + dgi_voigt_index(d, i, j)]);
        }
    }
    return DGE_OK;
}

/* On the boundary the exact stress stands in for the second cell's. */
static dgi_matrix3 stress_beside(const measurement *self, int64_t face, int side, int64_t q) {
    const int64_t cell = self->mixed->mesh->faces[face].cells[side];
    const int d = dgi_dimension(self->mixed->element.dimension);
    if (cell >= 0) {
        double values[DGI_MAX_MODES];
        dgi_modes_evaluate(&self->mixed->base.form->space->modes[cell], self->rule.sites[side][q].x,
                           values, NULL);
        return combine(self, cell, values, 1);
    }
    dgi_matrix3 stress = {0};
    for (int i = 0; i < d; i++)
        for (int j = 0; j < d; j++)
            stress.at[i][j] = self->wanted[0][q * dgi_voigt_size(d) + dgi_voigt_index(d, i, j)];
    return stress;
}

static dge_status add_jump(measurement *self, const dge_form *form, int64_t face) {
    const dge_mesh *const mesh = form->space->mesh;
    const int d = dgi_dimension(mesh->dimension);
    const dgi_condition *const condition = dgi_model_condition(form->model, face);
    const double diameter = dgi_face_diameter(mesh, face);
    TRY(dgi_face_rule(mesh, face,
                      dgi_exact_face_accuracy(form->space, face, condition ? EXTRA_DEGREE : 0),
                      &self->rule));
    if (condition != NULL)
        TRY(evaluate(self, 0, self->exact, dgi_voigt_size(d)));
    for (int64_t q = 0; q < self->rule.count; q++) {
        const dgi_matrix3 inner = stress_beside(self, face, 0, q);
        const dgi_matrix3 outer = stress_beside(self, face, 1, q);
        for (int i = 0; i < d; i++) {
            const double jump = dgi_dot3(inner.at[i], self->rule.normals[q]) -
                                dgi_dot3(outer.at[i], self->rule.normals[q]);
            if (!dgi_is_fixed(condition, i))
                self->error += self->rule.weights[q] / diameter * jump * jump;
        }
    }
    return DGE_OK;
}

dge_status dge_solver_measure_stress_error(const dge_solver *solver, dge_function exact_stress,
                                           dge_function exact_divergence, void *user,
                                           double *error) {
    TRY(dgi_check_solved(solver));
    dge_context *const context = CONTEXT(solver);
    REQUIRE(context, (exact_stress == NULL) == (exact_divergence == NULL),
            "the norm of H(div) needs both the exact stress and its divergence");
    REQUIRE_POINTER(context, error);
    const dge_space *const space = solver->form->space;
    if (!space->mixed)
        return FAIL(
            context, DGE_ERROR_UNSUPPORTED,
            "only a mixed space has a stress in H(div); use dge_form_measure_error() instead");
    const dgi_mixed *const mixed = (const dgi_mixed *)solver->harmonic;
    SCRATCH(scratch, context);
    measurement self = {.mixed = mixed,
                        .stress = solver->state + mixed->vector_size,
                        .exact = exact_stress,
                        .divergence = exact_divergence,
                        .user = user,
                        .pool = &scratch,
                        .rule.pool = &scratch};
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        TRY(add_cell(&self, space, cell));
    for (int64_t face = 0; face < space->mesh->face_count && mixed->has_jumps; face++)
        TRY(add_jump(&self, solver->form, face));
    *error = sqrt(self.error);
    return DGE_OK;
}
