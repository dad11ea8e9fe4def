#ifndef DGI_NORMS_H
#define DGI_NORMS_H

#include "form/form.h"

/* The L2 norm of the field minus `exact`, weighted by the density of M, C or K. */
dge_status dgi_measure_weighted_error(const dge_form *form, dge_term term, const dge_field *field,
                                      dge_function exact, void *user, double time, double *error);

#endif
