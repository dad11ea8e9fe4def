/* The mixed methods of Marquez, Meddahi and Tran, hybridised without changing their solutions.
 *
 * A cell has a stress in P_k, and a displacement u in P_(k-1). A face has a displacement lambda in
 * P_k and, for DG, the jump omega j of the traction. The discrete gradient G in P_k is defined by
 *
 *     (G, tau) = -(u, div tau) + <lambda, tau n>.
 *
 * The rotation is the skew part of G's lower modes, and the stress is Hooke's law of what remains,
 * so its weak symmetry holds by construction. With L the lifting of faces into P_(k-1), weighted
 * as in a mean, and eta the penalty, the equations for u, lambda and j are
 *
 *     -div stress - rho omega^2 u + omega L j = projection of f,
 *     sum of stress n - omega j = traction,
 *     omega ({u} - lambda) + (eta - L' L / rho) j = {(f - projection of f) / rho} / omega.
 *
 * AFW has no j. Nothing cancels as omega h falls, and eliminating u leaves a system on the faces.
 *
 * A vector holds u as [cell][mode][component], then [face][lambda or j][mode][component]. A state
 * is such a vector, and then the stress as [cell][mode][column][row]. */
#ifndef DGI_MIXED_H
#define DGI_MIXED_H

#include "form/solvers/harmonic.h"
#include "linalg/direct.h"

/* A side of a simplex in any orientation, as its corners' indices in base 4. */
enum { DGI_SIDE_CODES = 64 };

/* The reference simplex. Its modes and its sides' have a mean square of 1. */
typedef struct dgi_mixed_element {
    int dimension, side_count;
    int mode_count, low_count, face_mode_count; /* of P_k, of P_(k-1), and of P_k on a side */
    dgi_modes modes;
    double *slopes; /* [axis][mode][low mode]: the mean of the one's slope times the other */
    double *traces[DGI_SIDE_CODES]; /* [mode][face mode]: the mean of their product */

    /* A rule on a side, with weights that add up to 1. */
    int point_count;
    double (*barycentric)[3], *weights, *face_values; /* the last is [point][face mode] */
} dgi_mixed_element;

typedef struct dgi_mixed_side {
    int64_t face;
    double area, normal[3], share; /* the normal points outwards; the share is 1/2, or 1 */
    const double *trace;           /* of the element */
} dgi_mixed_side;

typedef struct dgi_mixed_cell {
    int64_t index;
    const dgi_material *material;
    const dgi_modes *modes; /* their constant times the element's modes is orthonormal */
    dgi_mixed_side sides[4];
} dgi_mixed_cell;

typedef struct dgi_mixed {
    dgi_harmonic base;
    const dge_mesh *mesh;
    dgi_mixed_element element;
    bool has_jumps;

    /* Unknowns: of u in a cell; on a face; of u and lambda around a cell; and of these and j. A
     * cell's own vector has u, then lambda on each side, then j on each side. */
    int cell_width, face_width, gradient_width, local_width;
    int64_t vector_size;

    bool *fixed;       /* by unknown of the faces: lambda is prescribed there, and j is zero */
    double *penalties; /* eta times the area, by face */
    double *load;      /* a vector, without the 1 / omega; at a fixed lambda, its value */

    /* What does not depend on the frequency. */
    double *cell_rows;  /* [cell][u][local unknown] */
    double *face_terms; /* the values of `matrix` before u is eliminated */
    double *scales;     /* by unknown of the faces; they free the pivoting of the units */

    double *inverses; /* [cell][u][u] */
    dge_matrix *matrix;
    dgi_direct *condensation, *umfpack;
    dgi_direct *factor; /* one of those two */

    /* Work space. */
    double *gradient; /* [mode][axis][local mode of u or lambda] */
    double *lifting;  /* [low mode][side][face mode] */
    double *tensors, *local[2], *residual, *face_work;
    int64_t *unknowns; /* of the selected cell, in a vector */
} dgi_mixed;

dge_status dgi_mixed_element_create(dgi_pool *pool, const dge_space *space,
                                    dgi_mixed_element *element);

/* Also fills self->unknowns. */
dgi_mixed_cell dgi_mixed_select(const dgi_mixed *self, int64_t cell);

/* Fill self->gradient and self->lifting. */
void dgi_mixed_fill_gradient(const dgi_mixed *self, const dgi_mixed_cell *cell);
void dgi_mixed_fill_lifting(const dgi_mixed *self, const dgi_mixed_cell *cell);

/* The points of the element's rule on a face. They have no reference coordinates. */
void dgi_mixed_face_sites(const dgi_mixed *self, int64_t face, dgi_site *sites);

/* What multiplies G - G' in the stress of the top modes: mu, if the material is isotropic. */
double dgi_mixed_skew_modulus(const dgi_material *material);

/* The steps of building, after the element, in their order. */
dge_status dgi_mixed_find_penalties(dgi_mixed *self);
dge_status dgi_mixed_integrate_loads(dgi_mixed *self);
dge_status dgi_mixed_assemble(dgi_mixed *self);

dge_status dgi_mixed_factorise(dgi_harmonic *base);

/* Replaces a right side by the solution, which is zero at the fixed unknowns. */
dge_status dgi_mixed_solve(const dgi_mixed *self, double *vector);

static inline int64_t dgi_mixed_stress_width(const dgi_mixed *self) {
    return (int64_t)self->element.mode_count * self->element.dimension * self->element.dimension;
}

#endif
