/* The mass and stiffness of a periodic mesh, for waves with  u(x + shift) = exp(i k.shift) u(x).
 * They are rows of the ordinary matrices on a patch of copies, whose columns fold onto the unit
 * cell with those phases. */
#ifndef DGI_BLOCH_H
#define DGI_BLOCH_H

#include "form/form.h"
#include "linalg/hermitian.h"
#include "mesh/tiling.h"

/* A node of the patch, as a shifted copy of a periodic node. */
typedef struct dgi_image {
    int64_t node;
    double shift[3];
} dgi_image;

typedef struct dgi_bloch {
    dgi_handle handle;
    dgi_tiling tiling;
    int64_t node_count;
    int size;                     /* of the folded matrices */
    int64_t *in_patch, *in_unit;  /* each periodic node, unshifted, in the two spaces */
    dgi_image *images;            /* by node of the patch */
    dge_matrix *mass, *stiffness; /* of the patch; only the rows `in_patch` are complete */
} dgi_bloch;

dge_status dgi_bloch_create(const dge_form *unit, const double *lattice, dgi_bloch **bloch);

/* Folds the mass or the stiffness into a dense matrix, stored by columns. */
void dgi_bloch_fold(const dgi_bloch *bloch, const dge_matrix *matrix, const double k[3],
                    double complex *folded);

#endif
