#include "linalg/array.h"

#include "linalg/matrix.h"
#include "linalg/vector.h"

dge_status dgi_allocate_array(dgi_pool *pool, dgi_array pattern, int64_t count, dgi_array *array) {
    enum { SPARE_FLOATS = 4 };
    pattern.numbers = dgi_allocate(pool, count + (pattern.single ? SPARE_FLOATS : 0),
                                   dgi_real_size(pattern.single));
    if (pattern.numbers == NULL)
        return DGE_ERROR_MEMORY;
    *array = pattern;
    return DGE_OK;
}

dge_status dgi_widen_array(dgi_pool *pool, dgi_array self, int64_t count, double **numbers) {
    *numbers = self.numbers;
    if (!self.single)
        return DGE_OK;
    ALLOCATE(pool, *numbers, count);
    dgi_add_array(pool->context, count, 1, self, dgi_doubles(*numbers));
    return DGE_OK;
}

void dgi_copy_array(const dge_context *context, int64_t count, dgi_array x, dgi_array y) {
    if (x.numbers == y.numbers)
        return;
    if (x.single == y.single && dgi_unit_of(x) == dgi_unit_of(y)) {
        const int threads = dgi_threads_for(context, count);
#pragma omp parallel for num_threads(threads)
        for (int piece = 0; piece < threads; piece++) {
            const int64_t first = count * piece / threads, end = count * (piece + 1) / threads;
            memcpy(dgi_from(y, first).numbers, dgi_from(x, first).numbers,
                   (size_t)(end - first) * dgi_real_size(x.single));
        }
        return;
    }
    dgi_clear_array(count, y);
    dgi_add_array(context, count, 1, x, y);
}

__attribute__((always_inline)) static inline void add_range(bool from_single, bool to_single,
                                                            int64_t first, int64_t end,
                                                            double factor, const void *x, void *y) {
#pragma omp simd
    for (int64_t i = first; i < end; i++)
        dgi_store(to_single, y, i,
                  dgi_load(to_single, y, i) + factor * dgi_load(from_single, x, i));
}

void dgi_add_array(const dge_context *context, int64_t count, double scale, dgi_array x,
                   dgi_array y) {
    if (!x.single && !y.single) {
        dgi_add_scaled(context, count, scale, x.numbers, y.numbers);
        return;
    }
    const double factor = scale * (dgi_unit_of(x) / dgi_unit_of(y));
#pragma omp parallel for num_threads(dgi_threads_for(context, count))
    for (int piece = 0; piece < DGI_PIECES; piece++) {
        const int64_t first = dgi_piece_start(count, piece),
                      end = dgi_piece_start(count, piece + 1);
        if (!y.single)
            add_range(true, false, first, end, factor, x.numbers, y.numbers);
        else if (!x.single)
            add_range(false, true, first, end, factor, x.numbers, y.numbers);
        else
            add_range(true, true, first, end, factor, x.numbers, y.numbers);
    }
}

__attribute__((always_inline)) static inline void add_nodes(bool single, int64_t node, int64_t end,
                                                            int64_t d, double factor,
                                                            const double *weights, const void *x,
                                                            void *y) {
    for (; node < end; node++)
        for (int64_t i = node * d; i < (node + 1) * d; i++)
            dgi_store(single, y, i,
                      dgi_load(single, y, i) + factor * weights[node] * dgi_load(single, x, i));
}

void dgi_add_weighted(const dge_context *context, int64_t node_count, int dimension, double scale,
                      const double *weights, dgi_array x, dgi_array y) {
    const double factor = scale * (dgi_unit_of(x) / dgi_unit_of(y));
#pragma omp parallel for num_threads(dgi_threads_for(context, node_count *dimension))
    for (int piece = 0; piece < DGI_PIECES; piece++) {
        const int64_t first = dgi_piece_start(node_count, piece);
        const int64_t end = dgi_piece_start(node_count, piece + 1);
        if (x.single)
            add_nodes(true, first, end, dimension, factor, weights, x.numbers, y.numbers);
        else
            add_nodes(false, first, end, dimension, factor, weights, x.numbers, y.numbers);
    }
}

void dgi_combine_arrays(const dge_context *context, int64_t count, int terms, const double *weights,
                        dgi_array vectors, dgi_array y) {
    if (!vectors.single && !y.single) {
        dgi_combine(context, count, terms, weights, vectors.numbers, y.numbers);
        return;
    }
    dgi_clear_array(count, y);
    for (int k = 0; k < terms; k++)
        if (weights[k] != 0)
            dgi_add_array(context, count, weights[k], dgi_from(vectors, k * count), y);
}

void dgi_matrix_add_array_product(const dge_matrix *matrix, double scale, dgi_array x, double *y) {
    if (!x.single) {
        dgi_matrix_add_product(matrix, scale, x.numbers, y);
        return;
    }
    const int64_t *const offsets = matrix->offsets;
    const double factor = scale * dgi_unit_of(x);
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(matrix), offsets[matrix->row_count]))
    for (int64_t row = 0; row < matrix->row_count; row++) {
        double sum = 0;
        for (int64_t k = offsets[row]; k < offsets[row + 1]; k++)
            sum += matrix->values[k] * dgi_load(true, x.numbers, matrix->columns[k]);
        y[row] += factor * sum;
    }
}
