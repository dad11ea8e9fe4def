/* The polytopic mesh. Nothing changes after creation, except that groups may be added. */
#ifndef DGI_MESH_H
#define DGI_MESH_H

#include "base/handle.h"
#include "base/lookup.h"
#include "base/numeric.h"
#include "basis/reference.h"

/* Row i holds items[offsets[i]] to items[offsets[i + 1] - 1]. */
typedef struct dgi_lists {
    int64_t *offsets, *items;
} dgi_lists;

static inline int64_t dgi_list_size(const dgi_lists *lists, int64_t row) {
    return lists->offsets[row + 1] - lists->offsets[row];
}

static inline const int64_t *dgi_list(const dgi_lists *lists, int64_t row) {
    return lists->items + lists->offsets[row];
}

typedef struct dgi_face {
    int64_t cells[2]; /* cells[1] is -1 on the boundary */
    int8_t sides[2];  /* the side of each reference cell that it lies on; -1 without one */
    bool whole[2];    /* whether it is all of that side, with that side's corner nodes */
} dgi_face;

static inline bool dgi_is_part_of_side(const dgi_face *face, int which) {
    return face->sides[which] >= 0 && !face->whole[which];
}

typedef struct dgi_group {
    char *name;
    int64_t tag; /* 0 for none */
    int64_t count;
    int64_t *members; /* rising */
} dgi_group;

/* For each direction in which the mesh's file declares it periodic: a node and its image. Meshes
 * made from this one inherit them, unless they tie those sides. */
typedef struct dgi_periods {
    int count;
    int64_t nodes[3][2];
} dgi_periods;

/* A tied face joins a cell on the high side of a periodic axis, its first, to one on the low side.
 * It is an interior face, but each cell sees it in its own place, with nodes of its own. The two
 * may even be the same cell, which then lists the face twice. All is zero without periodic sides.
 */
typedef struct dgi_ties {
    double lengths[3];       /* the period along each axis, or 0 */
    dgi_lists far_corners;   /* by face: those that match its face_nodes on the low side, or none */
    dgi_lists cell_vertices; /* see dgi_cell_vertices() */
} dgi_ties;

/* What a distributed mesh knows of the whole: see parts/parts.h. */
typedef struct dgi_distribution {
    int64_t whole_count, own_count;
    int64_t *numbers;      /* by cell: its number in the whole, rising */
    int *ranks, rank;      /* by cell: its owner; and this rank */
    int64_t *node_numbers; /* by node; one that is no corner may have -1 */
    bool *cut;             /* by face: it has a second cell, which this rank lacks */
    dgi_lists exports;     /* by rank: the own cells in its rim, rising */

    /* Of the whole. The second box is that of its nodes alone. */
    double bounds[2][3], node_bounds[2][3];
    bool all_tensor;
} dgi_distribution;

struct dge_mesh {
    dgi_handle handle;
    int dimension;
    int64_t node_count, cell_count, face_count;
    double (*nodes)[3];

    dge_shape *shapes;
    dgi_lists cell_nodes; /* in Gmsh's order, corners first, with a positive Jacobian */
    dgi_lists cell_faces;
    int64_t *cell_labels; /* what a message calls each cell; NULL means its index */

    dgi_face *faces;
    dgi_lists face_nodes; /* corners, ordered as a dgi_side of the face's first cell */
    dgi_ties ties;

    /* For polytopes, and faces that are nobody's whole side: see polytope.h. A polygon's cell_nodes
     * run anticlockwise, and those of a polyhedron or agglomerate rise. */
    dgi_lists patches;
    struct dgi_apex *apexes;

    /* An agglomerate keeps the mesh that it was made of, and has the same nodes. */
    dge_mesh *fine;       /* otherwise NULL */
    dgi_lists fine_cells; /* by cell */
    int64_t *owners;      /* by fine cell */
    int64_t *face_owners; /* by fine face; -1 inside a cell */
    int64_t *fine_faces;  /* by face: the fine one if it is curved or warped, else -1 */

    /* For an adapted mesh, and otherwise NULL: see family.h. */
    dge_mesh *root;
    struct dgi_place *places;

    dgi_group *groups[2]; /* by dge_group_kind */
    int64_t group_counts[2];
    dgi_lookup groups_by_name[2], groups_by_tag[2]; /* a tag in decimal digits */

    /* The cells in the order of a recursive bisection, so that any run of them is compact. Every
     * cut falls on a multiple of 8. */
    int64_t *order;
    struct dgi_tree *tree;
    struct dgi_top *top; /* NULL until a height is asked for */

    dgi_lists
        faces_by_node;   /* each face under its lowest node; from face_count, its far corners' */
    dgi_periods periods; /* those that are untied, until the user has been told */
    bool has_loose_contacts; /* some boundary faces meet other cells, and the user has been told */
    bool has_cut_faces;      /* some faces are glued or hanging: only a part of a cell's side */

