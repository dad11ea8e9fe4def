/* A space is a set of scalar basis functions, its nodes. Component c of node n is unknown n d + c.
 */
#ifndef DGI_SPACE_H
#define DGI_SPACE_H

#include "basis/nodal.h"
#include "mesh/geometry/rule.h"
#include "model/assignment.h"
#include "space/schedule.h"

enum { DGI_MAX_SIDE_NODES = DGI_MAX_LINE_NODES * DGI_MAX_LINE_NODES };

struct dge_space {
    dgi_handle handle;
    dge_mesh *mesh;
    dge_family family;
    dge_continuity continuity;
    bool mixed; /* its fields are modal, so `family` and `continuity` are those of a modal space */
    dge_continuity stress_continuity;
    int *degrees; /* by cell */
    dgi_assignment regions_with_degree;
    int *octaves; /* by cell of the whole, or NULL: see space/octaves.h */

    /* dgi_space_build() makes the rest, in this pool. */
    dgi_pool built;
    struct dgi_part *part; /* on several ranks; `mesh` and `degrees` are then its: see part.h */
    int64_t node_count;
    dgi_lists cell_nodes;
    int64_t *zones; /* with DGE_CONTINUITY_REGION, the same for cells of the same regions */
    dgi_schedule schedule;
    /* Nodes are numbered by the batch that touches them last, so that a kernel can finish them
     * while they are in cache. This holds the first node of each batch, and the end. */
    int64_t *batch_starts;

    dgi_modes *modes; /* by cell, in a modal space */

    /* In a spectral space, by degree. */
    dgi_lagrange lines[DGI_MAX_DEGREE + 1];
    dgi_simplex_basis simplices[DGI_MAX_DEGREE + 1];
    double (*node_points[2][DGI_MAX_DEGREE + 1])[3]; /* of tensor cells, then of simplices */
};

/* Does nothing if the space is built already. */
dge_status dgi_space_build(dge_space *space);

/* The same for a space whose degrees are no higher than those of `finer`, which may be NULL. It
 * keeps that one's ranks and modes, and so must not outlive it. */
dge_status dgi_space_build_below(dge_space *space, const dge_space *finer);

static inline int64_t dgi_unknown_count(const dge_space *space) {
    return space->node_count * space->mesh->dimension;
}

/* Whether a cell's quadrature points are its nodes. */
static inline bool dgi_is_collocated(const dge_space *space, int64_t cell) {
    return space->family == DGE_FAMILY_SPECTRAL && dgi_is_tensor(space->mesh->shapes[cell]);
}

/* The number of a cell's nodes, and the same for a cell of the mesh that the user gave. */
int dgi_whole_cell_size(const dge_space *space, int64_t whole_cell);
int dgi_cell_size(const dge_space *space, int64_t cell);

/* Whether the two cells of a face share their nodes on it. */
bool dgi_is_joined(const dge_space *space, int64_t face);

/* The rules that define the forms on a cell and on a face. */
dgi_accuracy dgi_form_accuracy(const dge_space *space, int64_t cell);
dgi_accuracy dgi_face_accuracy(const dge_space *space, int64_t face);

/* For a user's function against the basis of a cell. */
dgi_accuracy dgi_data_accuracy(const dge_space *space, int64_t cell);

/* Exact for a product of two of the space's functions and a polynomial of degree `extra`. */
dgi_accuracy dgi_exact_accuracy(const dge_space *space, int64_t cell, int extra);
dgi_accuracy dgi_exact_face_accuracy(const dge_space *space, int64_t face, int extra);

/* The indices in a spectral cell of the nodes on a side, with the frame's first axis running
 * fastest. Both return their number. */
int dgi_frame_nodes(const dge_space *space, int64_t cell, const dgi_frame *frame, int *indices);
int dgi_side_nodes(const dge_space *space, int64_t cell, int side, int *indices);

/* `side` is 0, or 1 for the second cell of a face. */
static inline dgi_measure dgi_measure_of(const dgi_rule *rule, int side) {
    return (dgi_measure){rule->count, sizeof(dgi_site) / sizeof(double),
                         (const double *)rule->sites[side], rule->weights};
}

dge_status dgi_check_mixed_mesh(const dge_mesh *mesh);
dge_status dgi_check_mixed_degrees(const dge_space *space);

/* The steps of building. */
/* Joins sets, among which node k of a cell is firsts[cell] + k. */
void dgi_join_across(const dge_space *space, int64_t face, const int64_t *firsts, int64_t *parents);
dge_status dgi_number_nodes(dgi_pool *pool, dge_space *space);
dge_status dgi_build_modes(dgi_pool *pool, dge_space *space, const dge_space *finer);

#endif
