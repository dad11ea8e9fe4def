#include "case/case.h"

enum { MAX_MECHANISMS = 10 };

static const node *unless_automatic(const node *section, const char *key) {
    const node *const entry = node_get(section, key);
    return node_is(entry, "auto") ? NULL : entry;
}

/* The library would refuse it only when the sweep got there. */
static dge_status refuse_zero_frequency(const problem *self) {
    for (int64_t i = 0; self->first_q != NULL && i < self->harmonic.count; i++)
        REQUIRE(self->harmonic.entry, self->harmonic.omegas[i] > 0,
                "a material with a Q has no stiffness at %s = 0; give a small %s",
                self->harmonic.entry->key, self->harmonic.entry->key);
    return DGE_OK;
}

static void warn_if_idle(const problem *self, const node *section) {
    const node *const band = unless_automatic(section, "band");
    const node *const of_runs = band != NULL ? band : unless_automatic(section, "mechanisms");
    if (self->first_q == NULL)
        job_warn(self->job, "%s: no effect, since no material has a Q", node_place(section));
    else if (case_is_harmonic(self) && of_runs != NULL)
        job_warn(self->job, "%s: no effect, since a harmonic case holds Q exactly",
                 node_place(of_runs));
    else if (!case_is_driven(self))
        job_warn(self->job, "%s: no effect, since a %s case takes the moduli as they are given",
                 node_place(self->first_q), case_kind(self));
}

dge_status case_read_attenuation(problem *self, const node *section) {
    REQUIRE(self->first_q, self->first_q == NULL || section != NULL,
            "with a Q the speeds depend on the frequency; say at which they hold, with "
            "attenuation: {frequency: ...}");
    if (section == NULL)
        return DGE_OK;
    REQUIRE(section, section->kind == NODE_MAP,
            "write {frequency: ...}, with the frequency at which the speeds hold; Q itself is a "
            "key of each material");
    TRY(node_keys(section, WORDS("frequency"), WORDS("band", "mechanisms")));
    const node *const frequency = node_get(section, "frequency");
    const node *const band = unless_automatic(section, "band");
    double values[2] = {0};
    TRY(node_positive(frequency, &values[0]));
    TRY_AT(frequency, dge_model_set_attenuation(self->model, values[0]));
    if (band != NULL) {
        TRY(node_vector(band, 2, values));
        TRY(node_positive(band->items[0], &values[0]));
        TRY_AT(band, dge_model_set_attenuation_band(self->model, values[0], values[1]));
    }
    const node *const mechanisms = unless_automatic(section, "mechanisms");
    int64_t count = 0;
    TRY(node_integer(mechanisms, 1, MAX_MECHANISMS, &count));
    TRY_AT(mechanisms, dge_model_set_mechanism_count(self->model, (int)count));
    warn_if_idle(self, section);
    return refuse_zero_frequency(self);
}
