/* Fields between two meshes of one family. */
#ifndef DGI_TRANSFER_H
#define DGI_TRANSFER_H

#include "space/field.h"

/* dge_field_transfer() for `count` fields of one space into as many of another, all of one size. */
dge_status dgi_transfer_fields(int count, const dge_field *const *fields,
                               dge_field *const *targets);

/* With d_k = fields[k] - targets[k], products[i * count + j] is the integral of weight d_i . d_j.
 * There are at most 3 pairs of vector fields, and `weights` is by cell of the targets' mesh. */
dge_status dgi_multiply_differences(int count, const dge_field *const *fields,
                                    const dge_field *const *targets, const double *weights,
                                    double *products);

#endif
