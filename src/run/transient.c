/* The time loop: it advances from one output to the next, and writes as it goes. */
#include <math.h>

#include "base/interrupt.h"
#include "output/csv.h"
#include "run/adaptive.h"
#include "run/peaks.h"
#include "run/restart.h"
#include "run/sac.h"
#include "run/seismograms.h"
#include "run/spectra.h"
#include "run/wavefield.h"

/* An energy and a look at the wave field each cost a step, so they are rationed. */
enum { MIN_ENERGY_STEPS = 20, MAX_ENERGY_ROWS = 200, MAX_LOOKS = 16 };

/* Rows wait in the recorders until they fill this many numbers, or this time has passed. */
static const double buffer_numbers = 4e6, flush_seconds = 2;

/* With fewer rows at a time, opening the files would cost more than writing them. */
static const double min_buffer_rows = 32;

typedef struct transient {
    simulation *run;
    traces files;
    reaction_files reactions;
    series snapshots;
    seismograms section;
    wavefield picture;
    csv energy;
    sac_files sac;
    spectra_files spectra;
    peak_files peaks;
    restart saver;
    double next_energy, next_look, next_checkpoint, next_flush_seconds;
    double start_seconds; /* earlier by the time that the run took before it was resumed */
    bool files_failed;
} transient;

static dge_status drain_recorders(transient *self) {
    dge_recorder *const *const recorders = self->run->recorders;
    const int count = self->run->problem.output.quantity_count;
    const double *values[QUANTITY_COUNT] = {NULL};
    int64_t rows = dge_recorder_row_count(recorders[0]);
    for (int q = 0; q < count; q++) {
        values[q] = dge_recorder_values(recorders[q]);
        if (dge_recorder_row_count(recorders[q]) < rows) /* only after a failure */
            rows = dge_recorder_row_count(recorders[q]);
    }
    if (self->files_failed) /* another try would repeat rows in the files before the fault */
        return DGE_OK;
    const double *const times = dge_recorder_times(recorders[0]);
    seismograms_add(&self->section, rows, times, values[0]);
    dge_status status = traces_write(&self->files, rows, times, values);
    if (status == DGE_OK)
        status = reactions_drain(&self->reactions);
    self->files_failed = status != DGE_OK;
    for (int q = 0; q < count; q++)
        dge_recorder_clear(recorders[q]);
    return status;
}

static double rows_in_buffer(const transient *self) {
    const double row = (double)self->run->problem.receivers.count * self->files.width + 1;
    return fmax(ceil(buffer_numbers / row), min_buffer_rows);
}

static dge_status flush(transient *self) {
    TRY(drain_recorders(self));
    TRY(series_flush(&self->snapshots));
    return csv_flush(&self->energy);
}

/* At the next multiple of their interval, but not twice in a step, and at the end. */
static void plan_checkpoint(transient *self) {
    const problem *const input = &self->run->problem;
    const double time = dge_integrator_time(self->run->integrator);
    const double step = dge_integrator_step_length(self->run->integrator);
    const double interval = fmax(input->output.checkpoint, step);
    self->next_checkpoint =
        input->output.checkpoint > 0
            ? fmin((floor(time / interval + 1e-4) + 1) * interval, input->time.end)
            : INFINITY;
}

static dge_status save(transient *self) {
    TRY(flush(self));
    plan_checkpoint(self);
    return restart_save(&self->saver, (bookmark){self->next_energy, self->next_look,
                                                 wall_seconds() - self->start_seconds});
}

static dge_status stop_on_signal(transient *self) {
    const simulation *const run = self->run;
    TRY(interrupt_share(run->job->context, &(bool){false}));
    const char *const stopped = job_format(run->job, "stopped by %s at t = %g", interrupt_name(),
                                           dge_integrator_time(run->integrator));
    if (run->checkpoint == NULL)
        return FAIL(run->job, DGE_ERROR_CANCELLED, "%s, without a checkpoint: %s", stopped,
                    case_checkpoint_obstacle(&run->problem));
    const dge_status status = save(self);
    if (status != DGE_OK)
        return FAIL(run->job, status, "%s, without a new checkpoint: %s", stopped,
                    job_error(run->job));
    return FAIL(run->job, DGE_ERROR_CANCELLED, "%s; --resume goes on from the checkpoint %s",
                stopped, self->saver.path);
}

static dge_status flush_if_due(transient *self) {
    const double start = wall_seconds();
    if (start < self->next_flush_seconds &&
        (double)dge_recorder_row_count(self->run->recorders[0]) < rows_in_buffer(self))
        return DGE_OK;
    TRY(flush(self));
    const double now = wall_seconds(); /* with many files, wait until reopening them is cheap */
    self->next_flush_seconds = now + fmax(flush_seconds, 20 * (now - start));
    return DGE_OK;
}

/* Beside an implicit step an energy costs little, and automatic slabs have no one length. With
 * a Q it costs a further step for each mechanism. */
static double energy_interval(const simulation *run, double step) {
    const case_time *const time = &run->problem.time;
    if (steps_vary(time))
        return time->end / MAX_ENERGY_ROWS;
    const double fewest = dge_scheme_is_implicit(time->scheme)
                              ? 1
                              : MIN_ENERGY_STEPS * (1 + run->attenuation.mechanisms);
    return step * fmax(fewest, ceil(time->end / step / MAX_ENERGY_ROWS));
}

