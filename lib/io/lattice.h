/* The evenly spaced nodes of Lagrange cells, in the orders of VTK and Gmsh. */
#ifndef DGI_LATTICE_H
#define DGI_LATTICE_H

#include "base/pool.h"

enum { DGI_MAX_CELL_ORDER = 10 };

/* VTK 9 changed the hexahedron. An XML file has the new order from version 2.1 on. */
typedef enum dgi_node_order { DGI_ORDER_VTK_8, DGI_ORDER_VTK_9, DGI_ORDER_GMSH } dgi_node_order;

/* Which nodes a cell has. */
typedef enum dgi_node_set {
    DGI_NODES_COMPLETE,
    DGI_NODES_ON_EDGES,    /* Gmsh's incomplete cells */
    DGI_NODES_WITH_BUBBLES /* VTK's second order, plus the middles of triangles and of the cell */
} dgi_node_set;

typedef struct dgi_lagrange_cell {
    dge_shape shape;
    dgi_node_order node_order;
    dgi_node_set node_set;
    int orders[3]; /* along each axis; equal within a triangle, and in Gmsh's cells */
} dgi_lagrange_cell;

int dgi_lagrange_node_count(const dgi_lagrange_cell *cell);

/* Writes the reference coordinates of the nodes, and returns for how many. The last nodes of Gmsh's
 * tetrahedra, prisms and pyramids, which lie on no side, are left out. */
int dgi_lagrange_list_nodes(const dgi_lagrange_cell *cell, double (*xi)[3]);

/* The cells that fill one reference cell in a VTU file of version 1.0. */
typedef struct dgi_lattice {
    uint8_t vtk_type;
    int piece_count;
    int node_count;  /* of each piece */
    double (*xi)[3]; /* piece after piece */
} dgi_lattice;

/* The shape must have a reference cell. */
dge_status dgi_lattice_create(dgi_pool *pool, dge_shape shape, int degree, dgi_lattice *lattice);

#endif
