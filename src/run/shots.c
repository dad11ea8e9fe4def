/* Each group of ranks reads the case into a context of its own, and takes its share of the shots in
 * turn. The groups meet twice: to open the folder that holds all shots, and at the end. */
#include "run/shots.h"

#include "base/interrupt.h"
#include "base/progress.h"
#include "launch.h"
#include "run/earlier.h"

typedef struct survey {
    job *job;
    bool resume;
    int group, group_count;
    dge_context *of_all, *of_group;
    simulation whole;
    const char *digest; /* of all but the shots */
    folder *out;
    bool is_open;
    const char *summary;
} survey;

static dge_status join_group(survey *self, const node *shots) {
    job *const owner = self->job;
    const int ranks = dge_context_rank_count(self->of_all);
    if (self->group_count == 1)
        return DGE_OK;
    if (self->group_count > ranks)
        return FAIL(owner, DGE_ERROR_INPUT,
                    "%d groups need as many ranks, and this run has %d; start dgelastic-mpi with "
                    "mpirun -n %d or more",
                    self->group_count, ranks, self->group_count);
    REQUIRE(shots, self->group_count <= shots->count,
            "%d groups need as many shots, or some would have nothing to do", self->group_count);
    self->group = (int)((int64_t)dge_context_rank(self->of_all) * self->group_count / ranks);
    const dge_status status = launch_split(self->group, &self->of_group);
    if (status != DGE_OK)
        return FAIL(owner, status, "cannot divide the ranks: %s", dge_status_text(status));
    OWN(owner, context, self->of_group);
    owner->context = self->of_group;
    TRY(dge_context_set_thread_count(self->of_group, dge_context_thread_count(self->of_all)));
    TRY(job_listen(owner));
    return progress_attach(owner);
}

/* A fault in the last shot must not wait for all the others to run. */
static dge_status read_case(survey *self, const node *root) {
    self->digest = job_writes(self->job) ? case_digest(root) : NULL;
    TRY(simulation_read(root, &self->whole));
    for (int64_t i = 0; i < self->whole.problem.shot_count; i++) {
        problem shot;
        job_begin_scope(self->job);
        TRY(case_take_shot(&self->whole.problem, i, &shot));
        job_end_scope(self->job);
        folder_reserve_shot(self->out, self->whole.problem.shots[i].folder);
    }
    self->summary = folder_reserve(self->out, SUMMARY_FILE);
    return DGE_OK;
}

/* Makes the job that of all ranks, and a failure of any group that of all. */
static dge_status meet(const survey *self, dge_status status) {
    job *const owner = self->job;
    status = job_agree(owner, status);
    if (status != DGE_OK)
        job_set_error(owner, "%s", job_error(owner));
    owner->context = self->of_all;
    /* The exit status names the signal. */
    (void)interrupt_share(self->of_all, &(bool){false});
    return self->of_group != self->of_all ? job_agree(owner, status) : status;
}

/* Earlier results stay until every group has a shot that is ready to run. */
static dge_status open_folder(survey *self) {
    job *const owner = self->job;
    if (self->is_open)
        return DGE_OK;
    const bool in_scope = owner->in_scope;
    owner->in_scope = false;
    TRY(meet(self, DGE_OK));
    TRY(folder_open(self->out));
    self->is_open = true;
    owner->context = self->of_group;
    owner->in_scope = in_scope;
    return DGE_OK;
}

static dge_status has_begun(const survey *self, const folder *out, bool *begun) {
    double found = self->resume && job_writes(self->job) && folder_find(out, ".") != NULL;
    TRY(dge_context_agree_on_maximum(self->job->context, &found));
    *begun = found > 0;
    return DGE_OK;
}

static dge_status run_shot(survey *self, int64_t index) {
    job *const owner = self->job;
    const case_shot *const shot = &self->whole.problem.shots[index];
    const char *const digest = case_digest_shot(&self->whole.problem, self->digest, index);
    folder *const out = folder_of_shot(self->out, shot->folder);
    bool begun = false, done = false;
    TRY(has_begun(self, out, &begun));
    if (begun)
        TRY(earlier_run_is_done(owner, out, digest, &done));
    if (done) {
        job_note(owner, "Shot %s is done already", shot->name);
        return DGE_OK;
    }
    simulation run;
    TRY(simulation_take_shot(&self->whole, index, &run));
    TRY(simulation_prepare(&run, begun ? out : NULL));
    run.digest = digest;
    self->whole.setup_seconds = 0;
    TRY(open_folder(self));
    owner->running = false; /* until the shot's own folder is open */
    return simulation_run(&run, out, begun);
}

static dge_status run_share(survey *self) {
    job *const owner = self->job;
    for (int64_t i = self->group; i < self->whole.problem.shot_count; i += self->group_count) {
        bool interrupted = false;
        TRY(interrupt_share(owner->context, &interrupted));
        if (interrupted)
            return FAIL(owner, DGE_ERROR_CANCELLED,
                        "stopped by %s before the shot '%s'; --resume goes on from there",
                        interrupt_name(), self->whole.problem.shots[i].name);
        job_begin_scope(owner);
        TRY(run_shot(self, i));
        job_end_scope(owner);
    }
    return open_folder(self);
}

static dge_status work_in_group(survey *self, const node *root) {
    TRY(join_group(self, node_get(root, "shots")));
    self->job->muted = self->group > 0;
    const dge_status status = read_case(self, root);
    self->job->muted = false;
    return status == DGE_OK ? run_share(self) : status;
}

dge_status shots_run(const node *root, const command_line *line, folder *out) {
    job *const owner = root->job;
    const double start = wall_seconds();
    survey self = {owner,
                   line->resume,
                   .group_count = line->groups > 0 ? line->groups : 1,
                   .of_all = owner->context,
                   .of_group = owner->context,
                   .out = out};
    if (line->resume)
        TRY(job_agree(owner, earlier_run_keep_shots(owner, out)));
    const dge_status status = work_in_group(&self, root);
    interrupt_catch(); /* a group that waits must not end those that write a checkpoint */
    outcome result = {.job = owner};
    outcome_add(&result, meet(&self, status));
    owner->running |= self.is_open;
    if (self.is_open)
        outcome_add(&result, simulation_write_shots(&self.whole, self.summary, &result));
    if (result.status == DGE_OK)
        job_note(owner, "All shots are done in %.1f s. The results are in %s/shots",
                 wall_seconds() - start, folder_path(out));
    return outcome_finish(&result);
}
