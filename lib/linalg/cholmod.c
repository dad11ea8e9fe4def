#include <cholmod.h>

#include "base/blas.h"
#include "linalg/dense.h"
#include "linalg/direct.h"
#include "linalg/factor.h"
#include "linalg/metis_guard.h"

typedef struct cholesky {
    dgi_direct base;
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *solution, *work_y, *work_e;
} cholesky;

static void finalise(void *handle) {
    cholesky *const self = handle;
    cholmod_l_free_dense(&self->solution, &self->common);
    cholmod_l_free_dense(&self->work_y, &self->common);
    cholmod_l_free_dense(&self->work_e, &self->common);
    cholmod_l_free_factor(&self->factor, &self->common);
    cholmod_l_finish(&self->common);
}

static dge_status check(const cholesky *self) {
    dge_context *const context = CONTEXT(&self->base);
    const int status = self->common.status;
    if (status == CHOLMOD_OUT_OF_MEMORY || status == CHOLMOD_TOO_LARGE)
        return FAIL(context, DGE_ERROR_MEMORY, "out of memory in the Cholesky factorisation");
    if (status < CHOLMOD_OK || self->factor == NULL)
        return FAIL(context, DGE_ERROR_NUMERIC, "CHOLMOD failed with status %d", status);
    /* CHOLMOD takes an indefinite matrix for a warning. */
    if (status == CHOLMOD_NOT_POSDEF || self->factor->minor < self->factor->n)
        return FAIL(context, DGE_ERROR_NUMERIC, "the matrix is not positive definite");
    return DGE_OK;
}

static dge_status solve(dgi_direct *base, const double *right_side, double *solution) {
    cholesky *const self = (cholesky *)base;
    const size_t n = self->factor->n;
    cholmod_dense view = {.nrow = n,
                          .ncol = 1,
                          .nzmax = n,
                          .d = n,
                          .x = (void *)right_side,
                          .xtype = CHOLMOD_REAL,
                          .dtype = CHOLMOD_DOUBLE};
    BLAS_THREADS(dge_context_thread_count(CONTEXT(base)));
    cholmod_l_solve2(CHOLMOD_A, self->factor, &view, NULL, &self->solution, NULL, &self->work_y,
                     &self->work_e, &self->common);
    TRY(check(self));
    COPY(solution, self->solution->x, n);
    return DGE_OK;
}

dge_status dgi_cholmod_create(const dge_matrix *matrix, dgi_direct **solver) {
    TRY(dgi_check_entries(CONTEXT(matrix), matrix->offsets[matrix->row_count], matrix->values));
    NEW_HANDLE(CONTEXT(matrix), cholesky, self);
    cholmod_l_start(&self->common);
    self->base.handle.finalise = finalise;
    self->base.solve = solve;
    self->common.print = 0;
    self->common.final_ll = true; /* LDL' would accept an indefinite matrix */
    cholmod_sparse view = {.nrow = (size_t)matrix->row_count,
                           .ncol = (size_t)matrix->row_count,
                           .nzmax = (size_t)matrix->offsets[matrix->row_count],
                           .p = matrix->offsets,
                           .i = matrix->columns,
                           .x = matrix->values,
                           .stype = 1,
                           .itype = CHOLMOD_LONG,
                           .xtype = CHOLMOD_REAL,
                           .dtype = CHOLMOD_DOUBLE,
                           .sorted = true,
                           .packed = true};
    dgi_metis_enter();
    self->factor = cholmod_l_analyze(&view, &self->common);
    dgi_metis_leave();
    /* When METIS runs out of memory, CHOLMOD notices only that it has no valid order. */
    if (self->common.status == CHOLMOD_INVALID)
        self->common.status = CHOLMOD_OUT_OF_MEMORY;
    TRY(check(self));
    const double entries = self->factor->is_super ? (double)self->factor->xsize : self->common.lnz;
    TRY(dgi_check_factor_bytes(CONTEXT(matrix), sizeof(double) * entries));
    BLAS_THREADS(dge_context_thread_count(CONTEXT(matrix)));
    cholmod_l_factorize(&view, self->factor, &self->common);
    TRY(check(self));
    *solver = dgi_retain(self);
    return DGE_OK;
}
