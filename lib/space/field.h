#ifndef DGI_FIELD_H
#define DGI_FIELD_H

#include "model/media.h"
#include "space/basis.h"

struct dge_field {
    dgi_handle handle;
    dge_space *space;
    dge_quantity quantity;
    int components;
    double *coefficients; /* [node][component] */

    /* A displacement from a solution with a Q brings what its stress needs. Otherwise NULL. */
    dgi_media *media;
    double *memory[DGI_MAX_RANK];
};

/* Makes room for the memory fields of these media, for the caller to fill. With NULL, which cannot
 * fail, the field has no memory any more. */
dge_status dgi_field_set_media(dge_field *field, dgi_media *media);

/* Fails unless the field is of this quantity in this space. */
dge_status dgi_check_field(const dge_space *space, const dge_field *field, dge_quantity quantity);

/* The field where the basis was last evaluated. */
void dgi_field_value(const dge_field *field, const dgi_basis *basis, double *value);

/* at[i][j] = d u_i / d x_j, of a vector field. */
dgi_matrix3 dgi_field_gradient(const dge_field *field, const dgi_basis *basis);

/* How many times a displacement is differentiated in time to give the quantity. */
static inline int dgi_time_order(dge_quantity quantity) {
    return quantity == DGE_QUANTITY_VELOCITY ? 1 : quantity == DGE_QUANTITY_ACCELERATION ? 2 : 0;
}

#endif
