/* The unknowns that fixed boundaries prescribe outright. */
#ifndef DGI_FIXED_H
#define DGI_FIXED_H

#include "form/form.h"

typedef struct dgi_fixed {
    dgi_handle handle;
    const dge_mesh *mesh;
    int64_t count;
    int64_t *unknowns; /* rising */
    bool moves;        /* whether any of them is ever other than 0 */
    int64_t wall_count;
    struct dgi_wall *walls; /* by entry of the model's conditions */
} dgi_fixed;

dge_status dgi_fixed_create(const dge_form *form, dgi_fixed **fixed);

/* One value for each of those unknowns. */
dge_status dgi_fixed_evaluate(dgi_fixed *fixed, double time, double *values);

#endif
