/* Small cells among large ones trap the waves that the large ones cannot carry. Along the side of
 * a PML they act as a plate, whose backward waves the layer amplifies. The small cells resolve
 * those waves, so the viscosity of the highest modes misses them. */
#ifndef DGI_TRAPS_H
#define DGI_TRAPS_H

#include "form/form.h"

/* The share, from 0 to 1, of the damping along a side that such waves need at worst. They get only
 * what keeps them harmless up to `end`, which is 0 if it is unknown. */
dge_status dgi_weigh_traps(const dge_form *form, int side, double strength, double end,
                           double *share);

#endif
