#include "form/solvers/elastic_system.h"

#include "form/loads/fixed.h"
#include "form/multigrid/multigrid.h"
#include "form/solvers/fill.h"
#include "linalg/krylov.h"
#include "linalg/vector.h"
#include "space/part.h"

/* Factors are the safer way, and are taken unless they need more operations than this: about a
 * second's worth, and for each unknown what multigrid would spend. */
static const double CHEAP_OPERATIONS = 1e10, OPERATIONS_PER_UNKNOWN = 3e5;

enum { RESTART = 30 };

struct dgi_elastic_system {
    dgi_handle handle;
    dge_form *form;
    double shift;
    dgi_linear *linear;
    bool may_factorise; /* if iterations fall short */

    dge_matrix *matrix; /* these two, or the cycle */
    dgi_factor *factor;
    dgi_cycle *cycle;
    double *work[2]; /* during a solve */
};

static void finalise(void *handle) {
    const dgi_elastic_system *const self = handle;
    dgi_release(self->matrix);
    dgi_release(self->factor);
    dgi_release(self->cycle);
}

static dge_status assemble(const dgi_elastic_system *self, dge_matrix **matrix) {
    if (self->shift == 0)
        return dgi_form_sparse_term(self->form, DGE_TERM_ELASTIC, matrix);
    AUTO_RELEASE dge_matrix *elastic = NULL;
    AUTO_RELEASE dge_matrix *mass = NULL;
    TRY(dgi_form_sparse_term(self->form, DGE_TERM_ELASTIC, &elastic));
    TRY(dgi_form_sparse_term(self->form, DGE_TERM_MASS, &mass));
    return dgi_matrix_combine(1, elastic, self->shift, mass, matrix);
}

static dgi_structure structure_of(const dgi_elastic_system *self) {
    return self->shift < 0 ? DGI_GENERAL : dgi_form_structure(self->form);
}

static dge_status factorise(dgi_elastic_system *self) {
    const dge_form *const form = self->form;
    AUTO_RELEASE dge_matrix *matrix = NULL;
    TRY(assemble(self, &matrix));
    TRY(dgi_factor_create(matrix, structure_of(self), form->fixed->count, form->fixed->unknowns,
                          &self->factor));
    self->matrix = dgi_retain(matrix);
    self->linear->factorisations++;
    return DGE_OK;
}

static dge_status make_cycle(dgi_elastic_system *self) {
    AUTO_RELEASE dgi_hierarchy *levels = NULL;
    TRY(dgi_hierarchy_create(self->form, "preparing multigrid", &levels));
    return dgi_cycle_create(levels, self->shift, 0, &self->cycle);
}

static dge_status choose(dgi_elastic_system *self, bool *direct) {
    dge_context *const context = CONTEXT(self);
    const dge_form *const form = self->form;
    *direct = self->linear->wanted == DGE_LINEAR_SOLVER_DIRECT;
    if (self->linear->wanted == DGE_LINEAR_SOLVER_ITERATIVE || dgi_is_parallel(context))
        return dgi_check_linear(context, self->linear);
    dgi_fill fill;
    TRY(dgi_analyse_fill(form, &fill));
    const double count = structure_of(self) == DGI_DEFINITE ? 1 : 2;
    if (*direct && self->shift < 0 && dgi_check_fill(context, &fill, count) != DGE_OK)
        return FAIL(context, DGE_ERROR_MEMORY,
                    "out of memory: modes near a frequency need factors of about %.3g GB; ask for "
                    "the lowest modes, or use fewer unknowns",
                    count * fill.factor_bytes / 1e9);
    if (*direct)
        return dgi_check_fill(context, &fill, count);
    self->may_factorise = dgi_check_fill(context, &fill, count) == DGE_OK;
    *direct = count * fill.factor_bytes + fill.matrix_bytes <
                  (double)(context->byte_limit - context->bytes) &&
              fill.operations < CHEAP_OPERATIONS + OPERATIONS_PER_UNKNOWN *
                                                       (1 + self->linear->further_solves) *
                                                       (double)dgi_unknown_count(form->space);
    return DGE_OK;
}

dge_status dgi_elastic_system_create(dge_form *form, double shift, dgi_linear *linear,
                                     dgi_elastic_system **system) {
    NEW_HANDLE(CONTEXT(form), dgi_elastic_system, self);
    self->handle.finalise = finalise;
    self->form = form;
    self->shift = shift;
    self->linear = linear;
    TRY(dgi_form_need_fixed(form));
    bool direct = false;
    TRY(choose(self, &direct));
    TRY(direct ? factorise(self) : make_cycle(self));
    *system = dgi_retain(self);
    return DGE_OK;
}

/* The response to the residual is about as large as the error. */
static double relative_size(const dgi_elastic_system *self, const double *response,
                            const double *solution) {
    const dge_space *const space = self->form->space;
    const double change = dgi_whole_dot(space, response, response);
    return change == 0 ? 0 : sqrt(change / dgi_whole_dot(space, solution, solution));
}

/* FDG's matrix has further rows, for its stress. */
static dge_status solve_directly(const dgi_elastic_system *self, const double *right_side,
                                 const double *fixed_values, double *solution, double *error) {
    const int64_t size = dgi_unknown_count(self->form->space);
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, residual, self->matrix->row_count);
    NEW(&scratch, double, x, self->matrix->row_count);
    COPY(residual, right_side, size);
    TRY(dgi_factor_solve(self->factor, residual, fixed_values, x));
    COPY(solution, x, size);
    if (error == NULL)
        return DGE_OK;
    dgi_matrix_add_product(self->matrix, -1, x, residual);
    TRY(dgi_factor_solve(self->factor, residual, NULL, residual));
    *error = relative_size(self, residual, x);
    return DGE_OK;
}

