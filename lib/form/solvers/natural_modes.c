/* Natural frequencies and their shapes:  K x = omega^2 M x,  with the elastic term alone for K. */
#include <float.h>

#include "base/team.h"
#include "form/fluxes/soundness.h"
#include "form/inertia.h"
#include "form/loads/fixed.h"
#include "form/multigrid/multigrid.h"
#include "form/resolution.h"
#include "form/solvers/harmonic.h"
#include "form/solvers/rigid.h"
#include "linalg/eigenpairs.h"
#include "linalg/vector.h"
#include "mesh/parts/parts.h"
#include "space/part.h"

enum { MAX_MODES = 10000, LEAST_SOLVES = 40 };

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
    dgi_linear linear;
    dgi_elastic_system *system;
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
    TRY(dgi_parts_minimise(model->mesh, 1, &speed_squared));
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

static dge_status create_system(vibration *self, dgi_elastic_system **system) {
    dge_context *const context = CONTEXT(self->form);
    if (self->shift > 0) {
        TRY(dgi_refuse_parallel(context, "a search for modes near a frequency",
                                "it needs a direct solver"));
        if (self->linear.wanted == DGE_LINEAR_SOLVER_ITERATIVE)
            return FAIL(context, DGE_ERROR_UNSUPPORTED,
                        "only the direct solver finds modes near a frequency, since their system "
                        "is indefinite; take that one, or ask for the lowest modes");
        self->linear.wanted = DGE_LINEAR_SOLVER_DIRECT;
    }
    const dge_status status =
        dgi_elastic_system_create(self->form, -self->shift, &self->linear, system);
    return status == DGE_ERROR_NUMERIC ? fail_by_round_off(self->form) : status;
}

/* These three leave the ghosts at zero. */
static dge_status solve(void *user, const double *right_side, double *x) {
    const vibration *const self = user;
    TRY(dgi_elastic_system_solve(self->system, right_side, NULL, x, NULL));
    dgi_clear_ghosts(self->form->space, x);
    return DGE_OK;
}

static dge_status apply_mass(void *user, double *x, double *product) {
    dge_form *const form = ((const vibration *)user)->form;
    TRY(dgi_form_multiply(form, DGE_TERM_MASS, x, product));
    dgi_clear_ghosts(form->space, x);
    dgi_clear_ghosts(form->space, product);
    return DGE_OK;
}

static void fill_randomly(void *user, uint64_t seed, double *x) {
    const dge_form *const form = ((const vibration *)user)->form;
    dgi_fill_randomly(form->space, seed, x);
    dgi_keep_free(form, x);
}

static int64_t count_free_unknowns(const dge_form *form) {
    const dge_space *const space = form->space;
    double fixed = 0;
    for (int64_t k = 0; k < form->fixed->count; k++)
        fixed += !dgi_is_ghost(space, form->fixed->unknowns[k] / space->mesh->dimension);
    return dgi_whole_unknown_count(space) - llround(dgi_team_sum(CONTEXT(form), fixed));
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
    const double of_solves = self->linear.iterations > 0 ? self->linear.tolerance : 0;
    *error = DBL_EPSILON * dgi_whole_dot(space, x, self->work[1]) +
             (SHIFT_ERROR + of_solves) * fabs(self->shift);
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

static dge_status find_modes(vibration *self, double omega, int count, double *shapes,
                             double *omegas) {
    dge_form *const form = self->form;
    const int64_t size = dgi_unknown_count(form->space), free_count = count_free_unknowns(form);
    TRY(dgi_team_status(CONTEXT(form)));
    REQUIRE(CONTEXT(form), count <= free_count,
            "the space has only %" PRId64 " modes, one for each unknown that is not fixed",
            free_count);
    TRY(dgi_count_rigid_motions(form, &self->rigid_count));
    TRY(choose_shift(self, omega));
    AUTO_RELEASE dgi_elastic_system *system = NULL;
    TRY(create_system(self, &system));
    self->system = system;
    SCRATCH(scratch, CONTEXT(form));
    for (int k = 0; k < 2; k++)
        ALLOCATE(&scratch, self->work[k], size);
    const dgi_eigenproblem problem = {CONTEXT(form), size,       free_count,    self->shift,
                                      solve,         apply_mass, fill_randomly, self};
    TRY(dgi_find_eigenpairs(&problem, count, omegas, shapes));
    for (int k = 0; k < count; k++)
        TRY(dgi_fetch_ghosts(form->space, shapes + k * size));
    return take_roots(self, count, shapes, omegas);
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
    TRY(check_flux(form));
    TRY(dgi_form_need_inertia(form));
    SCRATCH(scratch, context);
    NEW(&scratch, double, shapes, count *dgi_unknown_count(form->space));
    vibration self = {form, .linear = solver->linear};
    self.linear.iterations = 0;
    self.linear.further_solves = LEAST_SOLVES + 3 * count;
    TRY(find_modes(&self, omega, count, shapes, omegas));
    solver->linear.used = self.linear.used;
    solver->linear.iterations += self.linear.iterations;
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
