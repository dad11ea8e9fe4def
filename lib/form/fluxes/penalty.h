/* The penalty rules. */
#ifndef DGI_PENALTY_H
#define DGI_PENALTY_H

#include "form/form.h"

dge_status dgi_coupling_create(const dge_form *form, dgi_coupling **coupling);

/* A handle for a changed view of a coupling, whose penalties it shares. */
dge_status dgi_coupling_copy(dgi_coupling *original, const dgi_coupling *view, dgi_coupling **copy);

/* The factor by which the form's penalty must grow for the proof that SIP is coercive. LDG and FDG
 * measure their own rule against its value 0.8. */
dge_status dgi_penalty_shortfall(const dge_form *form, double *factor);

/* FDG's penalty on the jump of the traction. */
dgi_matrix3 dgi_stress_penalty_matrix(const dge_form *form, int64_t face, const double normal[3]);

#endif
