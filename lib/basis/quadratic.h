/* The shape functions of second-order geometry. */
#ifndef DGI_QUADRATIC_H
#define DGI_QUADRATIC_H

#include "basis/reference.h"

/* For each second-order node of the reference cell: its function's three derivatives, then its
 * value. */
void dgi_quadratic_shapes(dge_shape shape, const double xi[3], double (*shapes)[4]);

/* Where a point of the pyramid lies in the square section at its height. The apex, where
 * derivatives depend on the direction of approach, takes the middle. */
static inline void dgi_pyramid_section(const double xi[3], double *u, double *v) {
    const double width = 1 - xi[2];
    const bool apex = width < 1e-14 && width > -1e-14;
    *u = apex ? 0.5 : xi[0] / width;
    *v = apex ? 0.5 : xi[1] / width;
}

#endif
