#include "model/quality.h"

#include "model/relaxation.h"

/* A pair of Q that was rounded to three digits may lie this far beyond the limit. */
static const double ROUNDING = 5e-3;

static dge_status set_losses(dge_material *self, const char *name, double other,
                             const char *shear_name, double shear, bool other_is_bulk) {
    REQUIRE_HANDLE(self);
    const double values[2] = {other, shear};
    for (int k = 0; k < 2; k++)
        REQUIRE(CONTEXT(self), values[k] > 0 && isfinite(1 / values[k]),
                "%s must be positive, not %g; for no attenuation, give no Q",
                k == 0 ? name : shear_name, values[k]);
    REQUIRE(CONTEXT(self), self->values.isotropic || other == shear,
            "an anisotropic material has one Q for all waves, not %s and %s", name, shear_name);
    self->values.shear_loss = 1 / shear;
    self->values.other_loss = 1 / other;
    self->values.other_is_bulk = other_is_bulk && other != shear;
    return DGE_OK;
}

dge_status dge_material_set_q(dge_material *material, double q) {
    return set_losses(material, "Q", q, "Q", q, false);
}

dge_status dge_material_set_qp_qs(dge_material *material, double qp, double qs) {
    return set_losses(material, "Qp", qp, "Qs", qs, false);
}

dge_status dge_material_set_qkappa_qmu(dge_material *material, double qkappa, double qmu) {
    return set_losses(material, "Qkappa", qkappa, "Qmu", qmu, true);
}

dge_status dgi_check_quality(dge_context *context, const dgi_material *material, const char *name) {
    if (dgi_is_damped_twice(material) && name != NULL)
        dgi_log(context, DGE_LOG_WARNING,
                "%s has both a Q and a zeta, whose losses add up; a measured Q holds all of them",
                name);
    if (dgi_has_q_below_one(material) && name != NULL)
        dgi_log(context, DGE_LOG_WARNING,
                "%s has a Q of %.3g, with which no wave travels a wavelength; if that is a damping "
                "ratio D, give Q = 1 / (2 D)",
                name, 1 / fmax(material->shear_loss, material->other_loss));
    if (!material->isotropic)
        return DGE_OK;
    const double d = material->dimension, ratio = 2 + material->lambda / material->mu;
    REQUIRE(context, !material->other_is_bulk || ratio > 4.0 / 3,
            "Qkappa needs a positive bulk modulus, so vp must exceed 1.155 vs; give Qp and Qs");
    const double reach = ratio * d / (2 * (d - 1));
    REQUIRE(context,
            material->other_is_bulk ||
                material->shear_loss <= (1 + ROUNDING) * reach * material->other_loss,
            "Qp = %.6g with Qs = %.6g would make energy under compression: Qp can be at most "
            "%s(vp / vs)^2 Qs, which is %.4g",
            1 / material->other_loss, 1 / material->shear_loss, d == 3 ? "3/4 " : "",
            reach / material->shear_loss);
    return DGE_OK;
}

dge_status dge_model_set_attenuation(dge_model *model, double frequency) {
    TRY(dgi_model_check_unused(model));
    REQUIRE(CONTEXT(model), dgi_is_within(frequency, DGI_MAX_SCALE),
            "the frequency at which the speeds hold must be positive, from %g to %g, not %g",
            1 / DGI_MAX_SCALE, DGI_MAX_SCALE, frequency);
    model->attenuation.omega = 2 * DGI_PI * frequency;
    return DGE_OK;
}

dge_status dge_model_set_attenuation_band(dge_model *model, double low, double high) {
    TRY(dgi_model_check_unused(model));
    REQUIRE(CONTEXT(model),
            (low == 0 && high == 0) || (dgi_is_within(low, DGI_MAX_SCALE) &&
                                        dgi_is_within(high, DGI_MAX_SCALE) && low < high),
            "the band needs two positive frequencies, the lower first, not %g and %g", low, high);
    model->attenuation.band[0] = 2 * DGI_PI * low;
    model->attenuation.band[1] = 2 * DGI_PI * high;
    return DGE_OK;
}

dge_status dge_model_set_mechanism_count(dge_model *model, int count) {
    TRY(dgi_model_check_unused(model));
    REQUIRE(CONTEXT(model), count >= 0 && count <= DGI_MAX_MECHANISMS,
            "the number of mechanisms must be from 1 to %d, not %d", DGI_MAX_MECHANISMS, count);
    model->attenuation.mechanisms = count;
    return DGE_OK;
}

bool dgi_model_is_lossy(const dge_model *model) {
    const dge_model *const whole = model->whole;
    for (int64_t cell = 0; cell < whole->mesh->cell_count; cell++)
        if (dgi_is_lossy(dgi_model_material(whole, cell)))
            return true;
    return false;
}

dge_status dgi_check_attenuation(const dge_model *model) {
    REQUIRE(CONTEXT(model), model->attenuation.omega > 0 || !dgi_model_is_lossy(model),
            "a material has a Q, so its speeds depend on the frequency: give the attenuation the "
            "frequency at which they hold");
    return DGE_OK;
}

double complex dgi_constant_q(double loss, double ratio) {
    const double angle = atan(loss);
    return pow(cos(angle / 2), 2) * pow(ratio, 2 * angle / DGI_PI) * (cos(angle) + I * sin(angle));
}

double complex dgi_p_modulus(const dgi_material *material, double ratio) {
    const double given = material->lambda + 2 * material->mu, shear = 4 * material->mu / 3;
    if (!material->other_is_bulk)
        return given * dgi_constant_q(material->other_loss, ratio);
    /* The bulk modulus that gives P waves their speed differs from the elastic one by O(1 / Q^2).
     */
    const double complex of_bulk = dgi_constant_q(material->other_loss, 1);
    const double complex of_shear = shear * dgi_constant_q(material->shear_loss, 1);
    double bulk = given - shear;
    for (int k = 0; k < 8; k++)
        bulk += given - dgi_phase_modulus(bulk * of_bulk + of_shear);
    return bulk * dgi_constant_q(material->other_loss, ratio) +
           shear * dgi_constant_q(material->shear_loss, ratio);
}

dgi_material dgi_scale_stiffness(const dgi_material *material, double factor) {
    dgi_material scaled = *material;
    scaled.lambda *= factor;
    scaled.mu *= factor;
    for (int i = 0; i < DGI_MAX_VOIGT; i++)
        for (int j = 0; j < DGI_MAX_VOIGT; j++)
            scaled.stiffness[i][j] *= factor;
    return scaled;
}
