/* The settings of a form's flux. */
#include "form/form.h"

static dge_status check_pairing(const dge_form *form, const dgi_flux_settings *wanted) {
    const dge_space *const space = form->space;
    const char *fault = NULL;
    if (!space->mixed && wanted->rule == DGE_PENALTY_TIME_HARMONIC)
        fault = "the time-harmonic penalty is for the mixed space; use the automatic one";
    else if (!space->mixed)
        return DGE_OK;
    else if (wanted->flux != DGE_FLUX_SIP || (wanted->delta >= 0 && wanted->delta != 0.5) ||
             wanted->stress_penalty != 1 || wanted->velocity_penalty != 0)
        fault = "the mixed space has one flux, without settings; the modal space has others";
    else if (wanted->rule != DGE_PENALTY_AUTO && wanted->rule != DGE_PENALTY_TIME_HARMONIC)
        fault = "the mixed space takes the automatic or the time-harmonic penalty";
    else if (space->stress_continuity == DGE_CONTINUITY_MESH &&
             (wanted->rule != DGE_PENALTY_AUTO || wanted->value != 1))
        fault = "the AFW element has no penalty; continuity by cell gives the DG method, which has";
    return fault != NULL ? FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED, "%s", fault) : DGE_OK;
}

static dge_status change(dge_form *form, const dgi_flux_settings *settings) {
    if (form->handle.references > 1)
        return FAIL(CONTEXT(form), DGE_ERROR_IN_USE,
                    "the form cannot change while a solver or an integrator uses it");
    TRY(check_pairing(form, settings));
    dgi_form_discard_parts(form);
    form->settings = *settings;
    return DGE_OK;
}

dge_status dge_form_set_flux(dge_form *form, dge_flux flux) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), (unsigned)flux <= DGE_FLUX_ALT, "there is no flux %d", flux);
    if (flux >= DGE_FLUX_LDG && form->space->continuity != DGE_CONTINUITY_CELL)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "LDG, FDG and ALT need a space that is discontinuous at every face: a modal "
                    "one, or a spectral one with continuity by cell");
    dgi_flux_settings settings = form->settings;
    settings.flux = flux;
    return change(form, &settings);
}

dge_status dge_form_set_flux_weight(dge_form *form, double delta) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), delta >= 0 && delta <= 1, "delta must be from 0 to 1, not %g", delta);
    dgi_flux_settings settings = form->settings;
    settings.delta = delta;
    return change(form, &settings);
}

dge_status dge_form_set_penalty(dge_form *form, dge_penalty rule, double value) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), (unsigned)rule <= DGE_PENALTY_TIME_HARMONIC,
            "there is no penalty rule %d", rule);
    REQUIRE(CONTEXT(form), dgi_is_positive(value), "the penalty's value must be positive, not %g",
            value);
    dgi_flux_settings settings = form->settings;
    settings.rule = rule;
    settings.value = value;
    return change(form, &settings);
}

dge_status dge_form_set_stress_penalty(dge_form *form, double c2) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), c2 >= 0 && isfinite(c2),
            "the stress penalty must be zero or positive, not %g", c2);
    dgi_flux_settings settings = form->settings;
    settings.stress_penalty = c2;
    return change(form, &settings);
}

dge_status dge_form_set_velocity_penalty(dge_form *form, double duration) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), duration >= 0 && isfinite(duration),
            "the velocity penalty must be zero or positive, not %g", duration);
    dgi_flux_settings settings = form->settings;
    settings.velocity_penalty = duration;
    return change(form, &settings);
}
