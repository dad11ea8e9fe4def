/* A PML in cells that have weak faces, or no nodes at their quadrature points.
 *
 * A cell's lifted gradient B u is its gradient, less its share of the jumps on its faces, as a
 * function in the space of its stress. K is the sum over the cells of B'C B, plus a semi-definite
 * form of the jumps alone. The layer stretches the first part, at the cell's own points, and leaves
 * the second. That is consistent, since a true solution has no jumps. And unlike stretched face
 * terms it keeps K positive, however much the stretch varies within a cell. */
#ifndef DGI_LIFTED_H
#define DGI_LIFTED_H

#include "kernels/viscoelastic.h"

typedef struct dgi_lifted_cell {
    int64_t cell;
    unsigned axes;

    /* B reads these nodes, each in some components only, as bits. */
    int column_count;
    int64_t *nodes;
    uint8_t *components;

    /* B, with a row for each function of the stress and axis, and the same for every component.
     * Further rows give the highest modes, each times the root of its viscosity and mass. */
    int function_count, viscous_count;
    int32_t *row_starts, *columns;
    double *entries;

    int point_count, basis_size;
    double *weights, (*dampings)[3];
    double *values; /* [point][basis function]; NULL if the points are the nodes */
} dgi_lifted_cell;

static inline int64_t dgi_lifted_rows(const dgi_lifted_cell *cell, int64_t dimension) {
    return cell->function_count * dimension + cell->viscous_count;
}

/* Set `coupling`, `pml` and the pools, and zero the rest. */
typedef struct dgi_lifter {
    const dgi_coupling *coupling;
    const dgi_pml *pml;
    dgi_pool *scratch;
    dgi_rule rule;
    int32_t *column_of; /* by node: its column in the present cell, plus 1 */
    int column_count;
    int64_t *nodes;
    uint8_t *components;
    double *dense; /* [column][row] */
} dgi_lifter;

/* The arrays of the result come from `pool`. The first fills in only what is about its points. */
dge_status dgi_tabulate_layer_cell(dgi_lifter *self, dgi_pool *pool, int64_t cell,
                                   dgi_lifted_cell *result);
dge_status dgi_lift_cell(dgi_lifter *self, dgi_pool *pool, int64_t cell, dgi_lifted_cell *result);

/* Adds to `rest`, which it holds, what stretching changes in this rank's own such cells. If no rank
 * has one, the result is `rest` itself. */
dge_status dgi_lifted_operator(const dgi_coupling *coupling, dgi_operator *rest,
                               dgi_operator **result);

/* The components of a vector and then, in its last place, the term of a pressure. */
typedef double dgi_quad[4];

typedef struct dgi_stretched_cell {
    dgi_lifted_cell lifted;
    int dimension;
    int64_t first_state, first_viscous_state, first_force;
    double mixing[DGI_MAX_RANK][DGI_MIXING_NUMBERS];
    dgi_quad tractions[3][3]
                      [4]; /* across one axis, of each place of the derivative along another */

    /* If the material varies, its mixing numbers and then its moduli at each point replace those
     * two. As in kernels/graded_viscoelastic.h, each of `rank` memory fields then has a gradient.
     */
    const double *samples;
    int sample_size, rank;
    bool isotropic;
} dgi_stretched_cell;

static inline int64_t dgi_lifted_workspace(const dgi_stretched_cell *cell) {
    return 3 * (int64_t)cell->lifted.column_count +
           (2 + cell->rank) * dgi_lifted_rows(&cell->lifted, 3);
}

/* Writes the change of K u at each column. */
typedef void dgi_lifted_kernel(const dgi_stretched_cell *cell, const dgi_sweep *sweep,
                               dgi_quad *workspace, dgi_quad *forces);
dgi_lifted_kernel DGI_SIMD_VARIANTS(dgi_stretch_cell);

#endif
