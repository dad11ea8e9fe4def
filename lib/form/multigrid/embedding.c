/* Each fine node takes its value from one cell. There, a spectral function is interpolated along
 * one axis after another, and a modal one keeps its first coefficients. */
#include "form/multigrid/hierarchy.h"
#include "linalg/vector.h"
#include "space/basis.h"
#include "space/part.h"

/* From the coarse nodes of a line to the fine ones. A simplex is like one long line. */
typedef struct interpolation {
    int axes, fine_count, coarse_count;
    double *matrices[2]; /* [fine][coarse], and its transpose */
} interpolation;

struct dgi_embedding {
    dgi_handle handle;
    const dge_form *fine;
    const dge_space *coarse;
    int64_t *fine_cells; /* by coarse cell; -1 if it is another rank's */
    bool *sets;          /* by entry of the fine cell_nodes: whether that cell gives the value */
    interpolation interpolations[2][DGI_MAX_DEGREE + 1]; /* as node_points, by the fine degree */
};

static dge_status need_interpolation(dgi_embedding *self, int64_t cell) {
    const dge_space *const fine = self->fine->space, *const coarse = self->coarse;
    const int degree = fine->degrees[self->fine_cells[cell]], lower = coarse->degrees[cell];
    const bool simplex = dgi_is_simplex(coarse->mesh->shapes[cell]);
    interpolation *const rule = &self->interpolations[simplex][degree];
    if (rule->axes > 0)
        return DGE_OK;
    const int64_t m = simplex ? dgi_cell_size(fine, self->fine_cells[cell]) : degree + 1;
    const int64_t n = simplex ? dgi_cell_size(coarse, cell) : lower + 1;
    *rule = (interpolation){simplex ? 1 : coarse->mesh->dimension, (int)m, (int)n, {NULL}};
    for (int k = 0; k < 2; k++)
        ALLOCATE(POOL(self), rule->matrices[k], m * n);
    for (int64_t i = 0; i < m; i++) {
        double *const row = rule->matrices[0] + i * n, slopes[DGI_MAX_LINE_NODES];
        if (simplex)
            dgi_simplex_basis_evaluate(&coarse->simplices[lower], fine->node_points[1][degree][i],
                                       row, NULL);
        else
            dgi_lagrange_evaluate(&coarse->lines[lower], fine->lines[degree].nodes.points[i], row,
                                  slopes);
        for (int64_t j = 0; j < n; j++)
            rule->matrices[1][j * m + i] = row[j];
    }
    return DGE_OK;
}

dge_status dgi_embedding_create(const dge_form *fine, const dge_space *coarse,
                                dgi_embedding **embedding) {
    const dge_space *const space = fine->space;
    const dgi_lists *const nodes = &space->cell_nodes;
    NEW_HANDLE(CONTEXT(fine), dgi_embedding, self);
    self->fine = fine;
    self->coarse = coarse;
    ALLOCATE(POOL(self), self->fine_cells, coarse->mesh->cell_count);
    ALLOCATE(POOL(self), self->sets, nodes->offsets[space->mesh->cell_count]);
    SCRATCH(scratch, CONTEXT(fine));
    NEW(&scratch, bool, taken, space->node_count);
    for (int64_t cell = 0; cell < coarse->mesh->cell_count; cell++) {
        const int64_t whole = dgi_whole_cell(coarse, cell);
        const int64_t own = dgi_owns_cell(space, whole) ? dgi_local_cell(space, whole) : -1;
        self->fine_cells[cell] = own;
        if (own < 0)
            continue;
        for (int64_t k = nodes->offsets[own]; k < nodes->offsets[own + 1]; k++) {
            self->sets[k] = !taken[nodes->items[k]];
            taken[nodes->items[k]] = true;
        }
        if (space->family == DGE_FAMILY_SPECTRAL)
            TRY(need_interpolation(self, cell));
    }
    *embedding = dgi_retain(self);
    return DGE_OK;
}

/* The values at a cell's nodes. A fourth component pads them for the vector unit. */
enum { PADDED = 4 };
typedef double cell_values[DGI_MAX_CELL_NODES * PADDED];

/* Multiplies [outer][n][inner] by an m x n matrix along its middle index. */
static void contract(int64_t outer, int64_t m, int64_t n, int64_t inner, const double *matrix,
                     const double *restrict from, double *restrict to) {
    for (int64_t o = 0; o < outer; o++)
        for (int64_t i = 0; i < m; i++)
            for (int64_t k = 0; k < inner; k += PADDED) {
                double sums[PADDED] = {0};
                for (int64_t j = 0; j < n; j++) {
#pragma GCC unroll 4
                    for (int c = 0; c < PADDED; c++)
                        sums[c] += matrix[i * n + j] * from[(o * n + j) * inner + k + c];
                }
                COPY(to + (o * m + i) * inner + k, sums, PADDED);
            }
}

