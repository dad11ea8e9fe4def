#include "run/restart.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The notes. They end with the bytes in energy.csv, in each receiver's file and in each reaction's.
 */
enum { END, NEXT_ENERGY, NEXT_LOOK, SOLVE_SECONDS, SNAPSHOTS, SIZES };

static int64_t note_count(const problem *input) {
    return SIZES + 1 + input->receivers.count + input->output.reaction_count;
}

static const char *growing_file(const restart *self, int64_t note) {
    const int64_t index = note - SIZES - 1, receivers = self->run->problem.receivers.count;
    return index < 0           ? self->energy_path
           : index < receivers ? self->files->paths[index]
                               : self->reactions->paths[index - receivers];
}

static dge_status check_notes(const simulation *run, const char *path) {
    const problem *const input = &run->problem;
    const double *const notes = dge_checkpoint_notes(run->checkpoint);
    bool sound = dge_checkpoint_note_count(run->checkpoint) == note_count(input);
    if (sound)
        REQUIRE(node_get(input->time.section, "end"), input->time.end >= notes[END],
                "cannot resume from '%s': its run ends at %.15g, and may only be made longer", path,
                notes[END]);
    for (int64_t i = 0; sound && i < note_count(input); i++)
        sound = notes[i] >= 0 && (i < SNAPSHOTS || notes[i] < 0x1p62);
    if (sound && notes[SNAPSHOTS] <= (double)input->output.snapshot_count)
        return DGE_OK;
    return FAIL(run->job, DGE_ERROR_INPUT, "cannot resume from '%s': its notes are damaged", path);
}

const char *restart_find(const folder *from) {
    const char *const path = folder_find(from, UNFINISHED_CHECKPOINT);
    return path != NULL ? path : folder_find(from, FINAL_CHECKPOINT);
}

dge_status restart_prepare(simulation *run, folder *from) {
    if (case_checkpoint_obstacle(&run->problem) != NULL)
        return DGE_OK;
    TRY(dge_checkpoint_create(run->integrator, &run->checkpoint));
    OWN(run->job, checkpoint, run->checkpoint);
    TRY(case_add_fingerprints(&run->problem, run->checkpoint));
    if (from == NULL)
        return DGE_OK;
    TRY(folder_lock(from));
    const char *const path = restart_find(from);
    double found = path != NULL;
    TRY(dge_context_agree_on_maximum(run->job->context, &found));
    if (path == NULL && found > 0)
        return FAIL(run->job, DGE_ERROR_FILE,
                    "rank %d cannot see the checkpoint; all ranks must share the output folder",
                    dge_context_rank(run->job->context));
    if (path == NULL)
        return DGE_OK;
    TRY(dge_checkpoint_read(run->checkpoint, path));
    run->resumed_from = path;
    return check_notes(run, path);
}

static dge_status keep_output(const restart *self, const char *path, double bytes) {
    struct stat status;
    const bool present = stat(path, &status) == 0;
    if (!present || (double)status.st_size < bytes)
        return FAIL(self->run->job, DGE_ERROR_FILE, "cannot resume from '%s': %s %s",
                    self->run->resumed_from, path,
                    present ? "has been cut short since" : "is missing");
    folder_keep(self->out, path);
    return DGE_OK;
}

static dge_status move_file(job *owner, const char *from, const char *to) {
    return rename(from, to) == 0 ? DGE_OK : fail_to_write(owner, to);
}

/* A snapshot of the final state alone is written anew at a later end. */
static int64_t snapshots_to_keep(const problem *input, const double *notes) {
    return input->output.snapshot_interval == 0 && input->time.end > notes[END]
               ? 0
               : (int64_t)notes[SNAPSHOTS];
}

static dge_status reopen(restart *self, const double *notes) {
    const simulation *const run = self->run;
    const int64_t count = note_count(&run->problem);
    const int64_t snapshots = snapshots_to_keep(&run->problem, notes);
    const bool writes = job_writes(run->job);
    for (int64_t i = SIZES; i < count && writes; i++)
        TRY(keep_output(self, growing_file(self, i), notes[i]));
    for (int64_t i = 0; i < snapshots; i++)
        TRY(keep_output(self, series_adopt(self->snapshots, self->out, i), 1));
    folder_keep(self->out, run->resumed_from);
    TRY(folder_open(self->out));
    if (writes)
        TRY(move_file(run->job, run->resumed_from, self->path));
    for (int64_t i = SIZES; i < count && writes; i++)
        if (truncate(growing_file(self, i), (off_t)notes[i]) != 0)
            return fail_to_write(run->job, growing_file(self, i));
    self->files->started = self->reactions->started = true;
    return series_skip(self->snapshots, snapshots);
}

dge_status restart_open(restart *self, bookmark *place) {
    const simulation *const run = self->run;
    if (run->checkpoint != NULL) {
        self->path = folder_reserve(self->out, UNFINISHED_CHECKPOINT);
        self->final_path = folder_reserve(self->out, FINAL_CHECKPOINT);
    }
    if (run->resumed_from == NULL)
        return folder_open(self->out);
    const double *const notes = dge_checkpoint_notes(run->checkpoint);
    *place = (bookmark){notes[NEXT_ENERGY], notes[NEXT_LOOK], notes[SOLVE_SECONDS]};
    return reopen(self, notes);
}

static dge_status take_notes(const restart *self, bookmark place, double *notes) {
    const problem *const input = &self->run->problem;
    notes[END] = input->time.end;
    notes[NEXT_ENERGY] = place.next_energy;
    notes[NEXT_LOOK] = place.next_look;
    notes[SOLVE_SECONDS] = place.solve_seconds;
    notes[SNAPSHOTS] = (double)self->snapshots->written;
    if (job_writes(input->job)) {
        TRY(sync_file(input->job, self->energy_path, &notes[SIZES]));
        TRY(sync_files(input->job, input->receivers.count, self->files->paths, &notes[SIZES + 1]));
        TRY(sync_files(input->job, input->output.reaction_count, self->reactions->paths,
                       &notes[SIZES + 1 + input->receivers.count]));
    }
    return dge_checkpoint_set_notes(self->run->checkpoint, note_count(input), notes);
}

/* The outputs reach the disk first, so that no checkpoint counts on rows that a power cut took. */
dge_status restart_save(const restart *self, bookmark place) {
    const simulation *const run = self->run;
    double *const notes = calloc((size_t)note_count(&run->problem), sizeof *notes);
    if (notes == NULL)
        return FAIL(run->job, DGE_ERROR_MEMORY, "out of memory for %s", self->path);
    const dge_status status = take_notes(self, place, notes);
    free(notes);
    TRY(status);
    TRY(folder_sync(self->out));
    return dge_checkpoint_write(run->checkpoint, self->path);
}

dge_status restart_finish(const restart *self) {
    job *const owner = self->run->job;
    if (self->run->problem.output.checkpoint > 0)
        return move_file(owner, self->path, self->final_path);
    if (self->path != NULL && unlink(self->path) != 0 && errno != ENOENT)
        return FAIL(owner, DGE_ERROR_FILE, "cannot remove %s: %s", self->path, strerror(errno));
    return DGE_OK;
}
