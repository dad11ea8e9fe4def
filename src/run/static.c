#include "run/series.h"
#include "run/traces.h"
#include "run/wavefield.h"

static dge_status write_receivers(const simulation *self, traces *files) {
    const problem *const input = &self->problem;
    const double *values[QUANTITY_COUNT] = {NULL};
    for (int q = 0; input->receivers.count > 0 && q < input->output.quantity_count; q++) {
        const dge_quantity quantity = input->output.quantities[q];
        double *const row =
            NEW(self->job, double,
                input->receivers.count *dge_quantity_size(quantity, input->dimension));
        TRY(dge_probe_sample(input->receivers.probe, self->solution, quantity, input->model, row));
        values[q] = row;
    }
    return traces_write(files, 1, &(double){0}, values);
}

dge_status simulation_run_static(simulation *self, folder *out) {
    traces files;
    series snapshots;
    wavefield picture;
    traces_reserve(&self->problem, out, &files);
    TRY(series_reserve(self, out, &snapshots));
    TRY(wavefield_reserve(self, out, &picture));
    TRY(folder_open(out));
    TRY(write_receivers(self, &files));
    if (self->problem.output.snapshot_count > 0)
        TRY(series_write(&snapshots));
    TRY(series_flush(&snapshots));
    return wavefield_draw(&picture);
}
