/* A stiffness that is not symmetric can make energy from nothing. For such a form, the energy of a
 * run is held against all that has been supplied: its first value, and the work of each step's
 * loads and walls, whatever its sign. The account belongs to a stepper, and so opens afresh when a
 * checkpoint is read. */
#ifndef DGI_BALANCE_H
#define DGI_BALANCE_H

#include "time/archive.h"

/* Before a step. A failure changes nothing. */
dge_status dgi_open_balance(dge_integrator *integrator);

/* After it. Halts the integrator if the energy is far above the supply. */
dge_status dgi_settle_balance(dge_integrator *integrator);

/* For time/state.h. The first save opens it, if no step has. */
dge_status dgi_keep_balance(dgi_archive *archive, dge_integrator *integrator);

#endif
