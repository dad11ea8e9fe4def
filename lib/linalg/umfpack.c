/* UMFPACK reads columns, so it sees the transpose of a CSR matrix, and solves with that transposed.
 */
#include <umfpack.h>

#include "base/blas.h"
#include "linalg/dense.h"
#include "linalg/direct.h"
#include "linalg/metis_guard.h"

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
    /* An ordering of a valid matrix fails for no other reason. */
    if (status == UMFPACK_ERROR_out_of_memory || status == UMFPACK_ERROR_ordering_failed)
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
    dgi_metis_enter();
    const int64_t outcome =
        fresh->is_complex
            ? umfpack_zl_symbolic(n, n, matrix->offsets, matrix->columns, matrix->values, imaginary,
                                  &fresh->symbolic, self->control, NULL)
            : umfpack_dl_symbolic(n, n, matrix->offsets, matrix->columns, matrix->values,
                                  &fresh->symbolic, self->control, NULL);
    dgi_metis_leave();
    return check(CONTEXT(matrix), outcome);
}

dge_status dgi_umfpack_create(const dge_matrix *matrix, const double *imaginary,
                              const dgi_direct *previous, dgi_direct **solver) {
    TRY(dgi_check_entries(CONTEXT(matrix), matrix->offsets[matrix->row_count], matrix->values));
    if (imaginary != NULL)
        TRY(dgi_check_entries(CONTEXT(matrix), matrix->offsets[matrix->row_count], imaginary));
    NEW_HANDLE(CONTEXT(matrix), lu, self);
    self->base.handle.finalise = finalise;
    self->base.solve = solve;
    umfpack_dl_defaults(self->control);
    self->control[UMFPACK_IRSTEP] = 0; /* refinement would need the matrix in every solve */
    self->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
    TRY(analyse(self, matrix, imaginary, (const lu *)previous));
    BLAS_THREADS(dge_context_thread_count(CONTEXT(matrix)));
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
