/* Lanczos's method approaches the eigenvalue from below. From a random start, k iterations on n
 * unknowns leave a relative gap above e with a chance of at most 1.648 sqrt(n) exp(-sqrt(e) (2k -
 * 1)) (Kuczynski and Wozniakowski, "Estimating the largest eigenvalue by the power and Lanczos
 * algorithms with a random start"). That gives a bound from above, and a place to stop. */
#include "form/spectrum.h"

#include "form/fluxes/soundness.h"
#include "form/inertia.h"
#include "form/runs.h"
#include "linalg/dense.h"
#include "linalg/vector.h"
#include "space/part.h"

enum { MAX_ITERATIONS = 500, SETTLING_ITERATIONS = 20 };
static const double CHANCE = 1e-4, SETTLED = 2e-5;

/* The automatic step is this share of the estimated limit. */
static const double SAFETY = 0.95;

/* The Lanczos vector is `scale` u, and M times the one before is `other_scale` other. Keeping the
 * scales apart saves a pass over memory. */
typedef struct lanczos {
    dge_form *form;
    dgi_array u, other;
    double rate;        /* the unit of an eigenvalue */
    double *coupled[2]; /* M u on the coupled unknowns, and room for the next */
    double scale, other_scale;
    int count;
    double alphas[MAX_ITERATIONS], betas[MAX_ITERATIONS], tops[MAX_ITERATIONS], least;
} lanczos;

/* On the numbers as they are stored, in which `unit` is that of a mass. */
__attribute__((always_inline)) static inline double
recur_on_nodes(int64_t d, bool single, int64_t node, int64_t end, const double *masses, double unit,
               double shift, void *restrict u, void *restrict other) {
    double sum = 0;
    for (; node < end; node++) {
        const double mass = single ? masses[node] * (1 / unit) : masses[node];
        const double inverse = mass > 0 ? 1 / mass : 0;
        double node_sum = 0;
#pragma GCC unroll 3
        for (int64_t c = 0; c < d; c++) {
            const int64_t i = node * d + c;
            const double momentum = mass * dgi_load(single, u, i);
            const double next = dgi_load(single, other, i) - shift * momentum;
            dgi_store(single, other, i, momentum);
            dgi_store(single, u, i, inverse * next);
            node_sum += next * (inverse * next);
        }
        sum += node_sum;
    }
    return sum;
}

static double recur_on_piece(const lanczos *self, int piece, double shift) {
    const dgi_inertia *const inertia = self->form->inertia;
    const int64_t first = dgi_piece_start(inertia->node_count, piece);
    const int64_t end = dgi_piece_start(inertia->node_count, piece + 1);
    const double *const mass = inertia->lumped[DGE_TERM_MASS], unit = dgi_units_of(self->form).mass;
    void *const u = self->u.numbers, *const other = self->other.numbers;
    if (self->u.single)
        return inertia->dimension == 2
                   ? recur_on_nodes(2, true, first, end, mass, unit, shift, u, other)
                   : recur_on_nodes(3, true, first, end, mass, unit, shift, u, other);
    return inertia->dimension == 2
               ? recur_on_nodes(2, false, first, end, mass, unit, shift, u, other)
               : recur_on_nodes(3, false, first, end, mass, unit, shift, u, other);
}

/* (u, other) become (M^-1 other - shift u, M u), and *square the new u.M u. */
static dge_status apply_recurrence(lanczos *self, double shift, double *square) {
    dgi_inertia *const inertia = self->form->inertia;
    dge_context *const context = CONTEXT(inertia);
    double *const momentum = self->coupled[0], *const next = self->coupled[1], sums[DGI_PIECES];
    dgi_inertia_gather(inertia, self->other, next);
    dgi_add_scaled(context, inertia->coupled_count, -shift, momentum, next);
    /* The recurrence would grow without bound in the rows that it does not solve. */
    for (int64_t k = 0; k < inertia->fixed_count; k++)
        next[inertia->fixed_places[k]] = 0;
#pragma omp parallel for num_threads(dgi_threads_for(context, inertia->node_count))
    for (int piece = 0; piece < DGI_PIECES; piece++)
        sums[piece] = recur_on_piece(self, piece, shift);
    dgi_inertia_scatter(inertia, momentum, self->other);
    TRY(dgi_inertia_solve_coupled(inertia, next, NULL, momentum));
    dgi_inertia_scatter(inertia, momentum, self->u);
    *square = dgi_team_sum(context, dgi_sum_pieces(sums) +
                                        dgi_dot(context, inertia->coupled_count, momentum, next));
    self->coupled[0] = next;
    self->coupled[1] = momentum;
    return DGE_OK;
}

