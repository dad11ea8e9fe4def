/* What the spectral kernels of cells and of faces share: derivatives along lines of nodes. */
#ifndef DGI_LINES_H
#define DGI_LINES_H

#include "kernels/simd/lanes.h"
#include "kernels/spectral.h"

/* Calls X(dimension, nodes on a line) for each size that has a kernel. */
#define FOR_EACH_LINE(X, d)                                                                        \
    X(d, 2) X(d, 3) X(d, 4) X(d, 5) X(d, 6) X(d, 7) X(d, 8) X(d, 9) X(d, 10) X(d, 11)
#define FOR_EACH_SIZE(X) FOR_EACH_LINE(X, 2) FOR_EACH_LINE(X, 3)

/* out = matrix in, or out += matrix in, on lines with the given strides. */
SPECIALISED void differentiate(int n, const dgi_folded *restrict matrix, const vec *restrict in,
                               int64_t in_stride, bool add, vec *restrict out, int64_t out_stride) {
    const int half = n / 2;
    vec sums[DGI_HALF_LINE], differences[DGI_HALF_LINE];
    UNROLL
    for (int j = 0; j < half; j++) {
        sums[j] = in[j * in_stride] + in[(n - 1 - j) * in_stride];
        differences[j] = in[j * in_stride] - in[(n - 1 - j) * in_stride];
    }
    sums[half] = in[half * in_stride];
    UNROLL
    for (int i = 0; i < n - half; i++) {
        vec even = matrix->even[i][0] * sums[0], odd = matrix->odd[i][0] * differences[0];
        UNROLL
        for (int j = 1; j < n - half; j++) {
            even += matrix->even[i][j] * sums[j];
            if (j < half)
                odd += matrix->odd[i][j] * differences[j];
        }
        vec *const near = out + i * out_stride, *const far = out + (n - 1 - i) * out_stride;
        if (i < half)
            *far = add ? *far + (odd - even) : odd - even;
        const vec result = i < half ? odd + even : odd;
        *near = add ? *near + result : result;
    }
}

#endif
