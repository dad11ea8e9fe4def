/* An integrator's state in memory. It goes through the archive, as a checkpoint's file does. But it
 * returns to the stepper that it came from, so each rank only copies its own arrays as they lie. */
#ifndef DGI_STATE_H
#define DGI_STATE_H

#include "time/integrator.h"

typedef struct dgi_state dgi_state;

/* A handle that holds nothing yet. The integrator must outlive it. */
dge_status dgi_state_create(dge_integrator *integrator, dgi_state **state);

/* Starts the integrator. It allocates only if the state has grown. A failure keeps the earlier one.
 * The recorders are those in the integrator's list at that moment. */
dge_status dgi_state_save(dgi_state *self);

/* It allocates nothing and waits for no rank. The observers are not told. */
dge_status dgi_state_restore(dgi_state *self);

/* What the last save took. */
int64_t dgi_state_bytes(const dgi_state *self);

#endif
