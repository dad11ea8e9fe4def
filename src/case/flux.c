/* The keys of `space` that belong to the form. */
#include "case/case.h"

static dge_status read_number(const problem *self, const node *entry,
                              dge_status (*set)(dge_form *, double)) {
    double value = 0;
    TRY(node_real(entry, &value));
    return entry != NULL ? node_blame(entry, set(self->form, value)) : DGE_OK;
}

static dge_status read_flux(const problem *self, const node *entry, int *flux) {
    const char *fluxes[MAX_CHOICES + 1] = {NULL};
    for (int i = 0; i < MAX_CHOICES; i++)
        fluxes[i] = dge_flux_name((dge_flux)i);
    TRY(node_type(entry, fluxes, flux));
    TRY_AT(entry, dge_form_set_flux(self->form, (dge_flux)*flux));
    if (entry->kind != NODE_MAP)
        return DGE_OK;
    TRY(node_keys(entry, WORDS("type"),
                  *flux == DGE_FLUX_ALT   ? WORDS("delta")
                  : *flux == DGE_FLUX_FDG ? WORDS("delta", "velocity_penalty", "stress_penalty")
                                          : WORDS("delta", "velocity_penalty")));
    const node *const viscous = node_get(entry, "velocity_penalty");
    REQUIRE(viscous, viscous == NULL || case_is_driven(self),
            "a %s case has no velocity to penalise", case_kind(self));
    TRY(read_number(self, node_get(entry, "delta"), dge_form_set_flux_weight));
    TRY(read_number(self, node_get(entry, "stress_penalty"), dge_form_set_stress_penalty));
    return read_number(self, viscous, dge_form_set_velocity_penalty);
}

static dge_status read_penalty(const problem *self, const node *entry) {
    static const char *const rules[] = {[DGE_PENALTY_AUTO] = "auto",
                                        [DGE_PENALTY_STABILITY] = "stability",
                                        [DGE_PENALTY_POLYTOPIC] = "polytopic",
                                        [DGE_PENALTY_SPACE_TIME] = "space-time",
                                        [DGE_PENALTY_A_POSTERIORI] = "a-posteriori",
                                        [DGE_PENALTY_TIME_HARMONIC] = "time-harmonic",
                                        NULL};
    REQUIRE(entry, entry->kind == NODE_MAP,
            "give auto, or a rule and a value: {rule: polytopic, value: 10}");
    int rule = DGE_PENALTY_AUTO;
    double value = 0;
    TRY(node_keys(entry, WORDS("rule", "value"), NULL));
    TRY(node_choice(node_get(entry, "rule"), rules, &rule));
    TRY(node_positive(node_get(entry, "value"), &value));
    return node_blame(entry, dge_form_set_penalty(self->form, (dge_penalty)rule, value));
}

static bool is_continuous(const problem *self, const node *section) {
    const node *const continuity = node_get(section, "continuity"), *const degree =
                                                                        node_get(section, "degree");
    return dge_space_family(self->space) == DGE_FAMILY_SPECTRAL &&
           (continuity == NULL || node_is(continuity, "mesh")) &&
           (degree == NULL || degree->kind != NODE_MAP) && self->adapt == NULL &&
           node_get(node_get(self->root, "mesh"), "glue") == NULL;
}

static void warn_if_idle(const problem *self, const node *entry, const char *usual) {
    if (entry != NULL && !node_is(entry, usual) && is_continuous(self, entry->parent))
        job_warn(
            self->job,
            "%s: no effect, since the space is continuous; for a DG method add continuity: cell",
            node_place(entry));
}

dge_status case_read_flux(const problem *self, const node *section) {
    const node *const entry = node_get(section, "flux");
    const node *const penalty = node_get(section, "penalty");
    int flux = DGE_FLUX_SIP;
    if (entry != NULL)
        TRY(read_flux(self, entry, &flux));
    warn_if_idle(self, entry, "sip");
    warn_if_idle(self, penalty, "auto");
    if (penalty == NULL || node_is(penalty, "auto"))
        return DGE_OK;
    REQUIRE(penalty, flux != DGE_FLUX_ALT, "the flux alt has no penalty");
    return read_penalty(self, penalty);
}
