/* Choosing the reader of a grid, and the window of its nodes. */
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/context.h"
#include "io/grids/reader.h"

enum { SAMPLES = 33 }; /* along each side of a box that is turned into degrees */

static void keep_range(dgi_grid_axis *axis, double low, double high) {
    const int64_t ends[2] = {dgi_grid_interval(axis, axis->direction * low),
                             dgi_grid_interval(axis, axis->direction * high)};
    /* One more on each side allows for rounding, and for the bulge of a box in degrees. */
    axis->first = dgi_max(dgi_min(ends[0], ends[1]) - 1, 0);
    axis->count = dgi_min(dgi_max(ends[0], ends[1]) + 3, axis->count) - axis->first;
    axis->nodes += axis->first;
}

static bool is_bounded(const dgi_window *window) {
    return dgi_all_finite(2, window->low) && dgi_all_finite(2, window->high);
}

/* A box that is not all on the map, or that lies across the seam or a pole, keeps more. */
static dge_status crop_degrees(dge_grid *grid, const dgi_window *window) {
    dgi_grid_axis *const east = &grid->axes[dgi_grid_find_axis(grid, DGE_GRID_LONGITUDE)];
    dgi_grid_axis *const north = &grid->axes[dgi_grid_find_axis(grid, DGE_GRID_LATITUDE)];
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (int k = 0; k < SAMPLES * SAMPLES; k++) {
        const int steps[2] = {k % SAMPLES, k / SAMPLES};
        double pair[2];
        for (int i = 0; i < 2; i++)
            pair[i] =
                window->low[i] + (window->high[i] - window->low[i]) * steps[i] / (SAMPLES - 1);
        TRY(dgi_unproject(grid->projection, 1, pair));
        if (isnan(pair[0]))
            return DGE_OK;
        pair[0] = dgi_unwrap_longitude(east, pair[0]);
        for (int i = 0; i < 2; i++) {
            low[i] = fmin(low[i], pair[i]);
            high[i] = fmax(high[i], pair[i]);
        }
    }
    const double bulge = 1e-3 * (high[1] - low[1]);
    const bool goes_round = high[0] - low[0] > 180;
    const bool is_global = east->whole_ends[1] - east->whole_ends[0] > 300;
    if (!goes_round &&
        !(is_global && (low[0] < east->whole_ends[0] || high[0] > east->whole_ends[1])))
        keep_range(east, low[0] - bulge, high[0] + bulge);
    keep_range(north, goes_round && low[1] < -60 ? -90 : low[1] - bulge,
               goes_round && high[1] > 60 ? 90 : high[1] + bulge);
    return DGE_OK;
}

/* Some formats do not say that they are in degrees. A map whose origin is at the site has small
 * coordinates too, but then they cover the box. */
static void detect_degrees(dge_grid *grid, const dgi_window *window) {
    if (grid->projection == NULL || !dgi_grid_may_be_in_degrees(grid))
        return;
    dgi_grid_axis *const axes[2] = {&grid->axes[dgi_grid_find_axis(grid, DGE_GRID_X)],
                                    &grid->axes[dgi_grid_find_axis(grid, DGE_GRID_Y)]};
    bool covers = true;
    for (int i = 0; i < 2; i++) {
        const double spare = (axes[i]->whole_ends[1] - axes[i]->whole_ends[0]) / 2;
        covers &= window->low[i] >= axes[i]->whole_ends[0] - spare &&
                  window->high[i] <= axes[i]->whole_ends[1] + spare;
    }
    if (!covers) {
        axes[0]->kind = DGE_GRID_LONGITUDE;
        axes[1]->kind = DGE_GRID_LATITUDE;
    }
}

/* An extension would hide that the grid has the wrong sign or origin. */
static void crop_lengths(const dge_grid *grid, dgi_grid_axis *axis, double low, double high) {
    const bool is_beside =
        low < high && (low >= axis->whole_ends[1] || high <= axis->whole_ends[0]);
    if (is_beside)
        dgi_log(CONTEXT(grid), DGE_LOG_WARNING,
                "%s lies wholly beside the mesh: its %s runs from %.9g to %.9g, and the mesh's "
                "from %.9g to %.9g%s",
                grid->name, dgi_grid_axis_names[axis->kind], axis->whole_ends[0] + 0,
                axis->whole_ends[1] + 0, low, high,
                axis->kind == DGE_GRID_Z ? ". The axis z points up, and one named depth points down"
                                         : "");
    keep_range(axis, low, high);
}

