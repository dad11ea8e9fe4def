/* The order in which kernels visit the cells.
 *
 * Cells go in batches, one for each SIMD lane; batches in tasks; and tasks in phases. The tasks of
 * a phase share no vertex, so threads need no atomics. Nothing here depends on the number of
 * threads or on the instruction set, so neither does the order of any sum. */
#ifndef DGI_SCHEDULE_H
#define DGI_SCHEDULE_H

#include "base/loop.h"
#include "mesh/mesh.h"

enum { DGI_BATCH = 8 };

/* Single precision has twice the lanes. A `wide` schedule gives two rows of `batches` to each. */
typedef struct dgi_schedule {
    int64_t batch_count, task_count, phase_count;
    int64_t (*batches)[DGI_BATCH]; /* cells of one kind; -1 pads the end */
    int64_t *task_starts;          /* the first batch of each task, and the end */
    int64_t *phase_starts;         /* the first task of each phase, and the end */
    int64_t early_phase_count;     /* the phases after these hold the late items */
    bool wide;
} dgi_schedule;

static inline int dgi_batch_rows(const dgi_schedule *schedule) {
    return schedule->wide ? 2 : 1;
}

static inline int dgi_batch_width(const dgi_schedule *schedule) {
    return DGI_BATCH * dgi_batch_rows(schedule);
}

static inline int64_t *dgi_batch_items(const dgi_schedule *schedule, int64_t batch) {
    return (int64_t *)schedule->batches + batch * dgi_batch_width(schedule);
}

/* `kinds` holds a small number, zero or more, for each cell. If the cells are `independent`, with
 * no unknown in common, one phase takes them all. `late` is as below. */
dge_status dgi_schedule_create(dgi_pool *pool, const dge_mesh *mesh, const int *kinds,
                               bool independent, const bool *late, dgi_schedule *schedule);

/* The cells of a task, among which -1 pads. */
static inline const int64_t *dgi_task_cells(const dgi_schedule *schedule, int64_t task,
                                            int64_t *count) {
    *count = (schedule->task_starts[task + 1] - schedule->task_starts[task]) * DGI_BATCH;
    return (const int64_t *)(schedule->batches + schedule->task_starts[task]);
}

/* As dgi_loop() over the cells, for a body that writes to what a cell shares with its neighbours.
 */
dge_status dgi_loop_by_phases(dge_context *context, const dgi_schedule *schedule,
                              dgi_loop_body *body, const void *worker, size_t size);

/* Items to schedule in place of cells. Those with a place in common write to the same memory. */
typedef struct dgi_work {
    int64_t count;
    const int64_t *order; /* in which any run is compact; NULL for that of their numbers */
    const int *kinds;
    const dgi_lists *places; /* by item; NULL if the items are independent */
    int64_t place_count;
    const bool *late; /* by item: those that must wait for other ranks; NULL for none */
    bool wide;
} dgi_work;

dge_status dgi_schedule_work(dgi_pool *pool, const dgi_work *work, dgi_schedule *schedule);

#endif
