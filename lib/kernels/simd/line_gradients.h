/* The gradients at one line of nodes in a collocated cell of kernels/correlation.h. The line runs
 * along the first reference axis, and a gradient is [axis][component]. */
#ifndef DGI_LINE_GRADIENTS_H
#define DGI_LINE_GRADIENTS_H

#include "kernels/correlation.h"
#include "kernels/simd/lanes.h"

#define UNROLL_LINE _Pragma("GCC unroll 6")

/* Of one component. */
SPECIALISED void differentiate_along(int d, int64_t n, const double *restrict folded_slopes,
                                     const vec *restrict values, vec *restrict gradients) {
    const int64_t half = n / 2;
    vec folded[DGI_MAX_LINE_NODES];
    folded[half] = values[half * d];
    UNROLL_LINE
    for (int64_t k = 0; k < half; k++) {
        folded[k] = values[k * d] + values[(n - 1 - k) * d];
        folded[n - 1 - k] = values[k * d] - values[(n - 1 - k) * d];
    }
    UNROLL_LINE
    for (int64_t i = 0; i < n - half; i++) {
        const double *const row = folded_slopes + i * n;
        vec even = row[0] * folded[0], odd = row[n - 1] * folded[n - 1];
        UNROLL_LINE
        for (int64_t k = 1; k < n - half; k++)
            even += row[k] * folded[k];
        UNROLL_LINE
        for (int64_t k = n - half; k < n - 1; k++)
            odd += row[k] * folded[k];
        gradients[i * d * d] = i < half ? odd + even : odd;
        if (i < half)
            gradients[(n - 1 - i) * d * d] = odd - even;
    }
}

/* From the derivatives along the reference axes, to those along x. */
SPECIALISED void turn_gradient(int d, int box_axes, const double *restrict inverse,
                               const vec *restrict along, vec *restrict gradient) {
    UNROLL
    for (int k = 0; k < d * d; k++) {
        const int j = k / d;
        vec sum = inverse[j * d + j] * along[k];
        UNROLL
        for (int a = box_axes; a < d; a++)
            if (a != j)
                sum += inverse[a * d + j] * along[a * d + k % d];
        gradient[k] = sum;
    }
}

SPECIALISED void differentiate_line(int d, int64_t n, const dgi_correlated_cell *cell,
                                    int64_t first, const vec *restrict values,
                                    vec *restrict gradients) {
    const int64_t at[3] = {0, first / n % n, first / n / n}, strides[3] = {d, n * d, n * n * d};
    const int64_t inverse_step = cell->inverse_step, box_axes = cell->box_axes;
    const double *restrict const slopes = cell->slopes;
    const double *inverse = cell->inverses + first * inverse_step;
    values += first * d;
    UNROLL
    for (int c = 0; c < d; c++)
        differentiate_along(d, n, slopes + n * n, values + c, gradients + c);
    for (int64_t i = 0; i < n; i++, values += d, inverse += inverse_step) {
        vec *const gradient = gradients + i * d * d, along[9];
        UNROLL
        for (int c = 0; c < d; c++)
            along[c] = gradient[c];
        UNROLL
        for (int k = d; k < d * d; k++) {
            const int a = k / d;
            const vec *const column = values - at[a] * strides[a] + k % d;
            along[k] = slopes[at[a] * n] * column[0];
            UNROLL_LINE
            for (int64_t m = 1; m < n; m++)
                along[k] += slopes[at[a] * n + m] * column[m * strides[a]];
        }
        if (box_axes == d)
            turn_gradient(d, d, inverse, along, gradient);
        else if (box_axes == d - 1)
            turn_gradient(d, d - 1, inverse, along, gradient);
        else
            turn_gradient(d, 0, inverse, along, gradient);
    }
}

/* Short lines would spend their time on the loops. */
SPECIALISED void differentiate_by_length(int d, const dgi_correlated_cell *cell, int64_t first,
                                         const vec *values, vec *gradients) {
    if (cell->line_count == 4)
        differentiate_line(d, 4, cell, first, values, gradients);
    else if (cell->line_count == 5)
        differentiate_line(d, 5, cell, first, values, gradients);
    else if (cell->line_count == 6)
        differentiate_line(d, 6, cell, first, values, gradients);
    else
        differentiate_line(d, cell->line_count, cell, first, values, gradients);
}

/* From the values of the whole cell, at the line that begins at its node `first`. */
SHARED void find_line_gradients(int d, const dgi_correlated_cell *cell, int64_t first,
                                const vec *values, vec *gradients) {
    if (d == 2)
        differentiate_by_length(2, cell, first, values, gradients);
    else
        differentiate_by_length(3, cell, first, values, gradients);
}

#endif
