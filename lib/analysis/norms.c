/* Norms of fields, and their distance from a user's function. */
#include "space/sample.h"

/* The function is no polynomial, and the rule's own error must stay below the field's. */
enum { EXTRA_DEGREE = 6 };

dge_status dge_field_measure_error(const dge_field *field, dge_function exact, void *user,
                                   double time, double *error) {
    REQUIRE_HANDLE(field);
    REQUIRE_POINTER(CONTEXT(field), error);
    const dge_space *const space = field->space;
    const int size = field->components;
    SCRATCH(scratch, CONTEXT(field));
    NEW(&scratch, dgi_basis, basis, 1);
    dgi_rule rule = {.pool = &scratch};
    double *wanted = NULL, sum = 0;
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        TRY(dgi_cell_rule(space->mesh, cell, dgi_exact_accuracy(space, cell, EXTRA_DEGREE), &rule));
        GROW(&scratch, wanted, rule.count * size);
        if (exact != NULL)
            TRY(dgi_call_function(space->mesh, exact, user, rule.count, rule.sites[0], NULL, time,
                                  size, wanted));
        dgi_basis_select(basis, space, cell);
        for (int64_t q = 0; q < rule.count; q++) {
            double value[DGI_MAX_QUANTITY_SIZE];
            dgi_basis_evaluate(basis, &rule.sites[0][q], DGI_VALUES);
            dgi_field_value(field, basis, value);
            for (int c = 0; c < size; c++)
                sum += rule.weights[q] * pow(value[c] - wanted[q * size + c], 2);
        }
    }
    *error = sqrt(sum);
    return DGE_OK;
}
