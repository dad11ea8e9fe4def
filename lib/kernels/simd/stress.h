/* Hooke's law in each lane. */
#ifndef DGI_STRESS_H
#define DGI_STRESS_H

#include "kernels/simd/lanes.h"
#include "kernels/spectral.h"

/* Calls function(dimension, isotropic, ...) with those two of a batch as constants. */
#define SPECIALISE_BY_MATERIAL(batch, function, ...)                                               \
    ((batch)->dimension == 2                                                                       \
         ? ((batch)->isotropic ? function(2, true, __VA_ARGS__) : function(2, false, __VA_ARGS__)) \
         : ((batch)->isotropic ? function(3, true, __VA_ARGS__)                                    \
                               : function(3, false, __VA_ARGS__)))

/* The engineering strain, as a Voigt vector, from gradient[i][j] = d u_i / d x_j. */
SPECIALISED void find_strain(int d, vec gradient[3][3], vec *restrict strain) {
    UNROLL
    for (int i = 0; i < d; i++) {
        UNROLL
        for (int j = 0; j <= i; j++)
            strain[dgi_voigt_index(d, i, j)] =
                i == j ? gradient[i][i] : gradient[i][j] + gradient[j][i];
    }
}

SPECIALISED void stress_of_strain(int d, bool isotropic, const vec *material, const vec *strain,
                                  vec *restrict stress) {
    const vec pressure =
        material[0] * (d == 2 ? strain[0] + strain[1] : strain[0] + strain[1] + strain[2]);
    UNROLL
    for (int a = 0; a < dgi_voigt_size(d); a++) {
        if (isotropic) {
            stress[a] = a < d ? pressure + 2 * material[1] * strain[a] : material[1] * strain[a];
            continue;
        }
        stress[a] = material[a * (a + 1) / 2] * strain[0];
        UNROLL
        for (int b = 1; b < dgi_voigt_size(d); b++)
            stress[a] += material[a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a] * strain[b];
    }
}

SPECIALISED void find_stress(int d, bool isotropic, const vec *material, vec gradient[3][3],
                             vec *restrict stress) {
    vec strain[DGI_MAX_VOIGT];
    find_strain(d, gradient, strain);
    stress_of_strain(d, isotropic, material, strain, stress);
}

/* Turns gradient[i][j] into `factor` times the stress. */
SPECIALISED void apply_hooke(int d, bool isotropic, const vec *material, vec factor,
                             vec gradient[3][3]) {
    const vec scaled[2] = {factor * material[0], factor * material[1]};
    vec stress[DGI_MAX_VOIGT];
    find_stress(d, isotropic, isotropic ? scaled : material, gradient, stress);
    UNROLL
    for (int k = 0; k < d * d; k++) {
        const vec component = stress[dgi_voigt_index(d, k / d, k % d)];
        gradient[k / d][k % d] = isotropic ? component : factor * component;
    }
}

#endif
