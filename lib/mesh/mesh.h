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
 * made from this one inherit them. Whatever ties two sides must take their pair out. */
typedef struct dgi_periods {
    int count;
    int64_t nodes[3][2];
} dgi_periods;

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

    dgi_lists faces_by_node; /* each face, under its lowest node */
    dgi_periods periods;     /* those that are untied, until the user has been told */
    bool has_loose_contacts; /* some boundary faces meet other cells, and the user has been told */
    bool has_cut_faces;      /* some faces are glued or hanging: only a part of a cell's side */
};

static inline int64_t dgi_cell_label(const dge_mesh *mesh, int64_t cell) {
    return mesh->cell_labels != NULL ? mesh->cell_labels[cell] : cell;
}

/* The word that goes before a label. */
static inline const char *dgi_cell_noun(const dge_mesh *mesh) {
    return mesh->cell_labels != NULL ? "element" : "cell";
}

static inline int64_t dgi_cell_corner_count(const dge_mesh *mesh, int64_t cell) {
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    return reference != NULL ? reference->corner_count : dgi_list_size(&mesh->cell_nodes, cell);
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
