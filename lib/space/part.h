/* One rank's part of a space.
 *
 * Each cell belongs to one rank, and each node to one of the ranks whose cells touch it. A rank
 * keeps its own cells, and every other cell that adds to the equations of its own nodes. The built
 * space has those cells as its mesh, so forms and kernels work as on one process and are right on
 * the own nodes. The other nodes are ghosts: in a field they hold their owners' values, and in any
 * other vector they mean nothing until they are fetched. */
#ifndef DGI_PART_H
#define DGI_PART_H

#include "base/team.h"
#include "linalg/array.h"
#include "mesh/geometry/locate.h"
#include "mesh/parts/parts.h"
#include "mesh/submesh.h"
#include "space/space.h"

/* Nodes that go to or come from other ranks, in the order of the links. */
typedef struct dgi_halo {
    int64_t count, *nodes;
    double *buffer; /* a vector's numbers for each node */
} dgi_halo;

/* A ghost as node indices[0] of a kept cell, and as node indices[1] of a cell of the whole that its
 * owner has. */
typedef struct dgi_ghost_origin {
    int64_t cells[2];
    int indices[2];
} dgi_ghost_origin;

typedef struct dgi_part {
    dge_mesh *whole;
    int *whole_degrees;
    int *ranks; /* by cell of the whole */
    dgi_submesh kept;
    int64_t whole_node_count;

    bool *is_ghost; /* by node, once the links are made */
    bool *late;     /* by cell: whether its terms read a ghost */
    int64_t origin_count;
    dgi_ghost_origin *origins; /* until the links are made */
    dgi_halo sent, ghosts;
    int link_count;
    dgi_link *links, *backward_links;
    dgi_array awaited; /* the vector whose ghosts are on their way; else it has no numbers */

    int highest_degree; /* on any rank */
} dgi_part;

/* The mesh that the user gave. If that is distributed, "the whole" means here what this rank holds
 * of it: see mesh/parts/parts.h. */
static inline dge_mesh *dgi_whole_mesh(const dge_space *space) {
    return space->part != NULL ? space->part->whole : space->mesh;
}

static inline const int *dgi_whole_degrees(const dge_space *space) {
    return space->part != NULL ? space->part->whole_degrees : space->degrees;
}

static inline int64_t dgi_whole_unknown_count(const dge_space *space) {
    return (space->part != NULL ? space->part->whole_node_count : space->node_count) *
           space->mesh->dimension;
}

static inline int64_t dgi_whole_cell(const dge_space *space, int64_t cell) {
    return space->part != NULL ? space->part->kept.cells[cell] : cell;
}

/* The number here of a cell of the whole, or -1. */
int64_t dgi_local_cell(const dge_space *space, int64_t whole_cell);

static inline bool dgi_owns_cell(const dge_space *space, int64_t whole_cell) {
    return space->part == NULL || space->part->ranks[whole_cell] == CONTEXT(space)->team->rank;
}

/* Overwrites the ghosts of a vector with their owners' values. Between the first two calls the
 * vector's own nodes may change, and its ghosts must not be touched. The second may be repeated. */
void dgi_request_ghosts(dgi_part *part, dgi_array vector);
dge_status dgi_await_ghosts(dgi_part *part);
dge_status dgi_fetch_array_ghosts(const dge_space *space, dgi_array vector);

static inline dge_status dgi_fetch_ghosts(const dge_space *space, double *vector) {
    return dgi_fetch_array_ghosts(space, dgi_doubles(vector));
}

/* The reverse: adds the value of each ghost to its owner's. */
dge_status dgi_add_ghosts_to_owners(const dge_space *space, double *vector);

/* For every thread of a parallel region. A failure stays with the team. */
static inline void dgi_threads_await_ghosts(dgi_part *part) {
    if (part == NULL)
        return;
#pragma omp master
    (void)dgi_await_ghosts(part);
#pragma omp barrier
}

void dgi_clear_array_ghosts(const dge_space *space, dgi_array vector);

static inline void dgi_clear_ghosts(const dge_space *space, double *vector) {
    dgi_clear_array_ghosts(space, dgi_doubles(vector));
}

static inline bool dgi_is_ghost(const dge_space *space, int64_t node) {
    return space->part != NULL && space->part->is_ghost[node];
}

/* x.y over the whole space. Both have the same precision. */
double dgi_whole_array_dot(const dge_space *space, dgi_array x, dgi_array y);

static inline double dgi_whole_dot(const dge_space *space, const double *x, const double *y) {
    return dgi_whole_array_dot(space, dgi_doubles(x), dgi_doubles(y));
}

/* Numbers in [-1/2, 1/2) that depend on the seed and the node, but not on the partition. */
void dgi_fill_array_randomly(const dge_space *space, uint64_t seed, dgi_array vector);

static inline void dgi_fill_randomly(const dge_space *space, uint64_t seed, double *vector) {
    dgi_fill_array_randomly(space, seed, dgi_doubles(vector));
}

/* With `width` numbers for each cell of the whole, gives every cell those of its owner. The other
 * ranks must have zeros. */
dge_status dgi_share_whole_values(const dge_space *space, int64_t width, double *values);

/* Replaces the number of each cell of another rank by that rank's. */
dge_status dgi_share_cell_values(const dge_space *space, double *values);

/* For dge_space_balance_mesh(), with a space that has only its zones. */
dge_status dgi_balance_mesh(const dge_space *whole, dge_mesh **balanced);

/* The steps of building. The first two take a space that is still on the whole mesh. */
dge_status dgi_assign_ranks(const dge_space *whole, int *ranks);
dge_status dgi_keep_part(dge_space *space, const dge_space *finer);
dge_status dgi_link_part(dge_space *space);

#endif
