#include "time/recorder.h"

#include "base/team.h"

static void finalise(void *handle) {
    dge_recorder *const self = handle;
    dgi_release(self->sampler);
    dgi_release(self->next_sampler);
    dgi_release(self->media);
    dgi_release(self->reaction.rows);
    for (int r = 0; r < DGI_MAX_RANK; r++)
        dgi_release(self->memory_samplers[r]);
    for (dge_recorder **link = &self->integrator->recorders; *link != NULL; link = &(*link)->next)
        if (*link == self) {
            *link = self->next;
            break;
        }
    dgi_release(self->integrator);
}

static dge_status check_points(const dge_integrator *integrator, const dge_probe *probe) {
    dge_context *const context = CONTEXT(integrator);
    REQUIRE(context, probe != NULL && probe->space == integrator->form->space,
            "the probe must be in the space of the integrator's form");
    dgi_pml pml = integrator->form->pml;
    if (integrator->form->model->plane_wave_count > 0) /* they have thinned the form's */
        TRY(dgi_pml_find(integrator->form->model->whole, &pml));
    for (int64_t i = 0; i < probe->count; i++) {
        const double *const x = probe->hits[probe->starts[i]].site.x;
        const unsigned sides = dgi_pml_sides_at(&pml, x);
        REQUIRE(context, sides == 0, "point %" PRId64 " at %s lies inside the PML at %s", i,
                dgi_mesh_point_text(probe->space->mesh, x).text,
                dgi_side_name(__builtin_ctz(sides)));
    }
    return DGE_OK;
}

/* The sampler of a probe, which after a change of mesh is not the recorder's own. */
static dge_status make_sampler(const dge_recorder *self, dge_probe *probe, const dge_form *form,
                               dgi_pool *pool, dgi_probe_part *part, dge_matrix **sampler) {
    if (self->extremes.size > 0)
        return dgi_probe_part_create(probe, pool, part, sampler);
    *part = (dgi_probe_part){probe->count, probe->count, NULL};
    return dgi_probe_matrix(probe, self->quantity, form->model, NULL, 0, sampler);
}

dge_status dgi_attach_recorder(dge_recorder *self, dge_integrator *integrator,
                               dge_matrix *sampler) {
    TRY(dgi_check_unadapted(integrator, "recorders"));
    if (integrator->step_count > 0)
        return FAIL(CONTEXT(self), DGE_ERROR_IN_USE,
                    "a recorder must be created before the first step");
    ALLOCATE(POOL(self), self->history, DGI_MAX_HISTORY * sampler->row_count);
    ALLOCATE(POOL(self), self->extremes.numbers, self->part.count * self->extremes.size);
    self->integrator = dgi_retain(integrator);
    self->sampler = dgi_retain(sampler);
    self->handle.finalise = finalise;
    self->order = dgi_time_order(self->quantity);
    self->serial = integrator->recorders_made++;
    self->next = integrator->recorders;
    integrator->recorders = self;
    integrator->recorders_primed = false;
    return DGE_OK;
}

static dge_status attach(dge_recorder *self, dge_integrator *integrator, dge_probe *probe) {
    TRY(check_points(integrator, probe));
    TRY(dgi_hold(self, probe));
    self->probe = probe;
    AUTO_RELEASE dge_matrix *sampler = NULL;
    TRY(make_sampler(self, probe, integrator->form, POOL(self), &self->part, &sampler));
    return dgi_attach_recorder(self, integrator, sampler);
}

dge_status dgi_check_interval(dge_context *context, double interval) {
    REQUIRE(context, interval >= 0 && isfinite(interval),
            "the sampling interval must be positive, not %g", interval);
    return DGE_OK;
}

