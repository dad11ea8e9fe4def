/* M, C and the rho zeta^2 part of K: the terms that an explicit step has to invert or that come
 * with them.
 *
 * On most nodes each is one number. The other, coupled nodes (absorbing or fixed, or without a
 * diagonal mass) get small sparse matrices, and zeros for those numbers. */
#ifndef DGI_INERTIA_H
#define DGI_INERTIA_H

#include "form/form.h"
#include "linalg/factor.h"

enum { DGI_INERTIA_TERMS = DGE_TERM_STIFFNESS + 1 };

typedef struct dgi_inertia {
    dgi_handle handle;
    int dimension;
    int64_t node_count;
    double *lumped[DGI_INERTIA_TERMS]; /* by dge_term and node; only the mass if zeta is 0 */

    int64_t coupled_count;
    int64_t *coupled_unknowns; /* rising */
    dge_matrix *coupled[DGI_INERTIA_TERMS];
    int64_t fixed_count;
    int64_t *fixed_places; /* of the fixed unknowns, among the coupled ones */
    double *work[2];
    dgi_factor *mass_factor;
    double step; /* and the factor of M + step/2 C, for the next run */
    dgi_factor *step_factor;
} dgi_inertia;

/* Whether a cell's mass is diagonal. Modes are orthogonal only under an even density. */
static inline bool dgi_is_lumped(const dge_form *form, int64_t cell) {
    const dgi_spread spread = dgi_spread_of(dgi_model_material(form->model, cell));
    return dgi_is_collocated(form->space, cell) ||
           (form->space->family == DGE_FAMILY_MODAL && spread.density_range == 0 &&
            spread.zeta_range == 0);
}

/* The form has its coupling and its fixed unknowns. */
dge_status dgi_inertia_create(const dge_form *form, dgi_inertia **inertia);

/* sum += scale term vector */
void dgi_inertia_add_array_product(dgi_inertia *inertia, dge_term term, double scale,
                                   dgi_array vector, dgi_array sum);

static inline void dgi_inertia_add_product(dgi_inertia *inertia, dge_term term, double scale,
                                           const double *vector, double *sum) {
    dgi_inertia_add_array_product(inertia, term, scale, dgi_doubles(vector), dgi_doubles(sum));
}

dge_status dgi_inertia_export(const dgi_inertia *inertia, dge_term term, dge_matrix **matrix);

/* The coupled nodes lie far apart, where the processor does not look ahead by itself. */
static inline void dgi_inertia_fetch_ahead(const dgi_inertia *inertia, dgi_array whole, int64_t i) {
    enum { DISTANCE = 192 };
    const int64_t later = dgi_min(i + DISTANCE, inertia->coupled_count - 1);
    __builtin_prefetch(dgi_from(whole, inertia->coupled_unknowns[later]).numbers);
}

/* Between a whole vector and its coupled unknowns. */
void dgi_inertia_gather(const dgi_inertia *inertia, dgi_array whole, double *coupled);
void dgi_inertia_scatter(const dgi_inertia *inertia, const double *coupled, dgi_array whole);

/* whole += scale coupled */
void dgi_inertia_add_coupled(const dgi_inertia *inertia, double scale, const double *coupled,
                             dgi_array whole);

/* Solves M x = b for vectors of the coupled unknowns, which may be the same. The fixed ones
 * take `fixed_values`, or zero for NULL. */
dge_status dgi_inertia_solve_coupled(dgi_inertia *inertia, const double *b,
                                     const double *fixed_values, double *x);

/* The same on all unknowns, in place: b and x have the same numbers, but each its own unit. */
dge_status dgi_inertia_solve_array(dgi_inertia *inertia, const double *fixed_values, dgi_array b,
                                   dgi_array x);

static inline dge_status dgi_inertia_solve(dgi_inertia *inertia, const double *fixed_values,
                                           double *vector) {
    return dgi_inertia_solve_array(inertia, fixed_values, dgi_doubles(vector), dgi_doubles(vector));
}

/* A new reference to the factor of M + step/2 C on the coupled unknowns. */
dge_status dgi_inertia_factorise(dgi_inertia *inertia, double step, dgi_factor **factor);

#endif
