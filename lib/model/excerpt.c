#include "model/excerpt.h"

#include <stdlib.h>

#include "model/drives.h"

dge_status dgi_list_excerpts(dgi_pool *pool, const dge_model *model, double end,
                             dgi_excerpts *list) {
    list->count = 0;
    ALLOCATE(pool, list->at, dgi_drive_count(model));
    for (dgi_drive drive = {.model = model}; dgi_next_drive(&drive);) {
        if (drive.signal == NULL)
            continue;
        dgi_excerpt *const excerpt = &list->at[list->count];
        *excerpt = dgi_excerpt_of(drive.signal, end);
        excerpt->is_motion = drive.is_motion;
        excerpt->place = list->count++;
    }
    return DGE_OK;
}

bool dgi_excerpt_varies(const dgi_excerpt *self) {
    const dge_signal *const signal = self->signal;
    if (dgi_is_table(signal))
        return self->to > signal->table.times[0] &&
               self->from < signal->table.times[signal->table.count - 1];
    return signal->kind == DGI_TIME_FUNCTION ? isfinite(self->to)
                                             : self->to > -DGI_WAVELET_REACH * signal->width;
}

static int compare_places(const void *first, const void *second) {
    const dgi_excerpt *const a = first, *const b = second;
    return (a->place > b->place) - (a->place < b->place);
}

static int compare_originals(const void *first, const void *second) {
    const uintptr_t a = (uintptr_t)((const dgi_excerpt *)first)->signal->original;
    const uintptr_t b = (uintptr_t)((const dgi_excerpt *)second)->signal->original;
    return a != b ? (a > b) - (a < b) : compare_places(first, second);
}

void dgi_merge_excerpts(dgi_excerpts *list) {
    qsort(list->at, (size_t)list->count, sizeof *list->at, compare_originals);
    int64_t count = 0;
    for (const dgi_excerpt *next = list->at; next < list->at + list->count; next++) {
        if (!dgi_excerpt_varies(next))
            continue;
        if (count == 0 || list->at[count - 1].signal->original != next->signal->original)
            list->at[count++] = *next;
        dgi_excerpt *const merged = &list->at[count - 1];
        merged->from = fmin(merged->from, next->from);
        merged->to = fmax(merged->to, next->to);
        merged->is_motion |= next->is_motion;
    }
    list->count = count;
    qsort(list->at, (size_t)count, sizeof *list->at, compare_places);
}

dgi_time_table dgi_excerpt_rows(const dgi_excerpt *self) {
    const dge_signal *const signal = self->signal;
    return dgi_time_table_between(signal->kind == DGI_ACCELEROGRAM ? &signal->accelerations
                                                                   : &signal->table,
                                  self->from, self->to);
}

dge_status dgi_excerpt_resample(dgi_pool *pool, const dgi_excerpt *self, int64_t limit,
                                dgi_time_table *samples) {
    const dgi_time_table rows = dgi_excerpt_rows(self);
    const double first = fmax(self->from, rows.times[0]);
    const double span = fmin(self->to, rows.times[rows.count - 1]) - first;
    double spacing = span;
    for (int64_t i = 1; i < rows.count; i++)
        spacing = fmin(spacing, rows.times[i] - rows.times[i - 1]);
    spacing = fmax(spacing, span / (double)dgi_max(limit, 4 * rows.count));
    *samples = (dgi_time_table){.count = llround(span / spacing) + 1};
    ALLOCATE(pool, samples->times, samples->count);
    ALLOCATE(pool, samples->values, samples->count);
    for (int64_t i = 0; i < samples->count; i++) {
        samples->times[i] = (double)i * spacing;
        samples->values[i] = dgi_time_table_value(&rows, 0, false, first + samples->times[i]);
    }
    return DGE_OK;
}

/* Whether straight lines between the samples follow the function, at times scattered among them. */
static dge_status test_samples(const dgi_excerpt *self, const dgi_time_table *samples,
                               bool *follow) {
    enum { PROBES = 32 };
    double peak = 0, misfit = 0;
    for (int64_t i = 0; i < samples->count; i++)
        peak = fmax(peak, fabs(samples->values[i] - samples->values[0]));
    uint64_t seed = 1;
    for (int k = 0; k < PROBES; k++) {
        const double time = self->from + (self->to - self->from) * dgi_random(&seed);
        double value = 0;
        TRY(dgi_signal_value(self->signal->original, time, &value));
        misfit += fabs(value - dgi_time_table_value(samples, 0, false, time)) / PROBES;
    }
    *follow = misfit <= 0.01 * peak;
    return DGE_OK;
}

dge_status dgi_excerpt_sample(dgi_pool *pool, const dgi_excerpt *self, int64_t limit,
                              dgi_time_table *samples) {
    enum { FIRST_COUNT = 16384 };
    *samples = (dgi_time_table){0};
    for (bool enough = false; !enough;) {
        const int64_t count = dgi_min(limit, dgi_max(FIRST_COUNT, 4 * samples->count));
        samples->count = count;
        GROW(pool, samples->times, count);
        GROW(pool, samples->values, count);
        for (int64_t i = 0; i < count; i++) {
            samples->times[i] =
                self->from + (self->to - self->from) * (double)i / (double)(count - 1);
            TRY(dgi_signal_value(self->signal->original, samples->times[i], &samples->values[i]));
        }
        enough = count == limit;
        if (!enough)
            TRY(test_samples(self, samples, &enough));
    }
    return DGE_OK;
}
