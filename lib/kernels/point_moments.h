/* The load of many moment tensors in one hexahedron, from the factors of its basis. It works in
 * single precision, which is twice as fast, and has more digits than any model of a fault. */
#ifndef DGI_POINT_MOMENTS_H
#define DGI_POINT_MOMENTS_H

#include "kernels/operator.h"

/* Points come in bundles of this many, side by side, and zeros fill up the last. With n nodes on a
 * line, a bundle holds [axis][values or slopes][n], and then the [3][3] of the tensor, which has
 * been taken to gradients in reference coordinates. */
enum { DGI_BUNDLE = 16 };

static inline int64_t dgi_bundle_size(int n) {
    return (6 * (int64_t)n + 9) * DGI_BUNDLE;
}

/* sum[n^3][3] += scale times the sum of the points' loads times their factors. */
typedef void dgi_point_moment_kernel(int n, int64_t bundle_count, const float *bundles,
                                     const float *factors, double scale, double *sum);
dgi_point_moment_kernel DGI_SIMD_VARIANTS(dgi_add_point_moments);

#endif