/* Takes `factor` other, made orthogonal to the present vector, as the next; *beta is its norm. */
static dge_status next_vector(lanczos *self, double factor, double alpha, double *beta) {
    double square = 0;
    TRY(apply_recurrence(self, alpha * self->scale / factor, &square));
    *beta = fabs(factor) * sqrt(square);
    self->other_scale = self->scale;
    self->scale = *beta > 0 ? factor / *beta : 0;
    return DGE_OK;
}

/* Every direction is about equally likely in the norm of M. */
static dge_status start(lanczos *self) {
    const dgi_inertia *const inertia = self->form->inertia;
    const int64_t d = inertia->dimension;
    const dgi_array random = dgi_with_unit(self->other, 1);
    dgi_fill_array_randomly(self->form->space, 1, random);
    dgi_clear_array_ghosts(self->form->space, random);
    for (int64_t node = 0; node < inertia->node_count; node++) {
        const double mass = inertia->lumped[DGE_TERM_MASS][node], root = sqrt(mass);
        for (int64_t i = node * d; i < (node + 1) * d && mass > 0; i++)
            dgi_put(self->other, i, dgi_get(random, i) * root);
    }
    for (int64_t k = 0; k < inertia->coupled_count; k++) {
        const int64_t i = inertia->coupled_unknowns[k];
        const double mass = dgi_matrix_entry(inertia->coupled[DGE_TERM_MASS], k, k);
        dgi_put(self->other, i, dgi_get(random, i) * sqrt(mass));
    }
    double norm = 0;
    return next_vector(self, 1, 0, &norm);
}

/* other += scale K u. Ghosts stay zero, so that sums may run over them. */
static dge_status add_stiffness(lanczos *self, double scale) {
    TRY(dgi_form_add_stiffness(self->form, DGE_TERM_STIFFNESS, scale, self->u, NULL, NULL,
                               self->other));
    dgi_clear_array_ghosts(self->form->space, self->u);
    dgi_clear_array_ghosts(self->form->space, self->other);
    return DGE_OK;
}

static dge_status iterate(lanczos *self) {
    dge_context *const context = CONTEXT(self->form);
    const int k = self->count++;
    const double factor = k == 0 ? self->rate : -self->betas[k - 1] * self->other_scale;
    TRY(add_stiffness(self, self->scale / factor));
    self->alphas[k] =
        self->scale * factor * dgi_whole_array_dot(self->form->space, self->u, self->other);
    TRY(next_vector(self, factor, self->alphas[k], &self->betas[k]));
    TRY(dgi_team_status(context));
    if (!isfinite(self->alphas[k] + self->betas[k]))
        return FAIL(context, DGE_ERROR_NUMERIC,
                    "the stiffness overflows against the mass: check the units");
    return dgi_tridiagonal_range(context, k + 1, self->alphas, self->betas, &self->least,
                                 &self->tops[k]);
}

/* Where K is not symmetric: the power method, and its mean growth towards the end. */
static dge_status find_spectral_radius(lanczos *self, double *radius) {
    double logarithm = 0;
    for (int k = 0; k < MAX_ITERATIONS; k++) {
        double growth = 0;
        dgi_clear_array(dgi_unknown_count(self->form->space), self->other);
        TRY(add_stiffness(self, self->scale / self->rate));
        TRY(next_vector(self, self->rate, 0, &growth));
        logarithm += k < MAX_ITERATIONS - SETTLING_ITERATIONS ? 0 : log(growth);
    }
    *radius = exp(logarithm / SETTLING_ITERATIONS);
    return DGE_OK;
}

double dgi_lanczos_gap(const dge_form *form, int iterations) {
    const double exponent =
        log(1.648 * sqrt((double)dgi_whole_unknown_count(form->space)) / CHANCE);
    return pow(exponent / (2 * iterations - 1), 2);
}

static bool is_enough(const dgi_spectrum *spectrum, double target, double ratio) {
    return spectrum->converged ||
           (spectrum->bound > 0 && spectrum->bound <= fmax(target, ratio * spectrum->estimate));
}

/* What was known after each iteration. An automatic step follows the estimate at which the search
 * stopped, so a further shot goes through these again, and stops where a new form would. */
typedef struct dgi_search {
    dgi_handle handle;
    int count;
    dgi_spectrum stages[MAX_ITERATIONS];
} dgi_search;

