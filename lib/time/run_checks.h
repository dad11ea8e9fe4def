/* What a run checks before its first step: its signals, and whether the mesh and the
 * recorders' intervals resolve them. */
#ifndef DGI_RUN_CHECKS_H
#define DGI_RUN_CHECKS_H

#include "base/handle.h"

/* What has been checked, so that no work and no warning is repeated. */
typedef struct dgi_run_checks {
    bool waived; /* for a part of an adaptive run, whose pattern is checked */
    bool signals_checked, corners_checked, aliasing_reported;
    int orders_judged; /* the mesh has been judged for the derivatives of lower order than this */
    double end;        /* for which all of this holds */
    bool unreadable;   /* a time function failed when it was sampled */
    bool band_known[3];
    double highest[3]; /* the top of the band, by order of derivative */
} dgi_run_checks;

/* It may be called at every step: it repeats nothing, but sees the recorders that are new. It waits
 * for no other rank. */
dge_status dgi_check_run(dge_integrator *integrator);

/* Sets the integrator's `waves`, for what it records and what the mesh has been judged for. A part
 * of an adaptive run keeps those of its pattern. */
dge_status dgi_find_recorded_waves(dge_integrator *integrator);

/* As dgi_check_run() but for the mesh, since no one mesh has to resolve the waves of an adaptive
 * run. */
dge_status dgi_check_adaptive_run(dge_integrator *pattern);

#endif
