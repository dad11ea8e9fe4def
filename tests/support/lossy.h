/* Small cases with a Q, in every kind of space. Kept until the test ends. */
#ifndef TESTS_LOSSY_H
#define TESTS_LOSSY_H

#include "support/setup.h"

typedef enum layout {
    CONTINUOUS,
    CURVED_DG,
    HANGING,
    NODAL_SIMPLICES,
    VORONOI,
    CURVED_MODAL,
    AGGLOMERATES,
    LAYOUT_COUNT
} layout;

/* On the unit square or cube, with about `cells` along each axis. */
dge_space *space_of_layout(layout kind, int dimension, int cells, int degree, dge_mesh **mesh);

/* Each cell has a material of its own: elastic, anisotropic with one Q, or isotropic with two, from
 * `least_q` to four times that. The speeds hold at the frequency 1, and the band is 0.2 to 5. */
dge_model *random_lossy_model(dge_mesh *mesh, double least_q, uint64_t seed);

#endif