dge_status dgi_crop_grid(dge_grid *grid, const dgi_window *window) {
    detect_degrees(grid, window);
    TRY(dgi_grid_check_axes(grid));
    for (dgi_grid_axis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++) {
        const int i = dgi_grid_coordinate(grid, axis->kind);
        if (axis->kind == DGE_GRID_DEPTH)
            crop_lengths(grid, axis, 0, window->high[i] - window->low[i]);
        else if (!dgi_is_angle(axis->kind))
            crop_lengths(grid, axis, window->low[i], window->high[i]);
    }
    return dge_grid_has_axis(grid, DGE_GRID_LONGITUDE) && is_bounded(window)
               ? crop_degrees(grid, window)
               : DGE_OK;
}

/* A mesh that is given in degrees too would fit such a terrain. */
static dge_status refuse_heights_over_degrees(const dge_grid *grid) {
    if (grid->dimension != 2 || grid->variable_count != 1 || grid->variables->sense != DGI_HEIGHT ||
        !dgi_grid_may_be_in_degrees(grid))
        return DGE_OK;
    double low = INFINITY, high = -INFINITY, width = 0;
    for (int64_t i = 0, count = dgi_grid_node_count(grid); i < count; i++) {
        low = fmin(low, grid->variables->values[i]);
        high = fmax(high, grid->variables->values[i]);
    }
    for (const dgi_grid_axis *axis = grid->axes; axis < grid->axes + 2; axis++)
        width = fmax(width, axis->nodes[axis->count - 1] - axis->nodes[0]);
    REQUIRE(CONTEXT(grid), !(high - low > 20 * width),
            "%s seems to be in degrees: its heights span %.3g over a width of %.3g. Give the mesh "
            "in metres, and a projection, which is the 'crs' of a case file",
            grid->name, high - low, width);
    return DGE_OK;
}

/* The readers open the file again, so a pipe cannot serve. */
static dge_status read_signature(dge_context *context, const char *path, char signature[4]) {
    struct stat facts;
    const bool exists = stat(path, &facts) == 0;
    if (exists && !S_ISREG(facts.st_mode))
        return FAIL(context, DGE_ERROR_FILE, "cannot read the grid %s: not a regular file", path);
    FILE *const file = exists ? fopen(path, "rbe") : NULL;
    if (file == NULL)
        return FAIL(context, DGE_ERROR_FILE, "cannot read the grid %s: %s", path,
                    strerror_l(errno, context->c_locale));
    if (fread(signature, 1, 4, file) < 4)
        signature[0] = '\0';
    (void)fclose(file);
    return DGE_OK;
}

static dge_status read_file(dge_grid *grid, const dgi_window *window) {
    dge_context *const context = CONTEXT(grid);
    char signature[4] = "";
    TRY(read_signature(context, grid->name, signature));
    if ((memcmp(signature, "CDF", 3) == 0 && signature[3] <= 5) ||
        memcmp(signature, "\x89HDF", 4) == 0)
        return dgi_read_netcdf_grid(window, grid);
    REQUIRE(context, memcmp(signature, "II*", 3) != 0 && memcmp(signature, "MM\0*", 4) != 0,
            "%s is a TIFF image, which is not read; convert it, as with gdal_translate -of netCDF",
            grid->name);
    AUTO_RELEASE dge_text *text = NULL;
    TRY(dge_text_open(context, grid->name, &text));
    TRY(dgi_text_next_content(text));
    REQUIRE(context, text->line != NULL, "%s is empty", grid->name);
    return dgi_is_esri(text) ? dgi_read_esri(text, window, grid)
                             : dgi_read_grid_table(window, grid);
}

dge_status dge_grid_read(dge_context *context, const char *path, int dimension, const double *low,
                         const double *high, dge_projection *projection, dge_grid **grid) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, path);
    REQUIRE_POINTER(context, grid);
    REQUIRE(context, (low == NULL) == (high == NULL), "a box needs both its corners");
    AUTO_RELEASE dge_grid *self = NULL;
    TRY(dgi_grid_begin(context, path, dimension, projection, &self));
    dgi_window window = {{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}};
    for (int i = 0; i < dimension && low != NULL; i++) {
        REQUIRE(context, high[i] - low[i] >= 0, "the box for %s runs from %g to %g along %s", path,
                low[i], high[i], dgi_grid_axis_names[i]);
        window.low[i] = low[i];
        window.high[i] = high[i];
    }
    TRY(read_file(self, &window));
    TRY(refuse_heights_over_degrees(self));
    *grid = dgi_retain(self);
    return DGE_OK;
}
