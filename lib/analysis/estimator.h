#ifndef DGI_ESTIMATOR_H
#define DGI_ESTIMATOR_H

#include "analysis/euler.h"
#include "time/integrator.h"

/* The sums over a run. Indicators are in the units of the L2 error. */
typedef struct dgi_error_sums {
    double time;        /* of the latest state looked at */
    int64_t step_count; /* of that state, in its integrator */
    double first, peak, drift, initial;
    double rate;           /* of the drift, between the latest two steps in a row */
    double before_change;  /* the last indicator on the earlier mesh, until the next step */
    bool mesh_has_changed; /* since that step */
    double lost_displacement, lost_velocity, velocity_effect;
    double euler_peak;
    dgi_euler euler;
} dgi_error_sums;

struct dge_estimator {
    dgi_handle handle;
    dgi_residual_sampler *sampler;
    bool has_state;
    double present, norm;

    dge_function initial[2]; /* the displacement and the velocity */
    void *initial_users[2];
    int64_t stride;
    dge_integrator *integrator; /* NULL unless it follows a run */
    dgi_observer observer;
    double *earlier; /* the residuals of the latest state; in the sampler's pool */
    dgi_error_sums sums;
};

/* Stops following the integrator. */
void dgi_estimator_leave(dge_estimator *self);

/* Looks at the integrator's last step, unless it has done so. */
dge_status dgi_estimator_catch_up(dge_estimator *self);

dge_status dgi_estimator_read_run(const dge_estimator *self, dge_estimate estimate, double *value);

/* A cell and the square of its indicator. */
typedef struct dgi_ranked {
    double square;
    int64_t cell;
} dgi_ranked;

/* The cells from the worst to the best, and how many of them hold `fraction` of the squares. */
dge_status dgi_estimator_rank(dge_estimator *self, double fraction, dgi_pool *pool,
                              dgi_ranked **ranking, int64_t *bulk);

/* Fails, with the reason, if no estimate is known for a run in time of this form. */
dge_status dgi_check_estimable(const dge_form *form);

#endif
