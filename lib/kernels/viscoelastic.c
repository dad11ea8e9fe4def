#include "kernels/viscoelastic.h"

static bool serves(const dgi_law *law, const dgi_coupling *coupling, int64_t cell) {
    (void)law;
    return dgi_rank_of(coupling) > 0 && dgi_is_lossy_cell(coupling, cell);
}

static int64_t count_numbers(const dgi_spectral_batch *batch) {
    return dgi_hooke.count_numbers(batch) + dgi_sample_count(batch) * DGI_ALL_MIXING_NUMBERS;
}

void dgi_find_mixing(const dgi_material *terms, int rank,
                     double numbers[DGI_MAX_RANK][DGI_MIXING_NUMBERS]) {
    ZERO(numbers, DGI_MAX_RANK);
    for (int r = 0; r < rank; r++) {
        const dgi_material *const part = &terms[1 + r];
        const double fraction = dgi_modulus(part, 0, 1, 0, 1) / dgi_modulus(terms, 0, 1, 0, 1);
        numbers[r][DGI_FRACTION] = fraction;
        numbers[r][DGI_PRESSURE] = terms->isotropic ? fraction * terms->lambda - part->lambda : 0;
    }
}

static void fill_numbers(const dgi_law_cell *cell, const dgi_spectral_batch *batch,
                         dgi_lanes *numbers) {
    dgi_hooke.fill_numbers(cell, batch, numbers);
    numbers += dgi_hooke.count_numbers(batch);
    for (int64_t q = 0; q < dgi_sample_count(batch); q++) {
        double mixing[DGI_MAX_RANK][DGI_MIXING_NUMBERS];
        dgi_find_mixing(dgi_sample(&cell->samples, q), dgi_rank_of(cell->coupling), mixing);
        for (int r = 0; r < DGI_MAX_RANK; r++)
            mixing[r][DGI_PRESSURE] /= cell->units->modulus;
        for (int k = 0; k < DGI_ALL_MIXING_NUMBERS; k++)
            (*numbers++)[cell->lane] = mixing[k / DGI_MIXING_NUMBERS][k % DGI_MIXING_NUMBERS];
    }
}

const dgi_law dgi_viscoelastic = {.serves = serves,
                                  .field_count = 2,
                                  .takes_divergence = true,
                                  .count_numbers = count_numbers,
                                  .fill_numbers = fill_numbers,
                                  .gather = DGI_REAL_TABLE(dgi_mix_memory),
                                  .fluxes = DGI_REAL_TABLE(dgi_viscoelastic_fluxes)};
