/* The heights of a band's nodes.
 *
 * Each column gives an interface to one level, which is moved onto it. Where two columns choose
 * different levels, both levels come to the interface, and a short riser joins them. So a layer
 * pinches out with no cell that has collapsed. Positions here count rows down from the surface. */
#include "ground/layout.h"

/* In rows: a riser's height. The stiff cell beside it limits the step. */
static const double RISER = 0.12;

/* Little moves in the corner of a step in stiff ground, so a step acts as if it lay further into
 * the soft side. A riser is set back by this share of its height, times the contrast of the moduli.
 * The share is what brings basins nearest to meshes that follow them exactly. */
static const double SETBACK = 0.3;

/* In rows: how far a level may move to an interface, squeezing the slow side or stretching it. */
static const double MOST_SQUEEZE = 2, MOST_STRETCH = 1;

/* How much more one level may bulge than the next, as a share of their distance, in the middle of
 * an edge and of a face. More could fold the cell between them. */
static const double EDGE_BULGE = 0.25, FACE_BULGE = 0.08;

/* The work on one vertical line of nodes. Its arrays are by level. */
typedef struct placer {
    const dgi_layout *layout;
    dgi_rows *band;
    double *positions; /* [place][bound] */
    int end;           /* the level below the band, or the bottom */
    bool *fixed;
    int *claims;
    double *nominal, *targets, *setbacks, *gaps, *pushed, *straight;
} placer;

static void find_nominal(const placer *self, int64_t place) {
    for (int level = self->band->first; level <= self->end; level++)
        self->nominal[level] =
            dgi_nominal_height(self->layout, dgi_bounds_at(&self->band->plan, place), level);
}

static double position_of(const dgi_layout *layout, const double *bounds, int stack, int bound) {
    int level = layout->stack_levels[stack];
    double upper = dgi_nominal_height(layout, bounds, level);
    for (; level < layout->stack_levels[stack + 1]; level++) {
        const double lower = dgi_nominal_height(layout, bounds, level + 1);
        if (bounds[bound] > lower)
            return level + fmax(0, upper - bounds[bound]) / (upper - lower);
        upper = lower;
    }
    return level;
}

static void find_positions(const placer *self) {
    const dgi_survey *const survey = &self->layout->survey;
    const dgi_plan *const plan = &self->band->plan;
    for (int64_t place = 0; place < dgi_place_count(plan); place++)
        for (int s = 0; s < survey->stack_count; s++)
            for (int bound = survey->stacks[s].top + 1; bound < survey->stacks[s].bottom; bound++)
                self->positions[place * plan->bound_count + bound] =
                    position_of(self->layout, dgi_bounds_at(plan, place), s, bound);
}

/* 1 if the layer above an interface is the slower one, else -1. */
static int slow_side(const dgi_survey *survey, int bound) {
    return survey->layers[bound - 1].size <= survey->layers[bound].size ? 1 : -1;
}

/* The level that leaves the slow side enough rows all over a column, unless that is very steep. */
static int nearest_level(const placer *self, int64_t i, int64_t j, int bound) {
    const dgi_plan *const plan = &self->band->plan;
    const int sign = slow_side(&self->layout->survey, bound), solid = plan->axes[1].count > 0;
    const double *const positions = self->positions + bound;
    const double middle =
        sign * positions[dgi_place_at(plan, 0, 2 * i + 1, 2 * j + solid) * plan->bound_count];
    double farthest = middle;
    for (int k = 0; k < (solid ? 9 : 3); k++)
        farthest = fmax(
            farthest,
            sign *
                positions[dgi_place_at(plan, 0, 2 * i + k % 3, 2 * j + k / 3) * plan->bound_count]);
    return sign * (int)ceil(fmin(farthest, middle + 0.5) - 0.1);
}

static void choose_levels(const placer *self, int64_t i, int64_t j, int *levels) {
    const dgi_survey *const survey = &self->layout->survey;
    const dgi_plan *const plan = &self->band->plan;
    const double *const bounds =
        dgi_bounds_at(plan, dgi_place_at(plan, 0, 2 * i + 1, 2 * j + (plan->axes[1].count > 0)));
    levels[plan->bound_count - 1] = self->layout->row_count;
    for (int s = 0; s < survey->stack_count; s++) {
        const dgi_stack *const stack = &survey->stacks[s];
        const int end = levels[stack->bottom] = self->layout->stack_levels[s + 1];
        double top = bounds[stack->top]; /* of what has no row yet */
        for (int bound = stack->top + 1; bound < stack->bottom; bound++) {
            levels[bound] = levels[bound - 1];
            if (top - bounds[bound] <= survey->layers[bound - 1].negligible)
                continue;
            top = bounds[bound];
            const int64_t wanted = dgi_max(nearest_level(self, i, j, bound), levels[bound] + 1);
            levels[bound] = top - bounds[stack->bottom] <= survey->layers[bound].negligible
                                ? end
                                : (int)dgi_max(levels[bound], dgi_min(wanted, end - 1));
        }
    }
}

