/* The memory within a slab of time-DG. Each mechanism is a continuous polynomial of the slab's
 * degree r, as u is, and meets its equation against the first r Legendre polynomials. So the scheme
 * still loses energy only by its jumps and by the mechanisms. With U and X for the first r
 * coefficients of u and xi, J for the matrix that integrates, and h = omega k,
 *
 *     X = N e_0 xi(0) + (I - N) U,     N = (I + h J)^-1. */
#ifndef DGI_SLAB_MEMORY_H
#define DGI_SLAB_MEMORY_H

#include "time/implicit.h"

/* The part of p_i in the integral of p_j from 0 to s. */
static inline double dgi_slab_integration(int i, int j) {
    if (i == j + 1 || j == i + 1)
        return (i - j) / (2 * sqrt((2 * i + 1) * (2 * j + 1)));
    return i + j == 0 ? 0.5 : 0;
}

typedef struct dgi_slab_memory {
    int degree;
    double length;
    dgi_memory_map coefficients[DGI_MAX_BLOCKS]; /* X, from xi(0) and U */
} dgi_slab_memory;

/* Also sets the memory's blocks of the slab's matrix. Without a Q it does nothing. */
dge_status dgi_slab_memory_plan(const dge_form *form, int degree, double length,
                                dgi_slab_memory *self, dgi_blocks *blocks);

/* Adds the known part of the memory to the rows after the first, and all of K's to that. */
dge_status dgi_subtract_slab_stiffness(const dgi_implicit *now, const dgi_slab_memory *self,
                                       double end, double *right_side);

/* Goes to the end of the slab, before u does. The memory vectors get the field at the start, and
 * from `first` on the coefficients of its rate. `displacements` is room for r vectors. */
void dgi_slab_memory_advance(const dgi_implicit *now, const dgi_slab_memory *self,
                             const double *velocities, int first, double *displacements);

#endif
