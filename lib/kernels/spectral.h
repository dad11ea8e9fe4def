/* The matrix-free kernel of quadrilaterals and hexahedra: sum factorisation, one cell in each SIMD
 * lane. */
#ifndef DGI_SPECTRAL_H
#define DGI_SPECTRAL_H

#include "kernels/ahead.h"
#include "kernels/coupling.h"
#include "kernels/operator.h"

/* The integrals over those cells, and over the weak faces that have no other kind of cell. The
 * cells take the memory fields with u. So for the coupling of a memory field it has the faces
 * alone. */
dge_status dgi_spectral_operator(dge_space *space, const dgi_coupling *coupling,
                                 const dgi_units *units, dgi_operator **result);

static inline bool dgi_is_spectral_face(const dgi_coupling *coupling, int64_t face) {
    const int64_t *const cells = coupling->space->mesh->faces[face].cells;
    return dgi_face_counts(coupling, face) && dgi_is_collocated(coupling->space, cells[0]) &&
           (cells[1] < 0 || dgi_is_collocated(coupling->space, cells[1]));
}

/* One number for each cell of a batch. */
typedef dgi_real dgi_lanes[DGI_WIDTH];

/* Along a box axis, x is its own reference coordinate times the cell's width. The more of those a
 * cell has, the more of its Jacobian is zero. */
typedef enum dgi_geometry {
    DGI_ALIGNED, /* all axes are box axes */
    DGI_UPRIGHT, /* all but the last, as under a topography */
    DGI_SKEWED
} dgi_geometry;

static inline int dgi_box_axes(int dimension, dgi_geometry kind) {
    return kind == DGI_SKEWED ? 0 : dimension - (kind == DGI_UPRIGHT);
}

enum { DGI_HALF_LINE = DGI_MAX_LINE_NODES / 2 + 1 };

/* A derivative matrix changes sign when its nodes are reversed. Acting on the sums and differences
 * of mirrored nodes, it therefore takes half the products. */
typedef struct dgi_folded {
    dgi_real even[DGI_HALF_LINE][DGI_HALF_LINE], odd[DGI_HALF_LINE][DGI_HALF_LINE];
} dgi_folded;

/* All that follows the rule is of dgi_real, and is rounded to single precision as one array. */
typedef struct dgi_spectral_line {
    dgi_line_rule nodes;
    dgi_real points[DGI_MAX_LINE_NODES], weights[DGI_MAX_LINE_NODES];
    dgi_folded derivative, transpose;
    dgi_real end_slopes[DGI_MAX_LINE_NODES]; /* of each polynomial, at the first node */
    dgi_real top_mode[DGI_MAX_LINE_NODES];   /* see dgi_top_mode() */
} dgi_spectral_line;

/* Brings `count` numbers of one lane to a kernel's units. */
static inline void dgi_divide_lane(dgi_lanes *table, int64_t count, int lane, double unit) {
    for (int64_t k = 0; k < count && unit != 1; k++)
        table[k][lane] /= (dgi_real)unit;
}

static inline void dgi_fill_moduli(const dgi_material *material, bool isotropic,
                                   const dgi_units *units, int dimension, int lane,
                                   dgi_lanes *table) {
    dgi_pack_moduli(material, isotropic, DGI_BATCH, (double *)table + lane);
    dgi_divide_lane(table, dgi_moduli_count(dimension, isotropic), lane, units->modulus);
}

typedef struct dgi_spectral_batch {
    const struct dgi_law *law;
    const dgi_spectral_line *line;
    int dimension, cell_count;
    dgi_geometry geometry_kind;
    bool isotropic;
    bool graded; /* whether the material varies within its cells */
    bool curved;
    unsigned axes;       /* that a PML stretches, as bits */
    int64_t first_state; /* if the law has a state */
    /* 1 / width along each box axis, and the product of those widths. The map of the other axes of
     * x follows, as [axis][monomial - 1], where bit i of a monomial stands for xi_i. If `curved`,
     * that is their rows of the Jacobian instead, as [point][axis][axis of xi]. */
    const dgi_lanes *geometry;
    const dgi_lanes *material; /* the law's numbers */
    const dgi_lanes *of_state; /* those of them that follow the stateless law's */
    /* Of each node's first unknown, with the last axis running fastest. */
    const uint32_t (*offsets)[DGI_WIDTH];
} dgi_spectral_batch;

static inline int dgi_point_count(const dgi_spectral_batch *batch) {
    const int n = batch->line->nodes.count;
    return batch->dimension == 2 ? n * n : n * n * n;
}

/* How often a number of the material is kept for each cell. */
static inline int64_t dgi_sample_count(const dgi_spectral_batch *batch) {
    return batch->graded ? dgi_point_count(batch) : 1;
}

/* The dgi_lanes of workspace that a batch needs, with one field to spare for the law. */
static inline int64_t dgi_spectral_workspace(int64_t nodes_per_line, int64_t fields) {
    return 6 * (fields + 1) * (nodes_per_line + 1) * (nodes_per_line * nodes_per_line + 1);
}

/* sum += scale K u on one batch. */
typedef void dgi_spectral_kernel(const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                                 const dgi_ahead *ahead, dgi_lanes *workspace);
dgi_spectral_kernel DGI_SIMD_VARIANTS(dgi_spectral_cells);

#endif
