#include "ground/survey.h"

#include "form/points_needed.h"

/* A stack's rows may be squeezed to this share of their greatest height. */
static const double MOST_SQUEEZE = 0.2;

/* The height of a row that an interface crosses, at most, over the width of a column. */
static const double MOST_SHEAR = 5;

/* The slope up to which columns are narrowed, so that their edges stay short enough. */
static const double STEEPEST = 1.7;

/* The points per wavelength over those that just pass the check of the resolution. */
static const double MARGIN = 1.25;

/* Intervals along each axis, by dimension - 2: of the first survey, and the most that the second
 * adds to those. */
static const int64_t FIRST_INTERVALS[] = {1024, 64}, MOST_INTERVALS[] = {16384, 256};

static void measure_gap(const dgi_plan *plan, dgi_stack *gap) {
    gap->least = INFINITY;
    gap->greatest = 0;
    for (int64_t place = 0; place < dgi_place_count(plan); place++) {
        const double *const bounds = dgi_bounds_at(plan, place);
        gap->least = fmin(gap->least, bounds[gap->top] - bounds[gap->bottom]);
        gap->greatest = fmax(gap->greatest, bounds[gap->top] - bounds[gap->bottom]);
    }
}

static dgi_stack gap_between(const dgi_survey *self, int top, int bottom) {
    dgi_stack gap = {.top = top, .bottom = bottom};
    measure_gap(&self->plan, &gap);
    return gap;
}

static bool is_even(dgi_stack gap) {
    return gap.least > 0 && gap.least >= MOST_SQUEEZE * gap.greatest;
}

static void find_stacks(dgi_survey *self) {
    const int floor = self->ground->layer_count;
    int top = 0;
    self->stack_count = 0;
    for (int bound = 1; bound <= floor; bound++) {
        const dgi_stack above = gap_between(self, top, bound);
        if (bound < floor && !(is_even(above) && is_even(gap_between(self, bound, floor))))
            continue;
        self->stacks[self->stack_count++] = above;
        top = bound;
    }
    if (self->floor > dgi_ground_bottom(self->ground))
        self->stacks[self->stack_count++] = gap_between(self, floor, floor + 1);
}

/* A layer that is thinner than a row at its thickest gets lower rows. */
static double row_height(const dgi_layer_survey *layer, double size) {
    return fmin(size, fmax(layer->greatest, size / 4));
}

static int slice_of(double share) {
    return (int)fmin(DGI_SLICES - 1, DGI_SLICES * sqrt(share));
}

static double top_of_slice(int slice) {
    return (double)(slice * slice) / (DGI_SLICES * DGI_SLICES);
}

/* One layer of one stack, along a line of places. */
typedef struct sampler {
    dgi_survey *survey;
    double frequency;
    int stack, layer, top, bottom; /* the last two are bounds */
    double *points, *speeds;
    double *widths[2]; /* [slice][line of the plan] */
} sampler;

/* Where the layer lies at a place, in shares of its stack. */
typedef struct span {
    double top, bottom, stack_top, stack_thickness;
    int first, count; /* its slices; none if it is left out */
} span;

static span span_at(const sampler *self, int64_t place) {
    const dgi_stack *const stack = &self->survey->stacks[self->stack];
    const double *const bounds = dgi_bounds_at(&self->survey->plan, place);
    const double top = bounds[stack->top], thickness = top - bounds[stack->bottom];
    span result = {(top - bounds[self->top]) / thickness,
                   (top - bounds[self->bottom]) / thickness,
                   top,
                   thickness,
                   0,
                   0};
    /* The cells will see other places than these, hence the margin. */
    const double negligible = 0.7 * self->survey->layers[self->layer].negligible;
    if (bounds[self->top] - bounds[self->bottom] > fmin(negligible, thickness / 2)) {
        result.first = slice_of(result.top);
        result.count = slice_of(result.bottom) - result.first + 1;
    }
    return result;
}

/* How far down the layer the top of one of its slices lies, from nearly 0 to nearly 1. */
static double share_of_layer(const span *part, int index) {
    const double share =
        (top_of_slice(part->first + index) - part->top) / (part->bottom - part->top);
    return fmin(fmax(share, 1e-6), 1 - 1e-6);
}

static double slope_at(const dgi_plan *plan, int64_t place, int axis, int bound) {
    const dgi_lines *const lines = &plan->axes[axis];
    const int64_t stride = axis == 0 ? 1 : plan->axes[0].count + 1;
    const int64_t line = place / stride % (lines->count + 1);
    const int64_t before = line > 0, after = line < lines->count;
    if (lines->count == 0)
        return 0;
    return fabs(dgi_bounds_at(plan, place + after * stride)[bound] -
                dgi_bounds_at(plan, place - before * stride)[bound]) /
           (lines->at[line + after] - lines->at[line - before]);
}

