/* What `estimate` and `adapt` add to a simulation. With an adapter, the simulation's mesh, model,
 * space, form and integrator are the adapter's present ones. */
#ifndef DRIVER_ADAPTIVE_H
#define DRIVER_ADAPTIVE_H

#include <cjson/cJSON.h>

#include "run/simulation.h"

/* In place of the static solve. */
dge_status adaptive_solve(simulation *self);

/* In place of starting the integrator, which becomes the pattern. */
dge_status adaptive_start(simulation *self);

/* If the case asks for it, looks at the static solution or follows the started integrator. */
dge_status adaptive_estimate(simulation *self);

/* Advances the adapter, or the integrator if there is none. */
dge_status adaptive_advance(simulation *self, double time);

/* Adds the cells' indicators, if there are any. */
dge_status adaptive_add_to_snapshot(const simulation *self, dge_snapshot *snapshot);

/* False without memory. */
bool adaptive_add_to_summary(const simulation *self, cJSON *json);

#endif
