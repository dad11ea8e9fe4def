/* The evenly spaced nodes of VTK's Lagrange cells, in the order of a file of version 1.0. */
#ifndef DGI_LATTICE_H
#define DGI_LATTICE_H

#include "base/pool.h"

/* The VTK cells that fill one reference cell. */
typedef struct dgi_lattice {
    uint8_t vtk_type;
    int piece_count;
    int node_count;  /* of each piece */
    double (*xi)[3]; /* piece after piece */
} dgi_lattice;

/* The shape must have a reference cell. */
dge_status dgi_lattice_create(dgi_pool *pool, dge_shape shape, int degree, dgi_lattice *lattice);

#endif
