/* Choosing levels that are known to be stable. They depend on the form and the step alone. */
#ifndef DGI_PLAN_H
#define DGI_PLAN_H

#include "form/local/levels.h"

/* `levels` stays NULL if the cell limits or the coarsest cells do not allow this step. */
dge_status dgi_plan_levels(dge_form *form, double step, dgi_levels **levels);

#endif
