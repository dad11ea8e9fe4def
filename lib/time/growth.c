#include "time/growth.h"

#include "form/loads/fixed.h"
#include "form/loads/loads.h"
#include "space/part.h"

/* The change of u in one step is sampled once in STRIDE steps, in at most so many cells of each
 * zone. */
enum { STRIDE = 29, MOST_CELLS = 512 };
enum { INTERIOR, FAR_HALF, ZONES };

/* A standing wave passes through zero, so the motion is held against its largest value in the
 * period before the last. Each period is half as long as all before it, and has at least so many
 * samples. */
enum { SHORTEST_PERIOD = 8 };

/* Growth is a rise by this factor, with a share of the interior's motion in the far half, to a
 * share of the peak. */
static const double RISE = 10, IN_LAYER = 0.2, NOTICEABLE = 1e-3;

/* Loads are at rest if they change by less than this share of their largest change. */
static const double AT_REST = 1e-9;

typedef struct zone {
    int64_t count, *cells, unknowns;
    double *scales, *before; /* the former turn squared coefficients into a mean square */
} zone;

typedef struct dgi_growth_watch {
    zone zones[ZONES];
    int64_t steps;
    double peak;
    double drive, largest_change; /* the size of the loads and the walls' motion */

    /* Since the motion could last have risen for a good reason. */
    int64_t samples, period_end;
    double largest[3]; /* in the present period, and in the two before it */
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
    int64_t count = 0;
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
        self->unknowns += (int64_t)dgi_cell_size(space, self->cells[k]) * space->mesh->dimension;
    }
    dgi_free(pool, all);
    ALLOCATE(pool, self->before, self->unknowns);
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
static double sample(const dge_space *space, dgi_array u, const zone *self) {
    const int64_t d = space->mesh->dimension;
    double largest = 0, *before = self->before;
    for (int64_t k = 0; k < self->count; k++) {
        const int64_t *const nodes = dgi_list(&space->cell_nodes, self->cells[k]);
        double sum = 0;
        for (int i = 0, count = dgi_cell_size(space, self->cells[k]); i < count; i++)
            for (int64_t c = 0; c < d; c++, before++) {
                const double now = dgi_is_ghost(space, nodes[i]) ? 0 : dgi_get(u, nodes[i] * d + c);
                sum += (now - *before) * (now - *before);
                *before = now;
            }
        largest = fmax(largest, self->scales[k] * sum);
    }
    return sqrt(largest);
}

static bool is_driven(const dge_integrator *integrator, dgi_growth_watch *self) {
    const dgi_fixed *const fixed = integrator->form->fixed;
    double drive = dgi_loads_size(integrator->form->loads);
    for (int64_t k = 0; k < fixed->count && fixed->moves; k++)
        drive += fabs(dgi_get(integrator->stepper->level, fixed->unknowns[k]));
    const double change = fabs(drive - self->drive);
    self->drive = drive;
    self->largest_change = fmax(self->largest_change, change);
    return change > AT_REST * self->largest_change;
}

static bool has_grown(dgi_growth_watch *self, double interior, double far, bool driven) {
    const double motion = fmax(interior, far);
    self->peak = fmax(self->peak, interior);
    if (driven && far <= interior)
        self->samples = self->period_end = 0;
    if (self->samples == 0)
        self->largest[0] = self->largest[1] = INFINITY;
    if (self->samples++ == self->period_end) {
        self->period_end += dgi_max(SHORTEST_PERIOD, self->samples / 2);
        self->largest[2] = self->largest[1];
        self->largest[1] = self->largest[0];
        self->largest[0] = 0;
    }
    self->largest[0] = fmax(self->largest[0], motion);
    return self->largest[2] > 0 && motion > RISE * self->largest[2] && far > IN_LAYER * interior &&
           motion > NOTICEABLE * self->peak;
}

dge_status dgi_watch_growth(dge_integrator *integrator) {
    dgi_growth_watch *const self = integrator->stepper->watch;
    if (self == NULL || self->steps++ % STRIDE > 1)
        return DGE_OK;
    double found[ZONES + 1];
    for (int which = 0; which < ZONES; which++)
        found[which] =
            sample(integrator->form->space, integrator->stepper->level, &self->zones[which]);
    if (self->steps % STRIDE == 1)
        return DGE_OK;
    found[ZONES] = is_driven(integrator, self);
    TRY(dgi_team_maximise(CONTEXT(integrator), LENGTH(found), found));
    return has_grown(self, found[INTERIOR], found[FAR_HALF], found[ZONES] > 0)
               ? dgi_halt(integrator, DGI_GROWING)
               : DGE_OK;
}

dge_status dgi_keep_growth_watch(dgi_archive *archive, dge_integrator *integrator) {
    TRY(dgi_open_growth_watch(integrator));
    dgi_growth_watch *const self = integrator->stepper->watch;
    if (self == NULL)
        return DGE_OK;
    KEEP(archive, self, 1);
    for (int which = 0; which < ZONES; which++)
        KEEP(archive, self->zones[which].before, self->zones[which].unknowns);
    return DGE_OK;
}
