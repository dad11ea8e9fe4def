#include "form/local/level_mass.h"

#include "kernels/passes.h"

static void finalise(void *handle) {
    const dgi_level_mass *const self = handle;
    dgi_release(self->mass);
    dgi_release(self->damping);
    dgi_release(self->factor);
}

/* A matrix on the unknowns that have a slot, which counts from 1. Each row is multiplied by its
 * weight. */
static dge_status cut_matrix(const dge_matrix *all, const int64_t *slots, int64_t count,
                             const double *weights, dge_matrix **result) {
    int64_t entries = 0, used = 0;
    for (int64_t i = 0; i < all->row_count; i++)
        entries += slots[i] > 0 ? all->offsets[i + 1] - all->offsets[i] : 0;
    TRY(dgi_matrix_create(CONTEXT(all), count, count, entries, result));
    for (int64_t i = 0; i < all->row_count; i++) {
        if (slots[i] == 0)
            continue;
        for (int64_t k = all->offsets[i]; k < all->offsets[i + 1]; k++) {
            const double value = weights[slots[i] - 1] * all->values[k];
            if (slots[all->columns[k]] == 0 || value == 0)
                continue;
            (*result)->columns[used] = slots[all->columns[k]] - 1;
            (*result)->values[used++] = value;
        }
        (*result)->offsets[slots[i]] = used;
    }
    return DGE_OK;
}

static dge_status cut_matrices(const dgi_whole_mass *whole, const int64_t *slots,
                               dgi_level_mass *self) {
    const int64_t count = self->coupled_count;
    double *const weights = self->work[0];
    AUTO_RELEASE dge_matrix *share = NULL;
    AUTO_RELEASE dge_matrix *sum = NULL;
    for (int64_t k = 0; k < count; k++)
        weights[k] = 1;
    TRY(cut_matrix(whole->mass, slots, count, weights, &self->mass));
    for (int64_t k = 0; k < count; k++)
        weights[k] = self->shifts[k] > 0;
    TRY(cut_matrix(whole->damping, slots, count, weights, &self->damping));
    for (int64_t k = 0; k < count; k++)
        weights[k] *= whole->step / 2 - self->shifts[k];
    TRY(cut_matrix(whole->damping, slots, count, weights, &share));
    TRY(dgi_matrix_combine(1, self->mass, 1, share, &sum));
    return dgi_factor_create(sum, DGI_MASS_LIKE, 0, NULL, &self->factor);
}

static bool is_coupled(const dgi_whole_mass *whole, int64_t node, int64_t i) {
    const bool damped = whole->shifts[node] > 0 && dgi_matrix_entry(whole->damping, i, i) > 0;
    return whole->inverse[i] > 0 &&
           (damped || whole->mass->offsets[i + 1] - whole->mass->offsets[i] > 1);
}

dge_status dgi_level_mass_create(const dgi_whole_mass *whole, const int64_t *places,
                                 int64_t node_count, dgi_level_mass **mass) {
    const int64_t d = whole->dimension;
    NEW_HANDLE(CONTEXT(whole->mass), dgi_level_mass, self);
    self->handle.finalise = finalise;
    self->size = node_count * d;
    ALLOCATE(POOL(self), self->inverse, self->size);
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, int64_t, slots, whole->node_count * d);
    for (int64_t node = 0; node < whole->node_count; node++)
        for (int64_t c = 0, i = node * d; c < d && places[node] >= 0; c++, i++) {
            self->inverse[places[node] * d + c] = whole->inverse[i];
            if (!is_coupled(whole, node, i))
                continue;
            GROW(POOL(self), self->coupled, self->coupled_count + 1);
            GROW(POOL(self), self->shifts, self->coupled_count + 1);
            self->coupled[self->coupled_count] = places[node] * d + c;
            self->shifts[self->coupled_count] = whole->shifts[node];
            slots[i] = ++self->coupled_count;
        }
    for (int k = 0; k < 2; k++)
        ALLOCATE(POOL(self), self->work[k], self->coupled_count);
    if (self->coupled_count > 0)
        TRY(cut_matrices(whole, slots, self));
    *mass = dgi_retain(self);
    return DGE_OK;
}

static void gather_coupled(const dgi_level_mass *self, dgi_array vector) {
    for (int64_t k = 0; k < self->coupled_count; k++)
        self->work[0][k] = dgi_get(vector, self->coupled[k]);
}

void dgi_multiply_level_mass(const dgi_level_mass *self, const double *vector, double *product) {
    for (int64_t i = 0; i < self->size; i++)
        product[i] = self->inverse[i] > 0 ? vector[i] / self->inverse[i] : 0;
    gather_coupled(self, dgi_doubles(vector));
    if (self->coupled_count > 0)
        dgi_matrix_apply(self->mass, self->work[0], self->work[1]);
    for (int64_t k = 0; k < self->coupled_count; k++)
        product[self->coupled[k]] = self->work[1][k];
}

void dgi_add_level_damping(const dgi_level_mass *self, double scale, dgi_array vector,
                           dgi_array sum) {
    if (self->coupled_count == 0)
        return;
    gather_coupled(self, vector);
    dgi_matrix_apply(self->damping, self->work[0], self->work[1]);
    for (int64_t k = 0; k < self->coupled_count; k++)
        dgi_add_to(sum, self->coupled[k], scale * self->work[1][k]);
}

dge_status dgi_divide_by_level_mass(const dgi_level_mass *self, dgi_array vector) {
    gather_coupled(self, vector);
    const dgi_array inverse = vector.single ? self->single_inverse : dgi_doubles(self->inverse);
    const dgi_scaling_pass job = {inverse.numbers, vector.numbers};
    DGI_RUN_PASS(CONTEXT(self), vector.single, dgi_scale_numbers, self->size, &job);
    vector.unit *= inverse.unit;
    if (self->coupled_count > 0)
        TRY(dgi_factor_solve(self->factor, self->work[0], NULL, self->work[1]));
    for (int64_t k = 0; k < self->coupled_count; k++)
        dgi_put(vector, self->coupled[k], self->work[1][k]);
    return DGE_OK;
}

dge_status dgi_shift_level_mass(const dgi_level_mass *self, dgi_array vector) {
    if (self->coupled_count == 0)
        return DGE_OK;
    gather_coupled(self, vector);
    dgi_matrix_apply(self->damping, self->work[0], self->work[1]);
    TRY(dgi_factor_solve(self->factor, self->work[1], NULL, self->work[0]));
    for (int64_t k = 0; k < self->coupled_count; k++)
        dgi_add_to(vector, self->coupled[k], self->shifts[k] * self->work[0][k]);
    return DGE_OK;
}
