/* Leap-frog's state lacks the second half of its velocity until the next step is taken, and that
 * needs the next loads. A host that sets them step by step does not know them yet. So to read the
 * state, the user's functions are not called, but continued from what they gave in the last steps.
 * Wavelets and tables are known in advance. */
#ifndef DGI_FORECAST_H
#define DGI_FORECAST_H

#include "form/loads/loads.h"
#include "time/archive.h"

enum { DGI_FORECAST_LEVELS = 4 };

/* Each array is a ring, by level modulo its length. Those of levels hold 1 more, or 0 for none. */
typedef struct dgi_forecast {
    dgi_pool *pool;
    const dge_form *form;
    double origin, step;
    int64_t load_levels[DGI_FORECAST_LEVELS], wall_levels[DGI_FORECAST_LEVELS];
    dgi_load_term *loads[1 + DGI_MAX_RANK][DGI_FORECAST_LEVELS]; /* F, and those of the memory */
    double *walls[DGI_FORECAST_LEVELS];
} dgi_forecast;

/* Asks for the first three levels, and leaves their fixed unknowns in `walls`. */
dge_status dgi_forecast_begin(dgi_pool *pool, const dge_integrator *integrator, double step,
                              dgi_forecast *self);

/* Evaluates the loads at a level, and the fixed unknowns at the next, for the step between them. */
dge_status dgi_ask_for_step(dgi_forecast *self, int64_t level, double *walls);

/* The same without asking for any time that the start and the steps before `level` have not asked
 * for. */
dge_status dgi_forecast_step(dgi_forecast *self, int64_t level, double *walls);

/* For time/state.h. A host that has returned to a state can no longer be asked for its past. */
void dgi_keep_forecast(dgi_archive *archive, dgi_forecast *self);

#endif
