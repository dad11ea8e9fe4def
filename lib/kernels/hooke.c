/* Hooke's law. Its numbers are the moduli, as [point][modulus] in a graded batch, and every other
 * law's begin with them. */
#include "kernels/law.h"

static bool serves(const dgi_law *law, const dgi_coupling *coupling, int64_t cell) {
    (void)law, (void)coupling, (void)cell;
    return true;
}

static int64_t count_numbers(const dgi_spectral_batch *batch) {
    return dgi_sample_count(batch) * dgi_moduli_count(batch->dimension, batch->isotropic);
}

static void fill_numbers(const dgi_law_cell *cell, const dgi_spectral_batch *batch,
                         dgi_lanes *numbers) {
    for (int64_t q = 0; q < dgi_sample_count(batch); q++)
        dgi_fill_moduli(dgi_sample(&cell->samples, q), batch->isotropic, cell->units,
                        batch->dimension, cell->lane,
                        numbers + q * dgi_moduli_count(batch->dimension, batch->isotropic));
}

dgi_flux_kernel DGI_SIMD_VARIANTS(dgi_hooke_fluxes);

const dgi_law dgi_hooke = {.serves = serves,
                           .field_count = 1,
                           .count_numbers = count_numbers,
                           .fill_numbers = fill_numbers,
                           .fluxes = DGI_REAL_TABLE(dgi_hooke_fluxes)};