dge_status dge_recorder_create(dge_integrator *integrator, dge_probe *probe, dge_quantity quantity,
                               double interval, dge_recorder **recorder) {
    REQUIRE_HANDLE(integrator);
    dge_context *const context = CONTEXT(integrator);
    REQUIRE_POINTER(context, probe);
    REQUIRE_POINTER(context, recorder);
    REQUIRE(context, dge_quantity_name(quantity) != NULL, "there is no quantity %d to record",
            quantity);
    TRY(dgi_check_interval(context, interval));
    NEW_HANDLE(context, dge_recorder, self);
    self->quantity = quantity;
    self->interval = interval;
    TRY(attach(self, integrator, probe));
    *recorder = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_create_extremes_recorder(dge_integrator *integrator, dge_probe *probe,
                                        dgi_extremes extremes, dgi_pool *pool,
                                        dge_recorder **recorder) {
    REQUIRE(CONTEXT(integrator), recorder != NULL, "the place for the recorder is NULL");
    NEW_HANDLE(CONTEXT(integrator), dge_recorder, self);
    self->quantity = DGE_QUANTITY_ACCELERATION;
    self->extremes = extremes;
    TRY(attach(self, integrator, probe));
    dgi_pool_merge(POOL(self), pool);
    *recorder = dgi_retain(self);
    return DGE_OK;
}

void dge_recorder_destroy(dge_recorder *recorder) {
    dgi_release(recorder);
}

void dgi_find_longest_intervals(const dge_integrator *integrator, double *intervals) {
    for (int quantity = 0; quantity <= DGE_QUANTITY_ROTATION; quantity++)
        intervals[quantity] = -1;
    for (const dge_recorder *self = integrator->recorders; self != NULL; self = self->next)
        intervals[self->quantity] = fmax(intervals[self->quantity], self->interval);
}

const dge_probe *dgi_next_probe(const dge_recorder **recorder) {
    const dge_probe *const probe = (*recorder)->probe;
    *recorder = (*recorder)->next;
    return probe;
}

static dge_status sample_media(dge_recorder *self, dgi_media *media) {
    dgi_release(self->media);
    self->media = NULL;
    for (int term = 0; term <= media->rank; term++) {
        dge_matrix *sampler = NULL;
        TRY(dgi_probe_matrix(self->probe, self->quantity, self->integrator->form->model, media,
                             term, &sampler));
        dge_matrix **const place = term == 0 ? &self->sampler : &self->memory_samplers[term - 1];
        dgi_release(*place);
        *place = sampler;
    }
    self->media = dgi_retain(media);
    return DGE_OK;
}

dge_status dgi_ready_recorders(const dge_integrator *integrator) {
    for (dge_recorder *self = integrator->recorders; self != NULL; self = self->next)
        if (self->reaction.size > 0)
            TRY(dgi_ready_reaction(self));
        else if (self->quantity == DGE_QUANTITY_STRESS && self->media != integrator->form->media)
            TRY(sample_media(self, integrator->form->media));
    return DGE_OK;
}

void dgi_publish(const dge_integrator *integrator, dgi_array vector,
                 const dgi_memory_fields *memory) {
    for (dge_recorder *self = integrator->recorders; self != NULL; self = self->next) {
        self->published++;
        double *const sample = dgi_recorder_sample(self, integrator->depth - 1);
        ZERO(sample, self->sampler->row_count);
        dgi_matrix_add_array_product(self->sampler, 1, vector, sample);
        for (int r = 0; self->media != NULL && r < memory->rank; r++) {
            const dge_matrix *const sampler = self->memory_samplers[r];
            dgi_array field = vector;
            field.numbers = (void *)memory->fields[r];
            dgi_matrix_add_array_product(sampler, -memory->shares[r], vector, sample);
            dgi_matrix_add_array_product(sampler, -1, field, sample);
        }
    }
}

void dgi_add_to_published(const dge_integrator *integrator, const double *weights,
                          dgi_array vector) {
    for (dge_recorder *self = integrator->recorders; self != NULL; self = self->next)
        for (int k = 0; k < integrator->depth; k++)
            dgi_matrix_add_array_product(self->sampler, weights[k], vector,
                                         dgi_recorder_sample(self, k));
}

static int64_t row_width(const dge_recorder *self) {
    return self->reaction.size > 0 ? self->reaction.size : self->sampler->row_count;
}

static void weigh_samples(const dge_recorder *self, double time, double *row) {
    const dge_integrator *const integrator = self->integrator;
    double weights[DGI_MAX_HISTORY];
    integrator->scheme->weigh(integrator->stepper, time, self->order, weights);
    for (int k = 0; k < integrator->depth; k++) {
        const double *const sample = dgi_recorder_sample(self, k);
        for (int64_t i = 0; i < self->sampler->row_count; i++)
            row[i] += weights[k] * sample[i];
    }
}

static dge_status add_row(dge_recorder *self, double time) {
    dge_integrator *const integrator = self->integrator;
    const int64_t width = row_width(self);
    GROW(POOL(self), self->times, self->row_count + 1);
    GROW(POOL(self), self->values, (self->row_count + 1) * width);
    double *const row = self->values + self->row_count * width;
    ZERO(row, width);
    if (self->reaction.size > 0)
        TRY(dgi_weigh_reaction(self, time, row));
    else
        weigh_samples(self, time, row);
    TRY(dgi_team_add_up(CONTEXT(self), width, row));
    if (!dgi_all_finite(width, row))
        return dgi_halt(integrator, DGI_NON_FINITE);
    self->times[self->row_count++] = time;
    self->due++;
    return DGE_OK;
}

/* The multiple of the interval that is an integrator's first row. */
static double first_multiple(const dge_recorder *self, const dge_integrator *integrator) {
    return ceil(integrator->origin / self->interval * (1 - DGI_TIME_SLACK));
}

static double time_due(const dge_recorder *self) {
    if (self->interval > 0)
        return (first_multiple(self, self->integrator) + (double)self->due) * self->interval;
    return self->due <= self->integrator->step_count ? self->integrator->reached : INFINITY;
}

dge_status dgi_record(const dge_integrator *integrator, double time) {
    for (dge_recorder *self = integrator->recorders; self != NULL; self = self->next) {
        if (self->extremes.size > 0) {
            TRY(dgi_follow_extremes(self, time));
            continue;
        }
        REQUIRE(CONTEXT(self), self->interval == 0 || time < DGI_MAX_STEPS * self->interval,
                "t = %g is more than %g sampling intervals of %g away from 0: check the units",
                time, DGI_MAX_STEPS, self->interval);
        while (time_due(self) * (1 - DGI_TIME_SLACK) <= time)
            TRY(add_row(self, time_due(self)));
    }
    return DGE_OK;
}

static dge_status sample_anew(dge_recorder *self, const dge_form *form) {
    const dge_probe *const old = self->probe;
    const int64_t d = form->space->mesh->dimension;
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, points, old->count *d);
    for (int64_t i = 0; i < old->count; i++)
        COPY(points + i * d, old->hits[old->starts[i]].site.x, d);
    AUTO_RELEASE dge_probe *probe = NULL;
    dge_matrix *sampler = NULL;
    TRY(dge_probe_create(form->space, old->count, points, &probe));
    /* A mesh changes on one rank only, whose part is all the points. */
    TRY(make_sampler(self, probe, form, &scratch, &(dgi_probe_part){0}, &sampler));
    dgi_release(self->next_sampler);
    self->next_sampler = sampler;
    return DGE_OK;
}

