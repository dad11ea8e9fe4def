/* A grid from rows in any order. One pass over the file finds the axes, and a second the values in
 * the window, so that the rest never takes memory. */
#include <stdlib.h>

#include "io/grids/columns.h"

/* Of an axis's length: coordinates that differ by less are one that was rounded in two ways. */
static const double SAME = 1e-7;

typedef struct coordinate {
    int column, axis; /* -1 for the axis if all rows have the same value */
    int64_t count, sorted_count;
    double *values;
} coordinate;

typedef struct table {
    dgi_pool *pool;
    dge_grid *grid;
    dgi_columns columns;
    int coordinate_count;
    coordinate coordinates[DGI_MAX_GRID_AXES];
    int64_t row_count;
    double *values[DGI_MAX_COLUMNS]; /* NULL for a coordinate */
    bool *seen;
} table;

/* A profile keeps the order of its rows, in which two at one place make a jump. */
static bool is_profile(const table *self) {
    return self->coordinate_count == 1;
}

static bool is_coordinate(const table *self, int column) {
    for (int i = 0; i < self->coordinate_count; i++)
        if (self->coordinates[i].column == column)
            return true;
    return false;
}

/* If every column is a coordinate, the most nearly vertical one is the height of a surface. */
static dge_status choose_coordinates(table *self) {
    int count = 0, chosen[DGI_MAX_COLUMNS], height = 0, height_rank = -1;
    for (int c = 0; c < self->columns.count; c++) {
        dge_grid_axis kind;
        if (!dgi_name_axis(self->columns.labels[c], &kind))
            continue;
        chosen[count++] = c;
        if (!dgi_is_angle(kind) && (int)kind > height_rank) {
            height = c;
            height_rank = (int)kind;
        }
    }
    for (int k = 0; k < count; k++) {
        if (count == self->columns.count && chosen[k] == height)
            continue;
        REQUIRE(CONTEXT(self->grid), self->coordinate_count < DGI_MAX_GRID_AXES,
                "%s has more than three columns of coordinates; keep one for each direction",
                self->grid->name);
        self->coordinates[self->coordinate_count++] = (coordinate){chosen[k], .axis = -1};
    }
    return DGE_OK;
}

