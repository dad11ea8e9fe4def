#include "kernels/states.h"

dge_status dgi_state_layout_create(const dge_space *space, dgi_state_layout **layout) {
    NEW_HANDLE(CONTEXT(space), dgi_state_layout, self);
    ALLOCATE(POOL(self), self->cells, space->mesh->cell_count);
    *layout = dgi_retain(self);
    return DGE_OK;
}

int64_t dgi_reserve_state(dgi_state_layout *self, int lanes, const int64_t *cells, int64_t count) {
    const int64_t first = self->size;
    for (int lane = 0; lane < lanes && cells[lane] >= 0; lane++)
        self->cells[cells[lane]] = (dgi_cell_state){first + lane, count, lanes};
    /* Whole cache lines keep the next cells aligned. */
    self->size += (lanes * count + DGI_BATCH - 1) / DGI_BATCH * DGI_BATCH;
    return first;
}
