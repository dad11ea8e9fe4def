/* The ranks that share a context. On one process all of this costs nothing and changes nothing.
 *
 * All ranks must come to the same operations in the same order, so no branch round one may depend
 * on what a rank's own part holds. A rank may return an error at any point, though. */
#ifndef DGI_TEAM_H
#define DGI_TEAM_H

#include "base/context.h"
#include "base/team_hook.h"

static inline bool dgi_is_parallel(const dge_context *context) {
    return context->team != NULL;
}

/* The failure of any rank, as far as it is known here. */
static inline dge_status dgi_team_status(const dge_context *context) {
    return context->team != NULL ? context->team->failure : DGE_OK;
}

/* Ends the team if `status` is a failure, and returns the team's. It waits for no healthy rank. */
dge_status dgi_team_report(dge_context *context, dge_status status);

/* These give NaN and true once a rank has failed, which ends any iteration. */
double dgi_team_sum(const dge_context *context, double value);
bool dgi_team_any(const dge_context *context, bool value);

dge_status dgi_team_add_up(const dge_context *context, int64_t count, double *values);
dge_status dgi_team_maximise(const dge_context *context, int64_t count, double *values);

/* Fails on several ranks, with "`what` cannot run on several ranks, because `reason`". */
dge_status dgi_refuse_parallel(dge_context *context, const char *what, const char *reason);

#endif