static int compare_reals(const void *a, const void *b) {
    const double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

static void keep_distinct(coordinate *along, double share) {
    double *const values = along->values;
    qsort(values, (size_t)along->count, sizeof *values, compare_reals);
    const double tolerance = share * values[along->count - 1] - share * values[0];
    along->sorted_count = 1;
    for (int64_t i = 1; i < along->count; i++)
        if (values[i] - values[along->sorted_count - 1] > tolerance)
            values[along->sorted_count++] = values[i];
    along->count = along->sorted_count;
}

/* How many of the sorted values are at most this one. */
static int64_t rank_of(const coordinate *along, double value) {
    int64_t low = 0, high = along->sorted_count;
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (along->values[middle] <= value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static dge_status parse_coordinate(const table *self, const dge_text *text, char **words, int i,
                                   double *value) {
    const int column = self->coordinates[i].column;
    REQUIRE_LINE(text, dge_text_to_real(words[column], value) == DGE_OK,
                 "expected a finite number for %s, found '%.80s'",
                 self->columns.labels[column].name, words[column]);
    return DGE_OK;
}

static dge_status note_coordinates(void *user, dge_text *text, char **words) {
    table *const self = user;
    self->row_count++;
    for (int i = 0; i < self->coordinate_count; i++) {
        coordinate *const along = &self->coordinates[i];
        double value = 0;
        TRY(parse_coordinate(self, text, words, i, &value));
        const int64_t rank = rank_of(along, value);
        if (rank > 0 && along->values[rank - 1] == value)
            continue;
        GROW(self->pool, along->values, along->count + 1);
        along->values[along->count++] = value;
        if (!is_profile(self) && along->count > 2 * along->sorted_count + 256)
            keep_distinct(along, 0);
    }
    return DGE_OK;
}

/* Rows may be left out, as those over the sea are from a terrain, but not most of them. */
static dge_status check_counts(const table *self) {
    dge_context *const context = CONTEXT(self->grid);
    const int64_t *const declared = self->columns.node_counts;
    double nodes = 1, declared_nodes = 1;
    for (int i = 0; i < self->coordinate_count; i++) {
        nodes *= (double)self->coordinates[i].count;
        declared_nodes *= (double)declared[i];
    }
    REQUIRE(context, declared[0] == 0 || declared_nodes == (double)self->row_count,
            "%s has %" PRId64 " rows, but its header counts %.0f nodes; is it cut short?",
            self->grid->name, self->row_count, declared_nodes);
    REQUIRE(context, nodes <= (declared[0] == 0 ? 4 : 1) * (double)self->row_count,
            "%s: the coordinates of its %" PRId64 " rows do not form a grid, which would have %.0f "
            "nodes. Interpolate scattered points onto one first%s",
            self->grid->name, self->row_count, nodes,
            self->columns.has_header ? "" : ", or name the columns if they are not x y z");
    return DGE_OK;
}

static dge_status add_axes(table *self) {
    for (int i = 0; i < self->coordinate_count && !is_profile(self); i++)
        keep_distinct(&self->coordinates[i], SAME);
    TRY(check_counts(self));
    for (int i = 0; i < self->coordinate_count; i++) {
        coordinate *const along = &self->coordinates[i];
        if (along->count == 1)
            continue;
        NEW(self->pool, double, converted, along->count);
        COPY(converted, along->values, along->count);
        along->axis = self->grid->axis_count;
        TRY(dgi_add_labelled_axis(self->grid, self->columns.labels[along->column], along->count,
                                  converted, 0));
    }
    return DGE_OK;
}

static dge_status store_values(void *user, dge_text *text, char **words) {
    table *const self = user;
    const int64_t row = self->row_count++;
    int64_t index = 0;
    for (int i = 0; i < self->coordinate_count; i++) {
        const coordinate *const along = &self->coordinates[i];
        if (along->axis < 0)
            continue;
        const dgi_grid_axis *const axis = &self->grid->axes[along->axis];
        double value = 0;
        TRY(parse_coordinate(self, text, words, i, &value));
        const int64_t node = (is_profile(self) ? row : rank_of(along, value) - 1) - axis->first;
        if (node < 0 || node >= axis->count)
            return DGE_OK;
        index = index * axis->count + node;
    }
    REQUIRE_LINE(text, !self->seen[index], "an earlier row has the same coordinates");
    self->seen[index] = true;
    for (int c = 0; c < self->columns.count; c++)
        REQUIRE_LINE(text,
                     self->values[c] == NULL ||
                         dgi_parse_grid_value(words[c], &self->values[c][index]),
                     "expected a finite number or nan for %s, found '%.80s'",
                     self->columns.labels[c].name, words[c]);
    return DGE_OK;
}

static dge_status allocate_values(table *self) {
    const int64_t count = dgi_grid_node_count(self->grid);
    ALLOCATE(self->pool, self->seen, count);
    for (int c = 0; c < self->columns.count; c++) {
        if (is_coordinate(self, c))
            continue;
        ALLOCATE(POOL(self->grid), self->values[c], count);
        for (int64_t i = 0; i < count; i++)
            self->values[c][i] = NAN;
    }
    return DGE_OK;
}

dge_status dgi_read_grid_table(const dgi_window *window, dge_grid *grid) {
    dge_context *const context = CONTEXT(grid);
    SCRATCH(scratch, context);
    table self = {.pool = &scratch, .grid = grid};
    TRY(dgi_find_columns(&scratch, grid->name, &self.columns));
    TRY(choose_coordinates(&self));
    TRY(dgi_read_rows(context, grid->name, &self.columns, note_coordinates, &self));
    REQUIRE(context, self.row_count > 0, "%s has no rows", grid->name);
    TRY(add_axes(&self));
    TRY(dgi_crop_grid(grid, window));
    TRY(allocate_values(&self));
    self.row_count = 0;
    TRY(dgi_read_rows(context, grid->name, &self.columns, store_values, &self));
    for (int c = 0; c < self.columns.count; c++)
        if (self.values[c] != NULL)
            TRY(dgi_add_labelled_variable(grid, self.columns.labels[c], NULL, self.values[c]));
    return DGE_OK;
}
