#include "kernels/graded_viscoelastic.h"

static bool serves(const dgi_law *law, const dgi_coupling *coupling, int64_t cell) {
    return dgi_viscoelastic.serves(law, coupling, cell) && dgi_cell_varies(coupling, cell);
}

static int64_t count_numbers(const dgi_spectral_batch *batch) {
    return dgi_viscoelastic.count_numbers(batch);
}

static void fill_numbers(const dgi_law_cell *cell, const dgi_spectral_batch *batch,
                         dgi_lanes *numbers) {
    dgi_viscoelastic.fill_numbers(cell, batch, numbers);
}

const dgi_law dgi_graded_viscoelastic = {.serves = serves,
                                         .field_count = 1 + DGI_MAX_RANK,
                                         .count_numbers = count_numbers,
                                         .fill_numbers = fill_numbers,
                                         .gather = DGI_REAL_TABLE(dgi_gather_memory),
                                         .fluxes = DGI_REAL_TABLE(dgi_graded_viscoelastic_fluxes)};
