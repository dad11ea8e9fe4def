/* UMFPACK reads columns, so it sees the transpose of a CSR matrix, and solves with that transposed.
 */
#include <cholmod.h>
#include <umfpack.h>

#include "linalg/direct.h"

/* The ordering, which matrices of one pattern share. */
typedef struct analysis {
    dgi_handle handle;
    bool is_complex;
    int64_t size;
    uint64_t pattern_hash;
    void *symbolic;
} analysis;

typedef struct lu {
    dgi_direct base;
    analysis *analysis;
    void *numeric;
    int64_t block_size; /* 0 unless the matrix is blocked */
    double control[UMFPACK_CONTROL];
} lu;

static void finalise_analysis(void *handle) {
    analysis *const self = handle;
    (self->is_complex ? umfpack_zl_free_symbolic : umfpack_dl_free_symbolic)(&self->symbolic);
}

void dgi_umfpack_keep_ordering_only(dgi_direct *solver) {
    lu *const self = (lu *)solver;
    if (self != NULL && self->analysis != NULL)
        (self->analysis->is_complex ? umfpack_zl_free_numeric
                                    : umfpack_dl_free_numeric)(&self->numeric);
}

static void finalise(void *handle) {
    dgi_umfpack_keep_ordering_only(handle);
    dgi_release(((lu *)handle)->analysis);
}

static dge_status check(dge_context *context, int64_t status) {
    if (status == UMFPACK_ERROR_out_of_memory)
        return FAIL(context, DGE_ERROR_MEMORY, "out of memory in the LU factorisation");
    if (status == UMFPACK_WARNING_singular_matrix)
        return FAIL(context, DGE_ERROR_NUMERIC, "the matrix is singular");
    if (status < UMFPACK_OK)
        return FAIL(context, DGE_ERROR_NUMERIC, "UMFPACK failed with status %" PRId64, status);
    return DGE_OK;
}

static dge_status solve(dgi_direct *base, const double *right_side, double *solution) {
    const lu *const self = (lu *)base;
    return check(CONTEXT(base),
                 self->analysis->is_complex
                     ? umfpack_zl_solve(UMFPACK_Aat, NULL, NULL, NULL, NULL, solution, NULL,
                                        right_side, NULL, self->numeric, self->control, NULL)
                     : umfpack_dl_solve(UMFPACK_Aat, NULL, NULL, NULL, solution, right_side,
                                        self->numeric, self->control, NULL));
}

