#define FIELDS 1
#define HAS_STATE true
#include "kernels/simd/stretch.h"

SPECIALISED void apply_law(int d, bool isotropic, vec factor, point_data *point) {
    apply_stretched_stress(d, isotropic, factor, point);
}

void SIMD(dgi_stretched_hooke_fluxes)(const dgi_plane *plane) {
    derivatives_to_fluxes(plane);
}
