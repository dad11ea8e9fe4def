/* Constant Q in time, by a generalised standard linear solid. Each mechanism l has a field xi_l
 * that follows the displacement,
 *
 *     xi_l' = omegas[l] (u - xi_l),
 *
 * and takes its own moduli times its strain off the stress (Petersson and Sjogreen, "Stable and
 * efficient modeling of anelastic attenuation in seismic wave propagation").
 *
 * How the moduli are shared out among the mechanisms depends on Q, but so weakly that one or two
 * patterns span the weights of all materials. The stress then needs only that many memory fields,
 * eta_r = the sum of basis[r][l] xi_l, however many mechanisms there are. */
#ifndef DGI_RELAXATION_H
#define DGI_RELAXATION_H

#include "model/media.h"

#define DGI_Q_TOLERANCE 0.02

typedef struct dgi_relaxation {
    double band[2];  /* angular frequencies */
    int count, rank; /* of mechanisms, and of patterns; 0 without a Q */
    double omegas[DGI_MAX_MECHANISMS];
    double basis[DGI_MAX_MECHANISMS][DGI_MAX_MECHANISMS]; /* orthonormal; the patterns come first */
} dgi_relaxation;

/* Fills in `omegas` and `basis` for the band, the count and the rank, to serve every 1 / Q between
 * two values. */
void dgi_place_mechanisms(const double losses[2], dgi_relaxation *self);

/* The mechanisms for a whole model and a band: as many as it asks for, or the fewest that serve. */
dge_status dgi_choose_relaxation(const dge_model *model, const double band[2],
                                 dgi_relaxation *self);

/* The largest relative error of any Q of a whole model, within the band. */
dge_status dgi_measure_q_error(const dge_model *model, const dgi_relaxation *self, double *error);

/* The first term is the unrelaxed stiffness. Each mechanism's moduli are positive semi-definite,
 * and it fails unless what they leave of the first is definite, so that no motion gains energy. */
dge_status dgi_relaxing_media(const dge_model *model, const dgi_relaxation *self,
                              dgi_media **media);

enum { DGI_Q_SAMPLES = 64 };

/* Chebyshev's points of the band, in the logarithm. Least squares there is nearly minimax. */
static inline double dgi_q_sample(const dgi_relaxation *self, int k) {
    const double share = (1 - cos(DGI_PI * k / (DGI_Q_SAMPLES - 1))) / 2;
    return self->band[0] * pow(self->band[1] / self->band[0], share);
}

#endif
