/* Judges the placed levels: whether they stretch cells too far, and how well they follow the
 * ground. */
#include "ground/layout.h"

/* Where a column is compared with the truth: near its Gauss points, which no regular ripple hits.
 */
static const double SHARES[] = {0.2113, 0.7887};

/* In degrees. */
static const double STEEPEST = 60;

/* In sizes of the cells there: the misfit that gets a warning. A riser alone causes less. */
static const double SURFACE_MISFIT = 0.05, INTERFACE_MISFIT = 0.3;

/* How much longer than the cells' size an edge may become, and the share of its height to which its
 * row is otherwise lowered. */
static const double MOST_STRETCH = 1.2, LOWERING = 0.85;

/* The squared length of a cell's longest edge, as it was placed or before that. */
static double longest_edge(const dgi_layout *layout, const dgi_rows *band, int64_t i, int64_t j,
                           int row, bool placed) {
    double heights[4][2], longest = 0;
    for (int k = 0; k < (band->plan.axes[1].count > 0 ? 4 : 2); k++) {
        const int64_t place = dgi_place_at(&band->plan, 0, 2 * (i + k % 2), 2 * (j + k / 2));
        double *const own = heights[k];
        for (int end = 0; end < 2; end++)
            own[end] =
                placed && row + end <= band->last
                    ? dgi_height_at(band, place, row + end)
                    : dgi_nominal_height(layout, dgi_bounds_at(&band->plan, place), row + end);
        longest = fmax(longest, pow(own[0] - own[1], 2));
        for (int axis = 0; axis < 2; axis++) {
            if ((k >> axis & 1) == 0)
                continue;
            const double *const at = band->plan.axes[axis].at + 2 * (axis == 0 ? i : j);
            const double *const other = heights[k - (1 << axis)];
            const double rise = fmax(fabs(own[0] - other[0]), fabs(own[1] - other[1]));
            longest = fmax(longest, pow(at[2] - at[0], 2) + rise * rise);
        }
    }
    return longest;
}

static bool is_stretched(const dgi_layout *layout, const dgi_rows *band, int64_t i, int64_t j,
                         int row) {
    const int layer = dgi_layer_of_row(band, dgi_bound_levels_of(band, i, j), row);
    const double length = longest_edge(layout, band, i, j, row, true) / pow(MOST_STRETCH, 2);
    return length > pow(layout->survey.layers[layer].size, 2) &&
           length > longest_edge(layout, band, i, j, row, false);
}

static bool has_stretched_cell(const dgi_layout *layout, const dgi_rows *band, int row) {
    const dgi_stack *const stack = &layout->survey.stacks[layout->levels[row].stack];
    for (int64_t j = 0; j < dgi_column_count(band, 1) && stack->bottom > stack->top + 1; j++)
        for (int64_t i = 0; i < dgi_column_count(band, 0); i++)
            if (is_stretched(layout, band, i, j, row))
                return true;
    return false;
}

bool dgi_lower_stretched_rows(const dgi_layout *layout) {
    const dgi_sizes *const sizes = &layout->survey.heights;
    const dgi_rows *band = layout->bands;
    bool lowered = false;
    for (int row = 0; row < layout->row_count; row++) {
        const double *const ends = layout->depths.at + row;
        band += row > band->last;
        if (!has_stretched_cell(layout, band, row))
            continue;
        for (int64_t slice = dgi_interval_of(&sizes->steps, ends[0]);
             slice < sizes->steps.count && sizes->steps.at[slice] < ends[1]; slice++)
            sizes->of[slice] = fmin(sizes->of[slice], LOWERING * (ends[1] - ends[0]));
        lowered = true;
    }
    return lowered;
}

typedef struct worst {
    double value;
    dgi_point_text place;
} worst;

static void weigh_nodes(double share, double weights[3]) {
    weights[0] = (1 - share) * (1 - 2 * share);
    weights[1] = 4 * share * (1 - share);
    weights[2] = share * (2 * share - 1);
}

static double height_within(const dgi_rows *band, int64_t i, int64_t j, int level, int point) {
    double along_x[3], along_y[3] = {1, 0, 0}, height = 0;
    const bool solid = band->plan.axes[1].count > 0;
    weigh_nodes(SHARES[point % 2], along_x);
    if (solid)
        weigh_nodes(SHARES[point / 2], along_y);
    for (int k = 0; k < (solid ? 9 : 3); k++)
        height +=
            along_x[k % 3] * along_y[k / 3] *
            dgi_height_at(band, dgi_place_at(&band->plan, 0, 2 * i + k % 3, 2 * j + k / 3), level);
    return height;
}

/* Of the cells beside a level. A layer that varies has larger ones than its least, in places. */
static double local_size(const dgi_survey *survey, const dgi_rows *band, int64_t i, int64_t j,
                         int level) {
    const int *const levels = dgi_bound_levels_of(band, i, j);
    const double *const x = band->plan.axes[0].at + 2 * i, *const y = band->plan.axes[1].at + 2 * j;
    const double width =
        band->plan.axes[1].count > 0 ? fmin(x[2] - x[0], y[2] - y[0]) : x[2] - x[0];
    const int above = dgi_layer_of_row(band, levels, (int)dgi_max(0, level - 1));
    const int below = dgi_layer_of_row(band, levels, level);
    return fmax(width, fmin(survey->layers[above].size, survey->layers[below].size));
}

