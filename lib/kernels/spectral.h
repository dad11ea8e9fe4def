/* The matrix-free kernel of quadrilaterals and hexahedra: sum factorisation, one cell in each SIMD
 * lane. */
#ifndef DGI_SPECTRAL_H
#define DGI_SPECTRAL_H

#include "kernels/operator.h"
#include "model/model.h"
#include "space/space.h"

/* The integrals over those cells; it leaves out simplices and faces. */
dge_status dgi_spectral_operator(dge_space *space, const dge_model *model, dgi_operator **result);

/* One number for each cell of a batch. */
typedef double dgi_lanes[DGI_BATCH];

typedef enum dgi_geometry {
    DGI_ALIGNED,     /* boxes: 1 / width along each axis, then the volume */
    DGI_MULTILINEAR, /* [monomial - 1][axis] of the map; bit i of a monomial stands for xi_i */
    DGI_CURVED       /* the Jacobian, [point][axis of x][axis of xi] */
} dgi_geometry;

enum { DGI_HALF_LINE = DGI_MAX_LINE_NODES / 2 + 1 };

/* A derivative matrix changes sign when its nodes are reversed. Acting on the sums and differences
 * of mirrored nodes, it therefore takes half the products. */
typedef struct dgi_folded {
    double even[DGI_HALF_LINE][DGI_HALF_LINE], odd[DGI_HALF_LINE][DGI_HALF_LINE];
} dgi_folded;

typedef struct dgi_spectral_line {
    dgi_line_rule nodes;
    dgi_folded derivative, transpose;
} dgi_spectral_line;

typedef struct dgi_spectral_batch {
    const dgi_spectral_line *line;
    int dimension, cell_count;
    dgi_geometry geometry_kind;
    bool isotropic;
    const dgi_lanes *geometry;
    const dgi_lanes *material; /* lambda and mu, or the Voigt matrix's lower triangle by rows */
    /* Of each node's first unknown, with the last axis running fastest. */
    const uint32_t (*offsets)[DGI_BATCH];
} dgi_spectral_batch;

/* Addresses that the next batch will need, for this one to fetch while it computes. */
enum { DGI_AHEAD_STREAMS = 5 };
typedef struct dgi_ahead {
    const char *from[DGI_AHEAD_STREAMS];
    int64_t bytes[DGI_AHEAD_STREAMS];
} dgi_ahead;

/* The dgi_lanes of workspace that a batch needs. */
static inline int64_t dgi_spectral_workspace(int64_t nodes_per_line) {
    return 6 * (nodes_per_line + 1) * (nodes_per_line * nodes_per_line + 1);
}

/* sum += scale K u on one batch. */
typedef void dgi_spectral_kernel(const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                                 const dgi_ahead *ahead, dgi_lanes *workspace);
dgi_spectral_kernel DGI_SIMD_VARIANTS(dgi_spectral_cells);

#endif
