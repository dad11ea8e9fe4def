#ifndef DGI_FORCING_H
#define DGI_FORCING_H

#include "mesh/geometry/rule.h"
#include "model/signal.h"

struct dge_forcing {
    dgi_handle handle;
    int dimension; /* of a constant; 0 for a function */
    double vector[3];
    dge_function function; /* NULL for a constant */
    void *user;
    bool unsteady; /* whether the function itself depends on time */
    dge_signal *signal;

    /* Such a forcing is unsteady, and has no function: see form/loads/arrays.h. */
    bool coupled;
    struct dgi_arrays *arrays; /* of its coupler; NULL without one */
};

static inline bool dgi_is_user_signal(const dge_signal *signal) {
    return signal != NULL && signal->kind == DGI_TIME_FUNCTION;
}

/* Calls a user's function at sites, and checks that the `size` values of each are finite.
 * `normals` may be NULL. */
dge_status dgi_call_function(const dge_mesh *mesh, dge_function function, void *user, int64_t count,
                             const dgi_site *sites, const double (*normals)[3], double time,
                             int size, double *values);

/* The vectors at sites without the signal, d numbers for each. */
dge_status dgi_forcing_shape(const dge_forcing *forcing, const dge_mesh *mesh, int64_t count,
                             const dgi_site *sites, const double (*normals)[3], double time,
                             double *values);

/* The derivative in time of the vectors times the signal, at the points of a face's rule. `step` is
 * that of model/difference.h, and `work` has room for twice the values. */
dge_status dgi_forcing_rate(const dge_forcing *forcing, const dge_mesh *mesh, const dgi_rule *rule,
                            double time, double step, double *work, double *values);

#endif
