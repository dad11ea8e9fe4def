#include <string.h>

#include "commands.h"
#include "run/earlier.h"
#include "run/restart.h"
#include "run/shots.h"

const char *default_folder(job *owner, const char *case_path) {
    const char *const slash = strrchr(case_path, '/');
    const char *const name = slash != NULL ? slash + 1 : case_path;
    const char *const dot = strrchr(name, '.');
    if (dot == NULL || dot <= name + strspn(name, "."))
        return job_format(owner, "%s.out", name);
    return job_format(owner, "%.*s", (int)(dot - name), name);
}

static dge_status announce_resumption(const simulation *self, const folder *out) {
    const char *const found = restart_find(out), *const obstacle =
                                                     case_checkpoint_obstacle(&self->problem);
    if (found != NULL && obstacle != NULL) /* starting again would remove what was to go on */
        return FAIL(self->job, DGE_ERROR_INPUT, "cannot resume from '%s': %s", found, obstacle);
    if (self->resumed_from != NULL)
        job_note(self->job, "Resuming from %s at t = %g", self->resumed_from,
                 dge_integrator_time(self->integrator));
    else
        job_warn(self->job, "%s has no checkpoint for this case, so the run starts again",
                 folder_path(out));
    return DGE_OK;
}

dge_status simulation_run(simulation *self, folder *out, bool resume) {
    job *const owner = self->job;
    const problem *const input = &self->problem;
    const double start = wall_seconds() - self->setup_seconds - self->solve_seconds;
    if (resume)
        TRY(announce_resumption(self, out));
    const char *const summary = folder_reserve(out, SUMMARY_FILE);
    job_note(owner, "%s%s: %" PRId64 " cells, %" PRId64 " unknowns, kernel %s",
             input->shot != NULL ? "Shot " : "",
             input->shot != NULL ? input->shot->name : input->root->file,
             dge_mesh_whole_cell_count(input->mesh), input->unknowns, self->kernel);
    outcome result = {.job = owner};
    outcome_add(&result, case_is_transient(input)  ? simulation_run_transient(self, out)
                         : case_is_harmonic(input) ? simulation_run_harmonic(self, out)
                         : case_has_modes(input)   ? simulation_run_modes(self, out)
                                                   : simulation_run_static(self, out));
    if (!owner->running)
        return outcome_finish(&result);
    outcome_add(&result, simulation_write_summary(self, summary, &result));
    outcome_add(&result, folder_close(out));
    if (result.status == DGE_OK)
        job_note(owner, "Done in %.1f s. The results are in %s", wall_seconds() - start,
                 folder_path(out));
    else
        job_note(owner, "What the run had recorded is in %s", folder_path(out));
    return outcome_finish(&result);
}

dge_status command_run(job *owner, const command_line *line) {
    const char *const path = line->out ? line->out : default_folder(owner, line->operands[0]);
    folder *const out = folder_create(owner, path);
    TRY(folder_inspect(out));
    const node *root;
    TRY(node_load(owner, line->operands[0], &root));
    if (node_get(root, "shots") != NULL)
        return shots_run(root, line, out);
    if (line->groups > 1)
        return FAIL(owner, DGE_ERROR_INPUT, "--groups is for a case with 'shots', and %s has none",
                    root->file);
    const char *const digest = job_writes(owner) ? case_digest(root) : NULL;
    bool done = false;
    if (line->resume)
        TRY(earlier_run_is_done(owner, out, digest, &done));
    if (done) {
        job_note(owner, "This case is done already. The results are in %s", path);
        return DGE_OK;
    }
    simulation self;
    TRY(simulation_read(root, &self));
    TRY(simulation_prepare(&self, line->resume ? out : NULL));
    self.digest = digest;
    return simulation_run(&self, out, line->resume);
}
