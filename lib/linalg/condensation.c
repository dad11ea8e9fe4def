/* The multifrontal method on CHOLMOD's supernodes. A front [[A, B'], [B, C]] keeps the LU factors
 * of A and W = B A^-1, and hands C - W B' on to its parent. */
#include "linalg/condensation.h"

#include <cholmod.h>
#include <math.h>

#include "base/blas.h"
#include "linalg/dense.h"
#include "linalg/metis_guard.h"

/* The largest entry of W that leaves iterative refinement enough digits. */
static const double MAX_GROWTH = 1e6;

typedef struct front {
    int64_t first, own_blocks, block_count; /* its own blocks come first, from `first` on */
    const int64_t *blocks;                  /* rising, in the order of elimination */
    int own, rest;                          /* unknowns */
    int64_t start;                          /* of A and then W, among the numbers */
} front;

typedef struct condensation {
    dgi_direct base;
    int64_t width, block_count, front_count, number_count;
    int64_t *order, *ranks; /* the blocks in the order of elimination, and the reverse */
    front *fronts;          /* children before parents */
    double *numbers, *vector, *part;
    int *pivots;
} condensation;

/* The pattern of the blocks, or NULL without memory. */
static cholmod_sparse *compress(const dge_matrix *matrix, int64_t width, cholmod_common *common) {
    const int64_t count = matrix->row_count / width, *const offsets = matrix->offsets;
    cholmod_sparse *const graph = cholmod_l_allocate_sparse(
        (size_t)count, (size_t)count, (size_t)(offsets[matrix->row_count] / (width * width)), true,
        true, 1, CHOLMOD_PATTERN, common);
    for (int64_t block = 0, entries = 0; block < count && graph != NULL; block++) {
        for (int64_t k = offsets[block * width]; k < offsets[block * width + 1]; k += width)
            ((int64_t *)graph->i)[entries++] = matrix->columns[k] / width;
        ((int64_t *)graph->p)[block + 1] = entries;
    }
    return graph;
}

static dge_status copy_analysis(condensation *self, const cholmod_factor *factor) {
    if (factor == NULL)
        return FAIL(CONTEXT(&self->base), DGE_ERROR_MEMORY, "out of memory in a sparse ordering");
    dgi_pool *const pool = POOL(&self->base);
    const int64_t *const firsts = factor->super, *const starts = factor->pi;
    self->front_count = (int64_t)factor->nsuper;
    NEW(pool, int64_t, blocks, starts[self->front_count]);
    ALLOCATE(pool, self->fronts, self->front_count);
    ALLOCATE(pool, self->order, self->block_count);
    ALLOCATE(pool, self->ranks, self->block_count);
    COPY(blocks, factor->s, starts[self->front_count]);
    COPY(self->order, factor->Perm, self->block_count);
    for (int64_t rank = 0; rank < self->block_count; rank++)
        self->ranks[self->order[rank]] = rank;
    for (int64_t i = 0; i < self->front_count; i++) {
        const int64_t own = firsts[i + 1] - firsts[i], all = starts[i + 1] - starts[i];
        self->fronts[i] = (front){.first = firsts[i],
                                  .own_blocks = own,
                                  .block_count = all,
                                  .blocks = blocks + starts[i],
                                  .own = (int)(own * self->width),
                                  .rest = (int)((all - own) * self->width),
                                  .start = self->number_count};
        self->number_count += own * all * self->width * self->width;
    }
    return DGE_OK;
}

static dge_status analyse(condensation *self, const dge_matrix *matrix) {
    cholmod_common common;
    cholmod_l_start(&common);
    common.print = 0;
    common.supernodal = CHOLMOD_SUPERNODAL;
    ZERO(common.nrelax, 3); /* the blocks are dense enough without padding */
    common.nmethods = 2;
    common.method[0].ordering = CHOLMOD_AMD;
    common.method[1].ordering = CHOLMOD_METIS;
    cholmod_sparse *graph = compress(matrix, self->width, &common);
    dgi_metis_enter();
    cholmod_factor *factor = graph != NULL ? cholmod_l_analyze(graph, &common) : NULL;
    dgi_metis_leave();
    const dge_status status = copy_analysis(self, factor);
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_free_sparse(&graph, &common);
    cholmod_l_finish(&common);
    return status;
}

