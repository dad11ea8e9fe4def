#ifndef DGI_ADAPTER_H
#define DGI_ADAPTER_H

#include "analysis/estimator.h"

struct dge_adapter {
    dgi_handle handle;
    dge_form *original;
    dge_integrator *pattern; /* NULL for a static problem */

    double load_time;                /* of a static problem */
    dge_linear_solver linear_solver; /* likewise */
    double tolerance, bulk, interval;
    int64_t cell_limit;
    dge_indicator indicator;
    dge_function initial[2]; /* the displacement and the velocity */
    void *initial_users[2];

    /* All NULL before the first pass. */
    dge_form *form;
    dge_model
        *model; /* Held as a user would hold them, so that they count as in use by the form. */
    dge_space *space;
    dge_estimator *estimator;
    dge_field *solution;
    dge_integrator *integrator;

    dge_outcome outcome;
    double relative;
    int64_t mesh_count;

    double *source_sizes; /* see dgi_find_source_sizes() */
    double reference;     /* the peak of the solution's norm, as far as it is known */
    double window_end;    /* the time up to which the present mesh serves */
    int64_t earlier_steps;
    double earlier_unknown_time; /* the integral over time of the unknowns of the earlier meshes */
};

/* Sets the variable to a new reference to `handle`, and releases what it held. */
#define REPLACE(variable, handle)                                                                  \
    do {                                                                                           \
        void *const replaced_ = (variable);                                                        \
        (variable) = dgi_retain(handle);                                                           \
        dgi_release(replaced_);                                                                    \
    } while (0)

void dgi_adapter_take_form(dge_adapter *self, dge_form *form);

dge_status dgi_check_pattern(const dge_integrator *pattern);

/* dge_mesh_adapt(), after cutting the marks so that no cell is coarser than in the original mesh,
 * or finer than round-off allows. */
dge_status dgi_adapter_adapt_mesh(const dge_adapter *self, dge_mesh *mesh, int8_t *marks,
                                  dge_mesh **adapted);

/* The original form, on another mesh. */
dge_status dgi_adapter_make_form(const dge_adapter *self, dge_mesh *mesh, dge_form **form);

/* An estimate over a norm, of which both may be 0. */
static inline double dgi_relative(double estimate, double norm) {
    return estimate > 0 ? estimate / norm : 0;
}

#endif
