/* Dense complex eigenproblems, through LAPACK. Not for parallel regions. */
#ifndef DGI_HERMITIAN_H
#define DGI_HERMITIAN_H

#include <complex.h>

#include "base/pool.h"

/* CMPLX, which glibc hides from clang. */
static inline double complex dgi_complex(double real, double imaginary) {
    return real + imaginary * (double complex)I;
}

/* Rising eigenvalues of  A x = value B x,  for Hermitian A and definite B, stored by columns. Both
 * are overwritten: with `vectors`, A by the B-orthonormal eigenvectors, one after another. */
dge_status dgi_hermitian_eigen(dge_context *context, int n, double complex *a, double complex *b,
                               bool vectors, double *values);

#endif
