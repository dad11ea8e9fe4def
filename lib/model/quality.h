/* Constant Q, after Kjartansson, "Constant Q: wave propagation and attenuation". Time goes as
 * exp(i omega t), so a modulus that loses energy has a positive imaginary part. */
#ifndef DGI_QUALITY_H
#define DGI_QUALITY_H

#include <complex.h>

#include "model/model.h"

static inline bool dgi_is_damped_twice(const dgi_material *material) {
    return dgi_is_lossy(material) && material->zeta > 0;
}

static inline bool dgi_has_q_below_one(const dgi_material *material) {
    return material->shear_loss > 1 || material->other_loss > 1;
}

static inline bool dgi_has_doubtful_q(const dgi_material *material) {
    return dgi_is_damped_twice(material) || dgi_has_q_below_one(material);
}

/* The Q of the kind DGE_PROPERTY_Q, _QP or _QKAPPA, and then that of shear. */
dge_status dgi_set_q(dge_context *context, dgi_material *material, dge_property kind,
                     const double q[2]);

/* If it is doubtful. `name` says which material it is. */
void dgi_warn_of_q(dge_context *context, const dgi_material *material, const char *name);

/* Gives that warning, unless `name` is NULL, and refuses a material that would make energy. */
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
