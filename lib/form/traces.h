/* The one face integral. Every face term of every flux, boundary condition and load is
 *
 *     scale  (a trace of the test function) . W (a trace of the trial function, or data),
 *
 * where a trace is a vector at each point of the face and W is a d x d matrix there. */
#ifndef DGI_TRACES_H
#define DGI_TRACES_H

#include "form/form.h"
#include "form/stresses.h"

/* Each trace holds only the `components` of the dgi_traces. */
typedef enum dgi_trace {
    DGI_JUMP,           /* of a displacement; on the boundary, its value */
    DGI_MEAN_TRACTION,  /* of the stress of a displacement, weighted by the shares */
    DGI_MEAN_OF_STRESS, /* the same of a stress that is a function of its own */
    DGI_JUMP_OF_STRESS, /* the jump of that one's traction */
    DGI_TRACE_KINDS
} dgi_trace;

typedef enum dgi_weighting {
    DGI_PLAIN,
    DGI_PENALTY,
    DGI_STRESS_PENALTY,
    DGI_IMPEDANCE
} dgi_weighting;

typedef struct dgi_face_term {
    double scale;
    dgi_trace test;
    dgi_weighting weighting;
    dgi_trace trial;
} dgi_face_term;

typedef struct dgi_traces {
    const dge_form *form;
    dgi_pool *pool;
    int64_t face;
    unsigned components; /* as bits: the fixed ones of a fixed face, else all. Change before use */
    dgi_rule rule;
    int count;      /* the functions of both cells that reach the face */
    int64_t *nodes; /* their numbers in the space */

    dgi_table tables[2], at_nodes;
    dgi_site *node_sites;
    dgi_face_stresses stresses[2]; /* of a side whose material varies */
    dgi_samples samples;
    bool ready[DGI_TRACE_KINDS];
    double *rows[DGI_TRACE_KINDS]; /* [point][d] x [function][component] */
    double *weighted;
} dgi_traces;

/* The form has its coupling. */
dgi_traces dgi_traces_begin(dgi_pool *pool, const dge_form *form);

/* DGI_MEAN_TRACTION needs DGI_GRADIENTS. */
dge_status dgi_traces_select(dgi_traces *traces, int64_t face, dgi_accuracy accuracy,
                             dgi_need need);

/* The components of the function that a trace is taken of. */
int dgi_trace_width(const dgi_traces *traces, dgi_trace trace);

/* Adds the term to a matrix over those functions and their components. */
dge_status dgi_traces_add_matrix(dgi_traces *traces, const dgi_face_term *term, double *matrix);

/* Adds the term to a vector, with `data`, d numbers for each point, as the trial trace. */
dge_status dgi_traces_add_vector(dgi_traces *traces, const dgi_face_term *term, const double *data,
                                 double *vector);

/* The same term, without its scale, as a matrix from those functions to the data: W times the test
 * trace, with the quadrature's weights. It lasts until the next call on the traces. */
dge_status dgi_traces_weigh_test(dgi_traces *traces, const dgi_face_term *term,
                                 const double **rows);

/* A trace of a field, d numbers for each point. */
dge_status dgi_traces_evaluate(dgi_traces *traces, dgi_trace trace, const double *coefficients,
                               double *values);

/* Adds the integral of data . W data to *sum. */
dge_status dgi_traces_add_square(dgi_traces *traces, dgi_weighting weighting, const double *data,
                                 double *sum);

/* Whether FDG penalises the jump of the traction on a face. */
bool dgi_has_stress_penalty(const dge_form *form, int64_t face);

#endif
