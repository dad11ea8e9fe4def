/* A grid from the variables of a NetCDF file, by the conventions of CF. */
#include "base/context.h"
#include "base/geo_hook.h"
#include "io/grids/reader.h"

typedef dgi_netcdf_variable variable;

typedef struct reader {
    dgi_pool *pool;
    dge_grid *grid;
    const dgi_geo *geo;
    int file, count;
    variable *variables;
    int dimensions[DGI_MAX_GRID_AXES]; /* of the grid's axes */
} reader;

static dge_status check(const reader *self, const char *fault) {
    REQUIRE(CONTEXT(self->grid), fault == NULL, "cannot read the NetCDF file %s: %s",
            self->grid->name, fault);
    return DGE_OK;
}

static dgi_label label_of(const variable *facts) {
    return (dgi_label){facts->name, facts->units,
                       *facts->long_name != '\0' ? facts->long_name : facts->standard_name,
                       dgi_is_among(facts->positive, "down")};
}

/* Attributes may say what a name does not, or that a "depth" counts upward. */
static dgi_label axis_label_of(const variable *facts) {
    dgi_label label = label_of(facts);
    if (dgi_is_among(facts->positive, "up"))
        label.name = "z";
    const char *const others[] = {facts->standard_name, facts->axis, facts->name};
    for (int k = 0; k < LENGTH(others) && !dgi_name_axis(label, &(dge_grid_axis){0}); k++)
        label.name = others[k];
    return label;
}

/* The variable that has the coordinates along a dimension, or -1. */
static int find_coordinates(const reader *self, int dimension) {
    int found = -1;
    for (int v = 0; v < self->count; v++) {
        const variable *const facts = &self->variables[v];
        if (facts->rank == 1 && facts->dimensions[0] == dimension &&
            (facts->is_coordinate ||
             (found < 0 && dgi_name_axis(axis_label_of(facts), &(dge_grid_axis){0}))))
            found = v;
    }
    return found;
}

/* How many dimensions of a variable have more than one node. It is 0 unless each has coordinates,
 * which the bounds of cells, say, do not. */
static int count_axes(const reader *self, int v) {
    const variable *const facts = &self->variables[v];
    int count = 0;
    for (int d = 0; d < facts->rank; d++) {
        const int coordinates = find_coordinates(self, facts->dimensions[d]);
        if (facts->lengths[d] != 1 && (coordinates < 0 || coordinates == v))
            return 0;
        count += facts->lengths[d] != 1;
    }
    return count;
}

/* The first with the most axes, of those that fit the points if any do. */
static dge_status choose_variable(const reader *self, const variable **chosen) {
    int best = 0;
    for (int v = 0; v < self->count; v++) {
        const int axes = count_axes(self, v);
        const int merit = axes > self->grid->dimension ? 1 : 2 * axes;
        if (merit > best) {
            best = merit;
            *chosen = &self->variables[v];
        }
    }
    REQUIRE(CONTEXT(self->grid), *chosen != NULL,
            "%s has no variable on a grid. Each dimension needs a variable of its own name that "
            "holds its coordinates",
            self->grid->name);
    return DGE_OK;
}

static dge_status add_axis(reader *self, int dimension) {
    const int v = find_coordinates(self, dimension);
    const variable *const facts = &self->variables[v];
    const int64_t count = (int64_t)facts->lengths[0];
    REQUIRE(CONTEXT(self->grid), count > 0, "%s has no nodes along '%s'", self->grid->name,
            facts->name);
    NEW(self->pool, double, coordinates, count);
    TRY(check(self, self->geo->read(self->file, v, (size_t[]){0}, facts->lengths, coordinates)));
    const double largest = fmax(fabs(coordinates[0]), fabs(coordinates[count - 1]));
    TRY(dgi_add_labelled_axis(self->grid, axis_label_of(facts), count, coordinates,
                              facts->is_single ? 1.2e-7 * largest : 0));
    self->dimensions[self->grid->axis_count - 1] = dimension;
    return DGE_OK;
}

/* Reads the window of a variable that has the grid's axes, in any order, and passes over others. */
static dge_status add_variable(const reader *self, int v) {
    dge_grid *const grid = self->grid;
    const variable *const facts = &self->variables[v];
    size_t starts[DGI_NETCDF_RANK] = {0}, counts[DGI_NETCDF_RANK] = {0};
    int64_t strides[DGI_MAX_GRID_AXES] = {0}, stride = 1;
    if (count_axes(self, v) != grid->axis_count)
        return DGE_OK;
    for (int d = facts->rank - 1; d >= 0; d--) {
        counts[d] = 1;
        if (facts->lengths[d] == 1)
            continue;
        int a = 0;
        while (a < grid->axis_count && self->dimensions[a] != facts->dimensions[d])
            a++;
        if (a == grid->axis_count || strides[a] != 0)
            return DGE_OK;
        starts[d] = (size_t)grid->axes[a].first;
        counts[d] = (size_t)grid->axes[a].count;
        strides[a] = stride;
        stride *= grid->axes[a].count;
    }
    NEW(POOL(grid), double, values, stride);
    TRY(check(self, self->geo->read(self->file, v, starts, counts, values)));
    return dgi_add_labelled_variable(grid, label_of(facts), strides, values);
}

static dge_status read_open_file(reader *self, const dgi_window *window) {
    ALLOCATE(self->pool, self->variables, self->count);
    for (int v = 0; v < self->count; v++)
        TRY(check(self, self->geo->inquire(self->file, v, &self->variables[v])));
    const variable *chosen = NULL;
    TRY(choose_variable(self, &chosen));
    for (int d = 0; d < chosen->rank; d++)
        if (chosen->lengths[d] != 1)
            TRY(add_axis(self, chosen->dimensions[d]));
    TRY(dgi_crop_grid(self->grid, window));
    REQUIRE(CONTEXT(self->grid), dgi_grid_node_count(self->grid) < INT64_MAX,
            "%s has too many nodes", self->grid->name);
    for (int v = 0; v < self->count; v++)
        TRY(add_variable(self, v));
    return DGE_OK;
}

dge_status dgi_read_netcdf_grid(const dgi_window *window, dge_grid *grid) {
    dge_context *const context = CONTEXT(grid);
    TRY(dgi_require_geo(context, "a NetCDF file"));
    SCRATCH(scratch, context);
    reader self = {.pool = &scratch, .grid = grid, .geo = context->geo};
    TRY(check(&self, self.geo->open_netcdf(grid->name, &self.file, &self.count)));
    const dge_status status = read_open_file(&self, window);
    self.geo->close_netcdf(self.file);
    return status;
}
