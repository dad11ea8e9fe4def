#include "kernels/point_moments.h"
#include "basis/line.h"
#include "kernels/simd/lanes.h"

enum { WIDTH = 2 * LANES };
typedef float floats __attribute__((vector_size(sizeof(vec))));
typedef float quartet __attribute__((vector_size(16)));

SPECIALISED floats row(const float *points, int index) {
    floats value;
    memcpy(&value, points + (int64_t)index * DGI_BUNDLE, sizeof value);
    return value;
}

/* A row of the bundles that follow these. It is only fetched, and need not exist. */
SPECIALISED const void *row_ahead(const float *points, int64_t distance, int index) {
    const uintptr_t offset = (uintptr_t)(distance + (int64_t)index * DGI_BUNDLE) * sizeof *points;
    return (const void *)((uintptr_t)points + offset); // NOLINT(performance-no-int-to-ptr)
}

SPECIALISED float sum_lanes(floats value) {
    quartet sum = {value[0], value[1], value[2], value[3]};
    UNROLL
    for (int lane = 4; lane < WIDTH; lane += 4)
        sum += (quartet){value[lane], value[lane + 1], value[lane + 2], value[lane + 3]};
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

/* The nodes of the line j, k along the first axis. Each lane has a point. */
SPECIALISED void add_line(int n, int j, int k, int64_t bundle_count, const float *bundles,
                          const float *factors, double scale, double *line) {
    floats sums[DGI_MAX_LINE_NODES][3] = {{{0}}};
    for (int64_t first = 0; first < bundle_count * DGI_BUNDLE; first += WIDTH) {
        const float *const at =
            bundles + first / DGI_BUNDLE * dgi_bundle_size(n) + first % DGI_BUNDLE;
        __builtin_prefetch(row_ahead(at, bundle_count * dgi_bundle_size(n), 2 * (k * n + j)));
        __builtin_prefetch(row_ahead(at, bundle_count * dgi_bundle_size(n), 2 * (k * n + j) + 1));
        const floats factor = row(factors + first, 0);
        const floats y = factor * row(at, 2 * n + j), z = row(at, 4 * n + k);
        const floats along_x = y * z, along_y = factor * row(at, 3 * n + j) * z;
        const floats along_z = y * row(at, 5 * n + k);
        UNROLL
        for (int c = 0; c < 3; c++) {
            const int tensor = 6 * n + 3 * c;
            const floats of_slopes = row(at, tensor) * along_x;
            const floats of_values = row(at, tensor + 1) * along_y + row(at, tensor + 2) * along_z;
            UNROLL
            for (int i = 0; i < n; i++)
                sums[i][c] = sums[i][c] + of_values * row(at, i) + of_slopes * row(at, n + i);
        }
    }
    UNROLL
    for (int m = 0; m < 3 * n; m++)
        line[m] += scale * (double)sum_lanes(sums[m / 3][m % 3]);
}

void SIMD(dgi_add_point_moments)(int n, int64_t bundle_count, const float *bundles,
                                 const float *factors, double scale, double *sum) {
    enum { USUAL = 5 };
    for (int line = 0; line < n * n; line++, sum += 3 * (int64_t)n)
        if (n == USUAL)
            add_line(USUAL, line % n, line / n, bundle_count, bundles, factors, scale, sum);
        else
            add_line(n, line % n, line / n, bundle_count, bundles, factors, scale, sum);
}
