/* Whether a form's flux is stable. */
#ifndef DGI_SOUNDNESS_H
#define DGI_SOUNDNESS_H

#include "form/form.h"

/* Fails, with a value that works, if the penalty is too small or too large. Every run and solve
 * starts here. */
dge_status dgi_check_penalty(dge_form *form);

/* Warns if the flux has no proof of stability in time. */
void dgi_warn_of_unproven_flux(const dge_form *form);

#endif
