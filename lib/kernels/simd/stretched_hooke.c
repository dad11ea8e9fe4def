#define FIELDS 1
#include "kernels/simd/stretch.h"

void SIMD(dgi_stretched_hooke_fluxes)(const dgi_plane *plane) {
    derivatives_to_fluxes(plane);
}
