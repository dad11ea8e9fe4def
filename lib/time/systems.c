#include "time/systems.h"

#include "form/loads/fixed.h"
#include "form/solvers/fill.h"
#include "linalg/vector.h"
#include "space/part.h"
#include "time/damping.h"
#include "time/march.h"
#include "time/shifted.h"

enum { KEPT_SYSTEMS = 4, MAX_OUTER_ITERATIONS = 400 };

/* GMRES holds two vectors for each iteration, and restarts before they fill this many bytes. */
static const double BASIS_BYTES = 5e8;
enum { MIN_RESTART = 8 };

/* The bytes that the automatic choice allows for factors, in 2D and 3D. In 3D, iterating is the
 * faster way well before the memory runs out. */
static const double FACTOR_BYTES[2] = {4e9, 1e9};

/* A cycle of multigrid costs as much as a dozen iterations on the diagonal. It pays where the
 * diagonal of a system's K is this many times that of its M. */
static const double MULTIGRID_DOMINANCE = 50;

/* A split that only preconditions is not worth solving more accurately than this. */
static const double ROUGH_TOLERANCE = 1e-2;

typedef struct prepared {
    dgi_blocks blocks; /* a count of 0 marks a free place */
    dgi_split split;
    dgi_factor *factors[DGI_MAX_BLOCKS]; /* NULL on the matrix-free path */
    dgi_cycle *cycles[DGI_MAX_BLOCKS];   /* NULL unless that path takes multigrid */
    dgi_march march;                     /* if it takes neither, this may serve all the shifts */
    double bytes;
    int64_t last_use;
} prepared;

struct dgi_systems {
    dgi_handle handle;
    dge_form *form;
    dgi_linear *linear; /* of the run that uses them */
    dge_linear_solver wanted;
    int64_t size;
    double zeta; /* the mean over the cells */
    bool uniform;
    double *diagonals[DGI_INERTIA_TERMS]; /* by node; that of K once it is needed */
    double *weights;                      /* of the equations: mass^-1/2, or 0 where fixed */
    dgi_fill fill;                        /* these two once they are needed */
    dgi_hierarchy *levels;
    prepared kept[KEPT_SYSTEMS];
    int64_t uses;

    const prepared *current;
    dgi_krylov outer;
    dgi_krylov_vectors outer_vectors;
    dgi_shift_room room;
    dgi_march_room march_room;
    double *work, *solution, *fields[DGI_MAX_RANK];
};

static void discard(prepared *system) {
    for (int k = 0; k < DGI_MAX_BLOCKS; k++) {
        dgi_release(system->factors[k]);
        dgi_release(system->cycles[k]);
    }
    ZERO(system, 1);
}

static void finalise(void *handle) {
    dgi_systems *const self = handle;
    for (int k = 0; k < KEPT_SYSTEMS; k++)
        discard(&self->kept[k]);
    dgi_release(self->levels);
}

static dge_status need_diagonal(dgi_systems *self, dge_term term) {
    if (self->diagonals[term] != NULL)
        return DGE_OK;
    NEW(POOL(self), double, diagonal, self->form->space->node_count);
    TRY(dgi_find_diagonal(self->form, term, self->diagonals[DGE_TERM_MASS], diagonal));
    self->diagonals[term] = diagonal;
    return DGE_OK;
}

