/* Turns each cell of a mesh into the VTK cells that draw it. Pieces share no nodes, so that a
 * field may jump between them. */
#ifndef DGI_PIECES_H
#define DGI_PIECES_H

#include "io/lattice.h"
#include "mesh/mesh.h"

typedef struct dgi_pieces {
    dgi_pool *pool;
    const dge_mesh *mesh;
    const int *degrees;    /* by cell */
    dgi_lattice *lattices; /* by degree and shape */

    int64_t *firsts; /* each cell's first piece, and after the last cell their number */
    uint8_t *types;  /* by piece */
    int64_t *ends;   /* by piece: where its nodes end */
    int64_t piece_total, node_total;
    int64_t most_nodes; /* of one cell's pieces together */

    int64_t placed; /* the nodes of one cell's pieces; xi is zero in a polytope */
    double (*x)[3], (*xi)[3];
} dgi_pieces;

/* Raises `degrees` where a cell's shape needs it, and keeps the array. A cell of negative degree
 * is left out. */
dge_status dgi_pieces_create(dgi_pool *pool, const dge_mesh *mesh, int *degrees,
                             dgi_pieces *pieces);

/* Sets placed, x and xi. */
dge_status dgi_pieces_place(dgi_pieces *pieces, int64_t cell);

#endif
