/* Products, loads and fixed values for a host code with a time loop of its own. It cannot tell a
 * ghost from an own unknown, so on several ranks all of these are right on the ghosts too. */
#include "form/loads/fixed.h"
#include "form/loads/loads.h"
#include "space/part.h"

dge_status dge_form_apply(dge_form *form, dge_term term, const double *vector, double *product) {
    TRY(dgi_check_term(form, term));
    REQUIRE_POINTER(CONTEXT(form), vector);
    REQUIRE_POINTER(CONTEXT(form), product);
    REQUIRE(CONTEXT(form), vector != product, "the product cannot overwrite the vector");
    if (form->space->part == NULL) /* without ghosts, nothing is written to the vector */
        return dgi_form_multiply(form, term, (double *)vector, product);
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, copy, dgi_unknown_count(form->space));
    COPY(copy, vector, dgi_unknown_count(form->space));
    TRY(dgi_form_multiply(form, term, copy, product));
    return dgi_fetch_ghosts(form->space, product);
}

dge_status dge_form_evaluate_load(dge_form *form, double time, double *load) {
    REQUIRE_HANDLE(form);
    REQUIRE_POINTER(CONTEXT(form), load);
    TRY(dgi_form_need_loads(form));
    TRY(dgi_loads_evaluate(form->loads, time));
    ZERO(load, dgi_unknown_count(form->space));
    dgi_loads_add(form->loads, 1, load);
    return dgi_fetch_ghosts(form->space, load);
}

/* Each unknown's fixed value, or NaN if it is free. The wall that holds a ghost may lie in a cell
 * that only its owner has. */
static dge_status share_fixed(dge_form *form, double time, bool evaluate, double *by_unknown) {
    dgi_fixed *const fixed = form->fixed;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, known, fixed->count);
    if (evaluate)
        TRY(dgi_fixed_evaluate(fixed, time, known));
    for (int64_t i = 0; i < dgi_unknown_count(form->space); i++)
        by_unknown[i] = NAN;
    for (int64_t k = 0; k < fixed->count; k++)
        by_unknown[fixed->unknowns[k]] = known[k];
    return dgi_fetch_ghosts(form->space, by_unknown);
}

static dge_status list_fixed_in_part(dge_form *form, double time, int64_t *count, int64_t *indices,
                                     double *values) {
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, by_unknown, dgi_unknown_count(form->space));
    TRY(share_fixed(form, time, dgi_team_any(CONTEXT(form), values != NULL), by_unknown));
    int64_t found = 0;
    for (int64_t i = 0; i < dgi_unknown_count(form->space); i++) {
        if (isnan(by_unknown[i]))
            continue;
        if (indices != NULL)
            indices[found] = i;
        if (values != NULL)
            values[found] = by_unknown[i];
        found++;
    }
    if (count != NULL)
        *count = found;
    return DGE_OK;
}

dge_status dge_form_evaluate_fixed(dge_form *form, double time, int64_t *count, int64_t *indices,
                                   double *values) {
    REQUIRE_HANDLE(form);
    TRY(dgi_form_need_fixed(form));
    if (form->space->part != NULL)
        return list_fixed_in_part(form, time, count, indices, values);
    if (values != NULL)
        TRY(dgi_fixed_evaluate(form->fixed, time, values));
    if (count != NULL)
        *count = form->fixed->count;
    if (indices != NULL)
        COPY(indices, form->fixed->unknowns, form->fixed->count);
    return DGE_OK;
}