static dge_status create_systems(dge_form *form, dgi_linear *linear, dgi_systems **systems) {
    NEW_HANDLE(CONTEXT(form), dgi_systems, self);
    self->handle.finalise = finalise;
    self->wanted = linear->wanted;
    self->form = form;
    self->linear = linear;
    self->outer_vectors.pool = self->room.vectors.pool = POOL(self);
    self->size = dgi_unknown_count(form->space);
    self->uniform = dgi_is_damping_uniform(form, &self->zeta);
    self->march_room = (dgi_march_room){POOL(self), form, .zeta = self->zeta};
    TRY(need_diagonal(self, DGE_TERM_MASS));
    TRY(need_diagonal(self, DGE_TERM_DAMPING));
    for (int r = 0; r < form->relaxation.rank; r++)
        ALLOCATE(POOL(self), self->fields[r], self->size);
    ALLOCATE(POOL(self), self->weights, self->size);
    for (int64_t i = 0; i < self->size; i++)
        self->weights[i] = 1 / sqrt(self->diagonals[DGE_TERM_MASS][i / form->inertia->dimension]);
    for (int64_t k = 0; k < form->fixed->count; k++)
        self->weights[form->fixed->unknowns[k]] = 0;
    dgi_clear_ghosts(form->space, self->weights);
    *systems = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_systems_create(dge_form *form, dgi_linear *linear, dgi_systems **systems) {
    TRY(dgi_check_linear(CONTEXT(form), linear));
    if (form->model->given->shot_of == NULL)
        return create_systems(form, linear, systems);
    const dgi_systems *const kept = form->systems;
    if (kept == NULL || kept->handle.references > 1 || kept->wanted != linear->wanted) {
        dgi_release(form->systems);
        form->systems = NULL;
        TRY(create_systems(form, linear, &form->systems));
    }
    form->systems->linear = linear;
    *systems = dgi_retain(form->systems);
    return DGE_OK;
}

static bool are_equal(const dgi_blocks *a, const dgi_blocks *b) {
    bool equal = a->count == b->count;
    for (int term = 0; term < DGI_INERTIA_TERMS; term++)
        for (int i = 0; i < a->count * a->count; i++)
            equal &= a->terms[term][i] == b->terms[term][i];
    for (int r = 0; r < DGI_MAX_RANK; r++)
        for (int i = 0; i < a->count * a->count; i++)
            equal &= a->relaxing[r][i] == b->relaxing[r][i];
    return equal;
}

/* Discards the systems that were used longest ago until a place and these bytes are free. */
static prepared *make_room(dgi_systems *self, double bytes, double budget) {
    for (;;) {
        prepared *oldest = NULL, *vacant = NULL;
        double total = bytes;
        for (prepared *system = self->kept; system < self->kept + KEPT_SYSTEMS; system++) {
            total += system->bytes;
            if (system->blocks.count == 0)
                vacant = system;
            else if (oldest == NULL || system->last_use < oldest->last_use)
                oldest = system;
        }
        if (oldest == NULL || (vacant != NULL && total <= budget))
            return vacant;
        discard(oldest);
    }
}

/* A complex shift takes the cycle of the real one whose factors have the same sizes. That leaves
 * its eigenvalues on a short line which avoids zero, however long the step is. */
static dge_status make_cycles(dgi_systems *self, const dgi_split *split, double dominance,
                              dgi_cycle **cycles, bool *wanted) {
    for (int k = 0; k < split->shift_count; k++) {
        const double complex *const factors = split->shifts[k].factors;
        const double stiffness = cabs(factors[DGE_TERM_STIFFNESS]);
        const double mass = cabs(factors[DGE_TERM_MASS]) / stiffness + self->zeta * self->zeta;
        if (!(dominance > MULTIGRID_DOMINANCE * mass))
            continue;
        *wanted = true;
        if (self->levels == NULL)
            TRY(dgi_hierarchy_create(self->form, "preparing multigrid", &self->levels));
        TRY(dgi_cycle_create(self->levels, mass, cabs(factors[DGE_TERM_DAMPING]) / stiffness,
                             &cycles[k]));
    }
    return DGE_OK;
}

static dge_status prepare_iterations(dgi_systems *self, const dgi_blocks *blocks,
                                     const dgi_split *split, prepared *system) {
    TRY(need_diagonal(self, DGE_TERM_STIFFNESS));
    const double dominance = dgi_find_dominance(self->form, self->diagonals);
    bool is_long = false;
    const dge_status status = make_cycles(self, split, dominance, system->cycles, &is_long);
    if (!is_long)
        return dgi_plan_march(&self->march_room, blocks, split, dominance, &system->march);
    if (status != DGE_OK)
        discard(system);
    /* The diagonal needs no more room, but ranks could not agree on turning to it. */
    return status == DGE_ERROR_MEMORY && !dgi_is_parallel(CONTEXT(self)) ? DGE_OK : status;
}

/* The bytes of a split's factors, which are infinite if they are not to be made. */
static dge_status measure_factors(dgi_systems *self, const dgi_split *split, double *bytes) {
    const dge_linear_solver wanted = self->linear->wanted;
    *bytes = INFINITY;
    if (wanted == DGE_LINEAR_SOLVER_ITERATIVE || dgi_is_parallel(CONTEXT(self)))
        return DGE_OK;
    if (self->fill.factor_bytes == 0)
        TRY(dgi_analyse_fill(self->form, &self->fill));
    const double count = dgi_count_factors(self->form, split);
    *bytes = count * self->fill.factor_bytes;
    return wanted == DGE_LINEAR_SOLVER_DIRECT ? dgi_check_fill(CONTEXT(self), &self->fill, count)
                                              : DGE_OK;
}

static dge_status create_system(dgi_systems *self, const dgi_blocks *blocks, prepared **result) {
    dgi_linear *const linear = self->linear;
    dgi_split split;
    TRY(dgi_split_blocks(CONTEXT(self), blocks, self->zeta, self->uniform, &split));
    /* Without K a system is so well conditioned that a few iterations always do. */
    const bool stiff = split.shifts[0].factors[DGE_TERM_STIFFNESS] != 0;
    double bytes = INFINITY;
    if (stiff)
        TRY(measure_factors(self, &split, &bytes));
    const double budget = FACTOR_BYTES[dgi_dimension(self->form->inertia->dimension) - 2];
    const bool automatic = linear->wanted == DGE_LINEAR_SOLVER_AUTO;
    bool direct = automatic ? bytes <= budget : isfinite(bytes);
    prepared *const system = make_room(self, direct ? bytes : 0, 2 * budget);
    if (direct) {
        const dge_status status = dgi_factorise_shifts(self->form, &split, system->factors);
        direct = status == DGE_OK;
        if (!direct)
            discard(system);
        if (!automatic || status != DGE_ERROR_MEMORY)
            TRY(status);
    }
    if (stiff && !direct)
        TRY(prepare_iterations(self, blocks, &split, system));
    linear->factorisations += direct;
    system->blocks = *blocks;
    system->split = split;
    system->bytes = direct ? bytes : 0;
    *result = system;
    return DGE_OK;
}

dge_status dgi_systems_prepare(dgi_systems *self, const dgi_blocks *blocks) {
    prepared *system = NULL;
    for (int k = 0; k < KEPT_SYSTEMS; k++)
        if (are_equal(&self->kept[k].blocks, blocks))
            system = &self->kept[k];
    if (system == NULL)
        TRY(create_system(self, blocks, &system));
    system->last_use = ++self->uses;
    self->current = system;
    self->linear->used =
        system->factors[0] != NULL ? DGE_LINEAR_SOLVER_DIRECT : DGE_LINEAR_SOLVER_ITERATIVE;
    GROW(POOL(self), self->work, blocks->count * self->size);
    return DGE_OK;
}

/* sum += scale (the whole matrix) x */
static dge_status add_product(dgi_systems *self, double scale, const double *x, double *sum) {
    const dgi_blocks *const blocks = &self->current->blocks;
    const int64_t n = blocks->count;
    for (int term = 0; term < DGI_INERTIA_TERMS; term++)
        for (int64_t i = 0; i < n && (n > 1 || blocks->terms[term][0] != 0); i++) {
            dgi_combine(CONTEXT(self), self->size, blocks->count, blocks->terms[term] + i * n, x,
                        self->work);
            double *const row = sum + i * self->size;
            if (term != DGE_TERM_STIFFNESS) {
                TRY(dgi_form_add_product(self->form, (dge_term)term, scale, self->work, row));
                continue;
            }
            for (int r = 0; r < self->form->relaxation.rank; r++)
                dgi_combine(CONTEXT(self), self->size, blocks->count, blocks->relaxing[r] + i * n,
                            x, self->fields[r]);
            TRY(dgi_form_add_relaxed(self->form, DGE_TERM_STIFFNESS, scale, self->work, NULL,
                                     self->fields, row));
        }
    return DGE_OK;
}

static void mix(const dgi_systems *self, const double *matrix, const double *x, double *y) {
    const int n = self->current->blocks.count;
    for (int64_t i = 0; i < n; i++)
        dgi_combine(CONTEXT(self), self->size, n, matrix + i * n, x, y + i * self->size);
}

/* A solve within one iteration of GMRES, which needs no more than this share of its tolerance. */
static dgi_krylov plan_inner(const dgi_systems *self, double share) {
    return (dgi_krylov){CONTEXT(self), .max_iterations = self->linear->max_iterations,
                        .tolerance = share * self->outer.tolerance / self->outer.residual,
                        .stage = self->outer.stage, .done = self->outer.done};
}

/* After a breakdown the outer iteration can still go on from what was gained. */
static dge_status judge_inner(const dgi_systems *self, const dgi_krylov *inner) {
    self->linear->iterations += inner->iterations;
    return inner->iterations < inner->max_iterations ? DGE_OK : dgi_check_converged(inner);
}

static dge_status iterate(dgi_systems *self, const dgi_shift *shift, dgi_cycle *cycle,
                          double *vector) {
    dgi_krylov inner = plan_inner(self, 0.1);
    inner.tolerance = fmax(inner.tolerance, self->current->split.exact ? 0 : ROUGH_TOLERANCE);
    TRY(dgi_solve_iteratively(self->form, shift, cycle, self->diagonals, &self->room, &inner,
                              vector));
    return judge_inner(self, &inner);
}

/* In place. */
static dge_status solve_split(dgi_systems *self, double *vectors) {
    const prepared *const system = self->current;
    mix(self, system->split.into, vectors, self->work);
    double *vector = self->work;
    for (int k = 0; k < system->split.shift_count; k++) {
        const dgi_shift *const shift = &system->split.shifts[k];
        TRY(system->factors[k] != NULL
                ? dgi_solve_factorised(self->form, shift, system->factors[k], vector)
                : iterate(self, shift, system->cycles[k], vector));
        vector += shift->parts * self->size;
    }
    mix(self, system->split.back, self->work, vectors);
    return DGE_OK;
}

/* GMRES sees weighted equations, so that light regions count as much as heavy ones. */
static void weigh_equations(const dgi_systems *self, bool undo, const double *x, double *y) {
    const double *const weights = self->weights;
    for (int64_t first = 0; first < self->outer.size; first += self->size) {
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(self), self->size))
        for (int64_t i = 0; i < self->size; i++)
            y[first + i] =
                undo && weights[i] > 0 ? x[first + i] / weights[i] : x[first + i] * weights[i];
    }
}

