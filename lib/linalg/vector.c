#include "linalg/vector.h"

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
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int64_t i = dgi_piece_start(count, piece); i < end; i++)
            sum += x[i] * y[i];
        sums[piece] = sum;
    }
    return dgi_sum_pieces(sums);
}

void dgi_add_scaled(const dge_context *context, int64_t count, double scale, const double *x,
                    double *y) {
#pragma omp parallel for simd num_threads(dgi_threads_for(context, count))
    for (int64_t i = 0; i < count; i++)
        y[i] += scale * x[i];
}