/* A modal cell is judged by its diagonal, here that of a cube sheared by 30 degrees. */
static double points_needed(const dge_ground *ground, double speed_ratio) {
    return ground->family == DGE_FAMILY_MODAL
               ? sqrt(ground->dimension + 1) *
                     dgi_points_needed(DGI_MODAL_POLYTOPE, ground->degree, speed_ratio)
               : dgi_points_needed(DGI_SPECTRAL_TENSOR, ground->degree, speed_ratio);
}

static double size_for(const sampler *self, const double speeds[2]) {
    const dge_ground *const ground = self->survey->ground;
    const double points = ground->points_per_wavelength > 0
                              ? ground->points_per_wavelength
                              : MARGIN * points_needed(ground, speeds[0] / speeds[1]);
    return speeds[1] / self->frequency * ground->degree / points;
}

static void lower(double *least, double value) {
    *least = value < *least ? value : *least;
}

/* From vp and vs at the ends of each slice. An edge on a slope is longer than the cell is wide. */
static void note_sizes(const sampler *self, int64_t place, const span *part, const double *speeds) {
    dgi_survey *const survey = self->survey;
    const dgi_plan *const plan = &survey->plan;
    dgi_layer_survey *const layer = &survey->layers[self->layer];
    const double stretch = survey->stacks[self->stack].greatest / part->stack_thickness;
    const int64_t lines[2] = {place % (plan->axes[0].count + 1), place / (plan->axes[0].count + 1)};
    double slopes[2][2];
    for (int k = 0; k < 4; k++)
        slopes[k / 2][k % 2] =
            fmin(STEEPEST, slope_at(plan, place, k / 2, k % 2 ? self->bottom : self->top));
    double above = size_for(self, speeds);
    for (int64_t k = 0; k < part->count; k++) {
        const double *const next = speeds + 2 * (k + 1);
        const double below =
            next[0] == next[-2] && next[1] == next[-1] ? above : size_for(self, next);
        const double size = fmin(above, below), share = share_of_layer(part, (int)k);
        const int64_t slice = self->stack * DGI_SLICES + part->first + k;
        lower(&layer->size, size);
        lower(&survey->heights.of[slice],
              stretch * (part->bottom - part->top < 1 ? row_height(layer, size) : size));
        for (int axis = 0; axis < 2; axis++) {
            const double slope = (1 - share) * slopes[axis][0] + share * slopes[axis][1];
            lower(&self->widths[axis][slice * (plan->axes[axis].count + 1) + lines[axis]],
                  slope > 0 ? size / sqrt(1 + slope * slope) : size);
        }
        above = below;
    }
}

static dge_status sample_line(const sampler *self, int64_t line) {
    const dge_ground *const ground = self->survey->ground;
    const dgi_plan *const plan = &self->survey->plan;
    const int64_t width = plan->axes[0].count + 1, d = ground->dimension;
    int64_t count = 0;
    for (int64_t place = line * width; place < (line + 1) * width; place++) {
        const span part = span_at(self, place);
        double point[3];
        dgi_plan_point(plan, place, 0, point);
        for (int k = 0; k <= part.count && part.count > 0; k++) {
            const double share = part.top + share_of_layer(&part, k) * (part.bottom - part.top);
            point[d - 1] = part.stack_top - share * part.stack_thickness;
            COPY(self->points + count * d, point, d);
            count++;
        }
    }
    const dge_material *const own = ground->layers[self->layer].material;
    TRY(dge_material_evaluate(own != NULL ? own : ground->material, ground->dimension,
                              DGE_PROPERTY_VP | DGE_PROPERTY_VS, count, self->points,
                              self->speeds));
    const double *speeds = self->speeds;
    for (int64_t place = line * width; place < (line + 1) * width; place++) {
        const span part = span_at(self, place);
        if (part.count == 0)
            continue;
        note_sizes(self, place, &part, speeds);
        speeds += 2 * (int64_t)(part.count + 1);
    }
    return DGE_OK;
}

/* Marks the slices between the highest and the lowest point of the layer's top. */
static void mark_crossed(const sampler *self) {
    double range[2] = {1, 0};
    for (int64_t place = 0; place < dgi_place_count(&self->survey->plan); place++) {
        const double share = span_at(self, place).top;
        range[0] = fmin(range[0], share);
        range[1] = fmax(range[1], share);
    }
    for (int slice = slice_of(range[0]); slice <= slice_of(range[1]); slice++)
        self->survey->crossed[self->stack * DGI_SLICES + slice] = true;
}

