/* How a material varies within one cell.
 *
 * A form samples each material that depends on place once, at the points of its rule on each cell.
 * The cell's own material in the form's model is then the mean of those samples, with their largest
 * losses. That serves whatever needs only a scale, such as a penalty. Integrals take the samples.
 */
#ifndef DGI_VARIATION_H
#define DGI_VARIATION_H

#include "model/material.h"

/* A material is lambda and mu, or the Voigt matrix's lower triangle by rows. */
enum { DGI_MAX_MODULI = DGI_MAX_VOIGT * (DGI_MAX_VOIGT + 1) / 2 };

static inline int dgi_moduli_count(int dimension, bool isotropic) {
    return isotropic ? 2 : dgi_voigt_size(dimension) * (dgi_voigt_size(dimension) + 1) / 2;
}

/* Modulus k goes to moduli[k * stride]. Only an isotropic material may be packed as one. */
void dgi_pack_moduli(const dgi_material *material, bool isotropic, int64_t stride, double *moduli);

/* A packed sample is the density, the moduli and, if the function gives any of them, zeta and the
 * two losses. */
enum { DGI_MAX_SAMPLE_SIZE = DGI_MAX_MODULI + 4 };

int dgi_sample_size(const dgi_material *graded);
void dgi_pack_sample(const dgi_material *graded, const dgi_material *sample, double *numbers);

/* The result is a copy of `graded` but for those numbers. */
void dgi_unpack_sample(const dgi_material *graded, const double *numbers, dgi_material *sample);

/* It has only real numbers, for ranks to add up. */
typedef struct dgi_spread {
    /* The extremes of the samples over the cell's own value: of the stiffness as a quadratic form,
     * the density, the speeds, and the ratio of the fastest speed to the slowest. */
    double least_stiffness, most_stiffness, least_density, slowest, fastest, softness;
    double least_losses[2];           /* of shear, and the other */
    double density_range, zeta_range; /* 0 if it is even */
    double signature;                 /* tells samples apart that have the same mean */
} dgi_spread;

typedef struct dgi_variation {
    dgi_spread spread;
    int64_t count;
    const double *samples; /* packed; NULL in a cell that this rank does not keep */
} dgi_variation;

static inline bool dgi_varies(const dgi_material *material) {
    return material->variation != NULL;
}

/* That of a constant material too. */
dgi_spread dgi_spread_of(const dgi_material *material);

static inline double dgi_least_density(const dgi_material *material) {
    return material->rho * dgi_spread_of(material).least_density;
}

/* From weighted samples of `graded`, and the same packed. Returns whether they differ by more than
 * round-off; if not, `own` is the first of them, and `spread` is left alone. */
bool dgi_summarise(const dgi_material *graded, int64_t count, const double *weights,
                   const dgi_material *samples, const double *packed, dgi_material *own,
                   dgi_spread *spread);

#endif
