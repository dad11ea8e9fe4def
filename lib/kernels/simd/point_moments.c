#include "kernels/point_moments.h"
#include "basis/line.h"
#include "kernels/simd/lanes.h"

SPECIALISED vec row(const double *points, int index) {
    return load(points + (int64_t)index * DGI_BUNDLE);
}

/* The nodes of the line j, k along the first axis. Each lane has a point. */
SPECIALISED void sum_line(int n, int j, int k, int64_t bundle_count, const double *bundles,
                          const double *factors, double *line) {
    vec sums[DGI_MAX_LINE_NODES][3] = {{{0}}};
    for (int64_t first = 0; first < bundle_count * DGI_BUNDLE; first += LANES) {
        const double *const at =
            bundles + first / DGI_BUNDLE * dgi_bundle_size(n) + first % DGI_BUNDLE;
        const vec factor = load(factors + first);
        const vec y = factor * row(at, 2 * n + j), z = row(at, 4 * n + k);
        const vec along_x = y * z, along_y = factor * row(at, 3 * n + j) * z;
        const vec along_z = y * row(at, 5 * n + k);
        UNROLL
        for (int c = 0; c < 3; c++) {
            const int tensor = 6 * n + 3 * c;
            const vec of_slopes = row(at, tensor) * along_x;
            const vec of_values = row(at, tensor + 1) * along_y + row(at, tensor + 2) * along_z;
            UNROLL
            for (int i = 0; i < n; i++)
                sums[i][c] = sums[i][c] + of_values * row(at, i) + of_slopes * row(at, n + i);
        }
    }
    UNROLL
    for (int m = 0; m < 3 * n; m++) {
        double sum = 0;
        UNROLL
        for (int lane = 0; lane < LANES; lane++)
            sum += sums[m / 3][m % 3][lane];
        line[m] = sum;
    }
}

void SIMD(dgi_sum_point_moments)(int n, int64_t bundle_count, const double *bundles,
                                 const double *factors, double *sum) {
    enum { USUAL = 5 };
    for (int line = 0; line < n * n; line++, sum += 3 * (int64_t)n)
        if (n == USUAL)
            sum_line(USUAL, line % n, line / n, bundle_count, bundles, factors, sum);
        else
            sum_line(n, line % n, line / n, bundle_count, bundles, factors, sum);
}
