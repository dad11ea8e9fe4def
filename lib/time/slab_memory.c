#include "time/slab_memory.h"

#include "linalg/dense.h"
#include "linalg/vector.h"

dge_status dgi_slab_memory_plan(const dge_form *form, int degree, double length,
                                dgi_slab_memory *self, dgi_blocks *blocks) {
    const dgi_relaxation *const mechanisms = &form->relaxation;
    const int n = degree;
    *self = (dgi_slab_memory){degree, .length = length};
    for (int l = 0; l < mechanisms->count; l++) {
        double inverse[DGI_MAX_BLOCKS * DGI_MAX_BLOCKS];
        for (int k = 0; k < n * n; k++)
            inverse[k] = (k / n == k % n) +
                         mechanisms->omegas[l] * length * dgi_slab_integration(k / n, k % n);
        TRY(dgi_invert(CONTEXT(form), n, inverse));
        for (int i = 0; i < n; i++) {
            self->coefficients[i].input_count = n;
            self->coefficients[i].keep[l] = inverse[(int64_t)i * n];
            for (int j = 0; j < n; j++)
                self->coefficients[i].gains[j][l] = (i == j) - inverse[i * n + j];
        }
    }
    for (int i = 0; i < n; i++)
        for (int m = 0; m < n; m++) {
            double shares[DGI_MAX_RANK];
            dgi_memory_shares(mechanisms, self->coefficients[i].gains[m], shares);
            for (int r = 0; r < mechanisms->rank; r++)
                for (int j = 0; j < n; j++)
                    blocks->relaxing[r][i * n + j] +=
                        shares[r] * length * dgi_slab_integration(m, j);
        }
    return DGE_OK;
}

dge_status dgi_subtract_slab_stiffness(const dgi_implicit *now, const dgi_slab_memory *self,
                                       double end, double *right_side) {
    dgi_memory *const memory = now->base.memory;
    if (memory == NULL)
        return dgi_form_add_product(now->form, DGE_TERM_STIFFNESS, -1, now->u, right_side);
    SCRATCH(scratch, CONTEXT(now->form));
    NEW(&scratch, double, zeros, now->size);
    TRY(dgi_memory_integrate_walls(memory, now->base.integrator->reached, end, self->degree));
    for (int i = 0; i < self->degree; i++)
        TRY(dgi_subtract_stiffness(now->form, memory, &self->coefficients[i],
                                   (dgi_memory_inputs){now->u}, DGE_TERM_STIFFNESS,
                                   i == 0 ? now->u : zeros, right_side + i * now->size));
    return DGE_OK;
}

/* A coefficient of `scale` xi' = scale omega (U - X). */
static dgi_memory_map find_rate(const dgi_slab_memory *self, const dgi_relaxation *mechanisms,
                                int i, double scale) {
    dgi_memory_map map = self->coefficients[i];
    for (int l = 0; l < mechanisms->count; l++) {
        map.keep[l] *= -scale * mechanisms->omegas[l];
        for (int j = 0; j < self->degree; j++)
            map.gains[j][l] = scale * mechanisms->omegas[l] * ((i == j) - map.gains[j][l]);
    }
    return map;
}

void dgi_slab_memory_advance(const dgi_implicit *now, const dgi_slab_memory *self,
                             const double *velocities, int first, double *displacements) {
    dgi_memory *const memory = now->base.memory;
    if (memory == NULL)
        return;
    const int64_t size = now->size;
    const double *inputs[DGI_MAX_MEMORY_INPUTS] = {NULL};
    for (int i = 0; i < self->degree; i++) {
        double weights[DGI_MAX_BLOCKS];
        for (int j = 0; j < self->degree; j++)
            weights[j] = self->length * dgi_slab_integration(i, j);
        dgi_combine(CONTEXT(now->form), size, self->degree, weights, velocities,
                    displacements + i * size);
        inputs[i] = displacements + i * size;
    }
    dgi_add_scaled(CONTEXT(now->form), size, 1, now->u, displacements);
    for (int r = 0; r < memory->mechanisms->rank; r++) {
        COPY(now->memory_vectors[r], dgi_memory_vector(memory, r).numbers, size);
        ZERO(now->memory_vectors[r] + size, (first - 1) * size);
        for (int i = 0; i < self->degree; i++) {
            const dgi_memory_map rate = find_rate(self, memory->mechanisms, i, 1);
            dgi_memory_field(memory, &rate, inputs, r, now->memory_vectors[r] + (first + i) * size);
        }
    }
    dgi_memory_map step = find_rate(self, memory->mechanisms, 0, self->length);
    for (int l = 0; l < memory->mechanisms->count; l++)
        step.keep[l] += 1;
    dgi_memory_advance(memory, &step, inputs);
    dgi_memory_advance_walls(memory, &step);
}
