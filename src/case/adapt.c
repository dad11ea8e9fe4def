/* The sections `estimate` and `adapt`. */
#include "case/case.h"

const char *const case_indicator_names[] = {[DGE_INDICATOR_ENERGY] = "energy",
                                            [DGE_INDICATOR_DUALITY] = "duality",
                                            [DGE_INDICATOR_UNSCALED_ENERGY] = "unscaled-energy",
                                            [DGE_INDICATOR_UNSCALED_DUALITY] = "unscaled-duality",
                                            NULL};

static dge_status require_indicators(const problem *self, const node *section) {
    REQUIRE(section, !case_is_harmonic(self) && !case_has_modes(self),
            "a %s case has no error indicators", case_kind(self));
    return DGE_OK;
}

/* A point source has infinite energy, and the bounds of a run are in L2. */
dge_status case_read_estimate(problem *self, const node *section) {
    case_estimate *const estimate = &self->estimate;
    int indicator = case_is_transient(self) || self->source_coordinate_count > 0
                        ? DGE_INDICATOR_DUALITY
                        : DGE_INDICATOR_ENERGY;
    bool wanted = section != NULL;
    if (section != NULL && section->kind == NODE_MAP) {
        const node *const stride = node_get(section, "stride");
        TRY(node_keys(section, NULL, WORDS("indicator", "stride")));
        TRY(node_choice(node_get(section, "indicator"), case_indicator_names, &indicator));
        REQUIRE(stride,
                stride == NULL ||
                    (case_is_transient(self) && node_get(self->root, "adapt") == NULL &&
                     self->time.scheme != DGE_SCHEME_BACKWARD_EULER),
                "a stride is for a run without 'adapt', by any scheme but backward-euler");
        TRY(node_integer(stride, 1, INT32_MAX, &estimate->stride));
    } else {
        TRY(node_flag(section, &wanted));
    }
    REQUIRE(section, section == NULL || wanted || node_get(self->root, "adapt") == NULL,
            "'adapt' works by the estimates, so they cannot be turned off");
    estimate->indicator = (dge_indicator)indicator;
    estimate->section = wanted ? section : NULL;
    return wanted ? require_indicators(self, section) : DGE_OK;
}

dge_status case_read_adapt(problem *self, const node *section) {
    self->adapt = section;
    if (section == NULL)
        return DGE_OK;
    TRY(require_indicators(self, section));
    return node_keys(section, WORDS("tolerance"), WORDS("cells", "fraction", "interval"));
}

dge_status case_set_adapter(const problem *self, dge_adapter *adapter) {
    static const struct {
        const char *key;
        dge_status (*set)(dge_adapter *, double);
    } numbers[] = {{"tolerance", dge_adapter_set_tolerance},
                   {"fraction", dge_adapter_set_fraction},
                   {"interval", dge_adapter_set_interval}};
    for (int i = 0; i < LENGTH(numbers); i++) {
        const node *const entry = node_get(self->adapt, numbers[i].key);
        double value = 0;
        TRY(node_real(entry, &value));
        if (entry != NULL)
            TRY_AT(entry, numbers[i].set(adapter, value));
    }
    const node *const cells = node_get(self->adapt, "cells");
    int64_t limit = 0;
    TRY(node_integer(cells, 1, INT32_MAX, &limit));
    if (cells != NULL)
        TRY_AT(cells, dge_adapter_set_cell_limit(adapter, limit));
    return node_blame(self->estimate.section != NULL ? self->estimate.section : self->adapt,
                      dge_adapter_set_indicator(adapter, self->estimate.indicator));
}
