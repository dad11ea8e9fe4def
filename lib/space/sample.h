/* The value of a quantity at one point of one cell. */
#ifndef DGI_SAMPLE_H
#define DGI_SAMPLE_H

#include "model/model.h"
#include "space/field.h"

enum { DGI_MAX_QUANTITY_SIZE = 6 };

static inline bool dgi_needs_gradient(dge_quantity quantity) {
    return quantity == DGE_QUANTITY_STRAIN || quantity == DGE_QUANTITY_STRESS ||
           quantity == DGE_QUANTITY_ROTATION;
}

/* The strain, the stress or the rotation from the gradient of the displacement. Only the stress
 * needs the material. */
void dgi_derive(dge_quantity quantity, const dgi_material *material, int dimension,
                const dgi_matrix3 *gradient, double *values);

/* Whether the field, with this model or NULL, can give the quantity. */
dge_status dgi_check_sampling(const dge_field *field, dge_quantity quantity,
                              const dge_model *model);

/* Samples after that check. A point needs both x and, if the cell has a reference cell, xi.
 * `values` gets dge_quantity_size() numbers for each point. */
dge_status dgi_field_sample(const dge_field *field, dge_quantity quantity, const dge_model *model,
                            int64_t cell, int64_t count, const double (*x)[3],
                            const double (*xi)[3], double *values);

#endif
