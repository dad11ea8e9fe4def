/* Whether a form can run in single precision, and in which units. */
#ifndef DGI_SINGLE_H
#define DGI_SINGLE_H

#include "form/form.h"

/* For a new variant that has its PML. It gets either the units or an obstacle, on all ranks alike.
 */
dge_status dgi_plan_single(dge_form *form);

#endif
