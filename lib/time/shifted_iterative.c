#include "form/loads/fixed.h"
#include "linalg/vector.h"
#include "space/part.h"
#include "time/shifted.h"

/* These many products give the size of a row of K to about a tenth. */
enum { PROBES = 16 };

static void read_diagonal(const dgi_inertia *inertia, dge_term term, double *diagonal) {
    const int d = inertia->dimension;
    if (inertia->lumped[term] != NULL)
        COPY(diagonal, inertia->lumped[term], inertia->node_count);
    for (int64_t k = 0; k < inertia->coupled_count; k++)
        diagonal[inertia->coupled_unknowns[k] / d] +=
            dgi_matrix_entry(inertia->coupled[term], k, k) / d;
}

/* A kernel has no diagonal to read. But the mean square of a product with random signs is that of
 * the row, which unlike an estimate of the diagonal itself is never negative. */
static dge_status probe_stiffness(dge_form *form, const double *mass, double *diagonal) {
    const int64_t size = dgi_unknown_count(form->space), d = form->inertia->dimension;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, signs, size);
    NEW(&scratch, double, product, size);
    NEW(&scratch, double, scales, form->space->node_count);
    for (int64_t node = 0; node < form->space->node_count; node++)
        scales[node] = 1 / sqrt(mass[node]);
    for (int probe = 0; probe < PROBES; probe++) {
        dgi_fill_randomly(form->space, (uint64_t)probe, signs);
        for (int64_t node = 0; node < form->space->node_count; node++)
            for (int64_t i = node * d; i < (node + 1) * d; i++)
                signs[i] = copysign(scales[node], signs[i]);
        TRY(dgi_form_multiply(form, DGE_TERM_STIFFNESS, signs, product));
        for (int64_t node = 0; node < form->space->node_count; node++)
            for (int64_t i = node * d; i < (node + 1) * d; i++)
                diagonal[node] += product[i] * product[i];
    }
    for (int64_t node = 0; node < form->space->node_count; node++)
        diagonal[node] = sqrt(mass[node] * diagonal[node] / (double)(PROBES * d));
    return DGE_OK;
}

dge_status dgi_find_diagonal(dge_form *form, dge_term term, const double *mass, double *diagonal) {
    ZERO(diagonal, form->space->node_count);
    if (term == DGE_TERM_STIFFNESS)
        return probe_stiffness(form, mass, diagonal);
    read_diagonal(form->inertia, term, diagonal);
    return DGE_OK;
}

double dgi_find_dominance(const dge_form *form, double *const diagonals[DGI_INERTIA_TERMS]) {
    double sum = 0;
    for (int64_t node = 0; node < form->space->node_count; node++)
        if (!dgi_is_ghost(form->space, node) && diagonals[DGE_TERM_STIFFNESS][node] > 0)
            sum += log(diagonals[DGE_TERM_STIFFNESS][node] / diagonals[DGE_TERM_MASS][node]);
    return exp(dgi_team_sum(CONTEXT(form), sum) * form->space->mesh->dimension /
               (double)dgi_whole_unknown_count(form->space));
}

typedef struct shifted_system {
    dge_form *form;
    const dgi_shift *shift;
    dgi_cycle *cycle;
    int64_t size;
} shifted_system;

/* product = the lumped parts of all terms, in one pass over memory. */
static void apply_lumped(const shifted_system *self, const double *x, double *product) {
    const dgi_inertia *const inertia = self->form->inertia;
    double *const *const lumped = inertia->lumped;
    const double complex *const factors = self->shift->factors;
    const int64_t n = self->size, d = dgi_dimension(inertia->dimension);
    const bool is_complex = self->shift->parts == 2, damped = lumped[DGE_TERM_DAMPING] != NULL;
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(inertia), n))
    for (int64_t node = 0; node < inertia->node_count; node++) {
        double complex factor = factors[DGE_TERM_MASS] * lumped[DGE_TERM_MASS][node];
        if (damped)
            factor += factors[DGE_TERM_DAMPING] * lumped[DGE_TERM_DAMPING][node] +
                      factors[DGE_TERM_STIFFNESS] * lumped[DGE_TERM_STIFFNESS][node];
        const double a = creal(factor), b = cimag(factor);
        for (int64_t i = node * d; i < (node + 1) * d && !is_complex; i++)
            product[i] = a * x[i];
        for (int64_t i = node * d; i < (node + 1) * d && is_complex; i++) {
            product[i] = a * x[i] - b * x[n + i];
            product[n + i] = a * x[n + i] + b * x[i];
        }
    }
}

