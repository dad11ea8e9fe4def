/* Turns each cell of a mesh into the VTK cells that draw it. Pieces share no nodes, so that a
 * field may jump between them. */
#ifndef DGI_PIECES_H
#define DGI_PIECES_H

#include "io/lattice.h"
#include "mesh/mesh.h"

typedef struct dgi_pieces {
    const dge_mesh *mesh;
    const int *degrees;    /* by cell */
    dgi_lattice *lattices; /* by degree and shape */
    int64_t piece_total, node_total;
    int64_t most_nodes; /* of one cell's pieces together */
} dgi_pieces;

/* Raises `degrees` where a cell's shape needs it, and keeps the array. */
dge_status dgi_pieces_create(dgi_pool *pool, const dge_mesh *mesh, int *degrees,
                             dgi_pieces *pieces);

/* The type and number of a cell's pieces, and their nodes in its reference cell. */
dgi_lattice dgi_pieces_of(const dgi_pieces *pieces, int64_t cell);

/* Where those nodes lie. Returns their number. */
int64_t dgi_pieces_place(const dgi_pieces *pieces, int64_t cell, double (*x)[3]);

#endif