dge_status dgi_prepare_recorders(const dge_integrator *from, const dge_integrator *to) {
    for (dge_recorder *self = from->recorders; self != NULL; self = self->next)
        if (self->probe != NULL)
            TRY(sample_anew(self, to->form));
    return DGE_OK;
}

void dgi_move_recorders(dge_integrator *from, dge_integrator *to) {
    while (from->recorders != NULL) {
        dge_recorder *const self = from->recorders;
        if (self->probe != NULL) {
            dgi_release(self->sampler);
            self->sampler = self->next_sampler;
            self->next_sampler = NULL;
        }
        dgi_release(self->reaction.rows);
        self->reaction.rows = NULL;
        self->due =
            self->interval > 0
                ? self->due + (int64_t)(first_multiple(self, from) - first_multiple(self, to))
                : self->due > 0;
        from->recorders = self->next;
        self->next = to->recorders;
        to->recorders = self;
        to->recorders_primed = false;
        self->integrator = dgi_retain(to);
        dgi_release(from); /* the caller holds it too */
    }
}

int64_t dge_recorder_point_count(const dge_recorder *recorder) {
    return recorder == NULL ? 0 : recorder->probe != NULL ? recorder->probe->count : 1;
}

int dge_recorder_component_count(const dge_recorder *recorder) {
    if (recorder == NULL)
        return 0;
    return recorder->probe != NULL
               ? dge_quantity_size(recorder->quantity, recorder->probe->space->mesh->dimension)
               : recorder->reaction.size;
}

int64_t dge_recorder_row_count(const dge_recorder *recorder) {
    return recorder != NULL ? recorder->row_count : 0;
}

const double *dge_recorder_times(const dge_recorder *recorder) {
    return recorder != NULL ? recorder->times : NULL;
}

const double *dge_recorder_values(const dge_recorder *recorder) {
    return recorder != NULL ? recorder->values : NULL;
}

void dge_recorder_clear(dge_recorder *recorder) {
    if (recorder != NULL)
        recorder->row_count = 0;
}

void dgi_digest_recorders(dgi_digest *digest, const dge_integrator *integrator) {
    for (const dge_recorder *self = integrator->recorders; self != NULL; self = self->next) {
        const dge_probe *const probe = self->probe;
        dgi_digest_integer(digest, self->quantity);
        dgi_hash_reals(&digest->hash, 1, &self->interval);
        const dgi_oscillators *const oscillators = &self->extremes.oscillators;
        if (self->extremes.size > 0) {
            dgi_digest_block(digest, 1, &oscillators->damping);
            dgi_digest_block(digest, oscillators->count, oscillators->periods);
        }
        if (self->reaction.size > 0) {
            dgi_hash_text(&digest->hash, self->reaction.boundary ? self->reaction.boundary : "");
            dgi_digest_block(digest, 3, self->reaction.centre);
        }
        for (int64_t i = 0; probe != NULL && i < probe->count; i++)
            dgi_digest_block(digest, 3, probe->hits[probe->starts[i]].site.x);
    }
}

