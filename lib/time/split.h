/* An implicit step solves for `count` vectors at once, with the matrix
 *
 *     T[mass] (x) M + T[damping] (x) C + T[stiffness] (x) K.
 *
 * If C = 2 zeta M, a change of basis among the vectors splits it into systems of the spatial size,
 * real or complex. For any other C, and with a Q, those systems precondition it. */
#ifndef DGI_SPLIT_H
#define DGI_SPLIT_H

#include <complex.h>

#include "form/inertia.h"

enum { DGI_MAX_BLOCKS = 8 };

typedef struct dgi_blocks {
    int count;
    double terms[DGI_INERTIA_TERMS][DGI_MAX_BLOCKS * DGI_MAX_BLOCKS]; /* count x count each */
    double relaxing[DGI_MAX_RANK]
                   [DGI_MAX_BLOCKS * DGI_MAX_BLOCKS]; /* with a Q, those of each -K_r */
} dgi_blocks;

/* A sum of M, C and K. With two parts it acts on two vectors, as one complex vector. */
typedef struct dgi_shift {
    int parts;
    double complex factors[DGI_INERTIA_TERMS];
    double shares[DGI_MAX_RANK]; /* its K is less these multiples of each K_r */
} dgi_shift;

/* The solution is `back` times the shifts' solutions for `into` times the right side. */
typedef struct dgi_split {
    double into[DGI_MAX_BLOCKS * DGI_MAX_BLOCKS], back[DGI_MAX_BLOCKS * DGI_MAX_BLOCKS];
    int shift_count;
    dgi_shift shifts[DGI_MAX_BLOCKS];
    bool exact;
} dgi_split;

/* `uniform` says that C is exactly 2 zeta M. Of several blocks, T[stiffness] must be regular. */
dge_status dgi_split_blocks(dge_context *context, const dgi_blocks *blocks, double zeta,
                            bool uniform, dgi_split *split);

#endif
