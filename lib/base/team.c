#include "base/team.h"

#include <math.h>
#include <string.h>

dge_status dge_private_attach_team(dge_context *context, const char *version, dgi_team *team) {
    REQUIRE_HANDLE(context);
    if (version == NULL || strcmp(version, DGE_VERSION) != 0 || context->team != NULL)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "libdgelastic_mpi is not of the same release as libdgelastic, " DGE_VERSION);
    context->team = team;
    return DGE_OK;
}

int dge_context_rank(const dge_context *context) {
    return context != NULL && context->team != NULL ? context->team->rank : 0;
}

int dge_context_rank_count(const dge_context *context) {
    return context == NULL ? 0 : context->team != NULL ? context->team->size : 1;
}

dge_status dgi_team_report(dge_context *context, dge_status status) {
    if (context->team == NULL)
        return status;
    if (status != DGE_OK)
        context->team->fail(context->team, status, context->error);
    return context->team->failure;
}

dge_status dge_context_agree_on_status(dge_context *context, dge_status status,
                                       const char *message) {
    REQUIRE_HANDLE(context);
    if (status == DGE_OK)
        return dgi_team_add_up(context, 0, NULL);
    if (message != NULL)
        dgi_set_error(context, "%s", message);
    return dgi_team_report(context, status);
}

dge_status dgi_team_add_up(const dge_context *context, int64_t count, double *values) {
    return context->team != NULL ? context->team->reduce(context->team, 1, count, values) : DGE_OK;
}

dge_status dgi_team_maximise(const dge_context *context, int64_t count, double *values) {
    return context->team != NULL ? context->team->reduce(context->team, 0, count, values) : DGE_OK;
}

dge_status dge_context_agree_on_maximum(dge_context *context, double *value) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, value);
    return dgi_team_maximise(context, 1, value);
}

dge_status dge_context_agree_on_sums(dge_context *context, int64_t count, double *values) {
    REQUIRE_HANDLE(context);
    REQUIRE(context, count == 0 || (count > 0 && values != NULL), "the numbers to add are missing");
    return dgi_team_add_up(context, count, values);
}

double dgi_team_sum(const dge_context *context, double value) {
    return dgi_team_add_up(context, 1, &value) == DGE_OK ? value : NAN;
}

bool dgi_team_any(const dge_context *context, bool value) {
    return dgi_team_sum(context, value) != 0;
}

dge_status dgi_refuse_parallel(dge_context *context, const char *what, const char *reason) {
    if (context->team == NULL)
        return DGE_OK;
    return FAIL(context, DGE_ERROR_UNSUPPORTED,
                "%s cannot run on several ranks, because %s; use one rank, with threads", what,
                reason);
}
