/* A square sparse matrix in CSR layout, as a form exports it. */
#ifndef DGELASTIC_MATRIX_H
#define DGELASTIC_MATRIX_H

#include "base.h"

DGE_BEGIN

/* The number of rows, and of columns. */
DGE_API int64_t dge_matrix_row_count(const dge_matrix *matrix);

/* Row i has the entries offsets[i] to offsets[i + 1] - 1, with rising columns. There is one offset
 * more than there are rows. Zeros may be left out, so the terms of one form differ in pattern. */
DGE_API const int64_t *dge_matrix_offsets(const dge_matrix *matrix);
DGE_API const int64_t *dge_matrix_columns(const dge_matrix *matrix);
DGE_API const double *dge_matrix_values(const dge_matrix *matrix);

DGE_API void dge_matrix_destroy(dge_matrix *matrix);

DGE_END

#endif
