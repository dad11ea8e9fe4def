/* A law inside a PML. Each derivative along an axis is divided by that axis's stretch. The stress
 * follows from those, and its traction across an axis is multiplied by the stretches of the others.
 *
 * Its numbers are those of the plain law, the damping as [point][stretched axis], and the viscosity
 * times the cell's mass. Its state is that of each point and stretched axis, and then the highest
 * mode of each line of nodes at the last step. */
#ifndef DGI_STRETCHED_H
#define DGI_STRETCHED_H

#include "kernels/law.h"

/* Whether the spectral kernel can stretch a cell. The others need kernels/lifted.h. */
bool dgi_stretches_by_law(const dgi_coupling *coupling, int64_t cell);

/* The state of one point and axis: of the derivatives, of the tractions, and of a pressure. */
static inline int dgi_stretch_state_size(int dimension, int field_count) {
    return dimension * dimension + (field_count > 1);
}

static inline int64_t dgi_count_stretches(const dgi_spectral_batch *batch) {
    return (int64_t)dgi_point_count(batch) * __builtin_popcount(batch->axes);
}

/* The numbers in the state of the points. */
static inline int64_t dgi_count_point_state(const dgi_spectral_batch *batch) {
    return dgi_count_stretches(batch) *
           dgi_stretch_state_size(batch->dimension, batch->law->field_count);
}

/* The viscosity of a collocated cell times its mass, taken where that is least dense. */
double dgi_viscous_mass(const dgi_coupling *coupling, int64_t cell);

dgi_nodal_kernel DGI_SIMD_VARIANTS(dgi_find_top_modes), DGI_SIMD_VARIANTS(dgi_damp_top_modes);
dgi_flux_kernel DGI_SIMD_VARIANTS(dgi_stretched_hooke_fluxes),
    DGI_SIMD_VARIANTS(dgi_stretched_viscoelastic_fluxes),
    DGI_SIMD_VARIANTS(dgi_stretched_graded_viscoelastic_fluxes);

#endif
