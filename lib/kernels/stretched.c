#include "kernels/stretched.h"

#include "kernels/graded_viscoelastic.h"

bool dgi_stretches_by_law(const dgi_coupling *coupling, int64_t cell) {
    const dge_space *const space = coupling->space;
    const dgi_lists *const faces = &space->mesh->cell_faces;
    bool alone = coupling->pml != NULL && dgi_is_collocated(space, cell);
    for (int64_t k = 0; alone && k < dgi_list_size(faces, cell); k++)
        alone = !dgi_is_weak(space, coupling->model, dgi_list(faces, cell)[k]);
    return alone;
}

double dgi_viscous_mass(const dgi_coupling *coupling, int64_t cell) {
    const dge_space *const space = coupling->space;
    if (space->degrees[cell] < 2)
        return 0;
    dgi_map map;
    dgi_map_load(space->mesh, cell, &map);
    double volume = INFINITY;
    for (int point = 0; point < dgi_cell_size(space, cell); point++) {
        double x[3];
        dgi_matrix3 jacobian, inverse;
        dgi_map_evaluate(&map, space->node_points[0][space->degrees[cell]][point], x, &jacobian);
        volume = fmin(volume, fabs(dgi_invert3(&jacobian, &inverse)));
    }
    return coupling->pml->tuning.viscosity * dgi_viscous_density(coupling, cell) * volume;
}

static bool serves(const dgi_law *law, const dgi_coupling *coupling, int64_t cell) {
    return dgi_stretched_axes(coupling, cell) != 0 && dgi_stretches_by_law(coupling, cell) &&
           law->stateless->serves(law->stateless, coupling, cell);
}

static int64_t count_numbers(const dgi_spectral_batch *batch) {
    return batch->law->stateless->count_numbers(batch) + dgi_count_stretches(batch) + 1;
}

static int64_t count_state(const dgi_spectral_batch *batch) {
    const int64_t d = batch->dimension;
    return dgi_count_point_state(batch) + d * d * dgi_point_count(batch) / batch->line->nodes.count;
}

static void fill_numbers(const dgi_law_cell *cell, const dgi_spectral_batch *batch,
                         dgi_lanes *numbers) {
    batch->law->stateless->fill_numbers(cell, batch, numbers);
    numbers += batch->law->stateless->count_numbers(batch);
    const dge_space *const space = cell->coupling->space;
    dgi_map map;
    dgi_map_load(space->mesh, cell->index, &map);
    for (int point = 0; point < dgi_point_count(batch); point++) {
        double x[3], damping[3];
        dgi_map_evaluate(&map, space->node_points[0][space->degrees[cell->index]][point], x, NULL);
        dgi_pml_damping(cell->coupling->pml, x, damping);
        for (unsigned axis = 0; axis < 3; axis++)
            if ((batch->axes >> axis & 1U) != 0)
                (*numbers++)[cell->lane] = damping[axis] * cell->units->time;
    }
    (*numbers)[cell->lane] =
        dgi_viscous_mass(cell->coupling, cell->index) * cell->units->time / cell->units->mass;
}

#define STRETCHED(law)                                                                             \
    .serves = serves, .count_numbers = count_numbers, .fill_numbers = fill_numbers,                \
    .count_state = count_state, .stateless = &dgi_##law,                                           \
    .before = DGI_REAL_TABLE(dgi_find_top_modes), .after = DGI_REAL_TABLE(dgi_damp_top_modes),     \
    .fluxes = DGI_REAL_TABLE(dgi_stretched_##law##_fluxes)

const dgi_law dgi_stretched_hooke = {STRETCHED(hooke), .field_count = 1};

const dgi_law dgi_stretched_viscoelastic = {STRETCHED(viscoelastic), .field_count = 2,
                                            .takes_divergence = true,
                                            .gather = DGI_REAL_TABLE(dgi_mix_memory)};

const dgi_law dgi_stretched_graded_viscoelastic = {STRETCHED(graded_viscoelastic),
                                                   .field_count = 1 + DGI_MAX_RANK,
                                                   .gather = DGI_REAL_TABLE(dgi_gather_memory)};
