/* The displacement-stress methods. With the stress in the same scalar space as the displacement,
 *
 *     A stress = B u + g,     M u'' + C u' + B' stress + P u = f,
 *
 * so K = B' A^-1 B + P and F = f - B' A^-1 g. A couples neighbours for FDG only, and ALT has no P.
 * For any other flux, B has no face terms, and the first equation projects the stress of u. */
#ifndef DGI_ELIMINATION_H
#define DGI_ELIMINATION_H

#include "form/form.h"

typedef struct dgi_elimination {
    dgi_handle handle;
    int dimension;
    bool local;                       /* whether A is block diagonal by design */
    dge_matrix *strain, *divergence;  /* B and B' */
    dge_matrix *compliance, *penalty; /* A and P */
    dgi_factor *factor;               /* of A */
    double *work[2];
} dgi_elimination;

dge_status dgi_elimination_create(const dge_form *form, dgi_elimination **elimination);

/* That of a memory field's form, from the elimination of the form that it belongs to. It shares A
 * and B, and takes the field's part of the stress before B'. */
dge_status dgi_elimination_relax(const dge_form *whole, const dge_form *of_memory,
                                 dgi_elimination **elimination);

/* sum += scale B' A^-1 g */
dge_status dgi_elimination_reduce(dgi_elimination *elimination, double scale, const double *g,
                                  double *sum);

/* K, or for FDG the block matrix [[P, B'], [B, -A]]. */
dge_status dgi_elimination_matrix(const dgi_elimination *elimination, dge_matrix **matrix);

dge_status dgi_elimination_operator(dgi_elimination *elimination, dgi_operator **result);

#endif
