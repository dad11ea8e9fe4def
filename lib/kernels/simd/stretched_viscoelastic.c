#define FIELDS 2
#include "kernels/simd/stretch.h"

void SIMD(dgi_stretched_viscoelastic_fluxes)(const dgi_plane *plane) {
    derivatives_to_fluxes(plane);
}
