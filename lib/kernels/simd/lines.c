/* This alone is specialised by degree: the rest gains little for its time to compile. */
#include "kernels/simd/lines.h"

SPECIALISED void apply_to_line(int n, const dgi_folded *restrict matrix, const vec *restrict in,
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
        vec *const near = out + i * out_stride, *const far = out + (n - 1 - i) * out_stride;
        vec even = matrix->even[i][0] * sums[0], odd = matrix->odd[i][0] * differences[0];
        if (add && i == half)
            odd += *near;
        UNROLL
        for (int j = 1; j < n - half; j++) {
            even += matrix->even[i][j] * sums[j];
            if (j < half)
                odd += matrix->odd[i][j] * differences[j];
        }
        if (i == half) {
            *near = odd;
            continue;
        }
        *far = add ? *far + (odd - even) : odd - even;
        *near = add ? *near + (odd + even) : odd + even;
    }
}

SPECIALISED void apply_to_lines(int n, bool add, const dgi_folded *restrict matrix, int64_t count,
                                int components, lines in, lines out) {
    for (int c = 0; c < components; c++)
        for (int64_t k = 0; k < count; k++)
            apply_to_line(n, matrix, in.first + k * in.line_stride + c, in.node_stride, add,
                          out.first + k * out.line_stride + c, out.node_stride);
}

#define FOR_EACH_LINE(X, add)                                                                      \
    X(add, 2)                                                                                      \
    X(add, 3) X(add, 4) X(add, 5) X(add, 6) X(add, 7) X(add, 8) X(add, 9) X(add, 10) X(add, 11)
#define FOR_EACH_KERNEL(X) FOR_EACH_LINE(X, 0) FOR_EACH_LINE(X, 1)

#define DEFINE_KERNEL(add, n)                                                                      \
    static void lines_##add##_##n(const dgi_folded *restrict matrix, int64_t count,                \
                                  int components, const lines *in, const lines *out) {             \
        apply_to_lines(n, add, matrix, count, components, *in, *out);                              \
    }
#define LIST_KERNEL(add, n) [add][n] = lines_##add##_##n,

FOR_EACH_KERNEL(DEFINE_KERNEL)

lines_kernel *const SIMD(dgi_lines_kernels)[2][DGI_MAX_LINE_NODES + 1] = {
    FOR_EACH_KERNEL(LIST_KERNEL)};
