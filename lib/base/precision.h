/* Single precision. The sources in kernels/simd that the Makefile lists are compiled a second time
 * with DGI_SINGLE, and then take a dgi_real for a float. All other code is compiled once. */
#ifndef DGI_PRECISION_H
#define DGI_PRECISION_H

#if defined(DGI_SINGLE)
typedef float dgi_real;
#else
typedef double dgi_real;
#endif

/* A kernel works on as many cells at once as a cache line holds numbers. */
enum { DGI_CACHE_LINE = 64, DGI_WIDTH = DGI_CACHE_LINE / sizeof(dgi_real) };

#endif
