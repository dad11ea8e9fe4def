/* The mixing of kernels/graded_viscoelastic.h in each lane. */
#ifndef DGI_MIXING_H
#define DGI_MIXING_H

#include "kernels/graded_viscoelastic.h"

#define FIELDS 3
#include "kernels/simd/fluxes.h"

_Static_assert(FIELDS == 1 + DGI_MAX_RANK, "each memory field has a gradient");

/* Leaves the two gradients that apply_stress() takes. Of the second only the diagonal counts. */
SPECIALISED void mix_gradients(int d, bool isotropic, point_data *point) {
    const dgi_plane *const plane = point->plane;
    const int64_t n = plane->batch->line->nodes.count, points = d == 2 ? n * n : n * n * n;
    const dgi_lanes *const numbers = plane->batch->material +
                                     points * dgi_moduli_count(d, isotropic) +
                                     place_of(point) * DGI_ALL_MIXING_NUMBERS;
    vec pressures[3] = {{0}};
    UNROLL
    for (int r = 0; r < DGI_MAX_RANK; r++) {
        if (!has_field(point, 1 + r))
            break;
        vec(*const gradient)[3] = point->gradients[1 + r];
        const vec fraction = lanes_of(plane, numbers, r * DGI_MIXING_NUMBERS + DGI_FRACTION);
        const vec pressure = lanes_of(plane, numbers, r * DGI_MIXING_NUMBERS + DGI_PRESSURE);
        UNROLL
        for (int k = 0; k < d * d; k++)
            point->gradients[0][k / d][k % d] -= fraction * gradient[k / d][k % d];
        UNROLL
        for (int i = 0; i < d; i++)
            pressures[i] += pressure * gradient[i][i];
    }
    UNROLL
    for (int i = 0; i < d; i++)
        point->gradients[1][i][i] = pressures[i];
}

#endif
