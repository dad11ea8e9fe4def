/* Constant Q, after Kjartansson, "Constant Q: wave propagation and attenuation". Time goes as
 * exp(i omega t), so a modulus that loses energy has a positive imaginary part. */
#ifndef DGI_QUALITY_H
#define DGI_QUALITY_H

#include <complex.h>

#include "model/model.h"

/* Refuses a material that would make energy, and warns of one that is damped twice. `name` says in
 * the warning which it is; NULL withholds it. */
dge_status dgi_check_quality(dge_context *context, const dgi_material *material, const char *name);

bool dgi_model_is_lossy(const dge_model *model);

/* Fails if a cell has a Q, but the model has no frequency for its speeds. */
dge_status dgi_check_attenuation(const dge_model *model);

/* What multiplies a modulus of this 1 / Q, at `ratio` times the reference frequency. */
double complex dgi_constant_q(double loss, double ratio);

/* The density times the square of the phase speed. */
static inline double dgi_phase_modulus(double complex modulus) {
    return 1 / pow(creal(1 / csqrt(modulus)), 2);
}

/* lambda + 2 mu of an isotropic material, at `ratio` times the reference frequency. */
double complex dgi_p_modulus(const dgi_material *material, double ratio);

/* The material with its stiffness times a factor. */
dgi_material dgi_scale_stiffness(const dgi_material *material, double factor);

#endif
