/* Whether C is 2 zeta M, which some schemes can take exactly. */
#ifndef DGI_DAMPING_H
#define DGI_DAMPING_H

#include "form/form.h"

/* Sets the mean zeta of the cells. Returns words for what makes C anything else, or NULL. */
const char *dgi_survey_damping(const dge_form *form, double *zeta);

#endif