void dgi_rewind_spectrum(dge_form *form) {
    if (form->search != NULL)
        form->spectrum = (dgi_spectrum){0};
}

/* Iterates until the bound is under `target` or `ratio` times the estimate, or that has settled. */
static dge_status refine_spectrum(dge_form *form, double target, double ratio) {
    for (int k = 0; form->search != NULL && k < form->search->count; k++)
        if (!is_enough(&form->spectrum, target, ratio))
            form->spectrum = form->search->stages[k];
    if (is_enough(&form->spectrum, target, ratio))
        return DGE_OK;
    TRY(dgi_form_need_run_operator(form));
    NEW_HANDLE(CONTEXT(form), dgi_search, search);
    const int64_t size = dgi_unknown_count(form->space);
    SCRATCH(scratch, CONTEXT(form));
    const dgi_units units = dgi_units_of(form);
    const dgi_array pattern = {.single = units.single};
    lanczos self = {form, .rate = 1 / (units.time * units.time)};
    TRY(dgi_allocate_array(&scratch, dgi_with_unit(pattern, 1 / sqrt(units.mass)), size, &self.u));
    for (int k = 0; k < 2; k++)
        ALLOCATE(&scratch, self.coupled[k], form->inertia->coupled_count);
    TRY(dgi_allocate_array(&scratch, dgi_with_unit(pattern, sqrt(units.mass)), size, &self.other));
    TRY(start(&self));
    dgi_spectrum found = {.converged =
                              !dgi_is_symmetric(form) && form->coupling->penalties != NULL};
    if (found.converged) {
        TRY(find_spectral_radius(&self, &found.estimate));
        search->stages[search->count++] = found;
    }
    while (!is_enough(&found, target, ratio)) {
        TRY(iterate(&self));
        const int k = self.count;
        const double gap = dgi_lanczos_gap(form, k);
        const bool exhausted =
            self.betas[k - 1] <= (units.single ? 1e-6 : 1e-12) * self.tops[k - 1];
        const bool settled =
            gap < 1 - SAFETY * SAFETY && k > SETTLING_ITERATIONS &&
            self.tops[k - 1 - SETTLING_ITERATIONS] > (1 - SETTLED) * found.estimate;
        found.estimate = self.tops[k - 1];
        found.least = self.least;
        found.bound = gap < 1 ? found.estimate / (1 - gap) : INFINITY;
        found.converged = exhausted || settled || k == MAX_ITERATIONS;
        search->stages[search->count++] = found;
        TRY(dgi_progress(CONTEXT(form), "the search for the stable step", fmin(k / 40.0, 1)));
    }
    dgi_release(form->search);
    form->search = dgi_retain(search);
    form->spectrum = found;
    return DGE_OK;
}

dge_status dgi_form_settle_spectrum(dge_form *form) {
    return refine_spectrum(form, 0, 0);
}

double dgi_viscous_rate(const dge_form *form) {
    return form->pml.dimension * form->pml.tuning.viscosity;
}

/* A PML's viscosity lags by half a step, so the limit is where  eigenvalue dt^2 + 2 rate dt = 4. */
double dgi_leapfrog_limit(const dge_form *form, double eigenvalue) {
    const double rate = dgi_viscous_rate(form);
    return 2 / (rate / 2 + sqrt(rate * rate / 4 + eigenvalue));
}

dge_status dgi_form_safe_step(dge_form *form, double *step) {
    TRY(dgi_check_penalty(form));
    TRY(refine_spectrum(form, 0, 1 / (SAFETY * SAFETY)));
    *step = SAFETY * dgi_leapfrog_limit(form, form->spectrum.estimate);
    return DGE_OK;
}

dge_status dgi_form_limit_beside(dge_form *form, double step, double *limit) {
    TRY(dgi_check_penalty(form));
    TRY(refine_spectrum(form, 4 / (step * step) - 2 * dgi_viscous_rate(form) / step, 0));
    const dgi_spectrum *const spectrum = &form->spectrum;
    *limit = dgi_leapfrog_limit(form, spectrum->converged ? spectrum->estimate : spectrum->bound);
    return DGE_OK;
}

dge_status dge_form_find_stable_step(dge_form *form, double *step) {
    REQUIRE_HANDLE(form);
    REQUIRE_POINTER(CONTEXT(form), step);
    dge_form *run = NULL;
    TRY(dgi_form_for_latest_run(form, &run));
    return dgi_form_limit_beside(run, INFINITY, step);
}