/* The unknowns of a front that are not its own, in self->vector. */
static double *rest_block(const condensation *self, const front *at, int64_t k) {
    return self->vector + at->blocks[at->own_blocks + k] * self->width;
}

static dge_status solve(dgi_direct *base, const double *right_side, double *solution) {
    const condensation *const self = (condensation *)base;
    const int64_t width = self->width;
    BLAS_THREADS(dge_context_thread_count(CONTEXT(base)));
    for (int64_t rank = 0; rank < self->block_count; rank++)
        COPY(self->vector + rank * width, right_side + self->order[rank] * width, width);
    for (const front *at = self->fronts; at < self->fronts + self->front_count; at++) {
        double *const own = self->vector + at->first * width;
        const double *const lu = self->numbers + at->start;
        dgi_multiply_vector('N', at->rest, at->own, 1, lu + (int64_t)at->own * at->own, own, 0,
                            self->part);
        for (int64_t k = 0; k < at->block_count - at->own_blocks; k++)
            for (int64_t i = 0; i < width; i++)
                rest_block(self, at, k)[i] -= self->part[k * width + i];
        dgi_lu_solve(at->own, lu, self->pivots + at->first * width, 1, own);
    }
    for (int64_t index = self->front_count - 1; index >= 0; index--) {
        const front *const at = &self->fronts[index];
        for (int64_t k = 0; k < at->block_count - at->own_blocks; k++)
            COPY(self->part + k * width, rest_block(self, at, k), width);
        dgi_multiply_vector('T', at->rest, at->own, -1,
                            self->numbers + at->start + (int64_t)at->own * at->own, self->part, 1,
                            self->vector + at->first * width);
    }
    for (int64_t rank = 0; rank < self->block_count; rank++)
        COPY(solution + self->order[rank] * width, self->vector + rank * width, width);
    return DGE_OK;
}

dge_status dgi_condensation_create(const dge_matrix *matrix, int block_size, dgi_direct **solver) {
    NEW_HANDLE(CONTEXT(matrix), condensation, self);
    self->base.solve = solve;
    self->width = block_size;
    self->block_count = matrix->row_count / block_size;
    TRY(analyse(self, matrix));
    ALLOCATE(POOL(&self->base), self->vector, matrix->row_count);
    ALLOCATE(POOL(&self->base), self->part, matrix->row_count);
    ALLOCATE(POOL(&self->base), self->pivots, matrix->row_count);
    *solver = dgi_retain(self);
    return DGE_OK;
}

typedef struct elimination {
    const condensation *whole;
    dgi_pool *pool;
    int64_t *places;  /* by rank: a block's first unknown in the present front */
    double *left;     /* A over B, among the numbers */
    double *corner;   /* C */
    double *coupling; /* B, while its place holds W */

    /* A stack of the fronts whose parents are yet to come, and one of what they hand on. */
    int64_t waiting_count, *waiting, height;
    double *updates;
} elimination;

static void add_entries(const elimination *self, const front *at, const dge_matrix *matrix) {
    const condensation *const whole = self->whole;
    const int64_t width = whole->width;
    for (int64_t column = 0; column < at->own; column++) {
        const int64_t row = whole->order[at->first + column / width] * width + column % width;
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k += width) {
            const int64_t rank = whole->ranks[matrix->columns[k] / width];
            for (int64_t i = 0; i < width && rank >= at->first; i++)
                self->left[(self->places[rank] + i) * at->own + column] = matrix->values[k + i];
        }
    }
}

