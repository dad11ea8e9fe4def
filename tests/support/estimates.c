#include "support/estimates.h"

dge_estimator *make_estimator(dge_form *form, dge_indicator indicator) {
    dge_estimator *estimator = NULL;
    OK(dge_estimator_create(form, indicator, &estimator));
    return keep(estimator);
}

double estimate_of(dge_estimator *estimator, dge_estimate estimate) {
    double value = NAN;
    OK(dge_estimator_get_estimate(estimator, estimate, &value));
    return value;
}

double indicator_of(dge_form *form, dge_indicator indicator, const dge_field *displacement) {
    dge_estimator *const estimator = make_estimator(form, indicator);
    OK(dge_estimator_assess_static(estimator, displacement, 0));
    return estimate_of(estimator, DGE_ESTIMATE_PRESENT);
}

dge_mesh *adapt_randomly(dge_mesh *mesh, int low, int high, uint64_t seed) {
    const int64_t count = dge_mesh_cell_count(mesh);
    const double *const draws = random_vector(count, seed);
    int8_t *const marks = temporary_array(count, 1);
    for (int64_t cell = 0; cell < count; cell++)
        marks[cell] = (int8_t)(low + (int)((draws[cell] + 1) / 2 * (high - low + 1)));
    dge_mesh *adapted = NULL;
    OK(dge_mesh_adapt(mesh, marks, &adapted));
    return keep(adapted);
}
