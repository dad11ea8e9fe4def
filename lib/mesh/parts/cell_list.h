/* Cells as they travel between ranks, and the steps that make a distributed mesh of them. Each
 * carries its nodes and its groups with it. */
#ifndef DGI_CELL_LIST_H
#define DGI_CELL_LIST_H

#include "mesh/parts/parts.h"

/* A number of the whole mesh is below this, so that one word holds it and a rank. */
#define DGI_NUMBER_LIMIT (INT64_C(1) << 40U)

typedef struct dgi_listed_node {
    int64_t number; /* -1 for one that is known by the corners that it lies between */
    double x[3];
} dgi_listed_node;

/* Its memberships follow its nodes. */
typedef struct dgi_listed_cell {
    int64_t number, label; /* the latter is -1 in a mesh without labels */
    int16_t shape, node_count;
    int32_t membership_count;
    dgi_listed_node nodes[];
} dgi_listed_cell;

typedef struct dgi_membership {
    int32_t group;
    int32_t side; /* the one that is in a boundary group, or -1 for a region */
} dgi_membership;

static inline const dgi_membership *dgi_memberships(const dgi_listed_cell *cell) {
    return (const void *)(cell->nodes + cell->node_count);
}

static inline const dgi_listed_cell *dgi_next_cell(const dgi_listed_cell *cell) {
    return (const void *)(dgi_memberships(cell) + cell->membership_count);
}

static inline dge_status dgi_post_cell(dgi_outbox *outbox, int rank, const dgi_listed_cell *cell) {
    return dgi_post(outbox, rank, (const char *)dgi_next_cell(cell) - (const char *)cell, cell);
}

static inline int dgi_listed_corner_count(const dgi_listed_cell *cell) {
    return dgi_reference_of((dge_shape)cell->shape)->corner_count;
}

typedef struct dgi_cell_list {
    dgi_pool *pool;
    int dimension;
    bool is_oriented; /* every cell is known to be sound, with a positive Jacobian */
    int64_t count;
    dgi_parcel cells;
    dgi_parcel groups; /* their kinds, tags and names, which are the same on every rank */
} dgi_cell_list;

static inline const dgi_listed_cell *dgi_first_cell(const dgi_cell_list *list) {
    return (const void *)list->cells.words;
}

dge_status dgi_list_cell(dgi_cell_list *list, const dgi_listed_cell *head,
                         const dgi_listed_node *nodes, const dgi_membership *memberships);

/* The groups of each kind are numbered in the order of these calls. */
dge_status dgi_list_group(dgi_cell_list *list, dge_group_kind kind, const char *name, int64_t tag);

/* Lists the groups and the own cells of a mesh. NULL numbers stand for those that it has. */
dge_status dgi_list_mesh(dgi_cell_list *list, const dge_mesh *mesh, const int64_t *cell_numbers,
                         const int64_t *node_numbers);

/* Gives a mesh the listed groups, from the memberships of each of its cells. */
dge_status dgi_unlist_groups(const dgi_cell_list *list, const dgi_listed_cell *const *cells,
                             dge_mesh *mesh);

/* Numbers from 0 for the nodes of the whole, in the order in which they are first asked for. */
typedef struct dgi_node_index {
    dgi_pool *pool;
    int64_t count, *numbers; /* in the whole, by index */
    int64_t size, *table;    /* index + 1 */
} dgi_node_index;

dge_status dgi_index_node(dgi_node_index *self, int64_t number, int64_t *index);

/* The rest is collective. */

/* Moves the cells so that each rank has a piece of a curve through the first `axes` coordinates.
 * `weights` and `classes` are by cell, or NULL for cells that are all alike. The curve is cut anew
 * for each class, into pieces of equal weight. */
enum { DGI_MAX_CLASSES = 8 };
dge_status dgi_divide_cells(dgi_cell_list *list, int axes, const double *weights,
                            const int *classes);

/* Fetches the cells of the rim, into the list's pool. */
dge_status dgi_fetch_rim(const dgi_cell_list *list, dgi_inbox *rim);

/* Makes the mesh whose own cells are the listed ones. On one process that is a whole mesh. It
 * clears the list's pool. */
dge_status dgi_mesh_from_list(dgi_cell_list *list, dge_mesh **mesh);

/* The same cells in other parts, from a weight and a class for each own cell. */
dge_status dgi_divide_again(const dge_mesh *mesh, const double *weights, const int *classes,
                            dge_mesh **divided);

#endif
