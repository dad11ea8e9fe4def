#include <math.h>

#include "case/case.h"
#include "input/text.h"

enum { MAX_FREQUENCIES = 100000 };

static dge_status read_frequency(const case_harmonic *sweep, const node *item, double *value) {
    TRY(node_real(item, value));
    REQUIRE(item, *value >= 0, "%s must be zero or positive, not %g", sweep->entry->key, *value);
    return DGE_OK;
}

static dge_status read_range(problem *self, const node *range) {
    case_harmonic *const sweep = &self->harmonic;
    double from = 0, to = 0;
    TRY(node_keys(range, WORDS("from", "to", "count"), NULL));
    TRY(read_frequency(sweep, node_get(range, "from"), &from));
    TRY(read_frequency(sweep, node_get(range, "to"), &to));
    TRY(node_integer(node_get(range, "count"), 2, MAX_FREQUENCIES, &sweep->count));
    sweep->given = NEW(self->job, double, sweep->count);
    for (int64_t i = 0; i < sweep->count; i++) {
        const double share = (double)i / (double)(sweep->count - 1);
        sweep->given[i] = (1 - share) * from + share * to;
    }
    return DGE_OK;
}

/* No length gives away that [2,5, 3,5] was meant to hold two numbers, but its spaces do. */
static dge_status refuse_decimal_commas(const node *list) {
    bool spaced = false;
    for (int64_t i = 1; i < list->count; i++)
        spaced |= !list->items[i]->tight;
    REQUIRE(list, !spaced || !node_may_split_number(list),
            "only some commas have a space after them" COMMA_ADVICE);
    return DGE_OK;
}

static dge_status read_list(problem *self, const node *list) {
    case_harmonic *const sweep = &self->harmonic;
    TRY(refuse_decimal_commas(list));
    sweep->count = list->kind == NODE_LIST ? list->count : 1;
    REQUIRE(list, sweep->count >= 1 && sweep->count <= MAX_FREQUENCIES,
            "give from 1 to %d %sfrequencies", MAX_FREQUENCIES,
            node_get(sweep->section, "omega") != NULL ? "angular " : "");
    sweep->given = NEW(self->job, double, sweep->count);
    for (int64_t i = 0; i < sweep->count; i++)
        TRY(read_frequency(sweep, list->kind == NODE_LIST ? list->items[i] : list,
                           &sweep->given[i]));
    return DGE_OK;
}

dge_status case_read_harmonic(problem *self, const node *section) {
    case_harmonic *const sweep = &self->harmonic;
    if (section == NULL)
        return DGE_OK;
    sweep->section = section;
    REQUIRE(section, !case_is_transient(self), "a case has 'time' or 'harmonic', not both");
    const char *const *const keys = WORDS("frequency", "omega");
    TRY(node_keys(section, NULL, keys));
    TRY(node_one_of(section, keys, &sweep->entry));
    TRY((sweep->entry->kind == NODE_MAP ? read_range : read_list)(self, sweep->entry));
    const double radians = node_get(section, "omega") != NULL ? 1 : 2 * M_PI;
    sweep->omegas = NEW(self->job, double, sweep->count);
    for (int64_t i = 0; i < sweep->count; i++)
        sweep->omegas[i] = radians * sweep->given[i];
    return DGE_OK;
}

int case_part_count(const problem *self) {
    if (!case_is_harmonic(self))
        return 1;
    bool imaginary = dge_space_family(self->space) != DGE_FAMILY_MIXED;
    for (int q = 0; q < self->output.quantity_count; q++)
        imaginary |= self->output.quantities[q] == DGE_QUANTITY_VELOCITY;
    return imaginary ? 2 : 1;
}
