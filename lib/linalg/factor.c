#include "linalg/factor.h"

#include "base/context.h"
#include "linalg/direct.h"

/* A block inverse may hold this many times the entries of its matrix. */
static const double MAX_FILL = 4;

struct dgi_factor {
    dgi_handle handle;
    int64_t size, free_count;
    int parts;       /* of a number: 1, or 2 if it is complex */
    int64_t *places; /* of each unknown among the free ones, or -1 - place among the fixed */
    dge_matrix *coupling[2]; /* free rows, fixed columns; the real and the imaginary part */
    dge_matrix *inverse;     /* this, or the solver */
    dgi_direct *solver;
    double *right_side, *solution;
};

static void finalise(void *handle) {
    const dgi_factor *const self = handle;
    dgi_release(self->coupling[0]);
    dgi_release(self->coupling[1]);
    dgi_release(self->inverse);
    dgi_release(self->solver);
}

dge_status dgi_check_factor_bytes(dge_context *context, double bytes) {
    const double room = (double)(context->byte_limit - context->bytes);
    if (bytes <= room)
        return DGE_OK;
    return FAIL(context, DGE_ERROR_MEMORY,
                "out of memory: a direct solve would need %.3g GB or more, and %.3g GB are left",
                bytes / 1e9, room / 1e9);
}

/* The free rows of the matrix, with either its free or its fixed columns. */
static dge_status extract(const dgi_factor *self, const dge_matrix *matrix, bool free_columns,
                          dge_matrix **part) {
    const int64_t *const places = self->places;
    int64_t count = 0;
    for (int64_t row = 0; row < self->size; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            count += places[row] >= 0 && (places[matrix->columns[k]] >= 0) == free_columns;
    TRY(dgi_matrix_create(CONTEXT(self), self->free_count,
                          free_columns ? self->free_count : self->size - self->free_count, count,
                          part));
    count = 0;
    for (int64_t row = 0; row < self->size; row++) {
        if (places[row] < 0)
            continue;
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++) {
            const int64_t place = places[matrix->columns[k]];
            if ((place >= 0) == free_columns) {
                (*part)->columns[count] = free_columns ? place : -1 - place;
                (*part)->values[count++] = matrix->values[k];
            }
        }
        (*part)->offsets[places[row] + 1] = count;
    }
    return DGE_OK;
}

/* Replaces the matrix by its free part, which `owner` then holds. */
static dge_status drop_fixed(dgi_factor *self, int part, const dge_matrix **matrix,
                             dge_matrix **owner) {
    if (*matrix == NULL || self->free_count == self->size)
        return DGE_OK;
    TRY(extract(self, *matrix, false, &self->coupling[part]));
    TRY(extract(self, *matrix, true, owner));
    *matrix = *owner;
    return DGE_OK;
}

static dge_status create(const dge_matrix *real, const dge_matrix *imaginary,
                         dgi_structure structure, int64_t fixed_count, const int64_t *fixed,
                         const dgi_factor *previous, dgi_factor **factor) {
    NEW_HANDLE(CONTEXT(real), dgi_factor, self);
    self->handle.finalise = finalise;
    self->size = real->row_count;
    self->parts = imaginary != NULL ? 2 : 1;
    ALLOCATE(POOL(self), self->places, self->size);
    for (int64_t k = 0; k < fixed_count; k++)
        self->places[fixed[k]] = -1 - k;
    for (int64_t i = 0; i < self->size; i++)
        if (self->places[i] == 0)
            self->places[i] = self->free_count++;
    ALLOCATE(POOL(self), self->right_side, self->free_count * self->parts);
    ALLOCATE(POOL(self), self->solution, self->free_count * self->parts);

    AUTO_RELEASE dge_matrix *free_real = NULL;
    AUTO_RELEASE dge_matrix *free_imaginary = NULL;
    TRY(drop_fixed(self, 0, &real, &free_real));
    TRY(drop_fixed(self, 1, &imaginary, &free_imaginary));
    if (structure == DGI_MASS_LIKE || self->free_count == 0)
        TRY(dgi_block_inverse(real, MAX_FILL, &self->inverse));
    if (self->inverse == NULL && structure != DGI_GENERAL)
        TRY(dgi_cholmod_create(real, &self->solver));
    else if (self->inverse == NULL)
        TRY(dgi_umfpack_create(real, imaginary != NULL ? imaginary->values : NULL,
                               previous != NULL ? previous->solver : NULL, &self->solver));
    *factor = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_factor_create(const dge_matrix *matrix, dgi_structure structure, int64_t fixed_count,
                             const int64_t *fixed, dgi_factor **factor) {
    return create(matrix, NULL, structure, fixed_count, fixed, NULL, factor);
}

dge_status dgi_factor_create_general(const dge_matrix *real, const dge_matrix *imaginary,
                                     int64_t fixed_count, const int64_t *fixed,
                                     const dgi_factor *previous, dgi_factor **factor) {
    return create(real, imaginary, DGI_GENERAL, fixed_count, fixed, previous, factor);
}

void dgi_factor_keep_ordering_only(dgi_factor *factor) {
    if (factor != NULL)
        dgi_umfpack_keep_ordering_only(factor->solver);
}

static void subtract_fixed(const dgi_factor *self, const double *values) {
    const dge_matrix *const real = self->coupling[0], *const imaginary = self->coupling[1];
    if (imaginary == NULL) {
        dgi_matrix_add_product(real, -1, values, self->right_side);
        return;
    }
    for (int64_t row = 0; row < real->row_count; row++)
        for (int64_t k = real->offsets[row]; k < real->offsets[row + 1]; k++) {
            const double *const x = values + 2 * real->columns[k];
            self->right_side[2 * row] -= real->values[k] * x[0] - imaginary->values[k] * x[1];
            self->right_side[2 * row + 1] -= real->values[k] * x[1] + imaginary->values[k] * x[0];
        }
}

static dge_status solve_free(dgi_factor *self, const double *right_side, double *solution) {
    if (self->inverse == NULL)
        return self->solver->solve(self->solver, right_side, solution);
    dgi_matrix_apply(self->inverse, right_side, solution);
    return DGE_OK;
}

dge_status dgi_factor_solve(dgi_factor *factor, const double *right_side,
                            const double *fixed_values, double *solution) {
    if (factor->free_count == factor->size && right_side != solution)
        return solve_free(factor, right_side, solution);
    const int64_t *const places = factor->places;
    const int parts = factor->parts;
    for (int64_t i = 0; i < factor->size; i++)
        for (int part = 0; part < parts && places[i] >= 0; part++)
            factor->right_side[places[i] * parts + part] = right_side[i * parts + part];
    if (fixed_values != NULL && factor->coupling[0] != NULL)
        subtract_fixed(factor, fixed_values);
    TRY(solve_free(factor, factor->right_side, factor->solution));
    for (int64_t i = 0; i < factor->size; i++)
        for (int part = 0; part < parts; part++)
            solution[i * parts + part] = places[i] >= 0 ? factor->solution[places[i] * parts + part]
                                         : fixed_values != NULL
                                             ? fixed_values[(-1 - places[i]) * parts + part]
                                             : 0;
    return DGE_OK;
}