    dgi_distribution *distribution; /* NULL if this rank has the whole mesh */
};

/* The number of a cell, and their count, in the whole mesh. */
static inline int64_t dgi_cell_number(const dge_mesh *mesh, int64_t cell) {
    return mesh->distribution != NULL ? mesh->distribution->numbers[cell] : cell;
}

static inline int64_t dgi_total_cell_count(const dge_mesh *mesh) {
    return mesh->distribution != NULL ? mesh->distribution->whole_count : mesh->cell_count;
}

/* Whether this rank speaks for a cell or a face when the whole mesh is surveyed. */
static inline bool dgi_is_own(const dge_mesh *mesh, int64_t cell) {
    const dgi_distribution *const parts = mesh->distribution;
    return cell >= 0 && (parts == NULL || parts->ranks[cell] == parts->rank);
}

static inline bool dgi_is_own_face(const dge_mesh *mesh, int64_t face) {
    return dgi_is_own(mesh, mesh->faces[face].cells[0]);
}

/* Whether a face is on the boundary of the whole mesh. */
static inline bool dgi_is_outer(const dge_mesh *mesh, int64_t face) {
    return mesh->faces[face].cells[1] < 0 &&
           (mesh->distribution == NULL || !mesh->distribution->cut[face]);
}

static inline int64_t dgi_cell_label(const dge_mesh *mesh, int64_t cell) {
    return mesh->cell_labels != NULL ? mesh->cell_labels[cell] : dgi_cell_number(mesh, cell);
}

/* The word that goes before a label. */
static inline const char *dgi_cell_noun(const dge_mesh *mesh) {
    return mesh->cell_labels != NULL ? "element" : "cell";
}

static inline int64_t dgi_cell_corner_count(const dge_mesh *mesh, int64_t cell) {
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    return reference != NULL ? reference->corner_count : dgi_list_size(&mesh->cell_nodes, cell);
}

static inline bool dgi_has_ties(const dge_mesh *mesh) {
    return mesh->ties.far_corners.offsets != NULL;
}

static inline bool dgi_is_tied(const dge_mesh *mesh, int64_t face) {
    return dgi_has_ties(mesh) && mesh->faces[face].cells[1] >= 0 &&
           dgi_list_size(&mesh->ties.far_corners, face) > 0;
}

/* The face_nodes of a face, as one of its cells (0 or 1) has them. */
static inline const int64_t *dgi_face_corners(const dge_mesh *mesh, int64_t face, int which) {
    return dgi_list(
        which == 1 && dgi_is_tied(mesh, face) ? &mesh->ties.far_corners : &mesh->face_nodes, face);
}

/* Moves a point of a face from where one of its cells sees it to where another does. */
static inline void dgi_carry_across(const dge_mesh *mesh, int64_t face, int from, int to,
                                    double x[3]) {
    for (int i = 0; i < 3 && dgi_is_tied(mesh, face); i++)
        x[i] += mesh->nodes[dgi_face_corners(mesh, face, to)[0]][i] -
                mesh->nodes[dgi_face_corners(mesh, face, from)[0]][i];
}

/* Which of a face's cells (0 or 1) a cell is, for the face in this slot of its cell_faces. */
static inline int dgi_which_cell(const dge_mesh *mesh, int64_t cell, int64_t slot) {
    const int64_t *const faces = dgi_list(&mesh->cell_faces, cell);
    const int64_t *const cells = mesh->faces[faces[slot]].cells;
    for (int64_t k = 0; k < slot && cells[0] == cells[1]; k++)
        if (faces[k] == faces[slot])
            return 1;
    return cells[0] != cell;
}

/* The cell_nodes, with one node standing for all the corners that are tied together. Cells touch
 * only if they have one of these in common. */
static inline const dgi_lists *dgi_cell_vertices(const dge_mesh *mesh) {
    return dgi_has_ties(mesh) ? &mesh->ties.cell_vertices : &mesh->cell_nodes;
}

/* The face with these corners, in any order, or -1. */
int64_t dgi_mesh_face_of(const dge_mesh *mesh, int64_t count, const int64_t *nodes);

/* Warns, once for a mesh, of cells that overlap or touch loosely, and of untied periodic sides.
 * Until its first use the user may yet mend those. */
dge_status dgi_mesh_warn_at_first_use(dge_mesh *mesh);

/* A point as "(x, y)" or "(x, y, z)", for a message. */
typedef struct dgi_point_text {
    char text[80];
} dgi_point_text;
dgi_point_text dgi_mesh_point_text(const dge_mesh *mesh, const double x[3]);

/* The largest distance between two corners. */
double dgi_cell_diameter(const dge_mesh *mesh, int64_t cell);
double dgi_face_diameter(const dge_mesh *mesh, int64_t face);

#endif