/* sum += scale (the matrix) x, on the free unknowns. */
static dge_status add_product(const dgi_elastic_system *self, double scale, const double *x,
                              double *sum) {
    dge_form *const form = self->form;
    COPY(self->work[0], x, dgi_unknown_count(form->space));
    TRY(dgi_form_add_product(form, DGE_TERM_ELASTIC, scale, self->work[0], sum));
    if (self->shift != 0)
        TRY(dgi_form_add_product(form, DGE_TERM_MASS, scale * self->shift, self->work[0], sum));
    dgi_keep_free(form, sum);
    return DGE_OK;
}

static dge_status apply(void *user, const double *x, double *product) {
    const dgi_elastic_system *const self = user;
    ZERO(product, dgi_unknown_count(self->form->space));
    return add_product(self, 1, x, product);
}

static dge_status precondition(void *user, const double *residual, double *x) {
    return dgi_cycle_apply(((dgi_elastic_system *)user)->cycle, residual, x);
}

static dge_status apply_preconditioned(void *user, const double *x, double *product) {
    const dgi_elastic_system *const self = user;
    TRY(apply(user, x, self->work[1]));
    return precondition(user, self->work[1], product);
}

/* Both methods measure the residual through the cycle, so that soft parts count as stiff ones do.
 */
static dge_status iterate(dgi_elastic_system *self, double *right_side, double *x) {
    dgi_linear *const linear = self->linear;
    dgi_krylov krylov = {CONTEXT(self),
                         dgi_unknown_count(self->form->space),
                         1,
                         apply,
                         self,
                         linear->tolerance,
                         linear->max_iterations,
                         precondition,
                         RESTART,
                         .stage = "solving"};
    if (dgi_is_symmetric(self->form)) {
        TRY(dgi_conjugate_gradients(&krylov, right_side, x));
    } else {
        krylov.apply = apply_preconditioned;
        krylov.precondition = NULL;
        COPY(x, right_side, krylov.size);
        TRY(precondition(self, x, right_side));
        TRY(dgi_gmres(&krylov, right_side, x));
    }
    linear->iterations += krylov.iterations;
    const dge_status status = dgi_check_converged(&krylov);
    if (status != DGE_ERROR_NUMERIC)
        return status;
    return FAIL(CONTEXT(self), status,
                "%s. Poisson's ratios near 1/2, thin cells and slender bodies slow it down; allow "
                "more iterations or a larger residual%s",
                dge_context_error(CONTEXT(self)),
                dgi_is_parallel(CONTEXT(self)) ? "" : ", or use the direct solver");
}

static dge_status solve_iteratively(dgi_elastic_system *self, const double *right_side,
                                    const double *fixed_values, double *solution, double *error) {
    const dgi_fixed *const fixed = self->form->fixed;
    const int64_t size = dgi_unknown_count(self->form->space);
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, residual, size);
    NEW(&scratch, double, x, size);
    for (int k = 0; k < (dgi_is_symmetric(self->form) ? 1 : 2); k++)
        ALLOCATE(&scratch, self->work[k], size);
    for (int64_t k = 0; fixed_values != NULL && k < fixed->count; k++)
        x[fixed->unknowns[k]] = fixed_values[k];
    COPY(residual, right_side, size);
    TRY(add_product(self, -1, x, residual));
    TRY(iterate(self, residual, x));
    for (int64_t k = 0; fixed_values != NULL && k < fixed->count; k++)
        x[fixed->unknowns[k]] = fixed_values[k];
    TRY(dgi_fetch_ghosts(self->form->space, x));
    if (error != NULL) {
        COPY(residual, right_side, size);
        TRY(add_product(self, -1, x, residual));
        TRY(precondition(self, residual, self->work[0]));
        const double estimate = relative_size(self, self->work[0], x);
        /* An error near the tolerance was asked for. */
        *error = estimate < 100 * self->linear->tolerance ? 0 : estimate;
    }
    COPY(solution, x, size);
    return DGE_OK;
}

dge_status dgi_elastic_system_solve(dgi_elastic_system *self, const double *right_side,
                                    const double *fixed_values, double *solution, double *error) {
    if (self->factor == NULL) {
        self->linear->used = DGE_LINEAR_SOLVER_ITERATIVE;
        const dge_status status =
            solve_iteratively(self, right_side, fixed_values, solution, error);
        if (status != DGE_ERROR_NUMERIC || !self->may_factorise)
            return status;
        dgi_log(CONTEXT(self), DGE_LOG_WARNING,
                "multigrid did not converge, so the direct solver takes over; ask for that one to "
                "save the time");
        char reason[DGI_MESSAGE_SIZE];
        COPY(reason, CONTEXT(self)->error, DGI_MESSAGE_SIZE);
        const dge_status factorised = factorise(self);
        if (factorised == DGE_ERROR_MEMORY)
            return FAIL(CONTEXT(self), status, "%s, whose factors do not fit here", reason);
        TRY(factorised);
    }
    self->linear->used = DGE_LINEAR_SOLVER_DIRECT;
    return solve_directly(self, right_side, fixed_values, solution, error);
}
