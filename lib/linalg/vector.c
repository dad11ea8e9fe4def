#include "linalg/vector.h"

#include <string.h>

enum { PARTS = 8 };

double dgi_sum_pieces(const double sums[DGI_PIECES]) {
    double total = 0;
    for (int piece = 0; piece < DGI_PIECES; piece++)
        total += sums[piece];
    return total;
}

double dgi_dot(const dge_context *context, int64_t count, const double *x, const double *y) {
    double sums[DGI_PIECES];
#pragma omp parallel for num_threads(dgi_threads_for(context, count))
    for (int piece = 0; piece < DGI_PIECES; piece++) {
        const int64_t end = dgi_piece_start(count, piece + 1);
        /* Several sums, so that no addition waits for the one before. */
        double parts[PARTS] = {0};
        int64_t i = dgi_piece_start(count, piece);
        for (; i + PARTS <= end; i += PARTS) {
#pragma GCC unroll 8
            for (int k = 0; k < PARTS; k++)
                parts[k] += x[i + k] * y[i + k];
        }
        for (; i < end; i++)
            parts[0] += x[i] * y[i];
        sums[piece] = 0;
        for (int k = 0; k < PARTS; k++)
            sums[piece] += parts[k];
    }
    return dgi_sum_pieces(sums);
}

void dgi_clear(const dge_context *context, int64_t count, double *x) {
#pragma omp parallel for num_threads(dgi_threads_for(context, count))
    for (int piece = 0; piece < DGI_PIECES; piece++) {
        const int64_t first = dgi_piece_start(count, piece);
        memset(x + first, 0, (size_t)(dgi_piece_start(count, piece + 1) - first) * sizeof *x);
    }
}

void dgi_add_scaled(const dge_context *context, int64_t count, double scale, const double *x,
                    double *y) {
#pragma omp parallel for simd num_threads(dgi_threads_for(context, count))
    for (int64_t i = 0; i < count; i++)
        y[i] += scale * x[i];
}

void dgi_combine(const dge_context *context, int64_t count, int terms, const double *weights,
                 const double *vectors, double *y) {
#pragma omp parallel for num_threads(dgi_threads_for(context, count))
    for (int piece = 0; piece < DGI_PIECES; piece++) {
        const int64_t first = dgi_piece_start(count, piece),
                      end = dgi_piece_start(count, piece + 1);
        for (int64_t i = first; i < end; i++)
            y[i] = 0;
        for (int k = 0; k < terms; k++) {
            const double weight = weights[k], *const x = vectors + k * count;
            if (weight == 0)
                continue;
#pragma omp simd
            for (int64_t i = first; i < end; i++)
                y[i] += weight * x[i];
        }
    }
}
