/* A law inside a PML. Each derivative along an axis is divided by that axis's stretch. The stress
 * follows from those, and its traction across an axis is multiplied by the stretches of the others.
 *
 * Its numbers are those of the plain law, and then the damping, as [point][stretched axis]. */
#ifndef DGI_STRETCHED_H
#define DGI_STRETCHED_H

#include "kernels/law.h"

/* Whether the spectral kernel can stretch a cell. The others need kernels/lifted.h. */
bool dgi_stretches_by_law(const dgi_coupling *coupling, int64_t cell);

/* The state of one point and axis: of the derivatives, of the tractions, and of a pressure. */
static inline int dgi_stretch_state_size(int dimension, int field_count) {
    return dimension * dimension + field_count - 1;
}

dgi_flux_kernel DGI_SIMD_VARIANTS(dgi_stretched_hooke_fluxes),
    DGI_SIMD_VARIANTS(dgi_stretched_viscoelastic_fluxes);

#endif
