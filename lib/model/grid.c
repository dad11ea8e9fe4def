/* Building a grid, and asking what it holds. */
#include "model/grid.h"

const char *const dgi_grid_axis_names[] = {"x", "y", "z", "depth", "longitude", "latitude"};

/* Of an axis's length: files round their coordinates. */
static const double SLACK = 1e-6;

dge_status dgi_grid_begin(dge_context *context, const char *name, int dimension,
                          dge_projection *projection, dge_grid **grid) {
    REQUIRE(context, dimension >= 1 && dimension <= 3,
            "a grid's points have 1 to 3 coordinates, not %d", dimension);
    NEW_HANDLE(context, dge_grid, self);
    TRY(dgi_hold(self, projection));
    TRY(dgi_copy_text(POOL(self), name, &self->name));
    self->dimension = dimension;
    self->projection = projection;
    *grid = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_grid_add_axis(dge_grid *grid, dge_grid_axis kind, int64_t count,
                             const double *coordinates, double margin) {
    dge_context *const context = CONTEXT(grid);
    REQUIRE(context, (unsigned)kind <= DGE_GRID_LATITUDE, "%d is no axis of a grid", (int)kind);
    const char *const name = dgi_grid_axis_names[kind];
    REQUIRE(context, grid->axis_count < DGI_MAX_GRID_AXES, "%s has more than three axes",
            grid->name);
    REQUIRE(context, count >= 2, "%s needs at least two nodes along %s", grid->name, name);
    NEW(POOL(grid), double, nodes, count);
    const double first = coordinates[0], last = coordinates[count - 1];
    const double direction = last > first ? 1 : -1;
    for (int64_t i = 0; i < count; i++) {
        nodes[i] = direction * coordinates[i];
        REQUIRE(context, fabs(nodes[i]) <= DGI_MAX_LENGTH, "%s has a node at %s = %g", grid->name,
                name, coordinates[i]);
        REQUIRE(
            context,
            first != last && (i < 1 || nodes[i] >= nodes[i - 1]) &&
                (i < 2 || nodes[i] > nodes[i - 2]),
            "%s has nodes that are out of order at %s = %.10g. They must rise or fall, and only "
            "two may be equal, for a jump",
            grid->name, name, coordinates[i]);
    }
    grid->axes[grid->axis_count++] =
        (dgi_grid_axis){kind,
                        direction,
                        count,
                        nodes,
                        margin + SLACK * fabs(last - first),
                        .first = 0,
                        .whole_count = count,
                        .whole_ends = {fmin(first, last), fmax(first, last)}};
    return DGE_OK;
}

int dgi_grid_find_axis(const dge_grid *grid, dge_grid_axis kind) {
    for (int a = 0; a < grid->axis_count; a++)
        if (grid->axes[a].kind == kind)
            return a;
    return -1;
}

int dge_grid_has_axis(const dge_grid *grid, dge_grid_axis axis) {
    return grid != NULL && dgi_grid_find_axis(grid, axis) >= 0;
}

static bool are_degrees(const dge_grid *grid, dge_grid_axis east, dge_grid_axis north) {
    const int x = dgi_grid_find_axis(grid, east), y = dgi_grid_find_axis(grid, north);
    return x >= 0 && y >= 0 && grid->axes[x].whole_ends[0] > -361 &&
           grid->axes[x].whole_ends[1] < 361 && grid->axes[y].whole_ends[0] > -91 &&
           grid->axes[y].whole_ends[1] < 91;
}

bool dgi_grid_may_be_in_degrees(const dge_grid *grid) {
    return are_degrees(grid, DGE_GRID_X, DGE_GRID_Y);
}

dge_status dgi_grid_check_axes(const dge_grid *grid) {
    dge_context *const context = CONTEXT(grid);
    REQUIRE(context, grid->axis_count > 0, "%s has no axis with two nodes or more", grid->name);
    const char *taken[3] = {NULL};
    for (int a = 0; a < grid->axis_count; a++) {
        const dge_grid_axis kind = grid->axes[a].kind;
        const char *const name = dgi_grid_axis_names[kind];
        const int i =
            dgi_is_angle(kind) ? kind == DGE_GRID_LATITUDE : dgi_grid_coordinate(grid, kind);
        REQUIRE(context, i < grid->dimension,
                "%s has the axis %s, but the surface of a 2D mesh depends on x alone", grid->name,
                name);
        REQUIRE(context, taken[i] == NULL, "%s has both the axes %s and %s, %s", grid->name,
                taken[i], name,
                grid->dimension < 3 ? "which is one too many for a surface or a 2D mesh"
                                    : "which run the same way");
        taken[i] = name;
    }
    if (!dge_grid_has_axis(grid, DGE_GRID_LONGITUDE) && !dge_grid_has_axis(grid, DGE_GRID_LATITUDE))
        return DGE_OK;
    REQUIRE(context, are_degrees(grid, DGE_GRID_LONGITUDE, DGE_GRID_LATITUDE),
            "%s needs both a longitude within 360 degrees and a latitude within 90, or neither",
            grid->name);
    REQUIRE(context, grid->projection != NULL,
            "%s is in degrees, which need a projection to the mesh's metres; in a case file, give "
            "a 'crs', such as that of the UTM zone",
            grid->name);
    return DGE_OK;
}

dge_status dge_grid_create(dge_context *context, int dimension, int axis_count,
                           const dge_grid_axis *axes, const int64_t *counts,
                           const double *coordinates, dge_projection *projection, dge_grid **grid) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, axes);
    REQUIRE_POINTER(context, counts);
    REQUIRE_POINTER(context, coordinates);
    REQUIRE_POINTER(context, grid);
    AUTO_RELEASE dge_grid *self = NULL;
    TRY(dgi_grid_begin(context, "the grid", dimension, projection, &self));
    for (int a = 0; a < axis_count; coordinates += counts[a++])
        TRY(dgi_grid_add_axis(self, axes[a], counts[a], coordinates, 0));
    TRY(dgi_grid_check_axes(self));
    *grid = dgi_retain(self);
    return DGE_OK;
}

