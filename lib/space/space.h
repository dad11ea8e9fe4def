/* A space is a set of scalar basis functions, its nodes. Component c of node n is unknown n d + c.
 */
#ifndef DGI_SPACE_H
#define DGI_SPACE_H

#include "basis/line.h"
#include "mesh/rule.h"
#include "space/schedule.h"

struct dge_space {
    dgi_handle handle;
    dge_mesh *mesh;
    dge_family family;
    int *degrees; /* by cell */

    int64_t node_count;
    dgi_lists cell_nodes;
    dgi_schedule schedule;
    /* Nodes are numbered by the batch that touches them last, so that a kernel can finish them
     * while they are in cache. This holds the first node of each batch, and the end. */
    int64_t *batch_starts;

    dgi_lagrange lines[DGI_MAX_DEGREE + 1]; /* by degree */
};

static inline int64_t dgi_unknown_count(const dge_space *space) {
    return space->node_count * space->mesh->dimension;
}

/* The rule that defines the forms on a cell. */
dgi_accuracy dgi_form_accuracy(const dge_space *space, int64_t cell);

/* Exact for a product of two functions of the cell's space and a polynomial of degree `extra`. */
dgi_accuracy dgi_exact_accuracy(const dge_space *space, int64_t cell, int extra);

/* Fills node_count, cell_nodes and batch_starts, joining the nodes of neighbouring cells. */
dge_status dgi_number_nodes(dgi_pool *pool, dge_space *space);

#endif
