/* Natural frequencies and their shapes. */
#include <math.h>

#include "output/csv.h"
#include "run/series.h"
#include "run/traces.h"
#include "run/wavefield.h"

dge_status simulation_prepare_modes(simulation *self) {
    const problem *const input = &self->problem;
    const int count = (int)input->modes.count;
    const double start = wall_seconds();
    TRY(dge_field_create(input->space, DGE_QUANTITY_DISPLACEMENT, &self->solution));
    OWN(self->job, field, self->solution);
    self->frequencies = NEW(self->job, double, count);
    TRY_AT(input->modes.section, dge_solver_find_modes(self->solver, 2 * M_PI * input->modes.near,
                                                       count, self->frequencies));
    for (int k = 0; k < count; k++)
        self->frequencies[k] /= 2 * M_PI;
    self->kernel = dge_solver_linear_solver(self->solver) == DGE_LINEAR_SOLVER_ITERATIVE
                       ? "multigrid"
                       : "assembled";
    self->solve_seconds = wall_seconds() - start;
    return DGE_OK;
}

static dge_status write_frequencies(const simulation *self, const char *path) {
    csv file;
    TRY(csv_open(self->job, path, &file));
    csv_header(&file, WORDS("mode", "frequency"));
    for (int k = 0; k < self->problem.modes.count; k++) {
        csv_text(&file, job_format(self->job, "%d", k + 1));
        csv_numbers(&file, 1, &self->frequencies[k]);
        csv_end_row(&file);
    }
    return csv_close(&file);
}

/* The first mode that is no rigid motion, if there is one. */
static dge_status draw_mode(const simulation *self, wavefield *picture) {
    int shown = 0;
    while (shown + 1 < self->problem.modes.count && self->frequencies[shown] == 0)
        shown++;
    picture->time = self->frequencies[shown];
    TRY(dge_solver_get_mode(self->solver, shown, self->solution));
    return wavefield_draw(picture);
}

dge_status simulation_run_modes(simulation *self, folder *out) {
    traces files;
    series snapshots;
    wavefield picture;
    const char *const table = folder_reserve(out, "modes.csv");
    traces_reserve(&self->problem, out, &files);
    TRY(series_reserve(self, out, &snapshots));
    TRY(wavefield_reserve(self, out, &picture));
    TRY(folder_open(out));
    TRY(write_frequencies(self, table));
    for (int k = 0; k < self->problem.modes.count; k++) {
        TRY(dge_solver_get_mode(self->solver, k, self->solution));
        TRY(traces_write_field(&files, k + 1, self->solution));
        if (self->problem.output.snapshot_count > 0)
            TRY(series_write_at(&snapshots, k + 1));
    }
    TRY(series_flush(&snapshots));
    return draw_mode(self, &picture);
}
