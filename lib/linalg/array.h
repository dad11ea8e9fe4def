/* A long vector in either precision, for the code that is compiled once. These functions take and
 * give true values as doubles, whatever is stored. */
#ifndef DGI_ARRAY_H
#define DGI_ARRAY_H

#include "base/context.h"
#include "base/pool.h"
#include "base/precision.h"

/* It is a view, and is passed by value. A float stands for itself times the unit, and times the
 * amplitude unless that is NULL. A double stands for itself. */
typedef struct dgi_array {
    void *numbers;
    bool single;
    double unit;
    const double *amplitude; /* see time/storage.h */
} dgi_array;

static inline dgi_array dgi_doubles(const double *numbers) {
    return (dgi_array){(void *)numbers, false, 1, NULL};
}

static inline double dgi_unit_of(dgi_array self) {
    return !self.single ? 1 : self.amplitude != NULL ? self.unit * *self.amplitude : self.unit;
}

/* The same memory, to hold a quantity of another size. */
static inline dgi_array dgi_with_unit(dgi_array self, double unit) {
    self.unit = unit;
    return self;
}

/* The part that begins with number `first`. */
static inline dgi_array dgi_from(dgi_array self, int64_t first) {
    self.numbers = (char *)self.numbers + first * (int64_t)dgi_real_size(self.single);
    return self;
}

/* For a loop that is specialised by inlining it: a number as it is stored, without the unit. */
static inline double dgi_load(bool single, const void *numbers, int64_t i) {
    return single ? (double)((const float *)numbers)[i] : ((const double *)numbers)[i];
}

static inline void dgi_store(bool single, void *numbers, int64_t i, double value) {
    if (single)
        ((float *)numbers)[i] = (float)value;
    else
        ((double *)numbers)[i] = value;
}

static inline double dgi_get(dgi_array self, int64_t i) {
    const double stored = dgi_load(self.single, self.numbers, i);
    return self.single ? stored * dgi_unit_of(self) : stored;
}

static inline void dgi_put(dgi_array self, int64_t i, double value) {
    dgi_store(self.single, self.numbers, i, self.single ? value / dgi_unit_of(self) : value);
}

static inline void dgi_add_to(dgi_array self, int64_t i, double value) {
    dgi_put(self, i, dgi_get(self, i) + value);
}

/* Zeros, with the precision and the unit of `pattern`, and room for a kernel to read past them. */
dge_status dgi_allocate_array(dgi_pool *pool, dgi_array pattern, int64_t count, dgi_array *array);

/* The array's own doubles, or a copy from `pool` that dgi_copy_array() can bring back. */
dge_status dgi_widen_array(dgi_pool *pool, dgi_array self, int64_t count, double **numbers);

static inline void dgi_clear_array(int64_t count, dgi_array self) {
    memset(self.numbers, 0, (size_t)count * dgi_real_size(self.single));
}

/* y = x, which does nothing if they are the same; and y += scale x. */
void dgi_copy_array(const dge_context *context, int64_t count, dgi_array x, dgi_array y);
void dgi_add_array(const dge_context *context, int64_t count, double scale, dgi_array x,
                   dgi_array y);

/* The same with a weight for each node of `dimension` numbers. x and y have the same precision. */
void dgi_add_weighted(const dge_context *context, int64_t node_count, int dimension, double scale,
                      const double *weights, dgi_array x, dgi_array y);

/* As dgi_combine(). */
void dgi_combine_arrays(const dge_context *context, int64_t count, int terms, const double *weights,
                        dgi_array vectors, dgi_array y);

/* y += scale A x */
void dgi_matrix_add_array_product(const dge_matrix *matrix, double scale, dgi_array x, double *y);

#endif
