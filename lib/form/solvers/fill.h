/* What a factorisation would cost, known before anything is assembled. */
#ifndef DGI_FILL_H
#define DGI_FILL_H

#include "form/form.h"

/* Of a Cholesky factorisation of K, or of its sum with M and C. */
typedef struct dgi_fill {
    double factor_bytes, matrix_bytes, operations;
} dgi_fill;

/* On one rank. */
dge_status dgi_analyse_fill(const dge_form *form, dgi_fill *fill);

/* Fails, giving the need and the remedy, if `count` such factors plainly cannot fit. */
dge_status dgi_check_fill(dge_context *context, const dgi_fill *fill, double count);

#endif
