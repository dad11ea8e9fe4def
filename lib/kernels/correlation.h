/* The products of a forward and an adjoint wavefield, summed over time, from which a gradient
 * follows. At each point they are what multiplies the density, lambda and mu in  w.(M, C or K) u.
 *
 * The SIMD lanes hold consecutive levels in time. So a cell of any kind fills them, its tables are
 * read once for a whole block of levels, and no two cells write to the same place.
 *
 * With G the gradient and L the lifted jumps of kernels/lifted.h, a cell's part of SIP's K is
 * (G + L)'C (G + L) - L'C L,  plus its side of each penalty. A PML stretches the first term. Its
 * filters run forward in the adjoint's time, so they are all applied to that field. */
#ifndef DGI_CORRELATION_H
#define DGI_CORRELATION_H

#include "kernels/coupling.h"
#include "kernels/operator.h"

enum { DGI_BLOCK = 8, DGI_MAX_SUMMANDS = 2, DGI_CHANNELS = 1 + DGI_MAX_RANK };
enum { DGI_MAX_FETCHED_LEVELS = 64 };

/* Weights on the levels before, at and after each one. */
typedef struct dgi_stencil_in_time {
    double before, now, after;
} dgi_stencil_in_time;

/* A field at the levels of a block, as a weighted sum. Level k of a summand begins at
 * base + offsets[k], where k runs from -1 to DGI_BLOCK if its stencil reaches that far. On several
 * ranks each has its ghosts. */
typedef struct dgi_series {
    int count;
    struct dgi_summand {
        dgi_stencil_in_time weights;
        const double *base;
        const uint32_t *offsets;
    } at[DGI_MAX_SUMMANDS];
} dgi_series;

static inline void dgi_add_summand(dgi_series *self, double weight, const double *base,
                                   const uint32_t *offsets) {
    if (weight != 0)
        self->at[self->count++] = (struct dgi_summand){{0, weight, 0}, base, offsets};
}

/* A forward field, and the adjoint ones that meet it in each term. An empty series has no term.
 * Only those of the inertia may reach other levels. */
typedef struct dgi_pairing {
    dgi_series forward;
    dgi_series inertia[DGE_TERM_STIFFNESS + 1]; /* by dge_term: rho, damping and rho zeta^2 */
    dgi_series elastic[DGI_CHANNELS];           /* by term of model/media.h */

    /* NULL, or the step of a PML, which then stretches the elastic terms, and the mass and damping
     * of collocated cells. At most one pairing has it. */
    const dgi_stretch_step *stretch;
} dgi_pairing;

/* A small sparse matrix, row by row, in spans of consecutive columns. */
typedef struct dgi_spans {
    int64_t count, value_count;
    struct dgi_span {
        int32_t row, column, length;
    } * at;
    double *values;
} dgi_spans;

/* The jump on a face, in rows whose products add up to integrals over it. They are its points, but
 * on a flat, weak face of a modal space its modes. */
typedef struct dgi_face_rows {
    int count, normal_step; /* the latter is 0 if one normal serves all rows */
    double (*normals)[3];
    unsigned components;
    bool has_dashpots;       /* or else it is weak */
    dgi_spans sides[2];      /* whose columns are the functions of each cell */
    dgi_spans transposes[2]; /* of the columns that span the cell's gradient */
    const int64_t *nodes[2];
    int sizes[2];
} dgi_face_rows;

/* The sums of two vectors on a face are the product of their normal parts, and the whole one. */
enum { DGI_NORMAL_SUM, DGI_WHOLE_SUM, DGI_FACE_SUMS };

typedef struct dgi_cell_face {
    int64_t face;
    int side;
    double share;
    const dgi_face_rows *rows;
    double (*sums)[DGI_FACE_SUMS]; /* by row for dashpots, and else by channel */
} dgi_cell_face;

typedef struct dgi_correlated_cell {
    int64_t cell;
    const int64_t *nodes;
    int size, channels;
    int function_count; /* that span its gradient: its nodes, modes or points */
    int point_count;    /* of its rule; but its size if it needs only the sums of its modes */
    bool has_points;

    /* The cache lines of a level that it reads, and the cells just before it did not. */
    int64_t first_fresh, fresh_count;

    /* Of a collocated cell. `inverses` has d xi_a / d x_j as [point][a][j], or for one point.
     * `slopes` is the derivative matrix. Its upper half follows again, folded so that the left acts
     * on the sums of mirrored nodes, and the right on their differences. */
    int line_count, inverse_step;
    int box_axes; /* so many first rows of each inverse have only their diagonal */
    const double *slopes, *inverses;
    const double *weights; /* if it has a weak face */

    /* Of any other. A modal cell with points has its gradient evaluated there too. */
    dgi_spans derivatives;
    const double *values; /* [point][function] */
    bool is_modal;

    unsigned axes; /* that a PML stretches, as bits */
    const double (*dampings)[3];
    double *states;

    int face_count;
    bool has_weak_faces, has_dashpots;
    dgi_cell_face *faces;

    /* For each point, without its weight: the inertia terms, then lambda and mu by channel. */
    double *sums;
} dgi_correlated_cell;

typedef struct dgi_correlation {
    dgi_handle handle;
    const dge_space *space;
    int dimension;
    int inertia_terms; /* 1 without a zeta */
    int64_t cell_count;
    dgi_correlated_cell *cells; /* this rank's own */
    int64_t number_count;
    double *numbers; /* all their sums and states */

    int64_t most_nodes, most_points, most_rows; /* in a cell */
    double *workspace;

    uint32_t *fresh; /* the offsets of all cells' fresh lines */
    int level_count;
    const double *levels[DGI_MAX_FETCHED_LEVELS]; /* of the present block, to fetch early */
} dgi_correlation;

static inline int dgi_sums_per_point(const dgi_correlation *self, const dgi_correlated_cell *cell) {
    return self->inertia_terms + 2 * cell->channels;
}

/* In vectors of lanes, for one of the two fields. */
static inline int64_t dgi_field_workspace(const dgi_correlation *self) {
    const int64_t d = self->dimension;
    return d * (2 * self->most_nodes + self->most_rows * (1 + d) + 4 * d * self->most_points);
}

/* The coupling is SIP's, and no weak face has a spectral triangle or tetrahedron. A modal cell has
 * points if it lies in a PML, or if the user's material for it has a function. */
dge_status dgi_correlation_create(const dgi_coupling *coupling, dgi_correlation **correlation);

/* Clears the sums, and puts the filters at rest. */
void dgi_correlation_clear(dgi_correlation *self);

/* Adds the next block of levels to the sums. */
dge_status dgi_correlate(dgi_correlation *self, int count, const dgi_pairing *pairings);

typedef void dgi_correlation_kernel(const dgi_correlation *self, const dgi_correlated_cell *cell,
                                    int count, const dgi_pairing *pairings, double *workspace);
dgi_correlation_kernel DGI_SIMD_VARIANTS(dgi_correlate_cell);

#endif
