#include "model/quality.h"

#include "model/relaxation.h"

/* A pair of Q that was rounded to three digits may lie this far beyond the limit. */
static const double ROUNDING = 5e-3;

dge_status dgi_set_q(dge_context *context, dgi_material *material, dge_property kind,
                     const double q[2]) {
    const bool is_bulk = kind == DGE_PROPERTY_QKAPPA;
    const char *names[2] = {is_bulk ? "Qkappa" : "Qp", is_bulk ? "Qmu" : "Qs"};
    if (kind == DGE_PROPERTY_Q)
        names[0] = names[1] = "Q";
    for (int k = 0; k < 2; k++)
        REQUIRE(context, q[k] > 0 && isfinite(1 / q[k]),
                "%s must be positive, not %g; for no attenuation, give no Q", names[k], q[k]);
    REQUIRE(context, material->isotropic || q[0] == q[1],
            "an anisotropic material has one Q for all waves, not %s and %s", names[0], names[1]);
    material->shear_loss = 1 / q[1];
    material->other_loss = 1 / q[0];
    material->other_is_bulk = is_bulk && q[0] != q[1];
    return DGE_OK;
}

static dge_status set_q(dge_material *self, dge_property kind, double other, double shear) {
    REQUIRE_HANDLE(self);
    REQUIRE(CONTEXT(self), !dgi_names(self->values.properties, DGI_Q_PROPERTIES),
            "the material's function gives its Q already");
    return dgi_set_q(CONTEXT(self), &self->values, kind, (double[]){other, shear});
}

dge_status dge_material_set_q(dge_material *material, double q) {
    return set_q(material, DGE_PROPERTY_Q, q, q);
}

dge_status dge_material_set_qp_qs(dge_material *material, double qp, double qs) {
    return set_q(material, DGE_PROPERTY_QP, qp, qs);
}

dge_status dge_material_set_qkappa_qmu(dge_material *material, double qkappa, double qmu) {
    return set_q(material, DGE_PROPERTY_QKAPPA, qkappa, qmu);
}

void dgi_warn_of_q(dge_context *context, const dgi_material *material, const char *name) {
    if (dgi_is_damped_twice(material))
        dgi_log(context, DGE_LOG_WARNING,
                "%s has both a Q and a zeta, whose losses add up; a measured Q holds all of them",
                name);
    if (dgi_has_q_below_one(material))
        dgi_log(context, DGE_LOG_WARNING,
                "%s has a Q of %.3g, with which no wave travels a wavelength; if that is a damping "
                "ratio D, give Q = 1 / (2 D)",
                name, 1 / fmax(material->shear_loss, material->other_loss));
}

dge_status dgi_check_quality(dge_context *context, const dgi_material *material, const char *name) {
    if (name != NULL)
        dgi_warn_of_q(context, material, name);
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
    TRY(dgi_model_check_settable(model));
    REQUIRE(CONTEXT(model), dgi_is_within(frequency, DGI_MAX_SCALE),
            "the frequency at which the speeds hold must be positive, from %g to %g, not %g",
            1 / DGI_MAX_SCALE, DGI_MAX_SCALE, frequency);
    model->attenuation.omega = 2 * DGI_PI * frequency;
    return DGE_OK;
}

dge_status dge_model_set_attenuation_band(dge_model *model, double low, double high) {
    TRY(dgi_model_check_settable(model));
    REQUIRE(CONTEXT(model),
            (low == 0 && high == 0) || (dgi_is_within(low, DGI_MAX_SCALE) &&
                                        dgi_is_within(high, DGI_MAX_SCALE) && low < high),
            "the band needs two positive frequencies, the lower first, not %g and %g", low, high);
    model->attenuation.band[0] = 2 * DGI_PI * low;
    model->attenuation.band[1] = 2 * DGI_PI * high;
    return DGE_OK;
}

dge_status dge_model_set_mechanism_count(dge_model *model, int count) {
    TRY(dgi_model_check_settable(model));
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
    return whole->is_lossy_anywhere;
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