void dge_grid_destroy(dge_grid *grid) {
    dgi_release(grid);
}

int64_t dgi_grid_node_count(const dge_grid *grid) {
    int64_t count = 1;
    for (int a = 0; a < grid->axis_count; a++)
        if (__builtin_mul_overflow(count, grid->axes[a].count, &count))
            return INT64_MAX;
    return count;
}

int dgi_grid_find_variable(const dge_grid *grid, const char *name) {
    for (int v = 0; v < grid->variable_count; v++)
        if (strcmp(grid->variables[v].name, name) == 0)
            return v;
    return -1;
}

dge_status dgi_grid_new_variable(dge_grid *grid, const char *name, dgi_grid_variable **variable) {
    REQUIRE(CONTEXT(grid), dgi_grid_find_variable(grid, name) < 0,
            "%s has two variables named '%s'", grid->name, name);
    REQUIRE(CONTEXT(grid), dgi_grid_node_count(grid) < INT64_MAX, "%s has too many nodes",
            grid->name);
    GROW(POOL(grid), grid->variables, grid->variable_count + 1);
    dgi_grid_variable *const added = *variable = grid->variables + grid->variable_count;
    TRY(dgi_copy_text(POOL(grid), name, &added->name));
    int64_t stride = 1;
    for (int a = grid->axis_count - 1; a >= 0; stride *= grid->axes[a--].count)
        added->strides[a] = stride;
    grid->variable_count++;
    return DGE_OK;
}

dge_status dge_grid_add_variable(dge_grid *grid, const char *name, const double *values) {
    REQUIRE_HANDLE(grid);
    dge_context *const context = CONTEXT(grid);
    REQUIRE_POINTER(context, name);
    REQUIRE_POINTER(context, values);
    SCRATCH(scratch, context);
    const int64_t count = dgi_grid_node_count(grid);
    NEW(&scratch, double, copy, count);
    for (int64_t i = 0; i < count; i++) {
        REQUIRE(context, !isinf(values[i]), "value %" PRId64 " of '%s' is infinite", i, name);
        copy[i] = values[i];
    }
    dgi_grid_variable *variable = NULL;
    TRY(dgi_grid_new_variable(grid, name, &variable));
    variable->values = copy;
    dgi_pool_merge(POOL(grid), &scratch);
    return DGE_OK;
}

dge_status dge_grid_set_extension(dge_grid *grid, double distance) {
    REQUIRE_HANDLE(grid);
    REQUIRE(CONTEXT(grid), distance >= 0, "a grid cannot be extended by %g", distance);
    grid->extension = distance;
    return DGE_OK;
}

int dge_grid_variable_count(const dge_grid *grid) {
    return grid != NULL ? grid->variable_count : 0;
}

const char *dge_grid_variable_name(const dge_grid *grid, int variable) {
    return variable >= 0 && variable < dge_grid_variable_count(grid)
               ? grid->variables[variable].name
               : NULL;
}
