#include "case/case.h"
#include "input/text.h"

enum { MAX_FREQUENCIES = 100000 };

static dge_status read_frequency(const node *entry, double *omega) {
    TRY(node_real(entry, omega));
    REQUIRE(entry, *omega >= 0, "omega must be zero or positive, not %g", *omega);
    return DGE_OK;
}

static dge_status read_range(problem *self, const node *range) {
    case_harmonic *const sweep = &self->harmonic;
    double from = 0, to = 0;
    TRY(node_keys(range, WORDS("from", "to", "count"), NULL));
    TRY(read_frequency(node_get(range, "from"), &from));
    TRY(read_frequency(node_get(range, "to"), &to));
    TRY(node_integer(node_get(range, "count"), 2, MAX_FREQUENCIES, &sweep->count));
    sweep->omegas = NEW(self->job, double, sweep->count);
    for (int64_t i = 0; i < sweep->count; i++) {
        const double share = (double)i / (double)(sweep->count - 1);
        sweep->omegas[i] = (1 - share) * from + share * to;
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

dge_status case_read_harmonic(problem *self, const node *section) {
    case_harmonic *const sweep = &self->harmonic;
    if (section == NULL)
        return DGE_OK;
    sweep->section = section;
    REQUIRE(section, !case_is_transient(self), "a case has 'time' or 'harmonic', not both");
    TRY(node_keys(section, WORDS("omega"), NULL));
    const node *const omega = node_get(section, "omega");
    if (omega->kind == NODE_MAP)
        return read_range(self, omega);
    TRY(refuse_decimal_commas(omega));
    sweep->count = omega->kind == NODE_LIST ? omega->count : 1;
    REQUIRE(omega, sweep->count >= 1 && sweep->count <= MAX_FREQUENCIES,
            "give from 1 to %d angular frequencies", MAX_FREQUENCIES);
    sweep->omegas = NEW(self->job, double, sweep->count);
    for (int64_t i = 0; i < sweep->count; i++)
        TRY(read_frequency(omega->kind == NODE_LIST ? omega->items[i] : omega, &sweep->omegas[i]));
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
