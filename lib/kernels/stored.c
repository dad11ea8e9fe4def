#include "kernels/stored.h"

typedef struct stored_operator {
    dgi_operator base;
    const dge_matrix *matrix;
    int dimension;
    dgi_operator *rest;
} stored_operator;

static dge_status run_sweep(dgi_operator *base, dgi_sweep *sweep) {
    const stored_operator *const self = (stored_operator *)base;
    dgi_matrix_add_product(self->matrix, sweep->scale, sweep->u, sweep->sum);
    if (self->rest != NULL)
        return self->rest->sweep(self->rest, sweep);
    dgi_update_all(CONTEXT(base), self->dimension, self->matrix->row_count / self->dimension,
                   sweep);
    return DGE_OK;
}

dge_status dgi_stored_operator(dge_matrix *matrix, int dimension, dgi_operator *rest,
                               dgi_operator **result) {
    NEW_HANDLE(CONTEXT(matrix), stored_operator, self);
    TRY(dgi_hold(self, matrix));
    TRY(dgi_hold(self, rest));
    self->matrix = matrix;
    self->dimension = dimension;
    self->rest = rest;
    self->base.sweep = run_sweep;
    dgi_format(CONTEXT(matrix), self->base.name, sizeof self->base.name, "%s%scsr",
               rest != NULL ? rest->name : "", rest != NULL ? "+" : "");
    *result = dgi_retain(self);
    return DGE_OK;
}
