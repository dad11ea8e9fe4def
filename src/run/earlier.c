#include "run/earlier.h"

#include <cjson/cJSON.h>
#include <string.h>

#include "input/text.h"
#include "run/restart.h"

static bool says(const cJSON *summary, const char *key, const char *wanted) {
    const char *const text = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(summary, key));
    return text != NULL && wanted != NULL && strcmp(text, wanted) == 0;
}

static dge_status refuse(job *owner, const char *reason) {
    return FAIL(owner, DGE_ERROR_INPUT,
                "cannot resume: %s; a run without --resume replaces these results, and another "
                "--out keeps them",
                reason);
}

static dge_status inspect_summary(job *owner, folder *out, const char *digest, bool *done) {
    if (folder_find(out, ".") == NULL)
        return DGE_OK;
    TRY(folder_lock(out)); /* so that no other run ends here during this one's set-up */
    TRY(folder_inspect(out));
    if (folder_has_shots(out))
        return refuse(
            owner, job_format(owner, "%s holds shots, and this case has none", folder_path(out)));
    if (restart_find(out) != NULL || !folder_owns(out, SUMMARY_FILE))
        return DGE_OK;
    const char *const path = folder_find(out, SUMMARY_FILE);
    char *text;
    if (text_read(owner, path, &text) != DGE_OK)
        return refuse(owner, job_error(owner));
    cJSON *const summary = cJSON_Parse(text);
    const bool same = says(summary, DIGEST_KEY, digest);
    *done = says(summary, "status", "done");
    cJSON_Delete(summary);
    if (!same)
        return refuse(owner, job_format(owner,
                                        "%s is of a run that left no checkpoint, and whose case, "
                                        "mesh or tables may not be these",
                                        path));
    if (*done && folder_missing(out) != NULL)
        return refuse(owner, job_format(owner, "this case is done, but %s has gone missing since",
                                        folder_missing(out)));
    return DGE_OK;
}

dge_status earlier_run_is_done(job *owner, folder *out, const char *digest, bool *done) {
    *done = false;
    TRY(job_agree(owner, job_writes(owner) ? inspect_summary(owner, out, digest, done) : DGE_OK));
    double found = *done;
    TRY(dge_context_agree_on_maximum(owner->context, &found));
    *done = found > 0;
    return DGE_OK;
}

dge_status earlier_run_keep_shots(job *owner, folder *out) {
    folder_keep_shots(out);
    if (!job_writes(owner) || folder_find(out, ".") == NULL)
        return DGE_OK;
    TRY(folder_lock(out));
    TRY(folder_inspect(out));
    if (!folder_has_shots(out) && (restart_find(out) != NULL || folder_owns(out, SUMMARY_FILE)))
        return refuse(owner, job_format(owner, "%s holds no shots, but another run's results",
                                        folder_path(out)));
    return DGE_OK;
}