static dge_status sample_stack(sampler *self) {
    const dgi_stack *const stack = &self->survey->stacks[self->stack];
    for (self->top = stack->top; self->top < stack->bottom; self->top++) {
        self->bottom = self->top + 1;
        self->layer = (int)dgi_min(self->top, self->survey->ground->layer_count - 1);
        for (int64_t line = 0; line <= self->survey->plan.axes[1].count; line++)
            TRY(sample_line(self, line));
        if (self->top > stack->top)
            mark_crossed(self);
    }
    return DGE_OK;
}

static dge_status allocate_unlimited(dgi_pool *pool, int64_t count, double **sizes) {
    ALLOCATE(pool, *sizes, count);
    for (int64_t i = 0; i < count; i++)
        (*sizes)[i] = INFINITY;
    return DGE_OK;
}

static dge_status make_slices(dgi_pool *pool, dgi_survey *self) {
    dgi_lines *const steps = &self->heights.steps;
    steps->count = (int64_t)self->stack_count * DGI_SLICES;
    ALLOCATE(pool, steps->at, steps->count + 1);
    ALLOCATE(pool, self->crossed, steps->count);
    for (int64_t stack = 0; stack < self->stack_count; stack++) {
        double *const at = steps->at + stack * DGI_SLICES;
        for (int slice = 1; slice <= DGI_SLICES; slice++)
            at[slice] = at[0] + top_of_slice(slice) * self->stacks[stack].greatest;
    }
    return allocate_unlimited(pool, steps->count, &self->heights.of);
}

/* A line that a row drops does not come back below it. */
static dge_status gather_widths(dgi_pool *pool, const double *on_lines, int axis,
                                dgi_survey *self) {
    const int64_t count = self->plan.axes[axis].count, slices = self->heights.steps.count;
    TRY(allocate_unlimited(pool, (slices + 1) * count, &self->widths[axis]));
    for (int64_t slice = slices - 1; slice >= 0; slice--) {
        const dgi_sizes widths = dgi_widths_from(self, axis, slice);
        const double *const own = on_lines + slice * (count + 1);
        for (int64_t i = 0; i < count; i++)
            widths.of[i] = fmin(fmin(own[i], own[i + 1]), widths.of[count + i]);
    }
    for (int64_t slice = 0; slice < slices; slice++) {
        const dgi_sizes widths = dgi_widths_from(self, axis, slice);
        dgi_grade(&widths);
    }
    return DGE_OK;
}

/* Where an interface changes rows, the levels step by about a row within one column. */
static void limit_crossed_rows(const dgi_survey *self) {
    for (int axis = 0; axis < self->ground->dimension - 1; axis++) {
        const dgi_sizes widths = dgi_widths_from(self, axis, 0);
        const double narrowest = dgi_least_size(&widths, -INFINITY, INFINITY);
        for (int64_t slice = 0; slice < self->heights.steps.count; slice++)
            if (self->crossed[slice])
                lower(&self->heights.of[slice], MOST_SHEAR * narrowest);
    }
}

/* A neighbour fills the place of what is left out, so its cells count too. */
static double find_negligible(const dgi_survey *self, int layer) {
    double height = row_height(&self->layers[layer], self->layers[layer].size);
    for (int64_t k = dgi_max(0, layer - 1); k < dgi_min(layer + 2, self->ground->layer_count); k++)
        height = fmin(height, self->layers[k].size);
    return isfinite(self->layers[layer].size) ? DGI_THINNEST * height : 0;
}

static dge_status survey_plan(dgi_pool *pool, double frequency, dgi_survey *self) {
    const dge_ground *const ground = self->ground;
    TRY(dgi_sound(pool, ground, self->floor, &self->plan));
    find_stacks(self);
    TRY(make_slices(pool, self));
    for (int layer = 0; layer < ground->layer_count; layer++)
        self->layers[layer].greatest = gap_between(self, layer, layer + 1).greatest;
    SCRATCH(scratch, CONTEXT(ground));
    sampler samples = {.survey = self, .frequency = frequency};
    const int64_t most = (self->plan.axes[0].count + 1) * (DGI_SLICES + 1);
    ALLOCATE(&scratch, samples.points, 3 * most);
    ALLOCATE(&scratch, samples.speeds, 2 * most);
    for (int axis = 0; axis < 2; axis++)
        TRY(allocate_unlimited(&scratch,
                               self->heights.steps.count * (self->plan.axes[axis].count + 1),
                               &samples.widths[axis]));
    for (; samples.stack < self->stack_count; samples.stack++)
        TRY(sample_stack(&samples));
    for (int layer = 0; layer < ground->layer_count; layer++)
        self->layers[layer].negligible = find_negligible(self, layer);
    for (int axis = 0; axis < 2; axis++)
        TRY(gather_widths(pool, samples.widths[axis], axis, self));
    limit_crossed_rows(self);
    dgi_grade(&self->heights);
    return DGE_OK;
}

