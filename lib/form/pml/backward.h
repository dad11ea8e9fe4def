/* The waves that a PML would amplify, and what keeps it from that.
 *
 * A wave's alignment with an axis is  k_a V_a / omega,  where V is its group velocity. The
 * alignments with all axes sum to 1. Where a layer has the damping d across its side and ratio d
 * along it, the wave decays at the rate
 *
 *     d (alignment + ratio (1 - alignment)).
 *
 * A backward wave has a negative alignment, and so needs a positive ratio. See Becache, Fauqueux
 * and Joly, "Stability of perfectly matched layers, group velocities and anisotropic waves", and
 * Meza-Fajardo and Papageorgiou, "A nonconvolutional, split-field, perfectly matched layer for wave
 * propagation in isotropic and anisotropic elastic media". */
#ifndef DGI_BACKWARD_H
#define DGI_BACKWARD_H

#include "model/pml.h"

static inline double dgi_ratio_for(double alignment) {
    return alignment < 0 ? -alignment / (1 - alignment) : 0;
}

/* Raises `ratio` to what the plane waves of a material need in a layer across an axis. */
dge_status dgi_allow_for_plane_waves(dge_context *context, const dgi_material *material, int axis,
                                     double *ratio);

typedef struct dgi_stratum {
    double thickness;
    const dgi_material *material;
} dgi_stratum;

/* Beyond an end is a material that takes what leaks, or else a wall that fixes some components. */
typedef struct dgi_guide_end {
    const dgi_material *beyond;
    unsigned fixed;
} dgi_guide_end;

/* Strata that are stacked along the axis `stacking`, and guide waves along `axis`. */
typedef struct dgi_waveguide {
    int axis, stacking;
    int64_t count;
    const dgi_stratum *strata;
    dgi_guide_end ends[2];
} dgi_waveguide;

/* What a wave's own losses are set against. */
typedef struct dgi_layer_rates {
    double damping;  /* a mean over the layer */
    double band_top; /* above it, a Q damps no faster */
    double omega;    /* if positive, only the modes near it count */
} dgi_layer_rates;

/* The same for its first modes. What they lose by leaking, or to a Q, they do not need. */
dge_status dgi_allow_for_guided_waves(dge_context *context, const dgi_waveguide *guide,
                                      dgi_layer_rates rates, double *ratio);

/* The same for the waveguides that run into a side of a whole model. */
dge_status dgi_allow_for_strata(const dge_model *model, const dgi_pml *pml, int side,
                                dgi_layer_rates rates, double *ratio);

#endif
