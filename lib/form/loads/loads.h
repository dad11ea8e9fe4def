/* The load F(t), as a sum of sparse vectors with a factor each. */
#ifndef DGI_LOADS_H
#define DGI_LOADS_H

#include "form/form.h"

typedef struct dgi_loads dgi_loads;
typedef struct dgi_load_term dgi_load_term;

dge_status dgi_loads_create(const dge_form *form, dgi_loads **loads);

/* The step of model/difference.h for the rates of the boundaries' forcings. */
double dgi_loads_step(const dgi_loads *loads);

bool dgi_loads_are_empty(const dgi_loads *loads);

/* Calls the user's functions. It is apart from the next, so that a failure changes no vector. */
dge_status dgi_loads_evaluate(dgi_loads *loads, double time);

/* The same for what dgi_loads_add_part() and dgi_loads_add_to_stress() need alone. */
dge_status dgi_loads_evaluate_terms(dgi_loads *loads, double time);

/* The same for one part of the amplitude of F, if no term depends on time. */
dge_status dgi_loads_evaluate_harmonic(dgi_loads *loads, double omega, dge_part part);

/* Copies what the user's functions gave in the last evaluation. `saved` is NULL at first, and is
 * reused after that. */
dge_status dgi_loads_save(const dgi_loads *loads, dgi_pool *pool, dgi_load_term **saved);
int64_t dgi_loads_saved_count(const dgi_loads *loads);

/* Evaluates the loads, but takes a weighted sum of such copies, the oldest first, in place of the
 * user's functions. A load that has just jumped keeps its latest value instead. */
dge_status dgi_loads_extrapolate(dgi_loads *loads, double time, int count,
                                 dgi_load_term *const *saved, const double *weights);

/* sum += scale F, at the time last evaluated. */
void dgi_loads_add_to_array(const dgi_loads *loads, double scale, dgi_array sum);

static inline void dgi_loads_add(const dgi_loads *loads, double scale, double *sum) {
    dgi_loads_add_to_array(loads, scale, dgi_doubles(sum));
}

/* No entry of F is larger, at that time, under a flux that has no stress of its own. */
double dgi_loads_bound(const dgi_loads *loads);

/* Adds the tractions on the marked faces and, unless `cells` is NULL, the point sources and the
 * body forces in the marked cells. The loads must not be extrapolated ones. */
void dgi_loads_add_part(const dgi_loads *loads, const bool *cells, const bool *faces, double *sum);

/* A number that changes whenever F does, at that time. */
double dgi_loads_size(const dgi_loads *loads);

/* Adds the first `count` moments of F over an interval, as in form/loads/moments.h, to that many
 * vectors. Of a shape times a signal, only the signal is integrated. It leaves no time evaluated.
 */
dge_status dgi_loads_add_moments(dgi_loads *loads, double start, double end, int count,
                                 double *moments);

/* sum += g of form/fluxes/elimination.h, at that time. */
void dgi_loads_add_to_stress(const dgi_loads *loads, double *sum);

#endif
