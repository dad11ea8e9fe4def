/* The law of kernels/viscoelastic.h where the material varies within a cell. The gradient of a
 * mixture would then have a part from the slope of its weights. So this law differentiates u and
 * each memory field, and mixes the gradients at each point. Its numbers are the same. */
#ifndef DGI_GRADED_VISCOELASTIC_H
#define DGI_GRADED_VISCOELASTIC_H

#include "kernels/viscoelastic.h"

extern const dgi_law dgi_graded_viscoelastic;

dgi_gather_kernel DGI_SIMD_VARIANTS(dgi_gather_memory);
dgi_flux_kernel DGI_SIMD_VARIANTS(dgi_graded_viscoelastic_fluxes);

#endif