static dge_status apply(void *user, const double *x, double *product) {
    dgi_systems *const self = user;
    ZERO(product, self->outer.size);
    TRY(add_product(self, 1, x, product));
    weigh_equations(self, false, product, product);
    return DGE_OK;
}

static dge_status precondition(void *user, const double *residual, double *x) {
    dgi_systems *const self = user;
    const prepared *const system = self->current;
    if (system->march.spacing == 0) {
        weigh_equations(self, true, residual, x);
        return solve_split(self, x);
    }
    dgi_krylov inner = plan_inner(self, 0.7);
    TRY(dgi_run_march(&self->march_room, &system->blocks, &system->split, &system->march,
                      self->weights, residual, &inner, x));
    return judge_inner(self, &inner);
}

/* Adds the solution to x. */
static dge_status solve_whole(dgi_systems *self, double *right_side, double *x) {
    const int64_t size = self->current->blocks.count * self->size;
    const int64_t whole_size =
        self->current->blocks.count * dgi_whole_unknown_count(self->form->space);
    const double affordable = BASIS_BYTES / (2 * sizeof(double) * (double)whole_size);
    self->outer = (dgi_krylov){CONTEXT(self),
                               size,
                               1,
                               apply,
                               self,
                               self->linear->tolerance,
                               dgi_min(self->linear->max_iterations, MAX_OUTER_ITERATIONS),
                               precondition,
                               .restart = (int)fmin(fmax(affordable, MIN_RESTART), DGI_MAX_RESTART),
                               .stage = self->linear->stage,
                               .vectors = &self->outer_vectors,
                               .done = &self->linear->done};
    GROW(POOL(self), self->solution, size);
    weigh_equations(self, false, right_side, right_side);
    TRY(dgi_gmres(&self->outer, right_side, self->solution));
    if (self->current->factors[0] != NULL)
        self->linear->iterations += self->outer.iterations;
    TRY(dgi_check_converged(&self->outer));
    dgi_add_scaled(CONTEXT(self), size, 1, self->solution, x);
    return DGE_OK;
}

dge_status dgi_systems_solve(dgi_systems *self, const dgi_blocks *blocks, double *right_side,
                             double *x) {
    TRY(dgi_systems_prepare(self, blocks));
    const int64_t size = blocks->count * self->size;
    if (dgi_team_any(CONTEXT(self), dgi_dot(CONTEXT(self), size, x, x) != 0))
        TRY(add_product(self, -1, x, right_side));
    if (!self->current->split.exact || self->current->factors[0] == NULL)
        return solve_whole(self, right_side, x);
    TRY(solve_split(self, right_side));
    dgi_add_scaled(CONTEXT(self), size, 1, right_side, x);
    return DGE_OK;
}
