/* The order in which the modes of modes.h arise. */
#ifndef DGI_MODE_ORDER_H
#define DGI_MODE_ORDER_H

#include "basis/modes.h"

/* Mode k is the coordinate `axis` times mode `parent`, made orthogonal to those before. */
typedef struct dgi_mode_origin {
    int degree, axis, parent;
} dgi_mode_origin;

static const dgi_mode_origin DGI_CONSTANT_MODE = {0, 2, 0};

/* A degree's modes are x times all of the degree below, y times those of them without x, and z
 * times the last. */
static inline dgi_mode_origin dgi_next_origin(int dimension, dgi_mode_origin last) {
    if (last.parent + 1 < dgi_mode_count(dimension, last.degree - 1))
        return (dgi_mode_origin){last.degree, last.axis, last.parent + 1};
    if (last.axis == 2 || last.axis + 1 >= dimension)
        return (dgi_mode_origin){last.degree + 1, 0, dgi_mode_count(dimension, last.degree - 1)};
    const int count = last.axis + 2 == dimension ? 1 : last.degree;
    return (dgi_mode_origin){last.degree, last.axis + 1, last.parent + 1 - count};
}

#endif
