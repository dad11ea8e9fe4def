/* The nodes of spectral elements, and the Lagrange polynomials of a simplex.
 *
 * A node has lattice coordinates from 0 to the degree, and nodes are numbered with the first
 * running fastest. On a simplex they are placed as in Isaac, "Recursive, parameter-free, explicitly
 * defined interpolation nodes for simplices", so its edges carry the Gauss-Lobatto points too. */
#ifndef DGI_NODAL_H
#define DGI_NODAL_H

#include "base/pool.h"
#include "basis/line.h"
#include "basis/modes.h"
#include "basis/reference.h"

int dgi_nodal_count(dge_shape shape, int degree);
int dgi_nodal_index(dge_shape shape, int degree, const int lattice[3]);

/* The reference coordinates of all nodes. `lines` is indexed by degree. */
void dgi_nodal_points(dge_shape shape, int degree, const dgi_lagrange *lines, double (*xi)[3]);

typedef struct dgi_simplex_basis {
    dgi_modes modes;
    double *combinations; /* [node][mode] */
} dgi_simplex_basis;

dge_status dgi_simplex_basis_create(dgi_pool *pool, dge_shape shape, int degree,
                                    const dgi_lagrange *lines, dgi_simplex_basis *basis);

/* The gradients, which may be NULL, are in reference coordinates. */
void dgi_simplex_basis_evaluate(const dgi_simplex_basis *basis, const double xi[3], double *values,
                                double (*gradients)[3]);

#endif
