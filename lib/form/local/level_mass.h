/* The mass B that the products of a level are divided by, and the damping of its nodes.
 *
 * Leap-frog inverts N = M + dt/2 C, and is stable if that outweighs the stiffness K + 2/dt C. So
 * the levels take this sum for their stiffness. Each level thereby adds a small multiple of C to
 * the mass. B is N less those multiples, so that the scheme stays of second order. */
#ifndef DGI_LEVEL_MASS_H
#define DGI_LEVEL_MASS_H

#include "linalg/factor.h"

typedef struct dgi_level_mass {
    dgi_handle handle;
    int64_t size;
    double *inverse; /* of the diagonal of M; 0 where an unknown is fixed or a ghost */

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
void dgi_add_level_damping(const dgi_level_mass *self, double scale, const double *vector,
                           double *sum);

/* vector = B^-1 vector */
dge_status dgi_divide_by_level_mass(const dgi_level_mass *self, double *vector);

/* vector = B^-1 N vector, but for fixed unknowns, which stay. */
dge_status dgi_shift_level_mass(const dgi_level_mass *self, double *vector);

/* Shares a loop over `count` items among the threads, with subnormal numbers flushed. A fine level
 * runs many short loops, which must not pay for a parallel region. */
typedef void dgi_pass(const void *data, int64_t first, int64_t end);
void dgi_run_pass(const dge_context *context, int64_t count, dgi_pass *pass, const void *data);

#endif
