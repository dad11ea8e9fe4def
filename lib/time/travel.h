/* How long the strongest wave in a seismogram has been on its way. Its error grows with that. */
#ifndef DGI_TRAVEL_H
#define DGI_TRAVEL_H

#include "base/handle.h"

typedef struct dgi_travel {
    double time;
    double loss_time; /* t*, which is the time over Q */
} dgi_travel;

/* For the recorders and the planned end of an integrator. Every rank finds the same. */
dge_status dgi_estimate_travel(const dge_integrator *integrator, dgi_travel *travel);

#endif
