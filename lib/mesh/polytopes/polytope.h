/* The geometry of cells and faces that have no reference cell.
 *
 * A polygon, and in 3D a face, is cut into patches: triangles and bilinear quadrilaterals. A
 * polyhedron is the cones from one apex over the patches of its faces. An agglomerate is its fine
 * cells instead, and none of this is for it, except where that is said. */
#ifndef DGI_POLYTOPE_H
#define DGI_POLYTOPE_H

#include "mesh/polytopes/outline.h"

typedef struct dgi_patch {
    int count;      /* 3 or 4 */
    double x[4][3]; /* a triangle repeats its last corner */
} dgi_patch;

typedef struct dgi_apex {
    double x[3];
    bool sees_all; /* otherwise some cones count negatively, and reach outside the cell */
} dgi_apex;

static inline bool dgi_is_polytope(dge_shape shape) {
    return shape == DGE_SHAPE_POLYGON || shape == DGE_SHAPE_POLYHEDRON;
}

/* Makes mesh->patches and mesh->apexes, if any cell or face needs them. */
dge_status dgi_mesh_tile(dge_mesh *mesh);

/* `row` is a cell in 2D and a face in 3D; an agglomerate's straight faces have patches too. */
static inline int64_t dgi_patch_count(const dge_mesh *mesh, int64_t row) {
    return dgi_list_size(&mesh->patches, row) / 4;
}
void dgi_patch_load(const dge_mesh *mesh, int64_t row, int64_t index, dgi_patch *patch);

/* A node of a face's patches, as one of its cells (0 or 1) has it. */
int64_t dgi_patch_node(const dge_mesh *mesh, int64_t face, int which, int64_t node);

/* Twice the integral of the normal. */
void dgi_patch_normal(const dgi_patch *patch, double normal[3]);

/* Runs over a polygon's patches, or over a polyhedron's, turned to face outwards:
 *     for (dgi_walk walk = {.mesh = mesh, .cell = cell}; dgi_walk_on(&walk);) */
typedef struct dgi_walk {
    const dge_mesh *mesh;
    int64_t cell, slot, index;
    dgi_patch patch;
} dgi_walk;
bool dgi_walk_on(dgi_walk *walk);

/* 1 if the point lies behind all of the patch, 0 if in its plane to round-off, else -1. */
int dgi_patch_facing(const dgi_patch *patch, const double x[3]);

/* A vertex that sees every face if there is one, else such a point inside if one is found. */
dgi_apex dgi_find_apex(const dge_mesh *mesh, int64_t cell);

/* Whether an edge of a polyhedron passes through one of its faces. */
bool dgi_polyhedron_crosses_itself(const dge_mesh *mesh, int64_t cell);

/* Zero inside the cell. A warped quadrilateral patch counts as two triangles. */
double dgi_distance_to_polytope(const dge_mesh *mesh, int64_t cell, const double x[3]);

/* The centroid if that lies in the cell or on the face, and otherwise a point that does. */
void dgi_polytope_middle(const dge_mesh *mesh, int64_t cell, double x[3]);
void dgi_patches_middle(const dge_mesh *mesh, int64_t row, double x[3]);

/* The fine face that a face of an agglomerate takes its shape from, or -1. `sign` becomes -1 if
 * their normals are opposed, else 1. */
int64_t dgi_fine_face(const dge_mesh *mesh, int64_t face, double *sign);

#endif
