/* Whether C is 2 zeta M, which some schemes can take exactly. */
#ifndef DGI_DAMPING_H
#define DGI_DAMPING_H

#include "form/form.h"

/* Also sets the mean zeta of the cells. */
bool dgi_is_damping_uniform(const dge_form *form, double *zeta);

#endif
