/* The cells that overlap in two meshes of one family. Of two such cells, one holds the other. */
#ifndef DGI_OVERLAY_H
#define DGI_OVERLAY_H

#include "mesh/refinement/family.h"

typedef struct dgi_overlap {
    int64_t cells[2]; /* of the first mesh and of the second */
    int inner;        /* which of them lies in the other; 0 if they are the same */
    bool same;        /* then their corners come in the same order too */
} dgi_overlap;

/* The inner cells tile the domain. The cells of both meshes come in rising order. */
typedef struct dgi_overlay {
    int64_t count;
    dgi_overlap *at;
} dgi_overlay;

/* Takes linear time. Meshes of different families are refused. */
dge_status dgi_mesh_overlay(const dge_mesh *first, const dge_mesh *second, dgi_pool *pool,
                            dgi_overlay *overlay);

/* The point xi of an inner cell is the point origin + matrix xi of the outer one, in their
 * reference coordinates. That is exact, also for curved cells. */
typedef struct dgi_embedding {
    double origin[3];
    dgi_matrix3 matrix;
} dgi_embedding;

dgi_embedding dgi_overlap_embedding(const dge_mesh *first, const dge_mesh *second,
                                    const dgi_overlap *overlap);

static inline void dgi_embed(const dgi_embedding *embedding, const double inner[3],
                             double outer[3]) {
    for (int i = 0; i < 3; i++)
        outer[i] = embedding->origin[i] + dgi_dot3(embedding->matrix.at[i], inner);
}

#endif
