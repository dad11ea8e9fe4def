#include "space/schedule.h"

/* Cells at a cut wait for a later phase, when their neighbours have left the cache. Few large
 * tasks keep those cells few, and still leave work for many threads on a large mesh. Independent
 * cells do not wait; there the bound keeps the modal kernel's open cells in cache. */
static int64_t count_tasks(int64_t cells, bool independent) {
    enum { MOST_INDEPENDENT = 700 };
    int64_t tasks = 1;
    while (64 * tasks * tasks <= cells || (independent && cells > MOST_INDEPENDENT * tasks))
        tasks *= 2;
    return tasks;
}

static int64_t task_start(int64_t cells, int64_t tasks, int64_t task) {
    return task == tasks ? cells : cells * task / tasks / DGI_BATCH * DGI_BATCH;
}

static dge_status add_task(dgi_pool *pool, const int *kinds, int64_t count, const int64_t *cells,
                           dgi_schedule *self) {
    int last_kind = 0;
    for (int64_t i = 0; i < count; i++)
        last_kind = (int)dgi_max(last_kind, kinds[cells[i]]);
    const int width = dgi_batch_width(self);
    GROW(pool, self->batches,
         (self->batch_count + count / width + last_kind + 1) * dgi_batch_rows(self));
    for (int kind = 0; kind <= last_kind; kind++) {
        int64_t filled = 0, *const items = dgi_batch_items(self, self->batch_count);
        for (int64_t i = 0; i < count; i++)
            if (kinds[cells[i]] == kind)
                items[filled++] = cells[i];
        while (filled % width != 0)
            items[filled++] = -1;
        self->batch_count += filled / width;
    }
    GROW(pool, self->task_starts, self->task_count + 2);
    self->task_starts[++self->task_count] = self->batch_count;
    return DGE_OK;
}

/* Gives each place to the first task that touches it. */
static void claim_places(const dgi_lists *places, int64_t count, const int64_t *items,
                         int64_t tasks, int64_t *owners) {
    for (int64_t task = tasks - 1; task >= 0; task--)
        for (int64_t i = task_start(count, tasks, task); i < task_start(count, tasks, task + 1);
             i++)
            for (int64_t k = 0; k < dgi_list_size(places, items[i]); k++)
                owners[dgi_list(places, items[i])[k]] = task;
}

static bool owns_item(const dgi_lists *places, const int64_t *owners, int64_t task, int64_t item) {
    for (int64_t k = 0; k < dgi_list_size(places, item); k++)
        if (owners[dgi_list(places, item)[k]] != task)
            return false;
    return true;
}

static dge_status add_phases(dgi_pool *pool, const dgi_work *work, bool late,
                             dgi_schedule *schedule) {
    SCRATCH(scratch, pool->context);
    NEW(&scratch, int64_t, owners, work->place_count);
    NEW(&scratch, int64_t, pending, work->count);
    NEW(&scratch, int64_t, taken, work->count);
    int64_t count = 0;
    for (int64_t i = 0; i < work->count; i++) {
        pending[count] = work->order != NULL ? work->order[i] : i;
        count += work->late == NULL || work->late[pending[count]] == late;
    }
    while (count > 0) {
        const int64_t tasks = count_tasks(count, work->places == NULL);
        if (work->places != NULL)
            claim_places(work->places, count, pending, tasks, owners);
        int64_t left = 0;
        for (int64_t task = 0; task < tasks; task++) {
            int64_t size = 0;
            for (int64_t i = task_start(count, tasks, task); i < task_start(count, tasks, task + 1);
                 i++) {
                if (work->places == NULL || owns_item(work->places, owners, task, pending[i]))
                    taken[size++] = pending[i];
                else
                    pending[left++] = pending[i];
            }
            TRY(add_task(pool, work->kinds, size, taken, schedule));
        }
        GROW(pool, schedule->phase_starts, schedule->phase_count + 2);
        schedule->phase_starts[++schedule->phase_count] = schedule->task_count;
        count = left;
    }
    return DGE_OK;
}

dge_status dgi_schedule_work(dgi_pool *pool, const dgi_work *work, dgi_schedule *schedule) {
    *schedule = (dgi_schedule){.wide = work->wide};
    TRY(add_phases(pool, work, false, schedule));
    schedule->early_phase_count = schedule->phase_count;
    return work->late != NULL ? add_phases(pool, work, true, schedule) : DGE_OK;
}

dge_status dgi_schedule_create(dgi_pool *pool, const dge_mesh *mesh, const int *kinds,
                               bool independent, const bool *late, dgi_schedule *schedule) {
    const dgi_work work = {
        mesh->cell_count, mesh->order, kinds, independent ? NULL : dgi_cell_vertices(mesh),
        mesh->node_count, late,        false};
    return dgi_schedule_work(pool, &work, schedule);
}

typedef struct task_runner {
    const dgi_schedule *schedule;
    dgi_loop_body *body;
    max_align_t worker[];
} task_runner;

static dge_status run_task(void *runner, int64_t task) {
    task_runner *const self = runner;
    int64_t count = 0;
    const int64_t *const cells = dgi_task_cells(self->schedule, task, &count);
    for (int64_t k = 0; k < count; k++)
        if (cells[k] >= 0)
            TRY(self->body(self->worker, cells[k]));
    return DGE_OK;
}

dge_status dgi_loop_by_phases(dge_context *context, const dgi_schedule *schedule,
                              dgi_loop_body *body, const void *worker, size_t size) {
    SCRATCH(scratch, context);
    task_runner *const runner = dgi_allocate(&scratch, 1, sizeof *runner + size);
    if (runner == NULL)
        return DGE_ERROR_MEMORY;
    *runner = (task_runner){schedule, body};
    memcpy(runner->worker, worker, size);
    for (const int64_t *start = schedule->phase_starts;
         start < schedule->phase_starts + schedule->phase_count; start++)
        TRY(dgi_loop(context, (dgi_range){start[0], start[1], 1}, run_task, runner,
                     sizeof *runner + size));
    return DGE_OK;
}
