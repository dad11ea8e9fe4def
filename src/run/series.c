#include "run/series.h"

#include <math.h>

#include "run/adaptive.h"

static dge_status add_quantity(series *self, dge_quantity quantity) {
    const simulation *const run = self->run;
    const dge_quantity own = is_derived(quantity) ? DGE_QUANTITY_DISPLACEMENT : quantity;
    if (self->fields[own] == NULL) {
        TRY(dge_field_create(run->problem.space, own, &self->fields[own]));
        OWN(run->job, field, self->fields[own]);
    }
    return dge_snapshot_add_field(self->snapshot, NULL, self->fields[own], quantity,
                                  run->problem.model);
}

static dge_status create_snapshot(series *self) {
    const problem *const input = &self->run->problem;
    TRY(dge_snapshot_create(input->mesh, &self->snapshot));
    OWN(self->run->job, snapshot, self->snapshot);
    for (int q = 0; q < input->output.quantity_count && !case_is_harmonic(input); q++)
        TRY(add_quantity(self, input->output.quantities[q]));
    self->space = input->space;
    return DGE_OK;
}

static const char *snapshot_name(job *owner, int64_t index, bool in_pieces) {
    return job_format(owner, "snapshots/%06" PRId64 ".%s", index, in_pieces ? "pvtu" : "vtu");
}

static const char *piece_name(job *owner, int64_t index, int rank) {
    return job_format(owner, "snapshots/%06" PRId64 "_%d.vtu", index, rank);
}

static int piece_count(const job *owner) {
    const int ranks = dge_context_rank_count(owner->context);
    return ranks > 1 ? ranks : 0;
}

static const char *reserve_snapshot(job *owner, folder *out, int64_t index) {
    for (int rank = 0; rank < piece_count(owner) && job_writes(owner); rank++)
        (void)folder_reserve(out, piece_name(owner, index, rank));
    return folder_reserve(out, snapshot_name(owner, index, piece_count(owner) > 0));
}

const char *series_adopt(series *self, folder *out, int64_t index) {
    job *const owner = self->run->job;
    const bool in_pieces = folder_find(out, snapshot_name(owner, index, true)) != NULL;
    if (in_pieces != (piece_count(owner) > 0))
        self->paths[index] = folder_reserve(out, snapshot_name(owner, index, in_pieces));
    for (int rank = 0; in_pieces && job_writes(owner); rank++) {
        const char *const name = piece_name(owner, index, rank);
        const char *const path = folder_find(out, name);
        if (path == NULL)
            break;
        folder_keep(out, rank < piece_count(owner) ? path : folder_reserve(out, name));
    }
    return self->paths[index];
}

dge_status series_reserve(const simulation *run, folder *out, series *self) {
    const case_output *const output = &run->problem.output;
    *self = (series){.run = run, .fields[DGE_QUANTITY_DISPLACEMENT] = run->solution};
    if (output->snapshot_count == 0)
        return DGE_OK;
    self->collection = folder_reserve(out, "snapshots.pvd");
    self->paths = NEW(run->job, const char *, output->snapshot_count);
    for (int64_t i = 0; i < output->snapshot_count; i++)
        self->paths[i] = reserve_snapshot(run->job, out, i);
    TRY(dge_snapshot_create(run->problem.mesh, &self->catalogue));
    OWN(run->job, snapshot, self->catalogue);
    return create_snapshot(self);
}

static double time_of(const problem *input, int64_t index) {
    return fmin(input->output.first_snapshot + (double)index * input->output.snapshot_interval,
                input->time.end);
}

double series_next_time(const series *self) {
    const problem *const input = &self->run->problem;
    return self->written < input->output.snapshot_count ? time_of(input, self->written) : INFINITY;
}

static dge_status change_mesh(series *self) {
    job_release(self->run->job, self->snapshot);
    self->snapshot = NULL;
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        job_release(self->run->job, self->fields[q]);
        self->fields[q] = NULL;
    }
    return create_snapshot(self);
}

dge_status series_write(series *self) {
    if (self->space != self->run->problem.space)
        TRY(change_mesh(self));
    TRY(adaptive_add_to_snapshot(self->run, self->snapshot));
    for (int q = 0; self->run->integrator != NULL && q < QUANTITY_COUNT; q++)
        if (self->fields[q] != NULL)
            TRY(dge_integrator_get_field(self->run->integrator, self->fields[q]));
    return series_write_at(self, series_next_time(self));
}

dge_status series_write_at(series *self, double time) {
    TRY(dge_snapshot_write(self->snapshot, self->paths[self->written], time));
    TRY(dge_snapshot_add_to_series(self->catalogue, self->paths[self->written], time));
    self->written++;
    return DGE_OK;
}

dge_status series_skip(series *self, int64_t count) {
    for (; self->written < count; self->written++)
        TRY(dge_snapshot_add_to_series(self->catalogue, self->paths[self->written],
                                       series_next_time(self)));
    return series_flush(self);
}

dge_status series_flush(series *self) {
    if (self->listed == self->written)
        return DGE_OK;
    self->listed = self->written;
    return dge_snapshot_write_series(self->catalogue, self->collection);
}
