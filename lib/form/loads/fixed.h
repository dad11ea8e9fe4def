/* The unknowns that fixed boundaries prescribe outright. */
#ifndef DGI_FIXED_H
#define DGI_FIXED_H

#include "form/form.h"

typedef struct dgi_fixed {
    dgi_handle handle;
    const dge_space *space;
    const dge_mesh *mesh;
    int64_t count;
    int64_t *unknowns; /* rising */
    bool moves;        /* whether any of them is ever other than 0 */
    int64_t wall_count;
    struct dgi_wall *walls; /* by entry of the model's conditions */
} dgi_fixed;

dge_status dgi_fixed_create(const dge_form *form, dgi_fixed **fixed);

/* The nodes of a face that holds them, as a rule. */
dge_status dgi_list_wall_nodes(const dge_space *space, int64_t face, dgi_rule *rule);

/* One value for each of those unknowns. */
dge_status dgi_fixed_evaluate(dgi_fixed *fixed, double time, double *values);

#endif