/* UMFPACK itself refuses another pattern, should two ever have the same hash. */
static uint64_t hash_pattern(const dge_matrix *matrix) {
    uint64_t hash = 0;
    for (int64_t row = 0; row < matrix->row_count; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            hash = (hash ^ (uint64_t)(matrix->columns[k] + row * 0x10001)) * 0x100000001b3U;
    return hash;
}

typedef struct blocks {
    const dge_matrix *matrix;
    int64_t width;
} blocks;

/* The pattern of the blocks, or NULL without memory. */
static cholmod_sparse *compress(const dge_matrix *matrix, int64_t width, cholmod_common *common) {
    const int64_t size = matrix->row_count, count = size / width, *const offsets = matrix->offsets;
    cholmod_sparse *const graph = cholmod_l_allocate_sparse(
        (size_t)count, (size_t)count, (size_t)(offsets[size] / (width * width)), true, true, 1,
        CHOLMOD_PATTERN, common);
    for (int64_t block = 0, entries = 0; block < count && graph != NULL; block++) {
        for (int64_t k = offsets[block * width]; k < offsets[block * width + 1]; k += width)
            ((int64_t *)graph->i)[entries++] = matrix->columns[k] / width;
        ((int64_t *)graph->p)[block + 1] = entries;
    }
    return graph;
}

/* UMFPACK's callback: nested dissection of the blocks. It sizes its memory from `statistics`, the
 * longest column, the entries and the flops of a Cholesky factor. */
/* NOLINTBEGIN(readability-non-const-parameter): the signature is UMFPACK's */
static int order_blocks(int64_t size, int64_t columns, int64_t symmetric, int64_t *offsets,
                        int64_t *indices, int64_t *order, void *user, double *statistics) {
    (void)columns, (void)symmetric, (void)offsets, (void)indices;
    const int64_t width = ((const blocks *)user)->width;
    cholmod_common common;
    cholmod_l_start(&common);
    common.print = 0;
    common.supernodal = CHOLMOD_SIMPLICIAL;
    common.nmethods = 2;
    common.method[0].ordering = CHOLMOD_AMD;
    common.method[1].ordering = CHOLMOD_METIS;
    cholmod_sparse *graph = compress(((const blocks *)user)->matrix, width, &common);
    cholmod_factor *factor = graph != NULL ? cholmod_l_analyze(graph, &common) : NULL;
    const bool ordered = factor != NULL;
    ZERO(statistics, 3);
    for (int64_t i = 0; i < size && ordered; i++) {
        const double length =
            (double)(((int64_t *)factor->ColCount)[i / width] * width - i % width);
        order[i] = ((int64_t *)factor->Perm)[i / width] * width + i % width;
        statistics[0] = length > statistics[0] ? length : statistics[0];
        statistics[1] += length;
        statistics[2] += length * length;
    }
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_free_sparse(&graph, &common);
    cholmod_l_finish(&common);
    return ordered;
}
/* NOLINTEND(readability-non-const-parameter) */

static dge_status analyse(lu *self, const dge_matrix *matrix, const double *imaginary,
                          const lu *previous) {
    const uint64_t hash = hash_pattern(matrix);
    const int64_t n = matrix->row_count;
    if (previous != NULL && previous->analysis->is_complex == (imaginary != NULL) &&
        previous->analysis->size == n && previous->analysis->pattern_hash == hash) {
        self->analysis = dgi_retain(previous->analysis);
        return DGE_OK;
    }
    NEW_HANDLE(CONTEXT(matrix), analysis, fresh);
    fresh->handle.finalise = finalise_analysis;
    fresh->is_complex = imaginary != NULL;
    fresh->size = n;
    fresh->pattern_hash = hash;
    self->analysis = dgi_retain(fresh);
    if (self->block_size > 0)
        return check(CONTEXT(matrix),
                     umfpack_dl_fsymbolic(n, n, matrix->offsets, matrix->columns, NULL,
                                          order_blocks, &(blocks){matrix, self->block_size},
                                          &fresh->symbolic, self->control, NULL));
    return check(CONTEXT(matrix),
                 fresh->is_complex
                     ? umfpack_zl_symbolic(n, n, matrix->offsets, matrix->columns, matrix->values,
                                           imaginary, &fresh->symbolic, self->control, NULL)
                     : umfpack_dl_symbolic(n, n, matrix->offsets, matrix->columns, matrix->values,
                                           &fresh->symbolic, self->control, NULL));
}

static dge_status create(const dge_matrix *matrix, const double *imaginary, int block_size,
                         const dgi_direct *previous, dgi_direct **solver) {
    NEW_HANDLE(CONTEXT(matrix), lu, self);
    self->base.handle.finalise = finalise;
    self->base.solve = solve;
    umfpack_dl_defaults(self->control);
    self->control[UMFPACK_IRSTEP] = 0; /* refinement would need the matrix in every solve */
    self->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
    self->block_size = block_size;
    if (block_size > 0) {
        self->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_USER;
        self->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
        self->control[UMFPACK_SINGLETONS] = 0; /* so that the callback orders every row */
    }
    TRY(analyse(self, matrix, imaginary, (const lu *)previous));
    void *const symbolic = self->analysis->symbolic;
    TRY(check(CONTEXT(matrix),
              imaginary != NULL
                  ? umfpack_zl_numeric(matrix->offsets, matrix->columns, matrix->values, imaginary,
                                       symbolic, &self->numeric, self->control, NULL)
                  : umfpack_dl_numeric(matrix->offsets, matrix->columns, matrix->values, symbolic,
                                       &self->numeric, self->control, NULL)));
    *solver = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_umfpack_create(const dge_matrix *matrix, const double *imaginary,
                              const dgi_direct *previous, dgi_direct **solver) {
    return create(matrix, imaginary, 0, previous, solver);
}

dge_status dgi_umfpack_create_blocked(const dge_matrix *matrix, int block_size,
                                      const dgi_direct *previous, dgi_direct **solver) {
    return create(matrix, NULL, block_size, previous, solver);
}
