/* The law of model/media.h. Within a cell each later term is a fraction of the first, less a
 * pressure. So the stress is Hooke's law of one mixture of u and the memory fields, plus the
 * divergence of another, and the kernel differentiates two fields whatever the rank. */
#ifndef DGI_VISCOELASTIC_H
#define DGI_VISCOELASTIC_H

#include "kernels/law.h"

/* After the moduli come these two numbers for each memory field, and each sample. */
enum { DGI_FRACTION, DGI_PRESSURE, DGI_MIXING_NUMBERS };
enum { DGI_ALL_MIXING_NUMBERS = DGI_MAX_RANK * DGI_MIXING_NUMBERS };

/* Those of a material's terms. They are zero for the fields that it lacks. */
void dgi_find_mixing(const dgi_material *terms, int rank,
                     double numbers[DGI_MAX_RANK][DGI_MIXING_NUMBERS]);

extern const dgi_law dgi_viscoelastic;

dgi_gather_kernel DGI_SIMD_VARIANTS(dgi_mix_memory);
dgi_flux_kernel DGI_SIMD_VARIANTS(dgi_viscoelastic_fluxes);

#endif
