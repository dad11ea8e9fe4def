#include "kernels/tables.h"

dge_status dgi_allocate_rows(dgi_pool *pool, dgi_rows *all) {
    ALLOCATE(pool, all->numbers, all->number_count);
    ALLOCATE(pool, all->offsets, all->single ? 2 * all->offset_count : all->offset_count);
    return DGE_OK;
}

dgi_rows dgi_take_rows(dgi_rows *rest, int64_t number_count, int64_t offset_count,
                       dgi_ahead *plan) {
    const dgi_rows taken = {rest->numbers, rest->offsets, number_count, offset_count, rest->single};
    *rest = (dgi_rows){taken.numbers + number_count, dgi_offsets_from(&taken, offset_count),
                       rest->number_count - number_count, rest->offset_count - offset_count,
                       rest->single};
    plan->from[0] = (const char *)taken.numbers;
    plan->bytes[0] = (const char *)rest->numbers - plan->from[0];
    plan->from[1] = (const char *)taken.offsets;
    plan->bytes[1] = (const char *)rest->offsets - plan->from[1];
    return taken;
}

dge_status dgi_open_lanes(dgi_pool *scratch, const dgi_rows *batch, dgi_rows *draft) {
    if (!batch->single) {
        *draft = *batch;
        return DGE_OK;
    }
    GROW(scratch, draft->numbers, batch->number_count);
    GROW(scratch, draft->offsets, batch->offset_count);
    ZERO(draft->numbers, batch->number_count);
    return DGE_OK;
}

void dgi_close_lanes(const dgi_rows *batch, int first_lane, const dgi_rows *draft) {
    if (!batch->single)
        return;
    float(*const numbers)[2 * DGI_BATCH] = (void *)batch->numbers;
    for (int64_t row = 0; row < batch->number_count; row++)
        for (int lane = 0; lane < DGI_BATCH; lane++)
            numbers[row][first_lane + lane] = (float)draft->numbers[row][lane];
    for (int64_t row = 0; row < batch->offset_count; row++)
        COPY(dgi_offsets_from(batch, row) + first_lane / DGI_BATCH, draft->offsets + row, 1);
}
