/* Short ways to use estimators and adapters. */
#ifndef TESTS_ESTIMATES_H
#define TESTS_ESTIMATES_H

#include "support/setup.h"

dge_estimator *make_estimator(dge_form *form, dge_indicator indicator);
double estimate_of(dge_estimator *estimator, dge_estimate estimate);

/* The stationary indicator of a static solution. */
double indicator_of(dge_form *form, dge_indicator indicator, const dge_field *displacement);

/* Each cell gets a random mark from `low` to `high`. */
dge_mesh *adapt_randomly(dge_mesh *mesh, int low, int high, uint64_t seed);

#endif
