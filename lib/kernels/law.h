/* A material law, as the spectral kernel sees it: a function from the gradients at a point to the
 * stress there. A batch has one law. */
#ifndef DGI_LAW_H
#define DGI_LAW_H

#include "kernels/spectral.h"

enum { DGI_MAX_LAW_FIELDS = 2 };

/* A plane of points: all of a quadrilateral, or one layer of a hexahedron. It has as many cells of
 * the batch as the instruction set has lanes, and its arrays are of those vectors. */
typedef struct dgi_plane {
    const dgi_spectral_batch *batch;
    const dgi_sweep *sweep;
    int first_lane, index;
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

typedef struct dgi_law {
    int field_count; /* whose gradients it takes */

    /* The numbers that it keeps for each cell of a batch. */
    int64_t (*count_numbers)(const dgi_spectral_batch *batch);
    void (*fill_numbers)(const dgi_coupling *coupling, const dgi_spectral_batch *batch,
                         int64_t cell, int lane, dgi_lanes *numbers);

    /* For a law with a state at its points: the numbers of that in each cell, and the law without
     * it. */
    int64_t (*count_state)(const dgi_spectral_batch *batch);
    const struct dgi_law *stateless;

    dgi_gather_kernel *gather[DGI_ISA_COUNT]; /* NULL if its one field is u */
    dgi_flux_kernel *fluxes[DGI_ISA_COUNT];
    dgi_nodal_kernel *before[DGI_ISA_COUNT], *after[DGI_ISA_COUNT]; /* NULL for a pointwise law */
} dgi_law;

extern const dgi_law dgi_hooke, dgi_viscoelastic, dgi_stretched_hooke, dgi_stretched_viscoelastic;

/* A sweep that lacks the state or the memory that a law needs applies the law without them. */
static inline const dgi_law *dgi_law_in(const dgi_spectral_batch *batch, const dgi_sweep *sweep) {
    const dgi_law *const law = sweep->stretch == NULL && batch->law->stateless != NULL
                                   ? batch->law->stateless
                                   : batch->law;
    return sweep->memory == NULL && law->gather[0] != NULL ? &dgi_hooke : law;
}

/* The cells of a batch have one category: their law's place in `dgi_laws` times DGI_AXIS_SETS, plus
 * the axes that it stretches. */
enum { DGI_AXIS_SETS = 8 };
int dgi_category_of(const dgi_coupling *coupling, int64_t cell);
extern const dgi_law *const dgi_laws[];

#endif
