/* Forms: a model discretised in a space, as  M u'' + C u' + K u = F(t).
 *
 * Vectors have the space's number of unknowns and a field's ordering. The matrices keep the rows
 * and columns of fixed unknowns; dge_form_evaluate_fixed() lists those. */
#ifndef DGELASTIC_FORM_H
#define DGELASTIC_FORM_H

#include "base.h"

DGE_BEGIN

typedef enum dge_term {
    DGE_TERM_MASS = 0,      /* M */
    DGE_TERM_DAMPING = 1,   /* C: 2 rho zeta, and absorbing boundaries */
    DGE_TERM_STIFFNESS = 2, /* K: the elastic term, and rho zeta^2 */
    DGE_TERM_ELASTIC = 3    /* K without rho zeta^2, as in a static problem */
} dge_term;

/* The space and the model share one mesh, and every cell needs a material. */
DGE_API dge_status dge_form_create(dge_space *space, dge_model *model, dge_form **form);
DGE_API void dge_form_destroy(dge_form *form);

/* product = term * vector, by the fastest kernel. The two arrays must not overlap. */
DGE_API dge_status dge_form_apply(dge_form *form, dge_term term, const double *vector,
                                  double *product);

/* The same term, assembled. */
DGE_API dge_status dge_form_export(dge_form *form, dge_term term, dge_matrix **matrix);

/* F(time). */
DGE_API dge_status dge_form_evaluate_load(dge_form *form, double time, double *load);

/* The number of fixed unknowns, their rising indices, and their values at a time. Any output may
 * be NULL, so a first call can ask for the count alone. */
DGE_API dge_status dge_form_evaluate_fixed(dge_form *form, double time, int64_t *count,
                                           int64_t *indices, double *values);

/* Leap-frog's limit 2 / sqrt(largest eigenvalue of M^-1 K), to about four digits. */
DGE_API dge_status dge_form_find_stable_step(dge_form *form, double *step);

/* The fewest points per wavelength in any cell, for its slowest wave at the highest frequency that
 * the model's signals hold up to `end`. Infinite if they hold none. Under 4 it logs a warning. */
DGE_API dge_status dge_form_find_resolution(dge_form *form, double end,
                                            double *points_per_wavelength);

/* The name of the kernel that applies K, such as "spectral-avx512". */
DGE_API dge_status dge_form_find_kernel(dge_form *form, const char **name);

DGE_END

#endif
