/* Dense algebra on row-major matrices, through BLAS and LAPACK. Not for parallel regions. It runs
 * on one thread, unless the caller has said otherwise with BLAS_THREADS(). */
#ifndef DGI_DENSE_H
#define DGI_DENSE_H

#include "base/pool.h"

/* DGE_ERROR_NUMERIC unless all are finite. Every factorisation and eigenproblem starts with such a
 * check: given a NaN, LAPACK and SuiteSparse may report success, print, or write out of bounds. */
dge_status dgi_check_entries(dge_context *context, int64_t count, const double *entries);

/* c (m x n) = alpha op(a) op(b) + beta c, where op transposes for 'T' and not for 'N'. */
void dgi_multiply(char op_a, char op_b, int m, int n, int k, double alpha, const double *a,
                  const double *b, double beta, double *c);

/* Rising eigenvalues of a symmetric matrix, which is overwritten: with `vectors`, by the
 * eigenvectors as its rows. */
dge_status dgi_symmetric_eigen(dge_context *context, int n, double *matrix, bool vectors,
                               double *values);

/* Of a symmetric matrix, from its lower triangle, which is overwritten. */
dge_status dgi_largest_eigenvalue(dge_context *context, int n, double *matrix, double *largest);

/* The eigenvectors of any real matrix, as the columns of `basis`. A conjugate pair, which has
 * non-zero `imaginary_parts`, takes two columns: the real and the imaginary part of one vector. */
dge_status dgi_real_eigenbasis(dge_context *context, int n, const double *matrix,
                               double *imaginary_parts, double *basis);

/* The least and the largest eigenvalue of a symmetric tridiagonal matrix. */
dge_status dgi_tridiagonal_range(dge_context *context, int n, const double *diagonal,
                                 const double *beside, double *least, double *largest);

/* y = alpha op(a) x + beta y, with a of m x n. If a is empty, y is left alone. */
void dgi_multiply_vector(char op, int m, int n, double alpha, const double *a, const double *x,
                         double beta, double *y);

/* Replaces a matrix A by its LU factors; false if it is singular or not finite. */
bool dgi_lu_factorise(int n, double *matrix, int *pivots);

/* Replaces `count` rows b by b A^-1. */
void dgi_lu_solve(int n, const double *factors, const int *pivots, int count, double *rows);

/* Inverts a matrix in place; DGE_ERROR_NUMERIC if it is singular. */
dge_status dgi_invert(dge_context *context, int n, double *matrix);

/* Inverts a symmetric matrix in place; false if it is not positive definite. */
bool dgi_invert_definite(int n, double *matrix);

#endif
