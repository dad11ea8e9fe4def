/* What an explicit scheme costs a seismogram, and the scheme and the step that keep this within a
 * tolerance. */
#ifndef DGI_TIME_ERROR_H
#define DGI_TIME_ERROR_H

#include "time/travel.h"

struct dgi_scheme;

/* The waves that a run records. */
typedef struct dgi_recorded_waves {
    double omega; /* the top of their band; 0 if it is unknown */
    dgi_travel travel;
    bool damped; /* by dashpots, or by a zeta that is not the same everywhere */
} dgi_recorded_waves;

/* Stands for DGE_SCHEME_AUTO in the table of schemes. No integrator runs it. */
extern const struct dgi_scheme dgi_automatic;

/* Whether DGE_SCHEME_AUTO may choose this scheme. */
bool dgi_is_candidate(dge_scheme number);

/* Before the start. It settles the scheme of DGE_SCHEME_AUTO. */
dge_status dgi_choose_scheme(dge_integrator *integrator);

/* The longest step, at most `longest`, at which a scheme meets the integrator's tolerance. `stable`
 * is leap-frog's step. */
double dgi_accurate_step(const dge_integrator *self, const struct dgi_scheme *scheme, double stable,
                         double longest);

/* Once the step is known. */
void dgi_warn_of_time_error(const dge_integrator *integrator);

#endif
