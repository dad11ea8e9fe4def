/* The viscosity of model/pml.h, on each line of nodes of a batch. */
#include "kernels/simd/lanes.h"
#include "kernels/stretched.h"

/* Either finds the force on the highest mode of each line, from its change, or adds that. */
SPECIALISED void visit_lines(int d, bool adding, const dgi_spectral_batch *batch,
                             const dgi_sweep *sweep, int first_lane, vec *restrict values,
                             int64_t stride, vec *restrict forces) {
    const dgi_spectral_line *const line = batch->line;
    const dgi_stretch_step step = *sweep->stretch;
    const int64_t n = line->nodes.count, strides[3] = {d, d == 3 ? n * d : stride, stride};
    const vec mass = (real)(sweep->scale / step.dt) *
                     load(batch->material[batch->law->count_numbers(batch) - 1] + first_lane);
    real *state =
        step.state + batch->first_state + dgi_count_point_state(batch) * DGI_WIDTH + first_lane;
    const int64_t to_next_batch = batch->law->count_state(batch) * DGI_WIDTH;
    for (int axis = 0; axis < d; axis++)
        for (int64_t j = 0; j < (d == 3 ? n : 1); j++)
            for (int64_t i = 0; i < n; i++, forces += d, state += (int64_t)d * DGI_WIDTH) {
                vec *node = values + i * strides[axis == 0] + j * strides[axis == 2 ? 1 : 2],
                    modes[3] = {{0}};
                for (int64_t k = 0; k < n; k++, node += strides[axis]) {
                    UNROLL
                    for (int c = 0; c < d; c++)
                        if (adding)
                            node[c] += line->top_mode[k] * forces[c];
                        else
                            modes[c] += line->top_mode[k] * node[c];
                }
                for (int64_t c = 0; adding && c < d; c++)
                    __builtin_prefetch(state + to_next_batch + c * DGI_WIDTH, 1, 2);
                if (adding)
                    continue;
                const real weight = line->weights[i] * (d == 3 ? line->weights[j] : 1);
                UNROLL
                for (int64_t c = 0; c < d; c++) {
                    forces[c] = weight * mass * (modes[c] - load(state + c * DGI_WIDTH));
                    if (step.advances)
                        store(state + c * DGI_WIDTH, modes[c]);
                }
            }
}

void SIMD(dgi_find_top_modes)(const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                              int first_lane, void *values, int64_t stride, void *carried) {
    if (batch->dimension == 2)
        visit_lines(2, false, batch, sweep, first_lane, values, stride, carried);
    else
        visit_lines(3, false, batch, sweep, first_lane, values, stride, carried);
}

void SIMD(dgi_damp_top_modes)(const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                              int first_lane, void *values, int64_t stride, void *carried) {
    if (batch->dimension == 2)
        visit_lines(2, true, batch, sweep, first_lane, values, stride, carried);
    else
        visit_lines(3, true, batch, sweep, first_lane, values, stride, carried);
}
