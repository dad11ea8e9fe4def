/* The factors of the faces of a modal space; see modal.h. */
#ifndef DGI_FACETS_H
#define DGI_FACETS_H

#include "kernels/modal.h"

/* Set `coupling` and both pools, and zero the rest. */
typedef struct dgi_facet_maker {
    const dgi_coupling *coupling;
    dgi_pool *pool;
    dgi_rule rule;
    double *values[2], *face_values, *recurrence, (*in_plane)[3];
} dgi_facet_maker;

/* How a face is cut into facets: one if it is flat, and else one for each point. */
typedef struct dgi_facets {
    bool flat;
    uint8_t channels;
    int32_t count; /* 0 for a face that the kernel leaves out */
    int64_t size;  /* the numbers in all of them */
} dgi_facets;

/* Fills `facets`, by face. */
dge_status dgi_plan_facets(dgi_facet_maker *maker, dgi_facets *facets);

/* Writes a face's factors. If it is too small to carry modes, they are zero and *made is false. */
dge_status dgi_make_facets(dgi_facet_maker *maker, int64_t face, const dgi_facets *facets,
                           double *factors, bool *made);

#endif
