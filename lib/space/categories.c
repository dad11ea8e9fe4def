#include "space/categories.h"

/* A cell waits for others of its category through at most this many of the space's batches. No
 * later node is updated while it waits, and so a longer wait would let those leave the cache. */
enum { MAX_WAIT = 24 };

typedef struct open_batch {
    int count;
    int64_t cells[2 * DGI_BATCH];
    int64_t since; /* the space's batch of its first cell */
} open_batch;

typedef struct sorter {
    dgi_pool *pool;
    const dge_space *space;
    dgi_schedule *schedule;
    int64_t *node_starts;
    open_batch open[DGI_MAX_CATEGORIES];
} sorter;

/* The space's batches before `unread` have been sorted. */
static dge_status close_batch(sorter *self, open_batch *batch, int64_t unread) {
    dgi_schedule *const schedule = self->schedule;
    GROW(self->pool, schedule->batches, (schedule->batch_count + 1) * dgi_batch_rows(schedule));
    GROW(self->pool, self->node_starts, schedule->batch_count + 2);
    for (int lane = 0; lane < dgi_batch_width(schedule); lane++)
        dgi_batch_items(schedule, schedule->batch_count)[lane] =
            lane < batch->count ? batch->cells[lane] : -1;
    batch->count = 0;
    int64_t unfinished = unread;
    for (int category = 0; category < DGI_MAX_CATEGORIES; category++)
        if (self->open[category].count > 0)
            unfinished = dgi_min(unfinished, self->open[category].since);
    self->node_starts[++schedule->batch_count] = self->space->batch_starts[unfinished];
    return DGE_OK;
}

static bool are_of_one_kind(const dge_space *space, int64_t a, int64_t b) {
    return space->degrees[a] == space->degrees[b] &&
           dgi_is_collocated(space, a) == dgi_is_collocated(space, b);
}

static dge_status sort_batch(sorter *self, const int *categories, int64_t b, bool ends_task) {
    const dgi_schedule *const given = &self->space->schedule;
    const int64_t *const cells = given->batches[b];
    for (int lane = 0; lane < DGI_BATCH && cells[lane] >= 0; lane++) {
        open_batch *const batch = &self->open[categories[cells[lane]]];
        if (batch->count == 0)
            batch->since = b;
        batch->cells[batch->count++] = cells[lane];
        if (batch->count == dgi_batch_width(self->schedule))
            TRY(close_batch(self, batch, lane + 1 < DGI_BATCH && cells[lane + 1] >= 0 ? b : b + 1));
    }
    const bool ends_kind =
        ends_task || !are_of_one_kind(self->space, cells[0], given->batches[b + 1][0]);
    const int longest_wait = MAX_WAIT * dgi_batch_rows(self->schedule);
    for (open_batch *batch = self->open; batch < self->open + DGI_MAX_CATEGORIES; batch++)
        if (batch->count > 0 && (ends_kind || b - batch->since >= longest_wait))
            TRY(close_batch(self, batch, b + 1));
    return DGE_OK;
}

dge_status dgi_regroup(dgi_pool *pool, const dge_space *space, const int *categories, bool wide,
                       dgi_schedule *schedule, int64_t **node_starts) {
    const dgi_schedule *const given = &space->schedule;
    *schedule = *given;
    schedule->batch_count = 0;
    schedule->wide = wide;
    sorter self = {pool, space, schedule, .node_starts = NULL};
    ALLOCATE(pool, schedule->batches, given->batch_count);
    ALLOCATE(pool, schedule->task_starts, given->task_count + 1);
    ALLOCATE(pool, self.node_starts, given->batch_count + 1);
    for (int64_t task = 0; task < given->task_count; task++) {
        const int64_t end = given->task_starts[task + 1];
        for (int64_t b = given->task_starts[task]; b < end; b++)
            TRY(sort_batch(&self, categories, b, b + 1 == end));
        schedule->task_starts[task + 1] = schedule->batch_count;
    }
    *node_starts = self.node_starts;
    return DGE_OK;
}