static void compare_column(const dgi_survey *survey, const dgi_rows *band, const dgi_plan *truth,
                           int64_t i, int64_t j, worst *misfits) {
    const dge_ground *const ground = survey->ground;
    const int *const levels = dgi_bound_levels_of(band, i, j), solid = ground->dimension == 3;
    for (int bound = 0; bound < ground->layer_count; bound++) {
        if (levels[bound] < band->first || levels[bound] > band->last)
            continue;
        const double allowed = (bound == 0 ? SURFACE_MISFIT : INTERFACE_MISFIT) *
                               local_size(survey, band, i, j, levels[bound]);
        for (int point = 0; point < (solid ? 4 : 2); point++) {
            const int64_t place =
                dgi_place_at(truth, 0, 3 * i + 1 + point % 2, 3 * j + solid + point / 2);
            const double wanted = dgi_bounds_at(truth, place)[bound];
            const double misfit = fabs(height_within(band, i, j, levels[bound], point) - wanted);
            if (misfit > fmax(allowed, misfits[bound].value))
                misfits[bound] = (worst){misfit, dgi_plan_point_text(ground, truth, place, wanted)};
        }
    }
}

static dge_status compare_band(const dgi_survey *survey, const dgi_rows *band, worst *misfits) {
    SCRATCH(scratch, CONTEXT(survey->ground));
    dgi_plan truth = {0};
    for (int axis = 0; axis < 2; axis++) {
        dgi_lines columns = {band->plan.axes[axis].count / 2, NULL};
        ALLOCATE(&scratch, columns.at, columns.count + 1);
        for (int64_t i = 0; i <= columns.count; i++)
            columns.at[i] = band->plan.axes[axis].at[2 * i];
        TRY(dgi_subdivide(&scratch, &columns, LENGTH(SHARES), SHARES, &truth.axes[axis]));
    }
    TRY(dgi_sound(&scratch, survey->ground, survey->floor, &truth));
    for (int64_t j = 0; j < dgi_column_count(band, 1); j++)
        for (int64_t i = 0; i < dgi_column_count(band, 0); i++)
            compare_column(survey, band, &truth, i, j, misfits);
    return DGE_OK;
}

static void check_slopes(const dge_ground *ground, const dgi_plan *plan) {
    const int64_t width = plan->axes[0].count + 1;
    worst steepest = {.value = tan(STEEPEST * DGI_PI / 180)};
    for (int64_t place = 0; place < dgi_place_count(plan); place++) {
        const int64_t lines[2] = {place % width, place / width};
        const double height = dgi_bounds_at(plan, place)[0];
        double slopes[2] = {0};
        for (int axis = 0; axis < 2; axis++)
            if (lines[axis] < plan->axes[axis].count)
                slopes[axis] =
                    (dgi_bounds_at(plan, place + (axis == 0 ? 1 : width))[0] - height) /
                    (plan->axes[axis].at[lines[axis] + 1] - plan->axes[axis].at[lines[axis]]);
        if (hypot(slopes[0], slopes[1]) > steepest.value)
            steepest = (worst){hypot(slopes[0], slopes[1]),
                               dgi_plan_point_text(ground, plan, place, height)};
    }
    if (steepest.place.text[0] != '\0')
        dgi_log(CONTEXT(ground), DGE_LOG_WARNING,
                "the surface is too steep for the cells: it slopes by %.0f degrees at %s. Above "
                "%.0f they are so sheared that the step is short and the waves less accurate; "
                "smooth the surface there, or make the mesh with Gmsh",
                atan(steepest.value) * 180 / DGI_PI, steepest.place.text, STEEPEST);
}

dge_status dgi_check_fit(const dgi_layout *layout) {
    const dgi_survey *const survey = &layout->survey;
    const dge_ground *const ground = survey->ground;
    SCRATCH(scratch, CONTEXT(ground));
    NEW(&scratch, worst, misfits, ground->layer_count);
    for (int band = 0; band < layout->band_count; band++)
        TRY(compare_band(survey, &layout->bands[band], misfits));
    check_slopes(ground, &layout->bands[0].plan);
    for (int layer = 0; layer < ground->layer_count; layer++)
        if (misfits[layer].place.text[0] != '\0')
            dgi_log(CONTEXT(ground), DGE_LOG_WARNING,
                    "the %s%s is too %s for the cells, which miss it by %.3g at %s; raise the "
                    "points per wavelength, or smooth it",
                    layer == 0 ? "surface" : "top of ",
                    layer == 0 ? "" : dgi_name_layer(ground, layer).text,
                    layer == 0 ? "rough" : "steep or rough", misfits[layer].value,
                    misfits[layer].place.text);
    return DGE_OK;
}
