/* Interpolating in a grid. */
#include "model/grid.h"

static const double METRES_PER_DEGREE = 111.2e3;

/* The weight that missing values may have: that of a point on a node, but for rounding. */
static const double NEGLIGIBLE = 1e-6;

/* The nodes on either side of a point along each axis, and the weight of the second. */
typedef struct stencil {
    int64_t nodes[DGI_MAX_GRID_AXES][2];
    double weights[DGI_MAX_GRID_AXES];
} stencil;

typedef struct sample {
    const double *point;
    double degrees[2], depth;
} sample;

typedef struct place_text {
    char text[160];
} place_text;

static place_text describe(const dge_grid *grid, const sample *at) {
    place_text said = {""};
    for (int i = 0; i <= grid->dimension; i++) {
        const size_t used = strlen(said.text);
        if (i < grid->dimension)
            dgi_format(CONTEXT(grid), said.text + used, sizeof said.text - used, "%s%s = %.9g",
                       i > 0 ? ", " : "", dgi_grid_axis_names[i], at->point[i]);
        else if (dge_grid_has_axis(grid, DGE_GRID_LONGITUDE))
            dgi_format(CONTEXT(grid), said.text + used, sizeof said.text - used,
                       " (longitude %.6g, latitude %.6g)", at->degrees[0], at->degrees[1]);
    }
    return said;
}

int64_t dgi_grid_interval(const dgi_grid_axis *axis, double position) {
    const double *const nodes = axis->nodes;
    int64_t low = 0, high = axis->count - 1;
    const double share = (position - nodes[0]) / (nodes[high] - nodes[0]);
    const int64_t guess = share > 0 && share < 1 ? (int64_t)(share * (double)high) : 0;
    if (guess < high && nodes[guess] <= position && position < nodes[guess + 1])
        return guess;
    while (high - low > 1) {
        const int64_t middle = (low + high) / 2;
        *(nodes[middle] <= position ? &low : &high) = middle;
    }
    return low;
}

static double coordinate_of(const dge_grid *grid, const dgi_grid_axis *axis, const sample *at) {
    return axis->kind == DGE_GRID_LONGITUDE  ? dgi_unwrap_longitude(axis, at->degrees[0])
           : axis->kind == DGE_GRID_LATITUDE ? at->degrees[1]
           : axis->kind == DGE_GRID_DEPTH    ? at->depth
                                             : at->point[dgi_grid_coordinate(grid, axis->kind)];
}

static dge_status check_reach(const dge_grid *grid, const dgi_grid_axis *axis, const sample *at,
                              double position) {
    const double coordinate = axis->direction * position;
    const double unit = !dgi_is_angle(axis->kind) ? 1
                        : axis->kind == DGE_GRID_LATITUDE
                            ? METRES_PER_DEGREE
                            : METRES_PER_DEGREE * cos(at->degrees[1] * DGI_PI / 180);
    const double beyond = fmax(axis->whole_ends[0] - coordinate, coordinate - axis->whole_ends[1]);
    REQUIRE(CONTEXT(grid), (beyond - axis->margin) * unit <= grid->extension,
            "%s does not reach %s: its %s runs from %.9g to %.9g, and %.9g is needed. %s",
            grid->name, describe(grid, at).text, dgi_grid_axis_names[axis->kind],
            axis->whole_ends[0], axis->whole_ends[1], coordinate,
            axis->kind <= DGE_GRID_Y && dgi_grid_may_be_in_degrees(grid)
                ? "If it is in degrees, it needs a projection, which is the 'crs' of a case file. "
                  "Otherwise keep the mesh within it, or 'extend' it"
                : "Keep the mesh within it, check its units, or 'extend' it");
    const bool is_cut =
        position < axis->nodes[0] ? axis->first > 0 : axis->first + axis->count < axis->whole_count;
    REQUIRE(CONTEXT(grid), !is_cut, "%s was read for a box that does not hold %s", grid->name,
            describe(grid, at).text);
    return DGE_OK;
}

