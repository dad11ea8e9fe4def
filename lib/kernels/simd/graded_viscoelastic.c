/* The graded viscoelastic law in the spectral kernel. */
#include "kernels/simd/mixing.h"

SPECIALISED void apply_law(int d, bool isotropic, vec factor, point_data *point) {
    mix_gradients(d, isotropic, point);
    apply_stress(d, isotropic, factor, point);
}

void SIMD(dgi_graded_viscoelastic_fluxes)(const dgi_plane *plane) {
    derivatives_to_fluxes(plane);
}

SPECIALISED void gather(int d, const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                        int first_lane, int64_t column, void *const *values, int64_t stride) {
    const dgi_memory_fields *const memory = sweep->memory;
    const int64_t n = batch->line->nodes.count;
    for (int64_t k = 0; k < n; k++) {
        const uint32_t *const offsets = batch->offsets[column * n + k] + first_lane;
        vec *const u = (vec *)values[0] + k * stride;
        gather_node(d, sweep->u, offsets, u);
        for (int r = 0; r < memory->rank; r++) {
            vec field[3];
            gather_node(d, memory->fields[r], offsets, field);
            UNROLL
            for (int c = 0; c < d; c++)
                ((vec *)values[1 + r])[k * stride + c] = field[c] + (real)memory->shares[r] * u[c];
        }
    }
}

void SIMD(dgi_gather_memory)(const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                             int first_lane, int64_t column, void *const values[DGI_MAX_LAW_FIELDS],
                             int64_t stride) {
    if (batch->dimension == 2)
        gather(2, batch, sweep, first_lane, column, values, stride);
    else
        gather(3, batch, sweep, first_lane, column, values, stride);
}
