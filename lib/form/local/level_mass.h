/* The mass B that the products of a level are divided by, and the damping of its nodes.
 *
 * Leap-frog inverts N = M + dt/2 C, and is stable if that outweighs the stiffness K + 2/dt C. So
 * the levels take this sum for their stiffness. Each level thereby adds a small multiple of C to
 * the mass. B is N less those multiples, so that the scheme stays of second order. */
#ifndef DGI_LEVEL_MASS_H
#define DGI_LEVEL_MASS_H

#include "linalg/array.h"
#include "linalg/factor.h"

typedef struct dgi_level_mass {
    dgi_handle handle;
    int64_t size;
    double *inverse;          /* of the diagonal of M; 0 where an unknown is fixed or a ghost */
    dgi_array single_inverse; /* the same, once a run in single precision needs it */

    /* The unknowns on which B is not that diagonal. */
    int64_t coupled_count, *coupled;
    double *shifts; /* N - B over C */
    dge_matrix *mass, *damping;
    dgi_factor *factor;
    double *work[2];
} dgi_level_mass;

/* What the masses of all levels are cut from, by unknown or by node of the form's space. */
typedef struct dgi_whole_mass {
    int dimension;
    int64_t node_count;
    double step;
    const double *inverse;
    const double *shifts; /* 0 for a node of level 0 alone, whose damping plays no part */
    const dge_matrix *mass, *damping;
} dgi_whole_mass;

/* `places` has the level's number for each node, or -1. */
dge_status dgi_level_mass_create(const dgi_whole_mass *whole, const int64_t *places,
                                 int64_t node_count, dgi_level_mass **mass);

/* product = M vector, and 0 where an unknown is fixed or a ghost. */
void dgi_multiply_level_mass(const dgi_level_mass *self, const double *vector, double *product);

/* sum += scale C vector */
void dgi_add_level_damping(const dgi_level_mass *self, double scale, dgi_array vector,
                           dgi_array sum);

/* vector = B^-1 vector. In single precision, its unit is thereby multiplied by the inverse's. */
dge_status dgi_divide_by_level_mass(const dgi_level_mass *self, dgi_array vector);

/* vector = B^-1 N vector, but for fixed unknowns, which stay. */
dge_status dgi_shift_level_mass(const dgi_level_mass *self, dgi_array vector);

#endif
