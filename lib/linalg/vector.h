/* Long vectors. Sums run over fixed pieces, so they do not depend on the number of threads. */
#ifndef DGI_VECTOR_H
#define DGI_VECTOR_H

#include "base/address_space.h"
#include "base/context.h"

enum { DGI_PIECES = 64 };

/* Where a piece of a range of `count` items begins; piece DGI_PIECES is its end. */
static inline int64_t dgi_piece_start(int64_t count, int piece) {
    return count * piece / DGI_PIECES;
}

double dgi_sum_pieces(const double sums[DGI_PIECES]);

/* The threads worth waking for a loop that touches this many numbers. */
static inline int dgi_threads_for(const dge_context *context, int64_t numbers) {
    return numbers < 20000 ? 1 : dgi_threads_that_fit(context->threads);
}

double dgi_dot(const dge_context *context, int64_t count, const double *x, const double *y);

void dgi_clear(const dge_context *context, int64_t count, double *x);

/* y += scale x */
void dgi_add_scaled(const dge_context *context, int64_t count, double scale, const double *x,
                    double *y);

/* y = the sum of weights[k] times vector k, of `terms` vectors that lie one after another. */
void dgi_combine(const dge_context *context, int64_t count, int terms, const double *weights,
                 const double *vectors, double *y);

#endif
