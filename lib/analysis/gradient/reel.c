#include "analysis/gradient/reel.h"

#include <sys/mman.h>

/* It also tells a reel from the other handles that a space holds. */
static void finalise(void *handle) {
    ((dgi_reel *)handle)->count = 0;
}

static dgi_reel *kept_by(const dge_space *space) {
    for (int64_t k = 0; k < space->handle.parent_count; k++)
        if (((const dgi_handle *)space->handle.parents[k])->finalise == finalise)
            return space->handle.parents[k];
    return NULL;
}

dge_status dgi_borrow_reel(dge_space *space, int64_t count, dgi_reel **reel) {
    NEW_HANDLE(CONTEXT(space), dgi_reel, fresh);
    fresh->handle.finalise = finalise;
    dgi_reel *const kept = kept_by(space);
    if (kept == NULL)
        TRY(dgi_hold(space, fresh));
    dgi_reel *const self = kept != NULL && kept->handle.references == 1 ? kept : fresh;
    if (self->count != count) {
        dgi_free(POOL(self), self->numbers);
        self->count = 0;
        ALLOCATE(POOL(self), self->numbers, count);
        self->count = count;
    }
    *reel = dgi_retain(self);
    return DGE_OK;
}

void dgi_return_reel(dgi_reel *reel) {
#ifdef MADV_FREE
    enum { HUGE_PAGE = 2 << 20 };
    const int64_t pages = reel != NULL ? reel->count * (int64_t)sizeof(double) / HUGE_PAGE - 1 : 0;
    if (pages > 0) {
        char *const start = (char *)reel->numbers;
        (void)madvise(start + HUGE_PAGE - (uintptr_t)start % HUGE_PAGE, (size_t)pages * HUGE_PAGE,
                      MADV_FREE);
    }
#endif
    dgi_release(reel);
}
