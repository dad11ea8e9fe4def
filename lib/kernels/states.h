/* The state that a PML has at the points of its cells. A kernel only says where it lies. The
 * numbers belong to an integrator, so applying a form stays free of state. */
#ifndef DGI_STATES_H
#define DGI_STATES_H

#include "base/precision.h"
#include "space/space.h"

typedef struct dgi_cell_state {
    int64_t first, count, stride;
} dgi_cell_state;

typedef struct dgi_state_layout {
    dgi_handle handle;
    int64_t size;
    dgi_cell_state *cells; /* the count is 0 for a cell without one */
} dgi_state_layout;

dge_status dgi_state_layout_create(const dge_space *space, dgi_state_layout **layout);

/* Gives each of `lanes` cells, of which -1 pads, `count` interleaved numbers. Returns the first. */
int64_t dgi_reserve_state(dgi_state_layout *self, int lanes, const int64_t *cells, int64_t count);

/* Each stretch s = 1 + damping / (shift + d/dt) is taken by the trapezoidal rule, with one number n
 * of state. With h = lag damping, y = s x is  y = x + h (n + x),  and then  n = keep n + (1 + keep)
 * x. */
typedef struct dgi_stretch_step {
    dgi_real *state;
    double lag, keep, dt;
    bool advances; /* if not, the state is only read */
} dgi_stretch_step;

#endif
