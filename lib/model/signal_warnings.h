/* Warnings about signals that are valid, but are unlikely to do what was meant. */
#ifndef DGI_SIGNAL_WARNINGS_H
#define DGI_SIGNAL_WARNINGS_H

#include "base/handle.h"

/* Of signals that a run from `start` to `end`, which may be infinite, cuts off or misses, of
 * splines that overshoot, and of accelerograms that drift. Each kind gives one warning, however
 * many signals it concerns. */
dge_status dgi_warn_of_signals(const dge_model *model, double start, double end);

/* Of straight lines that move a wall or an incident wave, for a run that records accelerations. */
dge_status dgi_warn_of_corners(const dge_model *model, double end);

#endif
