/* The inside of the loads: their terms, and how each is integrated. */
#ifndef DGI_TERMS_H
#define DGI_TERMS_H

#include "form/loads/loads.h"
#include "form/loads/subfaults.h"
#include "form/traces.h"

typedef struct dgi_entry {
    int64_t unknown;
    double value;
} dgi_entry;

/* A sparse vector in which an unknown may repeat. */
typedef struct dgi_entries {
    int64_t count;
    dgi_entry *at;
} dgi_entries;

typedef struct dgi_stencil dgi_stencil;

/* The basis of an affine cell at the points of its rule; see integrals.c. */
typedef struct dgi_shared_table {
    const double *values;
    double scale;
} dgi_shared_table;

/* A source, a body force, or one forcing of a boundary condition. */
struct dgi_load_term {
    const dge_signal *signal;
    const dge_forcing *forcing;     /* NULL for a point source */
    const dgi_condition *condition; /* NULL unless on a boundary */
    dgi_boundary_data data;         /* which of its forcings this is */
    bool of_rate;                   /* whether it takes the forcing's derivative in time */
    int64_t member_count;           /* cells or faces */
    const int64_t *members;
    int64_t *ends;         /* by member: where its entries in `on_displacement` end */
    dgi_stencil *stencils; /* by member, if the forcing depends on time */
    double factor, moments[DGI_MAX_MOMENTS];
    dgi_entries on_displacement, on_stress; /* f and g of form/fluxes/elimination.h */
};

struct dgi_loads {
    dgi_handle handle;
    const dge_form *form;
    int64_t term_count;
    dgi_load_term *terms;
    dgi_subfaults *subfaults; /* these and the plane waves are no such terms; NULL without any */
    struct dgi_waves *waves;
    double *reduced; /* what the loads on the stress add to F; NULL if there are none */
    double step;     /* for differences in time; 0 if no term needs one */

    int64_t stencil_bytes;
    dgi_shared_table tables[DGE_SHAPE_PYRAMID + 1][DGI_MAX_DEGREE + 1];

    dgi_rule rule;
    dgi_basis basis;
    dgi_traces traces;
    double *vectors, *work, *local;
};

static inline bool dgi_is_unsteady(const dgi_load_term *term) {
    return term->forcing != NULL && term->forcing->unsteady;
}

/* Makes self->local a vector of zeros, and appends it to a list as the load of these nodes. */
dge_status dgi_clear_local(dgi_loads *self, int64_t size);
dge_status dgi_keep_local(dgi_loads *self, int64_t count, const int64_t *nodes, int64_t width,
                          dgi_entries *list);

dgi_accuracy dgi_data_face_accuracy(const dge_space *space, int64_t face, dgi_boundary_data data);

/* Fills the entries of a term that has a forcing. */
dge_status dgi_integrate_term(dgi_loads *self, dgi_load_term *target, double time);

#endif
