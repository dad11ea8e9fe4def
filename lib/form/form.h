/* A form builds each of its parts when that is first needed. */
#ifndef DGI_FORM_H
#define DGI_FORM_H

#include "kernels/operator.h"
#include "linalg/matrix.h"
#include "model/model.h"
#include "space/space.h"

/* What Lanczos's method has learnt of the largest eigenvalue of M^-1 K. */
typedef struct dgi_spectrum {
    double estimate; /* from below */
    double bound;    /* from above, but for a chance of one in a million; 0 before any estimate */
    bool converged;
} dgi_spectrum;

struct dge_form {
    dgi_handle handle;
    dge_space *space;
    dge_model *model;

    struct dgi_fixed *fixed;
    struct dgi_inertia *inertia;
    struct dgi_loads *loads;
    dgi_operator *elastic;
    dgi_spectrum spectrum;
};

dge_status dgi_form_need_fixed(dge_form *form);
dge_status dgi_form_need_inertia(dge_form *form);
dge_status dgi_form_need_loads(dge_form *form);

/* The inertia and the elastic operator. */
dge_status dgi_form_need_operator(dge_form *form);

/* sum += scale term vector */
dge_status dgi_form_add_product(dge_form *form, dge_term term, double scale, const double *vector,
                                double *sum);

#endif
