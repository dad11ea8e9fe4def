/* The surface of one polyhedron, before the mesh has faces. */
#ifndef DGI_SHELL_H
#define DGI_SHELL_H

#include "mesh/mesh.h"

/* Set `pool` and zero the rest; the buffers are reused from cell to cell. */
typedef struct dgi_shell {
    dgi_pool *pool;
    int64_t node_count, *nodes; /* of the latest cell, rising */
    int64_t edge_count;
    struct dgi_shell_edge *edges;
    int64_t *sets;
} dgi_shell;

/* Turns the `count` loops of a cell to face outwards. Refuses a surface that is open, is in pieces
 * or has one side only. */
dge_status dgi_shell_orient(dgi_shell *shell, const dge_mesh *mesh, int64_t cell, int64_t count,
                            const dgi_lists *loops);

/* Refuses a cell by its number. `fault` continues the sentence, and ends before the position. */
dge_status dgi_refuse_polytope(const dge_mesh *mesh, int64_t cell, const char *fault, int64_t node);

#endif
