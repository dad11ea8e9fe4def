/* Natural frequencies and their shapes:  K x = omega^2 M x,  with the elastic term alone for K. */
#include <float.h>

#include "base/team.h"
#include "form/fluxes/soundness.h"
#include "form/inertia.h"
#include "form/loads/fixed.h"
#include "form/resolution.h"
#include "form/solvers/harmonic.h"
#include "form/solvers/rigid.h"
#include "linalg/eigenpairs.h"
#include "linalg/vector.h"
#include "space/part.h"

enum { MAX_MODES = 10000 };

/* The shift lies this far off the given omega^2, which may well be an eigenvalue. */
static const double OFFSET = 1.2345e-6;

/* Of the largest eigenvalue: a shift that round-off does not drown. */
static const double LEAST_SHIFT = 1e-12;

/* Of the shift: the error that the search leaves in an eigenvalue far below it. */
static const double SHIFT_ERROR = 1e-10;

typedef struct vibration {
    dge_form *form;
    int64_t rigid_count;
    double shift;
    dgi_factor *factor;
    int64_t row_count; /* of its system */
    double *work[2];
} vibration;

static dge_status check_flux(dge_form *form) {
    TRY(dgi_form_need_coupling(form));
    const dgi_flux_traits *const flux = dgi_flux_of(form);
    if (!flux->penalises_displacement)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "%s has no penalty, so spurious modes lie among the true ones; use LDG",
                    flux->acronym);
    if (!dgi_is_symmetric(form) && form->coupling->penalties != NULL)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "the stiffness of %s is not symmetric, so its modes need not be real; use SIP",
                    flux->acronym);
    return dgi_check_penalty(form);
}

/* Well below the first elastic eigenvalue of a free body, unless it is very slender. */
static dge_status guess_low_eigenvalue(const dge_form *form, double *eigenvalue) {
    const dge_model *const model = form->model->whole;
    const int shear = dgi_voigt_size(model->mesh->dimension) - 1;
    double low[3] = {0}, high[3] = {0}, speed_squared = INFINITY;
    TRY(dge_mesh_get_bounds(model->mesh, low, high));
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        const dgi_material *const material = dgi_model_material(model, cell);
        speed_squared = fmin(speed_squared, material->stiffness[shear][shear] / material->rho);
    }
    *eigenvalue = 0.01 * speed_squared / pow(dgi_distance3(low, high), 2);
    return DGE_OK;
}

/* The K of a free body is singular, so its lowest modes take a negative shift. */
static dge_status choose_shift(vibration *self, double omega) {
    self->shift = (1 + OFFSET) * omega * omega;
    if (self->rigid_count == 0)
        return DGE_OK;
    double step = 0, low = 0;
    TRY(dgi_guess_step(self->form, &step));
    TRY(guess_low_eigenvalue(self->form, &low));
    const double least = LEAST_SHIFT * 4 / (step * step);
    if (self->shift < least)
        self->shift = -fmax(least, low);
    return DGE_OK;
}

static dge_status fail_by_round_off(const dge_form *form) {
    return FAIL(CONTEXT(form), DGE_ERROR_NUMERIC,
                "the lowest frequencies are lost in round-off: the stiffnesses or penalties differ "
                "too much, or the body is too slender");
}

static dge_status factorise(vibration *self, dgi_factor **factor) {
    dge_form *const form = self->form;
    AUTO_RELEASE dge_matrix *matrix = NULL;
    {
        AUTO_RELEASE dge_matrix *elastic = NULL;
        AUTO_RELEASE dge_matrix *mass = NULL;
        TRY(dgi_form_sparse_term(form, DGE_TERM_ELASTIC, &elastic));
        TRY(dgi_form_sparse_term(form, DGE_TERM_MASS, &mass));
        TRY(dgi_matrix_combine(1, elastic, -self->shift, mass, &matrix));
    }
    self->row_count = matrix->row_count;
    const bool definite = self->shift <= 0 && !dgi_has_dense_stiffness(form);
    const dge_status status = dgi_factor_create(matrix, definite ? DGI_DEFINITE : DGI_GENERAL,
                                                form->fixed->count, form->fixed->unknowns, factor);
    return status == DGE_ERROR_NUMERIC ? fail_by_round_off(form) : status;
}

static dge_status solve(void *user, const double *right_side, double *x) {
    const vibration *const self = user;
    const int64_t size = dgi_unknown_count(self->form->space);
    ZERO(self->work[0], self->row_count);
    COPY(self->work[0], right_side, size);
    TRY(dgi_factor_solve(self->factor, self->work[0], NULL, self->work[1]));
    COPY(x, self->work[1], size);
    return DGE_OK;
}

static dge_status apply_mass(void *user, double *x, double *product) {
    const vibration *const self = user;
    return dgi_form_multiply(self->form, DGE_TERM_MASS, x, product);
}

