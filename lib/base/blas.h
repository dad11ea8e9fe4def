/* Holding BLAS, and the solvers built on it, to a context's threads and to the memory there is. */
#ifndef DGI_BLAS_H
#define DGI_BLAS_H

#include <stdbool.h>

/* Has OpenBLAS take its work space now; false if there is no room. Left to itself it asks at its
 * first call, and goes on asking for ever. */
bool dgi_blas_reserve(void);

/* The calling thread's OpenMP settings, to be put back. */
typedef struct dgi_blas_scope {
    int omp_threads, omp_levels;
} dgi_blas_scope;

dgi_blas_scope dgi_blas_enter(int threads);
void dgi_blas_leave(const dgi_blas_scope *scope);

/* Until the end of the block, BLAS, LAPACK and SuiteSparse use at most this many threads. Every
 * call of theirs that computes needs one. Of nested blocks the outermost decides. */
#define BLAS_THREADS(threads)                                                                      \
    __attribute__((cleanup(dgi_blas_leave), unused)) const dgi_blas_scope blas_scope_ =            \
        dgi_blas_enter(threads)

#endif
