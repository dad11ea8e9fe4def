/* The face terms of coupling.h in a modal space, summed over each interface: all the faces between
 * two cells, or those of a cell's boundary that fix the same components. */
#ifndef DGI_KERNEL_INTERFACES_H
#define DGI_KERNEL_INTERFACES_H

#include "kernels/coupling.h"

/* The matrix runs over the unknowns of the first cell and then of the second, which is -1 or at
 * least the first. */
typedef void dgi_interface_sink(void *user, const int64_t cells[2], const double *matrix);

/* Hands over each interface of the faces that are `pending`, and clears those marks. */
dge_status dgi_integrate_interfaces(const dgi_coupling *coupling, bool *pending,
                                    dgi_interface_sink *sink, void *user);

#endif
