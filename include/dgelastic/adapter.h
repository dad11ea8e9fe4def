/* Adapters: loops that fit the mesh to the solution. */
#ifndef DGELASTIC_ADAPTER_H
#define DGELASTIC_ADAPTER_H

#include "estimator.h"
#include "solver.h"

DGE_BEGIN

typedef enum dge_outcome {
    DGE_OUTCOME_UNFINISHED = 0, /* nothing is solved yet, or more passes are needed */
    DGE_OUTCOME_MET = 1,        /* the tolerance; in a run, on every mesh so far */
    DGE_OUTCOME_LIMITED = 2     /* a limit came first, and a warning has been logged */
} dge_outcome;

/* For the static problem of a form, with the loads at `time`. Its mesh is the first and the
 * coarsest. */
DGE_API dge_status dge_adapter_create_static(dge_form *form, double time, dge_adapter **adapter);

/* For the run that an integrator is set up for, which needs its planned end. That integrator is a
 * pattern, and must not be started. Its recorders move on from mesh to mesh. Once the adapter has
 * started, the pattern takes no new recorder, and no setting but the residual and its limit on
 * iterations. */
DGE_API dge_status dge_adapter_create_transient(dge_integrator *integrator, dge_adapter **adapter);

DGE_API void dge_adapter_destroy(dge_adapter *adapter);

/* The goal for DGE_ESTIMATE_PRESENT over the solution's norm, which in a run is its peak. The
 * default is 0.01. It does not govern the time step. */
DGE_API dge_status dge_adapter_set_tolerance(dge_adapter *adapter, double tolerance);

/* No adapted mesh has more cells. The default is 100,000, or 4 times the first mesh's if more. */
DGE_API dge_status dge_adapter_set_cell_limit(dge_adapter *adapter, int64_t limit);

/* Before the first solve or step. The default is DGE_INDICATOR_DUALITY for a run and for point
 * sources, whose energy is infinite, and else DGE_INDICATOR_ENERGY. */
DGE_API dge_status dge_adapter_set_indicator(dge_adapter *adapter, dge_indicator indicator);
DGE_API dge_indicator dge_adapter_indicator(const dge_adapter *adapter);

/* Static: the fraction of dge_estimator_mark(). The default is 0.3. */
DGE_API dge_status dge_adapter_set_fraction(dge_adapter *adapter, double fraction);

/* Static: as dge_solver_set_linear_solver(), for each later pass. */
DGE_API dge_status dge_adapter_set_linear_solver(dge_adapter *adapter, dge_linear_solver method);

/* Transient: the time for which a mesh serves, rounded to whole steps. The default is a 40th of the
 * run. */
DGE_API dge_status dge_adapter_set_interval(dge_adapter *adapter, double interval);

/* Transient, before the start: an initial displacement or velocity to be projected on each trial
 * mesh, in place of the integrator's. `user` must last until the start. */
DGE_API dge_status dge_adapter_set_initial(dge_adapter *adapter, dge_quantity quantity,
                                           dge_function function, void *user);

/* Static: one pass. The first solves on the form's own mesh, and each later one refines first. */
DGE_API dge_status dge_adapter_refine(dge_adapter *adapter);

/* Static: makes passes until the tolerance or a limit is reached. Both give DGE_OK. After a failure
 * the passes that were completed stand. */
DGE_API dge_status dge_adapter_solve(dge_adapter *adapter);

/* Transient: as dge_integrator_advance(). Advancing to the start time finds the first mesh.
 * Progress is reported, and can stop it, between meshes. Even a failure may change the mesh. */
DGE_API dge_status dge_adapter_advance(dge_adapter *adapter, double time);

/* Whether the tolerance has been met. */
DGE_API dge_outcome dge_adapter_outcome(const dge_adapter *adapter);

/* The relative estimate that the tolerance is for; in a run, the worst of all its meshes. */
DGE_API double dge_adapter_relative_estimate(const dge_adapter *adapter);

/* The meshes so far, the steps on all of them, and their unknowns averaged over time. */
DGE_API int64_t dge_adapter_mesh_count(const dge_adapter *adapter);
DGE_API int64_t dge_adapter_step_count(const dge_adapter *adapter);
DGE_API double dge_adapter_mean_unknown_count(const dge_adapter *adapter);

/* The present handles, or NULL if there is none. They are lent until the adapter's next pass or
 * advance: read them and make other handles from them, but do not change, advance or destroy them.
 * A handle made from one keeps it alive, and stays on that mesh. */
DGE_API dge_mesh *dge_adapter_mesh(dge_adapter *adapter);
DGE_API dge_model *dge_adapter_model(dge_adapter *adapter);
DGE_API dge_space *dge_adapter_space(dge_adapter *adapter);
DGE_API dge_form *dge_adapter_form(dge_adapter *adapter);
DGE_API dge_estimator *dge_adapter_estimator(dge_adapter *adapter);
DGE_API dge_field *dge_adapter_solution(dge_adapter *adapter);        /* static */
DGE_API dge_integrator *dge_adapter_integrator(dge_adapter *adapter); /* transient */

DGE_END

#endif
