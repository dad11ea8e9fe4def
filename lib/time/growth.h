/* Watches a run with a PML for waves that grow in the layer.
 *
 * A sound layer only weakens what enters it. So the motion cannot keep rising while the loads are
 * at rest, or while the layer's far half moves more than the interior does. The watch belongs to a
 * stepper, and starts afresh when a checkpoint is read. */
#ifndef DGI_GROWTH_H
#define DGI_GROWTH_H

#include "time/archive.h"

/* Before a step. A failure changes nothing. */
dge_status dgi_open_growth_watch(dge_integrator *integrator);

/* After it. Halts the integrator if the motion in the layer is rising. */
dge_status dgi_watch_growth(dge_integrator *integrator);

/* For time/state.h. The first save opens it, if no step has. */
dge_status dgi_keep_growth_watch(dgi_archive *archive, dge_integrator *integrator);

#endif
