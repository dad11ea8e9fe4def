/* Whether an incident wave can cross the mesh as the plane wave that it is taken for. */
#ifndef DGI_INCIDENCE_H
#define DGI_INCIDENCE_H

#include "model/model.h"

/* Warns if it meets absorbing faces from the side, or enters in several directions. The model is
 * that of the whole mesh. */
dge_status dgi_check_incidence(const dge_model *model);

#endif
