#define HAS_STATE true
#include "kernels/simd/mixing.h"
#include "kernels/simd/stretch.h"

SPECIALISED void apply_law(int d, bool isotropic, vec factor, point_data *point) {
    mix_gradients(d, isotropic, point);
    apply_stretched_stress(d, isotropic, factor, point);
}

void SIMD(dgi_stretched_graded_viscoelastic_fluxes)(const dgi_plane *plane) {
    derivatives_to_fluxes(plane);
}
