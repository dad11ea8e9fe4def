#include "linalg/algebraic.h"

#include "base/numeric.h"
#include "linalg/factor.h"
#include "linalg/smoother.h"
#include "linalg/vector.h"

enum { SMOOTHING_STEPS = 2 };

struct dgi_algebraic {
    dgi_handle handle;
    dgi_factor *factor; /* this, or all the rest */
    dge_matrix *matrix, *prolongation, *restriction;
    dgi_smoother smoother;
    dgi_algebraic *coarser;
    double *coarse_side, *coarse_solution, *defect, *correction;
};

static void finalise(void *handle) {
    const dgi_algebraic *const self = handle;
    dgi_release(self->factor);
    dgi_release(self->matrix);
    dgi_release(self->prolongation);
    dgi_release(self->restriction);
    dgi_release(self->coarser);
}

static dge_status factorise(dgi_algebraic *self, const dge_matrix *matrix) {
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, int64_t, left_out, matrix->row_count);
    int64_t count = 0;
    for (int64_t row = 0; row < matrix->row_count; row++)
        if (dgi_matrix_entry(matrix, row, row) == 0)
            left_out[count++] = row;
    return dgi_factor_create(matrix, DGI_DEFINITE, count, left_out, &self->factor);
}

static dge_status add_product(void *matrix, double scale, double *x, double *sum) {
    dgi_matrix_add_product(matrix, scale, x, sum);
    return DGE_OK;
}

static dge_status make_smoother(dgi_algebraic *self, int width) {
    const int64_t size = self->matrix->row_count;
    self->smoother =
        (dgi_smoother){CONTEXT(self), add_product, self->matrix, .steps = SMOOTHING_STEPS,
                       .blocks = {.size = size, .count = size / width}};
    dgi_block_diagonal *const blocks = &self->smoother.blocks;
    ALLOCATE(POOL(self), blocks->firsts, blocks->count + 1);
    for (int64_t b = 0; b <= blocks->count; b++)
        blocks->firsts[b] = b * width;
    TRY(dgi_block_diagonal_allocate(POOL(self), blocks));
    uint64_t seed = 1;
    for (int64_t row = 0; row < size; row++) {
        const int64_t b = row / width, i = row % width;
        for (int64_t j = 0; j <= i; j++)
            *dgi_block_entry(blocks, b, i, j) = dgi_matrix_entry(self->matrix, row, b * width + j);
        self->defect[row] = dgi_random(&seed) - 0.5;
    }
    return dgi_smoother_prepare(POOL(self), &self->smoother, self->defect);
}

/* One step of Jacobi's method takes the jumps between the aggregates out of the basis. */
static dge_status smooth_basis(dgi_algebraic *self, int width, const dge_matrix *basis) {
    const int64_t size = self->matrix->row_count;
    AUTO_RELEASE dge_matrix *inverse = NULL;
    TRY(dgi_matrix_create(CONTEXT(self), size, size, size * width, &inverse));
    for (int64_t k = 0; k < size * width; k++) {
        const int64_t row = k / width, b = row / width;
        inverse->offsets[row + 1] = k + 1;
        inverse->columns[k] = b * width + k % width;
        inverse->values[k] = *dgi_block_entry(&self->smoother.blocks, b, row % width, k % width);
    }
    AUTO_RELEASE dge_matrix *image = NULL;
    AUTO_RELEASE dge_matrix *change = NULL;
    TRY(dgi_matrix_multiply(self->matrix, basis, &image));
    TRY(dgi_matrix_multiply(inverse, image, &change));
    TRY(dgi_matrix_combine(1, basis, -1.5 / self->smoother.bound, change, &self->prolongation));
    return dgi_matrix_transpose(self->prolongation, &self->restriction);
}

static dge_status project_matrix(const dgi_algebraic *self, dge_matrix **coarse) {
    AUTO_RELEASE dge_matrix *image = NULL;
    TRY(dgi_matrix_multiply(self->matrix, self->prolongation, &image));
    return dgi_matrix_multiply(self->restriction, image, coarse);
}

static dge_status coarsen(dgi_algebraic *self, dge_matrix *matrix, const dgi_motions *motions,
                          int64_t direct_size) {
    SCRATCH(scratch, CONTEXT(self));
    AUTO_RELEASE dge_matrix *basis = NULL;
    dgi_motions coarse_motions;
    TRY(dgi_aggregate(&scratch, matrix, motions, &basis, &coarse_motions));
    if (basis->column_count == 0 || 3 * basis->column_count > 2 * matrix->row_count)
        return factorise(self, matrix);
    self->matrix = dgi_retain(matrix);
    ALLOCATE(POOL(self), self->defect, matrix->row_count);
    ALLOCATE(POOL(self), self->correction, matrix->row_count);
    ALLOCATE(POOL(self), self->coarse_side, basis->column_count);
    ALLOCATE(POOL(self), self->coarse_solution, basis->column_count);
    TRY(make_smoother(self, motions->width));
    TRY(smooth_basis(self, motions->width, basis));
    AUTO_RELEASE dge_matrix *coarse = NULL;
    TRY(project_matrix(self, &coarse));
    return dgi_algebraic_create(coarse, &coarse_motions, direct_size, &self->coarser);
}

dge_status dgi_algebraic_create(dge_matrix *matrix, const dgi_motions *motions, int64_t direct_size,
                                dgi_algebraic **result) {
    NEW_HANDLE(CONTEXT(matrix), dgi_algebraic, self);
    self->handle.finalise = finalise;
    TRY(matrix->row_count <= direct_size ? factorise(self, matrix)
                                         : coarsen(self, matrix, motions, direct_size));
    *result = dgi_retain(self);
    return DGE_OK;
}

static dge_status run_cycle(dgi_algebraic *self, const double *b, double *x) {
    TRY(dgi_smooth_before(&self->smoother, b, x));
    dgi_matrix_apply(self->restriction, self->smoother.residual, self->coarse_side);
    TRY(dgi_algebraic_apply(self->coarser, self->coarse_side, self->coarse_solution));
    dgi_matrix_apply(self->prolongation, self->coarse_solution, self->smoother.change);
    return dgi_smooth_after(&self->smoother, x);
}

/* With one cycle on each level, the convergence would slow down with their number. */
dge_status dgi_algebraic_apply(dgi_algebraic *self, const double *b, double *x) {
    if (self->factor != NULL)
        return dgi_factor_solve(self->factor, b, NULL, x);
    const int64_t size = self->matrix->row_count;
    TRY(run_cycle(self, b, x));
    COPY(self->defect, b, size);
    dgi_matrix_add_product(self->matrix, -1, x, self->defect);
    TRY(run_cycle(self, self->defect, self->correction));
    dgi_add_scaled(CONTEXT(self), size, 1, self->correction, x);
    return DGE_OK;
}
