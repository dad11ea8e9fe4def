/* Hooke's law. Its numbers are the moduli, and every other law's begin with them. */
#include "kernels/law.h"

void dgi_fill_moduli(const dgi_material *material, bool isotropic, int lane, dgi_lanes *table) {
    if (isotropic) {
        table[0][lane] = material->lambda;
        table[1][lane] = material->mu;
        return;
    }
    for (int a = 0; a < dgi_voigt_size(material->dimension); a++)
        for (int b = 0; b <= a; b++)
            table[a * (a + 1) / 2 + b][lane] = material->stiffness[a][b];
}

static int64_t count_numbers(const dgi_spectral_batch *batch) {
    return dgi_moduli_count(batch->dimension, batch->isotropic);
}

static void fill_numbers(const dgi_coupling *coupling, const dgi_spectral_batch *batch,
                         int64_t cell, int lane, dgi_lanes *numbers) {
    dgi_fill_moduli(dgi_moduli_of(coupling, cell), batch->isotropic, lane, numbers);
}

dgi_flux_kernel DGI_SIMD_VARIANTS(dgi_hooke_fluxes);

const dgi_law dgi_hooke = {.field_count = 1,
                           .count_numbers = count_numbers,
                           .fill_numbers = fill_numbers,
                           .fluxes = DGI_SIMD_TABLE(dgi_hooke_fluxes)};
