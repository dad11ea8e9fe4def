#include <cjson/cJSON.h>
#include <math.h>

#include "input/text.h"
#include "run/adaptive.h"

static void release_json(void *json) {
    cJSON_Delete(json);
}

static bool add_numbers(const simulation *self, cJSON *json) {
    const struct {
        const char *key;
        double value; /* null if it is not finite */
    } numbers[] = {
        {"unknowns", (double)self->problem.unknowns},
        {"cells", (double)dge_mesh_whole_cell_count(self->problem.mesh)},
        {"steps", (double)(self->adapter != NULL ? dge_adapter_step_count(self->adapter)
                                                 : dge_integrator_step_count(self->integrator))},
        {"step", dge_integrator_step_length(self->integrator)},
        {"time_error", self->time_error},
        {"factorisations", (double)dge_integrator_factorisation_count(self->integrator)},
        {"iterations",
         (double)(dge_integrator_iteration_count(self->integrator) +
                  dge_solver_iteration_count(self->solver) - self->earlier_iterations)},
        {"time_reached", dge_integrator_time(self->integrator)},
        {"points_per_wavelength", self->points_per_wavelength},
        {"setup_seconds", round(self->setup_seconds * 1e6) / 1e6},
        {"solve_seconds", round(self->solve_seconds * 1e6) / 1e6},
        {"ranks", dge_context_rank_count(self->job->context)},
        {"threads", dge_context_thread_count(self->job->context)},
    };
    bool added = true;
    for (int i = 0; i < LENGTH(numbers); i++)
        added &= cJSON_AddNumberToObject(json, numbers[i].key, numbers[i].value) != NULL;
    return added;
}

static bool add_attenuation(const simulation *self, cJSON *json) {
    if (self->attenuation.mechanisms == 0)
        return true;
    cJSON *const part = cJSON_AddObjectToObject(json, "attenuation");
    return cJSON_AddItemToObject(part, "band",
                                 cJSON_CreateDoubleArray(self->attenuation.band, 2)) &&
           cJSON_AddNumberToObject(part, "mechanisms", self->attenuation.mechanisms) != NULL &&
           cJSON_AddNumberToObject(part, "q_error", self->attenuation.error) != NULL;
}

static bool add_pml(const simulation *self, cJSON *json) {
    if (!self->problem.has_pml || self->integrator == NULL)
        return true;
    cJSON *const part = cJSON_AddObjectToObject(json, "pml");
    return cJSON_AddNumberToObject(part, "ratio", self->pml.ratio) != NULL &&
           cJSON_AddNumberToObject(part, "added_echo", self->pml.echo) != NULL;
}

static bool add_levels(const simulation *self, cJSON *json) {
    return self->levels.count == 0 ||
           cJSON_AddItemToObject(json, "levels",
                                 cJSON_CreateDoubleArray(self->levels.cells, self->levels.count));
}

static bool add_texts(const simulation *self, const outcome *result, cJSON *json) {
    const char *const texts[][2] = {
        {"version", dge_version()},
        {"title", self->problem.title},
        {"shot", self->problem.shot != NULL ? self->problem.shot->name : NULL},
        {"status", result->status == DGE_OK                ? "done"
                   : result->status == DGE_ERROR_CANCELLED ? "stopped"
                                                           : "failed"},
        {"error", result->error},
        {DIGEST_KEY, self->digest},
        {"scheme", self->integrator != NULL
                       ? dge_scheme_name(dge_integrator_scheme(self->integrator))
                       : NULL},
        {"precision", self->integrator != NULL
                          ? case_precision_name(dge_integrator_precision(self->integrator))
                          : NULL},
        {"kernel", self->kernel},
    };
    bool added = true;
    for (int i = 0; i < LENGTH(texts); i++)
        if (texts[i][1] != NULL)
            added &= cJSON_AddStringToObject(json, texts[i][0], texts[i][1]) != NULL;
    return added;
}

static bool add_lists(const simulation *self, cJSON *json) {
    const case_receivers *const all = &self->problem.receivers;
    cJSON *const warnings = cJSON_AddArrayToObject(json, "warnings");
    cJSON *const files = cJSON_AddObjectToObject(json, "receivers");
    bool added = warnings != NULL && files != NULL;
    for (int64_t i = 0; added && i < self->job->warning_count; i++)
        added = cJSON_AddItemToArray(warnings, cJSON_CreateString(self->job->warnings[i]));
    for (int64_t i = 0; added && i < all->count; i++)
        added = cJSON_AddStringToObject(files, all->list[i].name, all->list[i].file) != NULL;
    return added;
}

/* `built` is false if the memory ran out. */
static dge_status write_json(const simulation *self, cJSON *json, bool built, const char *path) {
    job_defer(self->job, release_json, json);
    char *const text = built ? cJSON_Print(json) : NULL;
    if (text == NULL)
        return FAIL(self->job, DGE_ERROR_MEMORY, "out of memory for %s", path);
    job_defer(self->job, cJSON_free, text);
    text_repair(text); /* messages hold paths and names of groups, in any encoding */
    FILE *const file = fopen(path, "w");
    if (file == NULL)
        return fail_to_write(self->job, path);
    (void)fprintf(file, "%s\n", text);
    const dge_status status = close_written(self->job, path, file);
    if (status != DGE_OK)
        (void)remove(path); /* its first lines may say "done" */
    return status;
}

dge_status simulation_write_summary(const simulation *self, const char *path,
                                    const outcome *result) {
    if (!job_writes(self->job))
        return DGE_OK;
    cJSON *const json = cJSON_CreateObject();
    const bool built = add_texts(self, result, json) && add_numbers(self, json) &&
                       add_attenuation(self, json) && add_pml(self, json) &&
                       add_levels(self, json) && adaptive_add_to_summary(self, json) &&
                       add_lists(self, json);
    return write_json(self, json, built, path);
}

dge_status simulation_write_shots(const simulation *self, const char *path, const outcome *result) {
    if (!job_writes(self->job))
        return DGE_OK;
    cJSON *const json = cJSON_CreateObject();
    bool built = add_texts(self, result, json);
    cJSON *const folders = cJSON_AddObjectToObject(json, "shots");
    for (int64_t i = 0; built && i < self->problem.shot_count; i++)
        built = cJSON_AddStringToObject(folders, self->problem.shots[i].name,
                                        self->problem.shots[i].folder) != NULL;
    return write_json(self, json, built, path);
}
