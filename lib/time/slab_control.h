/* Choosing the lengths of slabs. They are the longest one over powers of two, so that factors are
 * reused, and each slab starts at a multiple of its length, so that one ends at the planned end. */
#ifndef DGI_SLAB_CONTROL_H
#define DGI_SLAB_CONTROL_H

#include "time/archive.h"

typedef struct dgi_slab_control {
    /* The state. */
    double origin, longest; /* 0 for the latter while the lengths are given */
    int64_t position;       /* from the origin, in the shortest length */
    int level;              /* the halvings of the next slab */
    double peak_energy;     /* of any slab that has been tried; raised to let ringing pass */

    /* Of the tries at the first slab. A rate is the energy lost, over the slab's share of the run.
     */
    double least_rate;
    int level_of_least;

    int64_t short_slabs; /* taken below leap-frog's step */
    bool warned;

    /* The model's signals, each with the integral of its square over the run. */
    int64_t signal_count;
    struct dgi_watched_signal *signals;
    bool has_other_loads; /* whose size in time no signal tells */
    bool silent;          /* the loads are negligible all through the proposed slab */
} dgi_slab_control;

/* Plans from where the integrator is to its end. */
dge_status dgi_control_begin(const dge_integrator *integrator, dgi_pool *pool,
                             dgi_slab_control *self);

/* The next slab to try. */
dge_status dgi_control_propose(const dge_integrator *integrator, dgi_slab_control *self,
                               double *length, double *end);

/* Whether that slab stands, given the kinetic energy of its jump and of its motion. */
dge_status dgi_control_judge(const dge_integrator *integrator, dgi_slab_control *self,
                             double tolerance, double lost, double energy, bool *stands);

/* A restored plan keeps its lengths, even if the end has moved. */
dge_status dgi_archive_control(dgi_archive *archive, const dge_integrator *integrator,
                               dgi_pool *pool, dgi_slab_control *self);

#endif