static void add_riser(const placer *self, int64_t row, int bound) {
    const dgi_layer_survey *const below = &self->layout->survey.layers[bound];
    const double ratio = pow(below[-1].size / below->size, 2);
    self->gaps[row] = RISER;
    if (!self->fixed[row] && !self->fixed[row + 1] && isfinite(ratio))
        self->setbacks[row] = self->setbacks[row + 1] = SETBACK * RISER * (1 - ratio) / (1 + ratio);
}

/* Adds what one column asks of the line at a place. `other` is a column seen before, or itself. */
static void claim_levels(const placer *self, int64_t place, const int *levels, const int *other) {
    const dgi_rows *const band = self->band;
    for (int bound = 1; bound < band->plan.bound_count - 2; bound++) {
        const int level = levels[bound];
        for (int64_t row = dgi_max(band->first, dgi_min(level, other[bound]));
             row < dgi_min(self->end, dgi_max(level, other[bound])); row++)
            add_riser(self, row, bound);
        if (level < band->first || level > self->end || self->fixed[level])
            continue;
        const int sign = slow_side(&self->layout->survey, bound);
        const double shift =
            sign * (self->positions[place * band->plan.bound_count + bound] - level);
        self->targets[level] += level + sign * fmin(fmax(shift, -MOST_SQUEEZE), MOST_STRETCH);
        self->claims[level]++;
    }
}

static void gather_claims(const placer *self, int64_t line_i, int64_t line_j) {
    const dgi_rows *const band = self->band;
    for (int level = band->first; level <= self->end; level++) {
        self->claims[level] = self->fixed[level];
        self->targets[level] = self->fixed[level] ? level : 0;
        self->gaps[level] = DGI_THINNEST;
        self->setbacks[level] = 0;
    }
    const int *first = NULL;
    for (int64_t j = (line_j - 1) / 2; j <= dgi_min(line_j / 2, dgi_column_count(band, 1) - 1); j++)
        for (int64_t i = (line_i - 1) / 2; i <= dgi_min(line_i / 2, dgi_column_count(band, 0) - 1);
             i++) {
            const int *const levels = dgi_bound_levels_of(band, i, j);
            first = first != NULL ? first : levels;
            claim_levels(self, dgi_place_at(&band->plan, 0, line_i, line_j), levels, first);
        }
}

/* Spreads the levels that nothing has claimed evenly between the others. */
static void spread_levels(const placer *self) {
    double *const at = self->targets;
    for (int above = self->band->first, level = above + 1; level <= self->end; level++) {
        if (self->claims[level] == 0)
            continue;
        at[level] = at[level] / self->claims[level] + self->setbacks[level];
        for (int k = above + 1; k < level; k++)
            at[k] = at[above] + (k - above) * ((at[level] - at[above]) / (level - above));
        above = level;
    }
}

/* Opens the gaps between two fixed levels. Pushing down and pushing up both do, and so does their
 * mean, which leaves a riser's middle where it was. */
static void open_gaps(const placer *self, int top, int bottom) {
    double *const at = self->targets, *const down = self->pushed;
    double limit = top;
    for (int level = top + 1; level < bottom; level++) {
        limit += self->gaps[level - 1];
        at[level] = fmax(at[level], limit);
    }
    /* The patterns in the row below a band need most of its height. */
    limit = bottom > self->band->last ? bottom - 0.75 + self->gaps[bottom - 1] : bottom;
    for (int level = bottom - 1; level > top; level--) {
        limit -= self->gaps[level];
        at[level] = fmin(at[level], limit);
    }
    down[top] = top;
    for (int level = top + 1; level < bottom; level++)
        down[level] = fmax(at[level], down[level - 1] + self->gaps[level - 1]);
    double up = bottom;
    for (int level = bottom - 1; level > top; level--) {
        up = fmin(at[level], up - self->gaps[level]);
        at[level] = (up + down[level]) / 2;
    }
}

static double *line_of(const placer *self, int64_t i, int64_t j) {
    const dgi_rows *const band = self->band;
    return band->heights + dgi_place_at(&band->plan, 0, i, j) * (band->last - band->first + 1);
}

static void place_line(const placer *self, int64_t i, int64_t j) {
    const dgi_rows *const band = self->band;
    find_nominal(self, dgi_place_at(&band->plan, 0, i, j));
    gather_claims(self, i, j);
    spread_levels(self);
    for (int top = band->first, level = top + 1; level <= self->end; level++)
        if (self->fixed[level]) {
            open_gaps(self, top, level);
            top = level;
        }
    double *const heights = line_of(self, i, j);
    for (int level = band->first; level <= band->last; level++) {
        const int row = (int)self->targets[level];
        const double share = self->targets[level] - row;
        heights[level - band->first] =
            share == 0 ? self->nominal[row]
                       : (1 - share) * self->nominal[row] + share * self->nominal[row + 1];
    }
}

