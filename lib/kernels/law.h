/* A material law, as the spectral kernel sees it: a function from the gradients at a point to the
 * stress there. A batch has one law. */
#ifndef DGI_LAW_H
#define DGI_LAW_H

#include "kernels/spectral.h"

enum { DGI_MAX_LAW_FIELDS = 1 + DGI_MAX_RANK };

/* A plane of points: all of a quadrilateral, or one layer of a hexahedron. It has as many cells of
 * the batch as the instruction set has lanes, and its arrays are of those vectors. */
typedef struct dgi_plane {
    const dgi_spectral_batch *batch;
    const dgi_sweep *sweep;
    int first_lane, index, field_count;
    void *derivatives[DGI_MAX_LAW_FIELDS][3]; /* by reference axis, each [point][component] */
} dgi_plane;

/* Replaces the derivatives of the first field by the weighted fluxes. */
typedef void dgi_flux_kernel(const dgi_plane *plane);

/* Reads the fields at the nodes of one column of a batch, into [node * stride + component]. */
typedef void dgi_gather_kernel(const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                               int first_lane, int64_t column,
                               void *const values[DGI_MAX_LAW_FIELDS], int64_t stride);

/* Is given the first field at all nodes, as [layer * stride + node in it * dimension + component].
 * It is called again with the forces in their place, and may add to them. `carried` lasts from the
 * one call to the other, and has a vector for each component of each line of nodes. */
typedef void dgi_nodal_kernel(const dgi_spectral_batch *batch, const dgi_sweep *sweep,
                              int first_lane, void *values, int64_t stride, void *carried);

/* A cell as a law sees it when it fills its numbers. */
typedef struct dgi_law_cell {
    const dgi_coupling *coupling;
    const dgi_units *units; /* that its numbers are to be in */
    int64_t index;
    int lane;
    dgi_samples samples; /* at its points */
} dgi_law_cell;

typedef struct dgi_law {
    bool (*serves)(const struct dgi_law *law, const dgi_coupling *coupling, int64_t cell);
    int field_count;       /* whose gradients it takes, at most */
    bool takes_divergence; /* and no more, of the fields after the first */

    /* The numbers that it keeps for each cell of a batch. */
    int64_t (*count_numbers)(const dgi_spectral_batch *batch);
    void (*fill_numbers)(const dgi_law_cell *cell, const dgi_spectral_batch *batch,
                         dgi_lanes *numbers);

    /* For a law with a state at its points: the numbers of that in each cell, and the law without
     * it. */
    int64_t (*count_state)(const dgi_spectral_batch *batch);
    const struct dgi_law *stateless;

    dgi_gather_kernel *gather[DGI_ISA_COUNT]; /* NULL if its one field is u */
    dgi_flux_kernel *fluxes[DGI_ISA_COUNT];
    dgi_nodal_kernel *before[DGI_ISA_COUNT], *after[DGI_ISA_COUNT]; /* NULL for a pointwise law */
} dgi_law;

extern const dgi_law dgi_hooke;

/* A sweep that lacks the state or the memory that a law needs applies the law without them. */
static inline const dgi_law *dgi_law_in(const dgi_spectral_batch *batch, const dgi_sweep *sweep) {
    const dgi_law *const law = sweep->stretch == NULL && batch->law->stateless != NULL
                                   ? batch->law->stateless
                                   : batch->law;
    return sweep->memory == NULL && law->gather[0] != NULL ? &dgi_hooke : law;
}

/* There are no more fields than u and those of the memory. */
static inline int dgi_field_count(const dgi_law *law, const dgi_sweep *sweep) {
    return sweep->memory != NULL ? (int)dgi_min(law->field_count, 1 + sweep->memory->rank) : 1;
}

/* Sets the law of a batch with this cell, its axes and whether it is graded. Returns the cell's
 * category, which is the same for all cells that agree in those. */
int dgi_choose_law(const dgi_coupling *coupling, int64_t cell, dgi_spectral_batch *batch);

#endif
