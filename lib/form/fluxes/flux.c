/* The fluxes, and a form's choice among them. */
#include "form/form.h"

const dgi_flux_traits dgi_fluxes[] = {
    [DGE_FLUX_SIP] = {"sip", "SIP", -1, 0.5, .least_penalty = 1, .penalises_displacement = true},
    [DGE_FLUX_NIP] = {"nip", "NIP", 1, 0.5, .penalises_displacement = true},
    /* It has half of SIP's indefinite term. */
    [DGE_FLUX_IIP] = {"iip", "IIP", 0, 0.5, .least_penalty = 0.25, .penalises_displacement = true},
    [DGE_FLUX_LDG] = {"ldg", "LDG", -1, 0.5, .penalises_displacement = true,
                      .has_own_stress = true},
    [DGE_FLUX_FDG] = {"fdg", "FDG", -1, 0.5, .penalises_displacement = true, .has_own_stress = true,
                      .penalises_traction = true},
    [DGE_FLUX_ALT] = {"alt", "ALT", -1, 1, .has_own_stress = true},
};

const char *dge_flux_name(dge_flux flux) {
    return (unsigned)flux < LENGTH(dgi_fluxes) ? dgi_fluxes[flux].name : NULL;
}

/* These two say why the settings do not suit the space, or give NULL. */
static const char *find_fault(const dge_space *space, const dgi_flux_settings *wanted) {
    const dgi_flux_traits *const flux = &dgi_fluxes[wanted->flux];
    if (wanted->rule == DGE_PENALTY_TIME_HARMONIC)
        return "the time-harmonic penalty is for the mixed space; use the automatic one";
    if (flux->has_own_stress && space->continuity != DGE_CONTINUITY_CELL)
        return "LDG, FDG and ALT need a space that is discontinuous at every face: a modal one, or "
               "a spectral one with continuity by cell";
    if (!flux->penalises_displacement && space->mesh->has_cut_faces)
        return "ALT has no penalty, and leaves spurious soft motions at glued or hanging faces; "
               "use LDG or SIP";
    if (!flux->penalises_displacement && wanted->delta > 0 && wanted->delta < 1)
        return "ALT takes the stress from one side, so delta must be 0 or 1: a mean without a "
               "penalty carries spurious waves; LDG takes any delta";
    return NULL;
}

static const char *find_mixed_fault(const dge_space *space, const dgi_flux_settings *wanted) {
    if (wanted->flux != DGE_FLUX_SIP || (wanted->delta >= 0 && wanted->delta != 0.5) ||
        wanted->stress_penalty != 1 || wanted->velocity_penalty != 0)
        return "the mixed space has one flux, without settings; the modal space has others";
    if (wanted->rule != DGE_PENALTY_AUTO && wanted->rule != DGE_PENALTY_TIME_HARMONIC)
        return "the mixed space takes the automatic or the time-harmonic penalty";
    if (space->stress_continuity == DGE_CONTINUITY_MESH &&
        (wanted->rule != DGE_PENALTY_AUTO || wanted->value != 1))
        return "the AFW element has no penalty; continuity by cell gives the DG method, which has";
    return NULL;
}

dge_status dgi_form_change(dge_form *form, const dgi_flux_settings *settings) {
    if (form->handle.references > 1)
        return FAIL(CONTEXT(form), DGE_ERROR_IN_USE,
                    "the form cannot change while a solver or an integrator uses it");
    const char *const fault =
        (form->space->mixed ? find_mixed_fault : find_fault)(form->space, settings);
    if (fault != NULL)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED, "%s", fault);
    dgi_form_discard_parts(form);
    form->settings = *settings;
    return DGE_OK;
}

dge_status dge_form_set_flux(dge_form *form, dge_flux flux) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), dge_flux_name(flux) != NULL, "there is no flux %d", flux);
    dgi_flux_settings settings = form->settings;
    settings.flux = flux;
    return dgi_form_change(form, &settings);
}

dge_status dge_form_set_flux_weight(dge_form *form, double delta) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), delta >= 0 && delta <= 1, "delta must be from 0 to 1, not %g", delta);
    dgi_flux_settings settings = form->settings;
    settings.delta = delta;
    return dgi_form_change(form, &settings);
}

dge_status dge_form_set_penalty(dge_form *form, dge_penalty rule, double value) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), (unsigned)rule <= DGE_PENALTY_TIME_HARMONIC,
            "there is no penalty rule %d", rule);
    REQUIRE(CONTEXT(form), dgi_is_within(value, DGI_MAX_SCALE),
            "the penalty's value must be positive, from %g to %g, not %g", 1 / DGI_MAX_SCALE,
            DGI_MAX_SCALE, value);
    dgi_flux_settings settings = form->settings;
    settings.rule = rule;
    settings.value = value;
    return dgi_form_change(form, &settings);
}

dge_status dge_form_set_stress_penalty(dge_form *form, double c2) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), c2 == 0 || dgi_is_within(c2, DGI_MAX_PENALTY_RATIO),
            "the stress penalty must be zero or positive, from %g to %g, not %g",
            1 / DGI_MAX_PENALTY_RATIO, DGI_MAX_PENALTY_RATIO, c2);
    dgi_flux_settings settings = form->settings;
    settings.stress_penalty = c2;
    return dgi_form_change(form, &settings);
}

dge_status dge_form_set_velocity_penalty(dge_form *form, double duration) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), duration >= 0 && isfinite(duration),
            "the velocity penalty must be zero or positive, not %g", duration);
    const dge_model *const model = form->model->whole;
    const dgi_material *const material = dgi_model_material(model, 0);
    const double crossing =
        dgi_cell_diameter(model->mesh, 0) * sqrt(material->rho / material->stiffness[0][0]);
    REQUIRE(CONTEXT(form), duration <= DGI_MAX_PENALTY_RATIO * crossing,
            "the velocity penalty %g is too large: round-off would drown the inertia; it is a "
            "time, and a wave crosses a cell in about %.1g",
            duration, crossing);
    dgi_flux_settings settings = form->settings;
    settings.velocity_penalty = duration;
    return dgi_form_change(form, &settings);
}
