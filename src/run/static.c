#include "run/reactions.h"
#include "run/series.h"
#include "run/traces.h"
#include "run/wavefield.h"

dge_status simulation_run_static(simulation *self, folder *out) {
    traces files;
    reaction_files reactions;
    series snapshots;
    wavefield picture;
    traces_reserve(&self->problem, out, &files);
    reactions_reserve(self, out, &reactions);
    TRY(series_reserve(self, out, &snapshots));
    TRY(wavefield_reserve(self, out, &picture));
    TRY(folder_open(out));
    TRY(traces_write_field(&files, 0, self->solution));
    TRY(reactions_write_solution(&reactions, 0));
    if (self->problem.output.snapshot_count > 0)
        TRY(series_write(&snapshots));
    TRY(series_flush(&snapshots));
    return wavefield_draw(&picture);
}
