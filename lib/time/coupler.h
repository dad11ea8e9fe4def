/* What a run asks of the couplers of its model. Without any, these do nothing. */
#ifndef DGI_COUPLER_H
#define DGI_COUPLER_H

#include "time/archive.h"

/* Fails unless each coupled forcing has a coupler of this integrator. Before the start it also
 * gives them their values there. */
dge_status dgi_ready_couplers(const dge_integrator *integrator);

/* Fails unless they have the values that the next step needs. */
dge_status dgi_check_coupled_step(const dge_integrator *integrator);

/* What is read from a file counts only once it is accepted, which cannot fail. */
dge_status dgi_archive_couplers(dgi_archive *archive, const dge_integrator *integrator);
void dgi_accept_couplers(const dge_integrator *integrator);

#endif
