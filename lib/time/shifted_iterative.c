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
    for (int probe = 0; probe < PROBES; probe++) {
        dgi_fill_randomly(form->space, (uint64_t)probe, signs);
        for (int64_t i = 0; i < size; i++)
            signs[i] = (signs[i] < 0 ? -1 : 1) / sqrt(mass[i / d]);
        TRY(dgi_form_multiply(form, DGE_TERM_STIFFNESS, signs, product));
        for (int64_t i = 0; i < size; i++)
            diagonal[i / d] += product[i] * product[i];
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

/* The shift between two copies of a scaling, which keeps it symmetric. */
typedef struct scaled_shift {
    dge_form *form;
    const dgi_shift *shift;
    int64_t size;
    double *scales; /* zero where an unknown is fixed */
    double *work;
} scaled_shift;

static void scale(const scaled_shift *self, const double *x, double *y) {
    const int64_t size = self->size;
    for (int64_t first = 0; first < self->shift->parts * size; first += size) {
#pragma omp parallel for simd num_threads(dgi_threads_for(CONTEXT(self->form), size))
        for (int64_t i = 0; i < size; i++)
            y[first + i] = self->scales[i] * x[first + i];
    }
}

static dge_status add_term(const scaled_shift *self, dge_term term, double factor, double *x,
                           double *sum) {
    return term == DGE_TERM_STIFFNESS
               ? dgi_form_add_relaxed(self->form, term, factor, x, self->shift->shares, NULL, sum)
               : dgi_form_add_product(self->form, term, factor, x, sum);
}

static dge_status apply(void *user, const double *x, double *product) {
    const scaled_shift *const self = user;
    const int parts = self->shift->parts;
    scale(self, x, self->work);
    ZERO(product, parts * self->size);
    for (int term = 0; term < DGI_INERTIA_TERMS; term++) {
        const double complex factor = self->shift->factors[term];
        const double block[2][2] = {{creal(factor), -cimag(factor)},
                                    {cimag(factor), creal(factor)}};
        for (int to = 0; to < parts && to < 2; to++)
            for (int from = 0; from < parts && from < 2; from++)
                if (block[to][from] != 0)
                    TRY(add_term(self, (dge_term)term, block[to][from],
                                 self->work + from * self->size, product + to * self->size));
    }
    scale(self, product, product);
    return DGE_OK;
}

static void find_scales(scaled_shift *self, double *const diagonals[DGI_INERTIA_TERMS]) {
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
            self->scales[node * d + c] = 1 / sqrt(sum);
    }
    for (int64_t k = 0; k < form->fixed->count; k++)
        self->scales[form->fixed->unknowns[k]] = 0;
    dgi_clear_ghosts(form->space, self->scales);
}

dge_status dgi_solve_iteratively(dge_form *form, const dgi_shift *shift,
                                 double *const diagonals[DGI_INERTIA_TERMS], dgi_krylov *solver,
                                 double *vector) {
    scaled_shift self = {form, shift, .size = dgi_unknown_count(form->space)};
    SCRATCH(scratch, CONTEXT(form));
    ALLOCATE(&scratch, self.scales, self.size);
    ALLOCATE(&scratch, self.work, shift->parts * self.size);
    NEW(&scratch, double, right_side, shift->parts *self.size);
    find_scales(&self, diagonals);
    scale(&self, vector, right_side);
    dgi_krylov krylov = {
        CONTEXT(form), self.size,         shift->parts,           apply,
        &self,         solver->tolerance, solver->max_iterations, .restart = DGI_MAX_RESTART};
    const bool symmetric = dgi_is_symmetric(form) || shift->factors[DGE_TERM_STIFFNESS] == 0;
    TRY((symmetric ? dgi_conjugate_gradients : dgi_gmres)(&krylov, right_side, vector));
    scale(&self, vector, vector);
    solver->iterations = krylov.iterations;
    solver->residual = krylov.residual;
    return DGE_OK;
}
