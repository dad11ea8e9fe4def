/* The viscoelastic law in the spectral kernel. */
#include "kernels/viscoelastic.h"

#define FIELDS 2
#include "kernels/simd/fluxes.h"

SPECIALISED void apply_law(int d, bool isotropic, vec factor, point_data *point) {
    apply_stress(d, isotropic, factor, point);
}

void SIMD(dgi_viscoelastic_fluxes)(const dgi_plane *plane) {
    derivatives_to_fluxes(plane);
}

SPECIALISED void mix(int d, int rank, const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                     int first_lane, int64_t column, void *const values[2], int64_t stride) {
    const dgi_lanes *const numbers = batch->material + dgi_moduli_count(d, batch->isotropic);
    const real *const u = sweep->u, *fields[DGI_MAX_RANK];
    vec fractions[DGI_MAX_RANK], pressures[DGI_MAX_RANK], of_u[2] = {splat(1), splat(0)};
    UNROLL
    for (int r = 0; r < rank; r++) {
        fields[r] = sweep->memory->fields[r];
        fractions[r] = load(numbers[r * DGI_MIXING_NUMBERS + DGI_FRACTION] + first_lane);
        pressures[r] = load(numbers[r * DGI_MIXING_NUMBERS + DGI_PRESSURE] + first_lane);
        of_u[0] -= (real)sweep->memory->shares[r] * fractions[r];
        of_u[1] += (real)sweep->memory->shares[r] * pressures[r];
    }
    const int64_t n = batch->line->nodes.count;
    vec *restrict first = values[0], *restrict second = values[1];
    for (int64_t k = 0; k < n; k++, first += stride, second += stride) {
        const uint32_t *const offsets = batch->offsets[column * n + k] + first_lane;
        vec read[1 + DGI_MAX_RANK][3];
        UNROLL
        for (int r = 0; r <= rank; r++)
            gather_node(d, r == 0 ? u : fields[r - 1], offsets, read[r]);
        UNROLL
        for (int c = 0; c < d; c++) {
            vec strained = of_u[0] * read[0][c], compressed = of_u[1] * read[0][c];
            UNROLL
            for (int r = 0; r < rank; r++) {
                strained -= fractions[r] * read[1 + r][c];
                compressed += pressures[r] * read[1 + r][c];
            }
            first[c] = strained;
            second[c] = compressed;
        }
    }
}

void SIMD(dgi_mix_memory)(const dgi_spectral_batch *batch, const dgi_sweep *sweep, int first_lane,
                          int64_t column, void *const values[DGI_MAX_LAW_FIELDS], int64_t stride) {
    const bool one_field = sweep->memory->rank == 1;
    if (batch->dimension == 2 && one_field)
        mix(2, 1, batch, sweep, first_lane, column, values, stride);
    else if (batch->dimension == 2)
        mix(2, 2, batch, sweep, first_lane, column, values, stride);
    else if (one_field)
        mix(3, 1, batch, sweep, first_lane, column, values, stride);
    else
        mix(3, 2, batch, sweep, first_lane, column, values, stride);
}