static void add_update(const elimination *self, const front *at, const front *child) {
    const int64_t width = self->whole->width, count = child->block_count - child->own_blocks;
    const int64_t *const blocks = child->blocks + child->own_blocks;
    for (int64_t i = 0; i < child->rest; i++) {
        const int64_t row = self->places[blocks[i / width]] + i % width;
        const double *from = self->updates + self->height + i * child->rest;
        for (int64_t k = 0; k < count; k++, from += width) {
            const int64_t column = self->places[blocks[k]];
            if (column >= at->own && row < at->own)
                break;
            double *const to = column < at->own
                                   ? self->left + row * at->own + column
                                   : self->corner + (row - at->own) * at->rest + column - at->own;
            for (int64_t j = 0; j < width; j++)
                to[j] += from[j];
        }
    }
}

static dge_status gather_front(elimination *self, const front *at, const dge_matrix *matrix) {
    const condensation *const whole = self->whole;
    for (int64_t k = 0; k < at->block_count; k++)
        self->places[at->blocks[k]] = k * whole->width;
    self->left = whole->numbers + at->start;
    GROW(self->pool, self->corner, (int64_t)at->rest * at->rest);
    ZERO(self->corner, (int64_t)at->rest * at->rest);
    ZERO(self->left, (int64_t)at->own * (at->own + at->rest));
    add_entries(self, at, matrix);
    for (; self->waiting_count > 0; self->waiting_count--) {
        const front *const child = &whole->fronts[self->waiting[self->waiting_count - 1]];
        if (child->blocks[child->own_blocks] >= at->first + at->own_blocks)
            break;
        self->height -= (int64_t)child->rest * child->rest;
        add_update(self, at, child);
    }
    return DGE_OK;
}

static dge_status eliminate(elimination *self, const front *at) {
    const int64_t size = (int64_t)at->own * at->rest, corner = (int64_t)at->rest * at->rest;
    int *const pivots = self->whole->pivots + at->first * self->whole->width;
    double *const solved = self->left + (int64_t)at->own * at->own;
    GROW(self->pool, self->coupling, size);
    COPY(self->coupling, solved, size);
    bool stable = dgi_lu_factorise(at->own, self->left, pivots);
    if (stable)
        dgi_lu_solve(at->own, self->left, pivots, at->rest, solved);
    for (int64_t k = 0; k < size; k++)
        stable &= fabs(solved[k]) < MAX_GROWTH;
    if (!stable)
        return FAIL(self->pool->context, DGE_ERROR_NUMERIC, "a part of the matrix is singular");
    if (at->rest == 0)
        return DGE_OK;
    dgi_multiply('N', 'T', at->rest, at->rest, at->own, -1, solved, self->coupling, 1,
                 self->corner);
    GROW(self->pool, self->updates, self->height + corner);
    COPY(self->updates + self->height, self->corner, corner);
    self->height += corner;
    self->waiting[self->waiting_count++] = at - self->whole->fronts;
    return DGE_OK;
}

static dge_status eliminate_all(const condensation *self, const dge_matrix *matrix) {
    SCRATCH(scratch, CONTEXT(matrix));
    elimination work = {.whole = self, .pool = &scratch};
    ALLOCATE(&scratch, work.places, self->block_count);
    ALLOCATE(&scratch, work.waiting, self->front_count);
    BLAS_THREADS(dge_context_thread_count(CONTEXT(matrix)));
    for (const front *at = self->fronts; at < self->fronts + self->front_count; at++) {
        TRY(gather_front(&work, at, matrix));
        TRY(eliminate(&work, at));
    }
    return DGE_OK;
}

dge_status dgi_condensation_factorise(dgi_direct *solver, const dge_matrix *matrix) {
    condensation *const self = (condensation *)solver;
    if (self->numbers == NULL)
        ALLOCATE(POOL(solver), self->numbers, self->number_count);
    const dge_status status = eliminate_all(self, matrix);
    if (status != DGE_OK) {
        dgi_free(POOL(solver), self->numbers);
        self->numbers = NULL;
    }
    return status;
}
