/* Hooke's law in the spectral kernel. */
#include "kernels/simd/fluxes.h"

SPECIALISED void apply_law(int d, bool isotropic, vec factor, point_data *point) {
    apply_stress(d, isotropic, factor, point);
}

dgi_flux_kernel SIMD(dgi_hooke_fluxes);
void SIMD(dgi_hooke_fluxes)(const dgi_plane *plane) {
    derivatives_to_fluxes(plane);
}