/* Whether the next row is neither past nor more than an interval beyond the last step. */
static bool is_on_time(const dge_recorder *self) {
    const dge_integrator *const integrator = self->integrator;
    if (self->interval == 0)
        return self->due == integrator->step_count || self->due == integrator->step_count + 1;
    const double slack = 4 * DGI_TIME_SLACK * time_due(self);
    return time_due(self) + slack >= integrator->time &&
           time_due(self) - slack <= integrator->reached + self->interval;
}

/* So many numbers for each point, which the ranks hold as parts that add up to them. */
static dge_status archive_points(dgi_archive *archive, const dge_recorder *self, int64_t size,
                                 double *numbers) {
    SCRATCH(scratch, archive->context);
    NEW(&scratch, double, whole, self->probe->count *size);
    if (!archive->restoring)
        TRY(dgi_probe_part_collect(self->probe, &self->part, size, numbers, whole));
    TRY(dgi_archive_reals(archive, self->probe->count * size, whole));
    if (archive->restoring)
        dgi_probe_part_select(self->probe, &self->part, size, whole, numbers);
    return DGE_OK;
}

static dge_status archive_row_counts(dgi_archive *archive, dge_recorder *self) {
    TRY(dgi_archive_integer(archive, 0, INT64_MAX, &self->due));
    TRY(dgi_check_archived(archive, is_on_time(self), "a recorder's next row"));
    return dgi_archive_count(archive, row_width(self) + 1, &self->row_count);
}

/* When restoring, `self` is a copy of a recorder, with an empty pool of its own. */
static dge_status archive_recorder(dgi_archive *archive, dge_recorder *self) {
    const int64_t width = row_width(self), size = self->extremes.size;
    TRY(size > 0 ? dgi_archive_looks(archive, self) : archive_row_counts(archive, self));
    if (archive->restoring) {
        ALLOCATE(POOL(self), self->history, DGI_MAX_HISTORY * self->sampler->row_count);
        ALLOCATE(POOL(self), self->times, self->row_count);
        ALLOCATE(POOL(self), self->values, self->row_count * width);
        ALLOCATE(POOL(self), self->extremes.numbers, self->part.count * size);
        self->published = self->integrator->depth;
    }
    for (int k = 0; k < self->integrator->depth; k++)
        TRY(self->reaction.size > 0
                ? dgi_archive_reaction_sample(archive, self, dgi_recorder_sample(self, k))
                : archive_points(archive, self, dge_recorder_component_count(self),
                                 dgi_recorder_sample(self, k)));
    if (size > 0)
        return archive_points(archive, self, size, self->extremes.numbers);
    TRY(dgi_archive_reals(archive, self->row_count, self->times));
    return dgi_archive_reals(archive, self->row_count * width, self->values);
}

void dgi_keep_recorder(dgi_archive *archive, dge_recorder *self) {
    KEEP(archive, &self->published, 1);
    KEEP(archive, &self->due, 1);
    KEEP(archive, &self->row_count, 1);
    for (int k = 0; k < self->integrator->depth; k++)
        KEEP(archive, dgi_recorder_sample(self, k), self->sampler->row_count);
    KEEP(archive, self->times, self->row_count);
    KEEP(archive, self->values, self->row_count * row_width(self));
    KEEP(archive, self->extremes.step, 2);
    KEEP(archive, &self->extremes.last_look, 1);
    KEEP(archive, self->extremes.numbers, self->part.count * self->extremes.size);
}

static void take_over(dge_recorder *self, dge_recorder *copy) {
    dgi_free(POOL(self), self->history);
    dgi_free(POOL(self), self->times);
    dgi_free(POOL(self), self->values);
    dgi_free(POOL(self), self->extremes.numbers);
    dgi_pool_merge(POOL(self), POOL(copy));
    const dgi_handle handle = self->handle;
    *self = *copy;
    self->handle = handle;
}

dge_status dgi_archive_recorders(dgi_archive *archive, const dge_integrator *integrator) {
    int64_t count = 0;
    for (const dge_recorder *self = integrator->recorders; self != NULL; self = self->next)
        count++;
    SCRATCH(scratch, archive->context);
    NEW(&scratch, dge_recorder, copies, count);
    dge_status status = DGE_OK;
    dge_recorder *copy = copies;
    for (dge_recorder *self = integrator->recorders; self != NULL; self = self->next, copy++) {
        *copy = *self;
        copy->handle.pool = (dgi_pool){archive->context, NULL};
        if (status == DGE_OK)
            status = archive_recorder(archive, copy);
    }
    if (status == DGE_OK)
        status = dgi_check_archived(archive, archive->words_left == 0, "its length");
    copy = copies;
    for (dge_recorder *self = integrator->recorders; self != NULL; self = self->next, copy++) {
        if (status == DGE_OK && archive->restoring)
            take_over(self, copy);
        else
            dgi_pool_clear(POOL(copy));
    }
    return status;
}