static dge_status measure(transient *self, double time) {
    dge_integrator *const integrator = self->run->integrator;
    const double end = self->run->problem.time.end, step = dge_integrator_step_length(integrator);
    double row[2] = {time, 0};
    TRY(dge_integrator_measure_energy(integrator, &row[1]));
    if (isfinite(row[1])) {
        csv_numbers(&self->energy, LENGTH(row), row);
        csv_end_row(&self->energy);
    }
    self->next_energy = time + energy_interval(self->run, step);
    if (fabs(self->next_energy - end) < 1e-6 * step)
        self->next_energy = end;
    if (time < self->next_look)
        return DGE_OK;
    self->next_look = time + end / MAX_LOOKS;
    return wavefield_consider(&self->picture);
}

/* Far enough to be worth a call, and near enough that the recorders stay small. */
static double next_stop(const transient *self, double time) {
    const problem *const input = &self->run->problem;
    const double step = dge_integrator_step_length(self->run->integrator);
    const double interval = input->output.sample > 0 ? input->output.sample : step;
    const double stride = fmin(MIN_ENERGY_STEPS * 1.5 * step, rows_in_buffer(self) * interval);
    return fmin(fmin(fmin(time + stride, input->time.end), self->next_checkpoint),
                fmin(self->next_energy, series_next_time(&self->snapshots)));
}

static dge_status advance_to_end(transient *self) {
    const double end = self->run->problem.time.end;
    plan_checkpoint(self);
    for (double time = dge_integrator_time(self->run->integrator); time < end;) {
        time = next_stop(self, time);
        TRY(adaptive_advance(self->run, time));
        if (time >= series_next_time(&self->snapshots))
            TRY(series_write(&self->snapshots));
        if (time >= self->next_energy)
            TRY(measure(self, time));
        TRY(time >= self->next_checkpoint ? save(self) : flush_if_due(self));
        bool interrupted = false;
        TRY(interrupt_share(self->run->job->context, &interrupted));
        if (interrupted && time < end) /* progress.c looks after each step too */
            return DGE_ERROR_CANCELLED;
    }
    return self->picture.best == NULL ? wavefield_consider(&self->picture) : DGE_OK;
}

/* A run that is resumed at its end has no better moment to draw than the one that it drew. */
static void keep_picture(transient *self, folder *out) {
    const simulation *const run = self->run;
    if (self->picture.path != NULL && folder_find(out, "wavefield.png") != NULL &&
        run->resumed_from != NULL &&
        dge_integrator_time(run->integrator) >= run->problem.time.end) {
        folder_keep(out, self->picture.path);
        self->picture.path = NULL;
    }
}

static dge_status open_outputs(transient *self, folder *out) {
    simulation *const run = self->run;
    const char *const energy_path = folder_reserve(out, "energy.csv");
    traces_reserve(&run->problem, out, &self->files);
    reactions_reserve(run, out, &self->reactions);
    sac_reserve(&self->files, out, &self->sac);
    spectra_reserve(run, out, &self->spectra);
    peaks_reserve(run, out, &self->peaks);
    seismograms_reserve(&run->problem, out, &self->section);
    TRY(series_reserve(run, out, &self->snapshots));
    TRY(wavefield_reserve(run, out, &self->picture));
    keep_picture(self, out);
    bookmark place = {.next_look = run->problem.time.end / MAX_LOOKS};
    self->saver = (restart){run,         out,  &self->files, &self->reactions, &self->snapshots,
                            energy_path, NULL, NULL};
    TRY(restart_open(&self->saver, &place));
    self->next_energy = place.next_energy;
    self->next_look = place.next_look;
    self->start_seconds = wall_seconds() - place.solve_seconds;
    if (run->resumed_from != NULL && job_writes(run->job))
        TRY(seismograms_reload(&self->section, &self->files));
    TRY(csv_open(run->job, energy_path, &self->energy));
    if (run->resumed_from == NULL)
        csv_header(&self->energy, WORDS("t", "energy"));
    return DGE_OK;
}

dge_status simulation_run_transient(simulation *run, folder *out) {
    transient self = {.run = run};
    interrupt_catch();
    TRY(open_outputs(&self, out));
    const dge_status status = advance_to_end(&self);
    const bool stopped = status == DGE_ERROR_CANCELLED;
    outcome result = {.job = run->job};
    outcome_add(&result, stopped ? stop_on_signal(&self) : case_blame_file(&run->problem, status));
    outcome_add(&result, drain_recorders(&self));
    outcome_add(&result, series_flush(&self.snapshots));
    outcome_add(&result, csv_close(&self.energy));
    run->solve_seconds = wall_seconds() - self.start_seconds;
    if (stopped) /* a batch system leaves only seconds */
        return outcome_finish(&result);
    if (status == DGE_OK) { /* those of a part of the motion would pass for the whole */
        outcome_add(&result, spectra_write(&self.spectra));
        outcome_add(&result, peaks_write(&self.peaks));
    }
    if (!self.files_failed && job_writes(run->job))
        outcome_add(&result, sac_write(&self.sac, dge_integrator_step_length(run->integrator)));
    if (job_writes(run->job))
        outcome_add(&result, seismograms_draw(&self.section));
    outcome_add(&result, wavefield_draw(&self.picture));
    if (result.status == DGE_OK && job_writes(run->job))
        outcome_add(&result, restart_finish(&self.saver));
    return outcome_finish(&result);
}
