/* Meshes adapted from one root mesh form a family. How a cell splits depends only on its place in
 * the tree under its root cell, so a mesh of the family is just a list of places, kept depth first.
 */
#ifndef DGI_FAMILY_H
#define DGI_FAMILY_H

#include "mesh/mesh.h"

enum { DGI_PATH_BITS = 63 };

typedef struct dgi_place {
    int64_t root;  /* a cell of the root mesh */
    uint64_t path; /* the index of the child at each level, from the highest bit down */
    uint8_t depth; /* in bits of the path */

    /* Side s lies on side s of each ancestor at this depth or deeper. */
    uint8_t side_depths[DGI_MAX_SIDES];
} dgi_place;

static inline const dge_mesh *dgi_root_of(const dge_mesh *mesh) {
    return mesh->root != NULL ? mesh->root : mesh;
}

static inline dgi_place dgi_place_of(const dge_mesh *mesh, int64_t cell) {
    return mesh->places != NULL ? mesh->places[cell] : (dgi_place){.root = cell};
}

/* A cell of the family has 2 to this power children. */
static inline int dgi_level_bits(const dge_mesh *mesh) {
    return dgi_is_simplex(mesh->shapes[0]) ? 1 : mesh->dimension;
}

/* Which child of its ancestor at `depth` leads to a place. */
static inline int dgi_path_step(const dgi_place *place, int depth, int level_bits) {
    return (int)((place->path << (unsigned)depth) >> (unsigned)(64 - level_bits));
}

/* How a simplex and its descendants are bisected, after Arnold, Mukherjee and Pouly, "Locally
 * adapted tetrahedral meshes using bisection". All numbers are corners of the cell. */
typedef struct dgi_marking {
    uint8_t ends[2];   /* of the edge to cut */
    uint8_t apexes[4]; /* in the face opposite each corner: the corner off its marked edge */
    bool flagged;
} dgi_marking;

dgi_marking dgi_root_marking(const dge_mesh *root, int64_t cell);

/* Gives a bit in spans[k] to each corner of the parent that corner k of a child is the mean of, and
 * turns the parent's marking into the child's. A child is oriented like its parent. */
void dgi_split(dge_shape shape, int child, dgi_marking *marking, unsigned spans[DGI_MAX_CORNERS]);

/* The corners of a cell in the reference coordinates of its ancestor at `depth`. */
void dgi_corners_in_ancestor(const dge_mesh *root, const dgi_place *place, int depth,
                             double xi[DGI_MAX_CORNERS][3]);

/* The mean of the points that have a bit in `span`. */
void dgi_span_mean(double points[DGI_MAX_CORNERS][3], unsigned span, double mean[3]);

#endif
