#ifndef DGI_FIELD_H
#define DGI_FIELD_H

#include "space/space.h"

struct dge_field {
    dgi_handle handle;
    dge_space *space;
    dge_quantity quantity;
    int components;
    double *coefficients; /* [scalar basis function][component] */
};

#endif
