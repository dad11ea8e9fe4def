/* The memory of a tape. To touch fresh pages can cost more than to compute what goes into them, so
 * a space keeps the last tape's memory for the next. The system may take its pages meanwhile. */
#ifndef DGI_REEL_H
#define DGI_REEL_H

#include "space/space.h"

typedef struct dgi_reel {
    dgi_handle handle;
    int64_t count;
    double *numbers; /* they may be those of an earlier tape */
} dgi_reel;

/* A reel that nothing else uses. Give it back in place of releasing it; NULL is ignored. */
dge_status dgi_borrow_reel(dge_space *space, int64_t count, dgi_reel **reel);
void dgi_return_reel(dgi_reel *reel);

#endif
