#include "case/case.h"

enum { MAX_MODES = 1000 };

dge_status case_read_modes(problem *self, const node *section) {
    case_modes *const modes = &self->modes;
    if (section == NULL)
        return DGE_OK;
    REQUIRE(section, !case_is_driven(self), "a case has '%s' or 'modes', not both",
            case_is_transient(self) ? "time" : "harmonic");
    modes->section = section;
    TRY(node_keys(section, WORDS("count"), WORDS("near")));
    TRY(node_integer(node_get(section, "count"), 1, MAX_MODES, &modes->count));
    const node *const near = node_get(section, "near");
    TRY(node_real(near, &modes->near));
    REQUIRE(near, modes->near >= 0, "a frequency must be zero or positive, not %g", modes->near);
    return DGE_OK;
}
