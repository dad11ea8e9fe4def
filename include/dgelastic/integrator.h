/* Integrators: they advance a form in time from t = 0.
 *
 * Settings and initial fields are given before the first step or read. */
#ifndef DGELASTIC_INTEGRATOR_H
#define DGELASTIC_INTEGRATOR_H

#include "base.h"

DGE_BEGIN

typedef enum dge_scheme {
    DGE_SCHEME_LEAPFROG = 0 /* explicit, of second order */
} dge_scheme;

DGE_API dge_status dge_integrator_create(dge_form *form, dge_scheme scheme,
                                         dge_integrator **integrator);
DGE_API void dge_integrator_destroy(dge_integrator *integrator);

/* The length of a step; 0, the default, chooses it. One above the stable limit is refused. */
DGE_API dge_status dge_integrator_set_step(dge_integrator *integrator, double step);

/* The planned end: an automatic step then lands on it, and progress is measured against it. */
DGE_API dge_status dge_integrator_set_end(dge_integrator *integrator, double end);

/* Copies a displacement or a velocity as the state at t = 0. Both are zero by default. */
DGE_API dge_status dge_integrator_set_initial(dge_integrator *integrator, const dge_field *field);

/* Does the costly set-up now rather than in the first step. */
DGE_API dge_status dge_integrator_start(dge_integrator *integrator);

/* Goes on to the end of the next step. */
DGE_API dge_status dge_integrator_step(dge_integrator *integrator);

/* Goes on to exactly `time`, which need not be the end of a step and does not alter the steps. A
 * solution that turns non-finite gives DGE_ERROR_NUMERIC; recorders keep their rows up to then. */
DGE_API dge_status dge_integrator_advance(dge_integrator *integrator, double time);

DGE_API double dge_integrator_time(const dge_integrator *integrator);
DGE_API int64_t dge_integrator_step_count(const dge_integrator *integrator);

/* The length of the step in use; an automatic one is 0 until the integrator has started. */
DGE_API double dge_integrator_step_length(const dge_integrator *integrator);

/* Fills a field with its quantity at the present time. It costs about one step. */
DGE_API dge_status dge_integrator_read(dge_integrator *integrator, dge_field *field);

/* The scheme's discrete energy at the end of the present step. It costs about one step. For
 * leap-frog it is  v.Mv / 2 + u(n+1).K u(n) / 2  with v = (u(n+1) - u(n)) / step. */
DGE_API dge_status dge_integrator_measure_energy(dge_integrator *integrator, double *energy);

DGE_END

#endif