/* Where the nodes of a middle line would lie if they added no bend to those around them. */
static void find_straight(const placer *self, int64_t i, int64_t j) {
    for (int k = 0; k <= self->band->last - self->band->first; k++) {
        const double along_x =
            (line_of(self, i - i % 2, j)[k] + line_of(self, i + i % 2, j)[k]) / 2;
        const double along_y =
            (line_of(self, i, j - j % 2)[k] + line_of(self, i, j + j % 2)[k]) / 2;
        self->straight[k] = i % 2 == 0 ? along_y : along_x;
        if (i % 2 == 0 || j % 2 == 0)
            continue;
        self->straight[k] += along_y;
        for (int corner = 0; corner < 4; corner++)
            self->straight[k] -=
                line_of(self, i + corner % 2 * 2 - 1, j + corner / 2 * 2 - 1)[k] / 4;
    }
}

static double clamp_near(double value, double centre, double reach) {
    return fmin(fmax(value, centre - reach), centre + reach);
}

static bool follows_bound(const placer *self, int level) {
    const dgi_level *const at = &self->layout->levels[level];
    return at->share == 0 || at->share == 1 || (self->claims[level] > 0 && !self->fixed[level]);
}

/* Only the surface and the interfaces need to be curved, and straight cells are faster. So the
 * other levels lose their bulge as soon as they safely can. */
static void straighten_line(const placer *self, int64_t i, int64_t j) {
    const dgi_rows *const band = self->band;
    const int last = band->last - band->first;
    const double *const straight = self->straight;
    double *const bulges = line_of(self, i, j), rate = i % 2 && j % 2 ? FACE_BULGE : EDGE_BULGE;
    find_straight(self, i, j);
    const double surface = bulges[0];
    const bool reaches_bottom = band->last == self->layout->row_count;
    for (int k = 0; k <= last; k++)
        bulges[k] = follows_bound(self, band->first + k) ? bulges[k] - straight[k] : 0;
    if (reaches_bottom)
        rate = fmax(rate, fabs(bulges[0]) / (straight[0] - straight[last]));
    for (int k = 0, above = -1; k <= last; k++) {
        if (!follows_bound(self, band->first + k))
            continue;
        if (reaches_bottom)
            bulges[k] = clamp_near(bulges[k], 0, rate * (straight[k] - straight[last]));
        if (above >= 0)
            bulges[k] =
                clamp_near(bulges[k], bulges[above], rate * (straight[above] - straight[k]));
        above = k;
    }
    for (int k = 1; k <= last; k++)
        bulges[k] = clamp_near(bulges[k], bulges[k - 1], rate * (straight[k - 1] - straight[k]));
    for (int k = last - 1; k >= 0; k--)
        bulges[k] = clamp_near(bulges[k], bulges[k + 1], rate * (straight[k] - straight[k + 1]));
    for (int k = 0; k <= last; k++)
        bulges[k] += straight[k];
    if (band->first == 0)
        bulges[0] = surface;
}

static dge_status begin_placer(dgi_pool *pool, placer *self) {
    const int count = self->layout->row_count + 1;
    const dgi_rows *const band = self->band;
    self->end = (int)dgi_min(band->last + 1, self->layout->row_count);
    ALLOCATE(pool, self->positions, dgi_place_count(&band->plan) * band->plan.bound_count);
    ALLOCATE(pool, self->fixed, count);
    ALLOCATE(pool, self->claims, count);
    double **const arrays[] = {&self->nominal, &self->targets, &self->setbacks,
                               &self->gaps,    &self->pushed,  &self->straight};
    for (int k = 0; k < LENGTH(arrays); k++)
        ALLOCATE(pool, *arrays[k], count);
    for (int stack = 0; stack <= self->layout->survey.stack_count; stack++)
        self->fixed[self->layout->stack_levels[stack]] = true;
    self->fixed[band->first] = self->fixed[self->end] = true;
    return DGE_OK;
}

dge_status dgi_place_levels(dgi_pool *pool, const dgi_layout *layout, dgi_rows *band) {
    const dgi_plan *const plan = &band->plan;
    const int64_t width = dgi_column_count(band, 0), columns = width * dgi_column_count(band, 1);
    ALLOCATE(pool, band->bound_levels, columns * plan->bound_count);
    ALLOCATE(pool, band->heights, dgi_place_count(plan) * (band->last - band->first + 1));
    SCRATCH(scratch, pool->context);
    placer self = {.layout = layout, .band = band};
    TRY(begin_placer(&scratch, &self));
    find_positions(&self);
    for (int64_t column = 0; column < columns; column++)
        choose_levels(&self, column % width, column / width,
                      band->bound_levels + column * plan->bound_count);
    /* The corners come first, then the middles of edges, then those of faces. */
    for (int kind = 0; kind < 4; kind++)
        for (int64_t j = kind / 2; j <= plan->axes[1].count; j += 2)
            for (int64_t i = kind % 2; i <= plan->axes[0].count; i += 2) {
                place_line(&self, i, j);
                if (kind > 0)
                    straighten_line(&self, i, j);
            }
    return DGE_OK;
}