static void fill_randomly(void *user, uint64_t seed, double *x) {
    const dge_form *const form = ((const vibration *)user)->form;
    dgi_fill_randomly(form->space, seed, x);
    for (int64_t k = 0; k < form->fixed->count; k++)
        x[form->fixed->unknowns[k]] = 0;
}

/* Round-off changes each entry of K, and so an eigenvalue by about epsilon times the sum of
 * K_ii x_i^2. With random signs on x, the other entries of K cancel from x.K x. */
static dge_status estimate_error(const vibration *self, const double *shape, double *error) {
    const dge_space *const space = self->form->space;
    double *const x = self->work[0];
    dgi_fill_randomly(space, 0, x);
    for (int64_t i = 0; i < dgi_unknown_count(space); i++)
        x[i] = copysign(shape[i], x[i]);
    TRY(dgi_form_multiply(self->form, DGE_TERM_ELASTIC, x, self->work[1]));
    *error = DBL_EPSILON * dgi_whole_dot(space, x, self->work[1]) + SHIFT_ERROR * fabs(self->shift);
    return DGE_OK;
}

/* Replaces eigenvalues by frequencies. Only a rigid motion may be too small to tell from 0. */
static dge_status take_roots(const vibration *self, int count, const double *shapes,
                             double *values) {
    double worst = 0;
    for (int k = 0; k < count; k++) {
        double error = 0;
        TRY(estimate_error(self, shapes + k * dgi_unknown_count(self->form->space), &error));
        const bool vanishes = DGI_USELESS * values[k] <= error;
        if (vanishes && k >= self->rigid_count)
            return fail_by_round_off(self->form);
        worst = vanishes ? worst : fmax(worst, error / values[k] / 2);
        values[k] = vanishes ? 0 : sqrt(values[k]);
    }
    if (worst > DGI_DOUBTFUL)
        dgi_log(CONTEXT(self->form), DGE_LOG_WARNING,
                "the stiffness is ill-conditioned: round-off may leave a relative error of %.1g in "
                "the lowest frequencies",
                worst);
    return DGE_OK;
}

static dge_status find_modes(dge_form *form, double omega, int count, double *shapes,
                             double *omegas) {
    vibration self = {.form = form};
    TRY(dgi_count_rigid_motions(form, &self.rigid_count));
    TRY(choose_shift(&self, omega));
    AUTO_RELEASE dgi_factor *factor = NULL;
    TRY(factorise(&self, &factor));
    self.factor = factor;
    SCRATCH(scratch, CONTEXT(form));
    for (int k = 0; k < 2; k++)
        ALLOCATE(&scratch, self.work[k], self.row_count);
    const int64_t size = dgi_unknown_count(form->space);
    const dgi_eigenproblem problem = {CONTEXT(form), size,  size - form->fixed->count,
                                      self.shift,    solve, apply_mass,
                                      fill_randomly, &self};
    TRY(dgi_find_eigenpairs(&problem, count, omegas, shapes));
    return take_roots(&self, count, shapes, omegas);
}

dge_status dge_solver_find_modes(dge_solver *solver, double omega, int count, double *omegas) {
    REQUIRE_HANDLE(solver);
    dge_context *const context = CONTEXT(solver);
    dge_form *const form = solver->form;
    REQUIRE_POINTER(context, omegas);
    REQUIRE(context, omega >= 0 && isfinite(2 * omega * omega),
            "omega must be zero or positive, and finite, not %g", omega);
    REQUIRE(context, count >= 1 && count <= MAX_MODES, "ask for 1 to %d modes, not %d", MAX_MODES,
            count);
    TRY(dgi_refuse_parallel(context, "a search for modes", "it needs a direct solver"));
    TRY(check_flux(form));
    TRY(dgi_form_need_inertia(form));
    const int64_t size = dgi_unknown_count(form->space), free_count = size - form->fixed->count;
    REQUIRE(context, count <= free_count,
            "the space has only %" PRId64 " modes, one for each unknown that is not fixed",
            free_count);
    SCRATCH(scratch, context);
    NEW(&scratch, double, shapes, count *size);
    TRY(find_modes(form, omega, count, shapes, omegas));
    TRY(dgi_check_resolution(form, omegas[count - 1], ", which the modes reach", &(double){0}));
    dgi_free(POOL(solver), solver->shapes);
    dgi_pool_merge(POOL(solver), &scratch);
    solver->shapes = shapes;
    solver->mode_count = count;
    return DGE_OK;
}

dge_status dge_solver_get_mode(const dge_solver *solver, int index, dge_field *shape) {
    REQUIRE_HANDLE(solver);
    REQUIRE(CONTEXT(solver), index >= 0 && index < solver->mode_count,
            "there is no mode %d: the solver has found %d", index, solver->mode_count);
    TRY(dgi_check_field(solver->form->space, shape, DGE_QUANTITY_DISPLACEMENT));
    const int64_t size = dgi_unknown_count(solver->form->space);
    COPY(shape->coefficients, solver->shapes + index * size, size);
    return dgi_field_set_media(shape, NULL);
}
