/* What dge_form_copy_tuning() takes from another form, in place of the form's own choices. */
#ifndef DGI_COPIED_TUNING_H
#define DGI_COPIED_TUNING_H

#include "form/form.h"

typedef struct dgi_copied_tuning {
    dgi_handle handle;
    dgi_relaxation relaxation;
    dgi_pml_tuning pml;
    dgi_penalty *penalties, *memory_penalties; /* as in a coupling */
    double *viscous_densities;
} dgi_copied_tuning;

/* Replaces the penalties that were chosen for a new coupling, unless that would be unsafe. */
dge_status dgi_impose_tuning(const dgi_copied_tuning *self, dgi_coupling *coupling);

#endif