/* A grid round the globe need not repeat its first meridian. */
static bool bridge_seam(const dgi_grid_axis *axis, double position, int64_t nodes[2],
                        double *weight) {
    const int64_t last = axis->count - 1;
    const double gap = 360 - (axis->nodes[last] - axis->nodes[0]);
    if (axis->kind != DGE_GRID_LONGITUDE || gap > 1.01 * (axis->nodes[1] - axis->nodes[0]) ||
        gap <= 0)
        return false;
    nodes[0] = last;
    nodes[1] = 0;
    *weight = (position + (position < axis->nodes[0] ? 360 : 0) - axis->nodes[last]) / gap;
    return true;
}

static dge_status find_stencil(const dge_grid *grid, const sample *at, stencil *found) {
    for (int a = 0; a < grid->axis_count; a++) {
        const dgi_grid_axis *const axis = &grid->axes[a];
        const double position = axis->direction * coordinate_of(grid, axis, at);
        REQUIRE(CONTEXT(grid), isfinite(position), "%s has no %s for the point at %s", grid->name,
                dgi_grid_axis_names[axis->kind], describe(grid, at).text);
        if (position < axis->nodes[0] || position > axis->nodes[axis->count - 1]) {
            if (bridge_seam(axis, position, found->nodes[a], &found->weights[a]))
                continue;
            TRY(check_reach(grid, axis, at, position));
        }
        const int64_t i = dgi_grid_interval(axis, position);
        const double from = axis->nodes[i], to = axis->nodes[i + 1];
        found->nodes[a][0] = i;
        found->nodes[a][1] = i + 1;
        found->weights[a] = position >= to     ? 1
                            : position <= from ? 0
                                               : (position - from) / (to - from);
    }
    return DGE_OK;
}

/* It sums the differences from one node, so that a constant comes out exactly. */
static double interpolate(const dge_grid *grid, const dgi_grid_variable *variable,
                          const stencil *around) {
    double base = NAN, sum = 0, missing = 0;
    for (unsigned corner = 0; corner < 1U << (unsigned)grid->axis_count; corner++) {
        double weight = 1;
        int64_t index = 0;
        for (int a = 0; a < grid->axis_count; a++) {
            const unsigned side = corner >> (unsigned)a & 1U;
            weight *= side != 0 ? around->weights[a] : 1 - around->weights[a];
            index += around->nodes[a][side] * variable->strides[a];
        }
        const double value = variable->values[index];
        if (isnan(value))
            missing += weight;
        else if (isnan(base))
            base = value;
        else
            sum += weight * (value - base);
    }
    return missing <= NEGLIGIBLE ? base + sum : NAN;
}

static dge_status check_request(const dge_grid *grid, int variable_count, const int *variables,
                                const double *depths) {
    dge_context *const context = CONTEXT(grid);
    REQUIRE(context, depths != NULL || !dge_grid_has_axis(grid, DGE_GRID_DEPTH),
            "%s runs in depth, so it needs the depths of the points", grid->name);
    for (int v = 0; v < variable_count; v++) {
        REQUIRE(context, dge_grid_variable_name(grid, variables[v]) != NULL,
                "%s has no variable number %d", grid->name, variables[v]);
        const char *const fault = grid->variables[variables[v]].fault;
        REQUIRE(context, fault == NULL, "%s: %s", grid->name, fault);
    }
    return DGE_OK;
}

/* Points that stand above one another mostly come in a row, and are projected once. */
static dge_status find_degrees(const dge_grid *grid, const double *point, sample *at) {
    if (at->point != NULL && at->point[0] == point[0] && at->point[1] == point[1])
        return DGE_OK;
    COPY(at->degrees, point, 2);
    return dgi_unproject(grid->projection, 1, at->degrees);
}