dgi_rim dgi_rim_of(const dgi_survey *self, int side) {
    dgi_rim rim = self->ground->rims[side];
    double size = INFINITY;
    for (int layer = 0; layer < self->ground->layer_count; layer++)
        size = fmin(size, self->layers[layer].size);
    return rim.thickness > 0 && rim.thickness < rim.cell_count * size / 4 ? (dgi_rim){0} : rim;
}

/* The floor is a horizon, so it must keep clear of the layers' tops. */
static void choose_floor(dgi_survey *self) {
    const int last = self->ground->layer_count - 1;
    const dgi_rim rim = dgi_rim_of(self, 2 * self->ground->dimension - 2);
    dgi_stack left = gap_between(self, last, last + 1);
    left.least -= rim.thickness;
    left.greatest -= rim.thickness;
    if (rim.cell_count > 0 && is_even(left) && left.least >= rim.thickness / rim.cell_count / 2)
        self->floor += rim.thickness;
}

/* Cuts the intervals down to about the width of the cells. */
static dge_status refine_axis(dgi_pool *pool, int axis, dgi_survey *self) {
    const dgi_sizes widths = dgi_widths_from(self, axis, 0);
    const double *const at = widths.steps.at;
    const double scale =
        fmax(1, dgi_cells_needed(&widths) / (double)MOST_INTERVALS[self->ground->dimension - 2]);
    dgi_lines *const lines = &self->plan.axes[axis];
    TRY(dgi_begin_lines(pool, at[0], lines));
    for (int64_t i = 0; i < widths.steps.count; i++) {
        const int64_t parts = 1 + (int64_t)((at[i + 1] - at[i]) / (scale * widths.of[i]));
        GROW(pool, lines->at, lines->count + parts + 1);
        for (int64_t k = parts - 1; k >= 0; k--)
            lines->at[++lines->count] = at[i + 1] - (at[i + 1] - at[i]) * (double)k / (double)parts;
    }
    return DGE_OK;
}

static dge_status begin_survey(dgi_pool *pool, const dge_ground *ground, dgi_survey *self) {
    *self = (dgi_survey){.ground = ground, .floor = dgi_ground_bottom(ground)};
    ALLOCATE(pool, self->stacks, ground->layer_count + 1);
    ALLOCATE(pool, self->layers, ground->layer_count);
    for (int layer = 0; layer < ground->layer_count; layer++) {
        REQUIRE(CONTEXT(ground), ground->layers[layer].material != NULL || ground->material != NULL,
                "%s has no material, from which its cells take their size",
                dgi_name_layer(ground, layer).text);
        self->layers[layer].size = INFINITY;
    }
    TRY(dgi_begin_lines(pool, 0, &self->plan.axes[1]));
    for (int axis = 0; axis < ground->dimension - 1; axis++) {
        dgi_lines *const lines = &self->plan.axes[axis];
        const double from = ground->from[axis], to = ground->to[axis];
        lines->count = FIRST_INTERVALS[ground->dimension - 2];
        ALLOCATE(pool, lines->at, lines->count + 1);
        for (int64_t i = 0; i < lines->count; i++)
            lines->at[i] = from + (to - from) * (double)i / (double)lines->count;
        lines->at[lines->count] = to;
    }
    return DGE_OK;
}

/* The first survey learns how closely the second must look. */
dge_status dgi_survey_ground(dgi_pool *pool, const dge_ground *ground, double frequency,
                             dgi_survey *self) {
    TRY(begin_survey(pool, ground, self));
    TRY(survey_plan(pool, frequency, self));
    choose_floor(self);
    for (int axis = 0; axis < ground->dimension - 1; axis++)
        TRY(refine_axis(pool, axis, self));
    TRY(survey_plan(pool, frequency, self));
    for (int layer = 0; layer < ground->layer_count; layer++)
        REQUIRE(CONTEXT(ground), self->layers[layer].greatest > 0,
                "%s lies nowhere in the ground; interfaces are heights and not depths, go from the "
                "top down, and must each run somewhere between the surface and the bottom",
                dgi_name_layer(ground, layer).text);
    return DGE_OK;
}
