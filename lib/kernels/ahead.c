#include "kernels/ahead.h"

/* The nodes of this many batches are taken to stay in cache. */
enum { RECENT_BATCHES = 8 };

typedef struct planner {
    const dge_space *space;
    int64_t run_length;
    int64_t *expiries; /* by run: the first batch that no longer finds it in cache */
    int64_t count;
    uint32_t *runs;
} planner;

static dge_status add_cell(dgi_pool *pool, planner *self, int64_t batch, int64_t cell) {
    const int64_t size = dgi_list_size(&self->space->cell_nodes, cell);
    const int64_t *const nodes = dgi_list(&self->space->cell_nodes, cell);
    GROW(pool, self->runs, self->count + size);
    for (int64_t k = 0; k < size; k++) {
        const int64_t run = nodes[k] / self->run_length;
        if (self->expiries[run] <= batch)
            self->runs[self->count++] =
                (uint32_t)(run * self->run_length * self->space->mesh->dimension);
        self->expiries[run] = batch + RECENT_BATCHES;
    }
    return DGE_OK;
}

dge_status dgi_plan_ahead(dgi_pool *pool, const dge_space *space, const dgi_schedule *schedule,
                          bool of_faces, dgi_ahead **plans) {
    SCRATCH(scratch, CONTEXT(space));
    planner self = {space, .run_length = (int64_t)DGI_NODE_RUN * dgi_batch_rows(schedule)};
    ALLOCATE(&scratch, self.expiries, space->node_count / self.run_length + 1);
    ALLOCATE(pool, self.runs, 1);
    NEW(pool, dgi_ahead, all, schedule->batch_count);
    for (int64_t b = 0; b < schedule->batch_count; b++) {
        const int64_t first = self.count, *const items = dgi_batch_items(schedule, b);
        for (int lane = 0; lane < dgi_batch_width(schedule) && items[lane] >= 0; lane++) {
            const int64_t *const cells =
                of_faces ? space->mesh->faces[items[lane]].cells : &items[lane];
            TRY(add_cell(pool, &self, b, cells[0]));
            if (of_faces && cells[1] >= 0)
                TRY(add_cell(pool, &self, b, cells[1]));
        }
        all[b].run_count = self.count - first;
    }
    for (int64_t b = 0, first = 0; b < schedule->batch_count; first += all[b++].run_count)
        all[b].runs = self.runs + first;
    *plans = all;
    return DGE_OK;
}