dge_status dge_grid_evaluate(const dge_grid *grid, int variable_count, const int *variables,
                             int64_t count, const double *points, const double *depths,
                             double *values) {
    REQUIRE_HANDLE(grid);
    dge_context *const context = CONTEXT(grid);
    REQUIRE(context, count >= 0 && variable_count >= 0, "%s: a count is negative", __func__);
    REQUIRE_POINTER(context, variables);
    REQUIRE_POINTER(context, points);
    REQUIRE_POINTER(context, values);
    TRY(check_request(grid, variable_count, variables, depths));
    const bool in_degrees = dge_grid_has_axis(grid, DGE_GRID_LONGITUDE);
    sample at = {0};
    for (int64_t i = 0; i < count; i++) {
        if (in_degrees)
            TRY(find_degrees(grid, points + i * grid->dimension, &at));
        at.point = points + i * grid->dimension;
        at.depth = depths != NULL ? depths[i] : 0;
        stencil around = {0};
        TRY(find_stencil(grid, &at, &around));
        for (int v = 0; v < variable_count; v++) {
            const dgi_grid_variable *const variable = &grid->variables[variables[v]];
            const double value = values[i * variable_count + v] =
                interpolate(grid, variable, &around);
            REQUIRE(
                context, !isnan(value),
                "%s lacks a value of '%s' next to %s. Fill the gap, or keep the mesh clear of it",
                grid->name, variable->name, describe(grid, &at).text);
        }
    }
    return DGE_OK;
}

dge_status dgi_grid_spread(const dge_grid *grid, const double *point, double depth, double value,
                           double *nodes) {
    sample at = {.depth = depth};
    if (dge_grid_has_axis(grid, DGE_GRID_LONGITUDE))
        TRY(find_degrees(grid, point, &at));
    at.point = point;
    stencil around = {0};
    TRY(find_stencil(grid, &at, &around));
    for (unsigned corner = 0; corner < 1U << (unsigned)grid->axis_count; corner++) {
        double weight = 1;
        int64_t index = 0;
        for (int a = 0; a < grid->axis_count; a++) {
            const unsigned side = corner >> (unsigned)a & 1U;
            weight *= side != 0 ? around.weights[a] : 1 - around.weights[a];
            index = index * grid->axes[a].count + around.nodes[a][side];
        }
        nodes[index] += weight * value;
    }
    return DGE_OK;
}

static dge_status choose_height(const dge_grid *grid, int *chosen) {
    static const char *const names[] = {"z",        "elevation", "height",
                                        "altitude", "topo",      "topography"};
    dge_context *const context = CONTEXT(grid);
    REQUIRE(context,
            grid->dimension < 3 && !dge_grid_has_axis(grid, DGE_GRID_Z) &&
                !dge_grid_has_axis(grid, DGE_GRID_DEPTH),
            "%s is no surface, since its points have a vertical coordinate", grid->name);
    *chosen = grid->variable_count == 1 ? 0 : -1;
    for (int k = 0; k < LENGTH(names) && *chosen < 0; k++)
        *chosen = dgi_grid_find_variable(grid, names[k]);
    REQUIRE(context, *chosen >= 0,
            "%s has %d variables, and none named z or elevation; in a case file, give the "
            "'elevation' as a formula in them",
            grid->name, grid->variable_count);
    REQUIRE(
        context, grid->variables[*chosen].sense != DGI_NO_HEIGHT,
        "%s: '%s' is not an elevation, nor a depth below sea level, to judge by its name and unit; "
        "in a case file, give the 'elevation' as a formula in it",
        grid->name, grid->variables[*chosen].name);
    return DGE_OK;
}

dge_status dge_grid_evaluate_surface(void *user, int64_t count, const double *points,
                                     const double *normals, double time, double *values) {
    (void)normals, (void)time;
    const dge_grid *const grid = user;
    REQUIRE_HANDLE(grid);
    int variable = 0;
    TRY(choose_height(grid, &variable));
    TRY(dge_grid_evaluate(grid, 1, &variable, count, points, NULL, values));
    for (int64_t i = 0; i < count && grid->variables[variable].sense == DGI_DEPTH_BELOW_SEA; i++)
        values[i] = -values[i];
    return DGE_OK;
}
