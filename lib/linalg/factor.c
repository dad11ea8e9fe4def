#include "linalg/factor.h"

#include "linalg/direct.h"

struct dgi_factor {
    dgi_handle handle;
    int64_t size, free_count;
    int64_t *places;      /* of each unknown among the free ones, or -1 - place among the fixed */
    dge_matrix *coupling; /* free rows, fixed columns */
    dgi_direct *solver;
    double *right_side, *solution;
};

static void finalise(void *handle) {
    const dgi_factor *const self = handle;
    dgi_release(self->coupling);
    dgi_release(self->solver);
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

static dge_status factorise(const dge_matrix *matrix, dgi_structure structure,
                            dgi_direct **solver) {
    if (structure == DGI_MASS_LIKE || matrix->row_count == 0)
        TRY(dgi_block_inverse_create(matrix, solver));
    return *solver != NULL ? DGE_OK : dgi_cholmod_create(matrix, solver);
}

dge_status dgi_factor_create(const dge_matrix *matrix, dgi_structure structure, int64_t fixed_count,
                             const int64_t *fixed, dgi_factor **factor) {
    NEW_HANDLE(CONTEXT(matrix), dgi_factor, self);
    self->handle.finalise = finalise;
    self->size = matrix->row_count;
    ALLOCATE(POOL(self), self->places, self->size);
    for (int64_t k = 0; k < fixed_count; k++)
        self->places[fixed[k]] = -1 - k;
    for (int64_t i = 0; i < self->size; i++)
        if (self->places[i] == 0)
            self->places[i] = self->free_count++;
    ALLOCATE(POOL(self), self->right_side, self->free_count);
    ALLOCATE(POOL(self), self->solution, self->free_count);

    AUTO_RELEASE dge_matrix *free_part = NULL;
    if (fixed_count > 0) {
        TRY(extract(self, matrix, false, &self->coupling));
        TRY(extract(self, matrix, true, &free_part));
    }
    TRY(factorise(fixed_count > 0 ? free_part : matrix, structure, &self->solver));
    *factor = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_factor_solve(dgi_factor *factor, const double *right_side,
                            const double *fixed_values, double *solution) {
    const int64_t *const places = factor->places;
    for (int64_t i = 0; i < factor->size; i++)
        if (places[i] >= 0)
            factor->right_side[places[i]] = right_side[i];
    if (fixed_values != NULL && factor->coupling != NULL)
        dgi_matrix_add_product(factor->coupling, -1, fixed_values, factor->right_side);
    TRY(factor->solver->solve(factor->solver, factor->right_side, factor->solution));
    for (int64_t i = 0; i < factor->size; i++) {
        if (places[i] >= 0)
            solution[i] = factor->solution[places[i]];
        else
            solution[i] = fixed_values != NULL ? fixed_values[-1 - places[i]] : 0;
    }
    return DGE_OK;
}
