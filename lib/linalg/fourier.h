/* The fast Fourier transform, for sizes that are powers of two. */
#ifndef DGI_FOURIER_H
#define DGI_FOURIER_H

#include <complex.h>

#include "base/pool.h"

typedef struct dgi_fourier {
    int64_t size;
    double complex *roots; /* exp(-2 pi i k / size), up to k = size / 2 */
} dgi_fourier;

dge_status dgi_fourier_prepare(dgi_pool *pool, int64_t size, dgi_fourier *self);

/* Replaces z by the sums of z[n] exp(-2 pi i k n / size). */
void dgi_fourier_transform(const dgi_fourier *self, double complex *z);

#endif
