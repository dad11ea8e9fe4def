#include "kernels/viscoelastic.h"

static int64_t count_numbers(const dgi_spectral_batch *batch) {
    return dgi_hooke.count_numbers(batch) + DGI_MAX_RANK * DGI_MIXING_NUMBERS;
}

void dgi_find_mixing(const dgi_coupling *coupling, int64_t cell,
                     double numbers[DGI_MAX_RANK][DGI_MIXING_NUMBERS]) {
    const dgi_material *const whole = dgi_moduli_of(coupling, cell);
    ZERO(numbers, DGI_MAX_RANK);
    for (int r = 0; r < dgi_rank_of(coupling); r++) {
        const dgi_material *const part = dgi_term_of(coupling->model, coupling->media, 1 + r, cell);
        const double fraction = dgi_modulus(part, 0, 1, 0, 1) / dgi_modulus(whole, 0, 1, 0, 1);
        numbers[r][DGI_FRACTION] = fraction;
        numbers[r][DGI_PRESSURE] = whole->isotropic ? fraction * whole->lambda - part->lambda : 0;
    }
}

static void fill_numbers(const dgi_coupling *coupling, const dgi_spectral_batch *batch,
                         int64_t cell, int lane, dgi_lanes *numbers) {
    dgi_hooke.fill_numbers(coupling, batch, cell, lane, numbers);
    numbers += dgi_hooke.count_numbers(batch);
    double mixing[DGI_MAX_RANK][DGI_MIXING_NUMBERS];
    dgi_find_mixing(coupling, cell, mixing);
    for (int k = 0; k < DGI_MAX_RANK * DGI_MIXING_NUMBERS; k++)
        numbers[k][lane] = mixing[k / DGI_MIXING_NUMBERS][k % DGI_MIXING_NUMBERS];
}

const dgi_law dgi_viscoelastic = {.field_count = 2,
                                  .count_numbers = count_numbers,
                                  .fill_numbers = fill_numbers,
                                  .gather = DGI_SIMD_TABLE(dgi_mix_memory),
                                  .fluxes = DGI_SIMD_TABLE(dgi_viscoelastic_fluxes)};
