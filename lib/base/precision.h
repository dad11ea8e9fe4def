/* Single precision. The sources in kernels/simd that the Makefile lists are compiled a second time
 * with DGI_SINGLE, and then take a dgi_real for a float. All other code is compiled once. It hands
 * such a kernel floats where it sees doubles, and reaches them through linalg/array.h. */
#ifndef DGI_PRECISION_H
#define DGI_PRECISION_H

#include <stdbool.h>
#include <stddef.h>

#if defined(DGI_SINGLE)
typedef float dgi_real;
#else
typedef double dgi_real;
#endif

/* A kernel works on as many cells at once as a cache line holds numbers. */
enum { DGI_CACHE_LINE = 64, DGI_WIDTH = DGI_CACHE_LINE / sizeof(dgi_real) };

static inline size_t dgi_real_size(bool single) {
    return single ? sizeof(float) : sizeof(double);
}

/* A float has too narrow a range for the units that a user may choose. So in single precision a
 * kernel counts in these, which lie in the middle of a model's own sizes. They are powers of 2, so
 * that changing to them rounds nothing. In double precision they are all 1. */
typedef struct dgi_units {
    bool single;
    double length, time, modulus, stiffness, mass;
} dgi_units;

static inline dgi_units dgi_double_units(void) {
    return (dgi_units){false, 1, 1, 1, 1, 1};
}

#endif
