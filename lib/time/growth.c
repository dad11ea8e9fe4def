#include "time/growth.h"

#include "space/part.h"

/* The change of u in one step is sampled once in STRIDE steps, in at most so many cells of each
 * zone. A window takes the largest of several samples, since a standing wave passes through zero.
 */
enum { STRIDE = 29, SAMPLES_IN_WINDOW = 6, MOST_CELLS = 512, FEWEST_RISES = 3 };
enum { INTERIOR, FAR_HALF, ZONES };

/* Growth is a rise by the first factor, to at least the second share of the interior's peak. */
static const double RISE = 10, NOTICEABLE = 1e-3;

typedef struct zone {
    int64_t count, *cells;
    double *scales, *before; /* the former turn squared coefficients into a mean square */
} zone;

typedef struct dgi_growth_watch {
    zone zones[ZONES];
    int64_t steps;
    double window[ZONES], peak;
    double least, last; /* in the far half, since that began to move most */
    int rises;
} dgi_growth_watch;

static int zone_of(const dge_form *form, int64_t cell) {
    const dge_mesh *const mesh = form->space->mesh;
    if (!dgi_owns_cell(form->space, dgi_whole_cell(form->space, cell)))
        return ZONES;
    double low[3], high[3], deepest = 0;
    dgi_bound_nodes(mesh, &mesh->cell_nodes, cell, low, high);
    const double centre[3] = {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2,
                              (low[2] + high[2]) / 2};
    for (int side = 0; side < DGI_BOX_SIDES; side++)
        deepest = fmax(deepest, dgi_pml_depth(&form->pml, side, centre));
    return deepest == 0 ? INTERIOR : deepest > 0.45 ? FAR_HALF : ZONES;
}

static double scale_of(const dge_space *space, int64_t cell) {
    if (space->family != DGE_FAMILY_MODAL)
        return 1.0 / dgi_cell_size(space, cell);
    return pow(space->modes[cell].constant, 2);
}

static dge_status choose_cells(dgi_pool *pool, const dge_form *form, int which, zone *self) {
    const dge_space *const space = form->space;
    NEW(pool, int64_t, all, space->mesh->cell_count);
    int64_t count = 0, unknowns = 0;
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        if (zone_of(form, cell) == which)
            all[count++] = cell;
    self->count = dgi_min(count, MOST_CELLS);
    ALLOCATE(pool, self->cells, self->count);
    ALLOCATE(pool, self->scales, self->count);
    uint64_t seed = 1;
    for (int64_t k = 0; k < self->count; k++) { /* at random, so as to follow no row of a box */
        const int64_t first = k * count / self->count, end = (k + 1) * count / self->count;
        self->cells[k] = all[first + (int64_t)(dgi_random(&seed) * (double)(end - first))];
        self->scales[k] = scale_of(space, self->cells[k]);
        unknowns += (int64_t)dgi_cell_size(space, self->cells[k]) * space->mesh->dimension;
    }
    dgi_free(pool, all);
    ALLOCATE(pool, self->before, unknowns);
    return DGE_OK;
}

dge_status dgi_open_growth_watch(dge_integrator *integrator) {
    if (integrator->form->pml.dimension == 0 || integrator->stepper->watch != NULL)
        return DGE_OK;
    SCRATCH(pool, CONTEXT(integrator));
    NEW(&pool, dgi_growth_watch, self, 1);
    for (int which = 0; which < ZONES; which++)
        TRY(choose_cells(&pool, integrator->form, which, &self->zones[which]));
    dgi_pool_merge(POOL(integrator->stepper), &pool);
    integrator->stepper->watch = self;
    return DGE_OK;
}

/* The largest change in a cell since the last call. */
static double sample(const dge_space *space, const double *u, const zone *self) {
    const int64_t d = space->mesh->dimension;
    double largest = 0, *before = self->before;
    for (int64_t k = 0; k < self->count; k++) {
        const int64_t *const nodes = dgi_list(&space->cell_nodes, self->cells[k]);
        double sum = 0;
        for (int64_t i = 0; i < dgi_cell_size(space, self->cells[k]) * d; i++, before++) {
            const double now = dgi_is_ghost(space, nodes[i / d]) ? 0 : u[nodes[i / d] * d + i % d];
            sum += (now - *before) * (now - *before);
            *before = now;
        }
        largest = fmax(largest, self->scales[k] * sum);
    }
    return sqrt(largest);
}

static bool has_grown(dgi_growth_watch *self) {
    const double far = self->window[FAR_HALF];
    if (!(far > self->window[INTERIOR]) || self->least == 0 || far < self->least) {
        self->least = far > self->window[INTERIOR] ? far : 0;
        self->rises = 0;
    } else {
        self->rises += far > self->last;
    }
    self->last = far;
    self->peak = fmax(self->peak, self->window[INTERIOR]);
    ZERO(self->window, ZONES);
    const bool sudden = far > RISE * self->peak;
    return self->least > 0 && far > RISE * self->least && far > NOTICEABLE * self->peak &&
           (sudden || self->rises >= FEWEST_RISES);
}

dge_status dgi_watch_growth(dge_integrator *integrator) {
    dgi_growth_watch *const self = integrator->stepper->watch;
    if (self == NULL || self->steps++ % STRIDE > 1)
        return DGE_OK;
    const bool second = self->steps % STRIDE == 2;
    for (int which = 0; which < ZONES; which++) {
        const double change =
            sample(integrator->form->space, integrator->stepper->level, &self->zones[which]);
        self->window[which] = fmax(self->window[which], second ? change : 0);
    }
    if (!second || self->steps / STRIDE % SAMPLES_IN_WINDOW != SAMPLES_IN_WINDOW - 1)
        return DGE_OK;
    TRY(dgi_team_maximise(CONTEXT(integrator), ZONES, self->window));
    return has_grown(self) ? dgi_halt(integrator, DGI_GROWING) : DGE_OK;
}