/* From the first of two arrays, to the one that it returns. */
static const double *carry(const dgi_embedding *self, int64_t cell, bool transposed,
                           cell_values work[2]) {
    const dge_space *const fine = self->fine->space;
    const int64_t own = self->fine_cells[cell];
    const int degree = fine->degrees[own];
    if (fine->family == DGE_FAMILY_MODAL && !transposed) {
        const int64_t kept = dgi_cell_size(self->coarse, cell);
        ZERO(work[0] + kept * PADDED, (dgi_cell_size(fine, own) - kept) * PADDED);
    }
    if (fine->family == DGE_FAMILY_MODAL || degree == self->coarse->degrees[cell])
        return work[0];
    const interpolation *const rule =
        &self->interpolations[dgi_is_simplex(fine->mesh->shapes[own])][degree];
    const int64_t m = transposed ? rule->coarse_count : rule->fine_count;
    const int64_t n = transposed ? rule->fine_count : rule->coarse_count;
    int64_t outer = rule->axes == 1 ? 1 : rule->axes == 2 ? n : n * n, inner = PADDED;
    for (int axis = 0; axis < rule->axes; axis++, outer /= n, inner *= m)
        contract(outer, m, n, inner, rule->matrices[transposed], work[axis % 2],
                 work[1 - axis % 2]);
    return work[rule->axes % 2];
}

static void prolong_cell(const dgi_embedding *self, int64_t cell, const double *coarse,
                         double *fine, cell_values work[2]) {
    const int64_t d = dgi_dimension(self->coarse->mesh->dimension), own = self->fine_cells[cell];
    const dgi_lists *const from = &self->coarse->cell_nodes;
    const dgi_lists *const to = &self->fine->space->cell_nodes;
    for (int64_t k = 0; k < dgi_list_size(from, cell); k++)
        for (int64_t c = 0; c < PADDED; c++)
            work[0][k * PADDED + c] = c < d ? coarse[dgi_list(from, cell)[k] * d + c] : 0;
    const double *values = carry(self, cell, false, work);
    for (int64_t k = to->offsets[own]; k < to->offsets[own + 1]; k++, values += PADDED)
        for (int64_t c = 0; c < d && self->sets[k]; c++)
            fine[to->items[k] * d + c] = values[c];
}

static void restrict_cell(const dgi_embedding *self, int64_t cell, const double *fine,
                          double *coarse, cell_values work[2]) {
    const int64_t d = dgi_dimension(self->coarse->mesh->dimension), own = self->fine_cells[cell];
    const dgi_lists *const from = &self->fine->space->cell_nodes;
    const dgi_lists *const to = &self->coarse->cell_nodes;
    const bool *const sets = self->sets + from->offsets[own];
    for (int64_t k = 0; k < dgi_list_size(from, own); k++)
        for (int64_t c = 0; c < PADDED; c++)
            work[0][k * PADDED + c] = c < d && sets[k] ? fine[dgi_list(from, own)[k] * d + c] : 0;
    const double *values = carry(self, cell, true, work);
    for (int64_t k = to->offsets[cell]; k < to->offsets[cell + 1]; k++, values += PADDED)
        for (int64_t c = 0; c < d; c++)
            coarse[to->items[k] * d + c] += values[c];
}

typedef void cell_transfer(const dgi_embedding *self, int64_t cell, const double *from, double *to,
                           cell_values work[2]);

/* In the coarse space's schedule, no two threads add to one of its nodes. */
static void visit_cells(const dgi_embedding *self, cell_transfer *transfer, const double *from,
                        double *to) {
    const dgi_schedule *const schedule = &self->coarse->schedule;
#pragma omp parallel num_threads(dgi_threads_for(CONTEXT(self), self->fine->space->node_count))
    for (int64_t phase = 0; phase < schedule->phase_count; phase++) {
        cell_values work[2] = {{0}};
#pragma omp for schedule(dynamic)
        for (int64_t task = schedule->phase_starts[phase]; task < schedule->phase_starts[phase + 1];
             task++)
            for (int64_t slot = schedule->task_starts[task] * DGI_BATCH;
                 slot < schedule->task_starts[task + 1] * DGI_BATCH; slot++) {
                const int64_t cell = schedule->batches[slot / DGI_BATCH][slot % DGI_BATCH];
                if (cell >= 0 && self->fine_cells[cell] >= 0)
                    transfer(self, cell, from, to, work);
            }
    }
}

dge_status dgi_prolong(const dgi_embedding *self, double *coarse, double *fine) {
    TRY(dgi_fetch_ghosts(self->coarse, coarse));
    visit_cells(self, prolong_cell, coarse, fine);
    dgi_keep_free(self->fine, fine);
    return DGE_OK;
}

dge_status dgi_restrict(const dgi_embedding *self, double *fine, double *coarse) {
    dgi_keep_free(self->fine, fine);
    ZERO(coarse, dgi_unknown_count(self->coarse));
    visit_cells(self, restrict_cell, fine, coarse);
    return dgi_add_ghosts_to_owners(self->coarse, coarse);
}
