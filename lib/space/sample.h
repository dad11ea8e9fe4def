/* The value of a quantity at one point of one cell. */
#ifndef DGI_SAMPLE_H
#define DGI_SAMPLE_H

#include "space/field.h"

enum { DGI_MAX_QUANTITY_SIZE = 6 };

/* Whether the field, with this model or NULL, can give the quantity. */
dge_status dgi_check_sampling(const dge_field *field, dge_quantity quantity,
                              const dge_model *model);

/* Samples after that check. A point needs both x and, if the cell has a reference cell, xi.
 * `values` gets dge_quantity_size() numbers for each point. */
dge_status dgi_field_sample(const dge_field *field, dge_quantity quantity, const dge_model *model,
                            int64_t cell, int64_t count, const double (*x)[3],
                            const double (*xi)[3], double *values);

#endif
