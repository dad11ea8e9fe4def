#include "case/case.h"

dge_status case_read_time(problem *self, const node *section) {
    static const char *const schemes[] = {[DGE_SCHEME_LEAPFROG] = "leapfrog", NULL};
    self->time.section = section;
    TRY(node_keys(section, WORDS("end"), WORDS("step", "scheme")));
    TRY(node_positive(node_get(section, "end"), &self->time.end));
    if (!node_is(node_get(section, "step"), "auto"))
        TRY(node_positive(node_get(section, "step"), &self->time.step));
    int scheme = DGE_SCHEME_LEAPFROG;
    TRY(node_choice(node_get(section, "scheme"), schemes, &scheme));
    self->time.scheme = (dge_scheme)scheme;
    return DGE_OK;
}