/* Likewise, product += their coupled parts. */
static void add_coupled(const shifted_system *self, const double *x, double *product) {
    const dgi_inertia *const inertia = self->form->inertia;
    const int64_t *const unknowns = inertia->coupled_unknowns;
    const int64_t other = self->shift->parts == 2 ? self->size : 0;
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(inertia), inertia->coupled_count))
    for (int64_t row = 0; row < inertia->coupled_count; row++) {
        dgi_inertia_fetch_ahead(inertia, dgi_doubles(x), row);
        dgi_inertia_fetch_ahead(inertia, dgi_doubles(x + other), row);
        dgi_inertia_fetch_ahead(inertia, dgi_doubles(product), row);
        dgi_inertia_fetch_ahead(inertia, dgi_doubles(product + other), row);
        double real = 0, imaginary = 0;
        for (int term = 0; term < DGI_INERTIA_TERMS; term++) {
            const dge_matrix *const matrix = inertia->coupled[term];
            for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++) {
                const double complex entry = self->shift->factors[term] * matrix->values[k];
                const double *const column = x + unknowns[matrix->columns[k]];
                real += creal(entry) * column[0] - cimag(entry) * column[other];
                imaginary += creal(entry) * column[other] + cimag(entry) * column[0];
            }
        }
        product[unknowns[row]] += real;
        if (other > 0)
            product[other + unknowns[row]] += imaginary;
    }
}

/* The factor of K is real: see dgi_split_blocks(). */
static dge_status apply(void *user, const double *x, double *product) {
    const shifted_system *const self = user;
    const int parts = self->shift->parts;
    const double stiffness = creal(self->shift->factors[DGE_TERM_STIFFNESS]);
    double *const borrowed = (double *)x; /* the kernel fills its ghosts, which are then cleared */
    apply_lumped(self, x, product);
    for (int64_t first = 0; first < parts * self->size && stiffness != 0; first += self->size)
        TRY(dgi_form_add_relaxed(self->form, DGE_TERM_ELASTIC, stiffness, borrowed + first,
                                 self->shift->shares, NULL, product + first));
    add_coupled(self, x, product);
    for (int part = 0; part < parts; part++) {
        dgi_clear_ghosts(self->form->space, borrowed + part * self->size);
        dgi_keep_free(self->form, product + part * self->size);
    }
    return DGE_OK;
}

static dge_status precondition(void *user, const double *residual, double *x) {
    const shifted_system *const self = user;
    for (int64_t first = 0; first < self->shift->parts * self->size; first += self->size)
        TRY(dgi_cycle_apply(self->cycle, residual + first, x + first));
    return DGE_OK;
}

static void find_weights(const shifted_system *self, double *const diagonals[DGI_INERTIA_TERMS],
                         double *weights) {
    const dge_form *const form = self->form;
    const int64_t d = form->inertia->dimension;
    double sizes[DGI_INERTIA_TERMS];
    for (int term = 0; term < DGI_INERTIA_TERMS; term++)
        sizes[term] = cabs(self->shift->factors[term]);
    for (int64_t node = 0; node < form->space->node_count; node++) {
        double sum = 0;
        for (int term = 0; term < DGI_INERTIA_TERMS; term++)
            sum += sizes[term] != 0 ? sizes[term] * diagonals[term][node] : 0;
        for (int64_t c = 0; c < d; c++)
            weights[node * d + c] = 1 / sum;
    }
    dgi_keep_free(form, weights);
}

dge_status dgi_solve_iteratively(dge_form *form, const dgi_shift *shift, dgi_cycle *cycle,
                                 double *const diagonals[DGI_INERTIA_TERMS], dgi_shift_room *room,
                                 dgi_krylov *solver, double *vector) {
    shifted_system self = {form, shift, cycle, dgi_unknown_count(form->space)};
    dgi_krylov_vectors *const vectors = &room->vectors;
    GROW(vectors->pool, room->weights, self.size);
    GROW(vectors->pool, room->right_side, shift->parts * self.size);
    double *const weights = room->weights, *const right_side = room->right_side;
    find_weights(&self, diagonals, weights);
    COPY(right_side, vector, shift->parts * self.size);
    for (int part = 0; part < shift->parts; part++)
        dgi_keep_free(form, right_side + part * self.size);
    dgi_krylov krylov = {CONTEXT(form),
                         self.size,
                         shift->parts,
                         apply,
                         &self,
                         solver->tolerance,
                         solver->max_iterations,
                         cycle != NULL ? precondition : NULL,
                         DGI_MAX_RESTART,
                         solver->stage,
                         weights,
                         vectors,
                         .done = solver->done};
    const bool symmetric = dgi_is_symmetric(form) || shift->factors[DGE_TERM_STIFFNESS] == 0;
    TRY((symmetric ? dgi_conjugate_gradients : dgi_gmres)(&krylov, right_side, vector));
    solver->iterations = krylov.iterations;
    solver->residual = krylov.residual;
    return DGE_OK;
}
