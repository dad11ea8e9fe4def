/* The load F(t), as a sum of sparse vectors with a factor each. */
#ifndef DGI_LOADS_H
#define DGI_LOADS_H

#include "form/form.h"

typedef struct dgi_loads dgi_loads;

dge_status dgi_loads_create(const dge_form *form, dgi_loads **loads);

/* Calls the user's functions. It is apart from the next, so that a failure changes no vector. */
dge_status dgi_loads_evaluate(dgi_loads *loads, double time);

/* sum += scale F, at the time last evaluated. */
void dgi_loads_add(const dgi_loads *loads, double scale, double *sum);

/* sum += g of form/elimination.h, at that time. */
void dgi_loads_add_to_stress(const dgi_loads *loads, double *sum);

#endif
