/* Sparse matrices in CSR layout, with rising columns in each row. */
#ifndef DGI_MATRIX_H
#define DGI_MATRIX_H

#include "base/handle.h"

struct dge_matrix {
    dgi_handle handle;
    int64_t row_count, column_count;
    int64_t *offsets, *columns;
    double *values;
};

/* Room for `entry_count` entries, with every row still empty. */
dge_status dgi_matrix_create(dge_context *context, int64_t row_count, int64_t column_count,
                             int64_t entry_count, dge_matrix **matrix);

/* y += scale A x */
void dgi_matrix_add_product(const dge_matrix *matrix, double scale, const double *x, double *y);

/* y = A x */
void dgi_matrix_apply(const dge_matrix *matrix, const double *x, double *y);

/* alpha A + beta B */
dge_status dgi_matrix_combine(double alpha, const dge_matrix *a, double beta, const dge_matrix *b,
                              dge_matrix **sum);

/* Enlarges a square matrix to this size with empty rows and columns. */
dge_status dgi_matrix_pad(dge_matrix *matrix, int64_t size);

dge_status dgi_matrix_transpose(const dge_matrix *matrix, dge_matrix **transpose);

/* A B */
dge_status dgi_matrix_multiply(const dge_matrix *a, const dge_matrix *b, dge_matrix **product);

/* The matrix [[a, b], [c, scale d]]. */
dge_status dgi_matrix_join(const dge_matrix *a, const dge_matrix *b, const dge_matrix *c,
                           double scale, const dge_matrix *d, dge_matrix **joined);

/* The diagonal matrix in which each of `count` values stands `repeat` times; NULL means zeros. */
dge_status dgi_matrix_diagonal(dge_context *context, int64_t count, int repeat,
                               const double *values, dge_matrix **matrix);

/* The square matrix on these rising indices, outside which it must have no entry. */
dge_status dgi_matrix_restrict(const dge_matrix *matrix, int64_t count, const int64_t *indices,
                               dge_matrix **small);

/* The reverse: a matrix of `size` rows that has the small one at these indices. */
dge_status dgi_matrix_expand(const dge_matrix *small, const int64_t *indices, int64_t size,
                             dge_matrix **matrix);

double dgi_matrix_entry(const dge_matrix *matrix, int64_t row, int64_t column);

/* Where `value` is, or would go, in a rising list. */
int64_t dgi_lower_bound(int64_t count, const int64_t *list, int64_t value);

#endif
