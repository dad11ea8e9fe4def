/* What the names, units and descriptions in a file mean. */
#include "io/grids/reader.h"
#include "io/grids/units.h"

static const int LENGTH_POWERS[3] = {1};

static const char *const axis_names[] = {
    [DGE_GRID_X] = "x easting east",
    [DGE_GRID_Y] = "y northing north",
    [DGE_GRID_Z] = "z elevation elev height altitude",
    [DGE_GRID_DEPTH] = "depth",
    [DGE_GRID_LONGITUDE] = "longitude lon long",
    [DGE_GRID_LATITUDE] = "latitude lat",
};

static const struct {
    const char *name, *aliases;
    int powers[3];
} properties[] = {
    {"rho", "density dens", {-3, 1}},
    {"vp", "v_p", {1, 0, -1}},
    {"vs", "v_s", {1, 0, -1}},
    {"lambda", "", {-1, 1, -2}},
    {"mu", "", {-1, 1, -2}},
    {"young", "", {-1, 1, -2}},
    {"poisson", "", {0}},
    {"zeta", "", {0, 0, -1}},
    {"q", "", {0}},
    {"qp", "q_p", {0}},
    {"qs", "q_s", {0}},
    {"qkappa", "q_kappa", {0}},
    {"qmu", "q_mu", {0}},
};

static char lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static bool begins_with(const char *text, const char *start, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (lower(text[i]) != start[i])
            return false;
    return true;
}

bool dgi_is_among(const char *word, const char *words) {
    for (size_t length = 0; *words != '\0'; words += length + (words[length] == ' ')) {
        length = strcspn(words, " ");
        if (begins_with(word, words, length) && word[length] == '\0')
            return true;
    }
    return false;
}

static bool contains(const char *text, const char *part) {
    for (; *text != '\0'; text++)
        if (begins_with(text, part, strlen(part)))
            return true;
    return false;
}

static bool mentions(dgi_label label, const char *part) {
    return contains(label.name, part) || contains(label.description, part);
}

static bool is_from_sea_level(dgi_label label) {
    static const char *const datums[] = {"sea level", "sea_level", "sea-level", "msl",
                                         "geoid",     "ellipsoid", "radius"};
    for (int k = 0; k < LENGTH(datums); k++)
        if (mentions(label, datums[k]))
            return true;
    return false;
}

bool dgi_name_axis(dgi_label label, dge_grid_axis *kind) {
    int found = 0;
    while (found < LENGTH(axis_names) && !dgi_is_among(label.name, axis_names[found]))
        found++;
    if (dgi_is_among(label.unit, "degrees_east degree_east degrees_e degree_e"))
        found = DGE_GRID_LONGITUDE;
    else if (dgi_is_among(label.unit, "degrees_north degree_north degrees_n degree_n"))
        found = DGE_GRID_LATITUDE;
    else if (found <= DGE_GRID_Y && contains(label.unit, "deg"))
        found += DGE_GRID_LONGITUDE;
    else if (label.points_down)
        found = DGE_GRID_DEPTH;
    if (found < LENGTH(axis_names))
        *kind = (dge_grid_axis)found;
    return found < LENGTH(axis_names);
}

dge_status dgi_add_labelled_axis(dge_grid *grid, dgi_label label, int64_t count,
                                 double *coordinates, double margin) {
    dge_context *const context = CONTEXT(grid);
    dge_grid_axis kind = DGE_GRID_X;
    REQUIRE(context, dgi_name_axis(label, &kind),
            "%s has the axis '%s', which is none of x, y, z, depth, longitude and latitude",
            grid->name, label.name);
    const dgi_unit unit = dgi_parse_unit(dgi_is_angle(kind) ? "" : label.unit);
    REQUIRE(context,
            *label.unit == '\0' || (dgi_is_angle(kind) ? contains(label.unit, "deg") ||
                                                             strcmp(label.unit, "\u00b0") == 0
                                                       : dgi_unit_has_powers(unit, LENGTH_POWERS)),
            "%s: the axis '%s' has the unit '%s', which is not %s", grid->name, label.name,
            label.unit, dgi_is_angle(kind) ? "degrees" : "a known one of length, such as m or km");
    /* Nothing lies above the ground, so negative depths are measured from sea level. */
    const bool is_height =
        kind == DGE_GRID_DEPTH &&
        (is_from_sea_level(label) || fmin(coordinates[0], coordinates[count - 1]) < 0);
    if (is_height && !is_from_sea_level(label))
        dgi_log(context, DGE_LOG_WARNING,
                "%s has negative depths, so its depths are taken from height 0, not from the top "
                "of the mesh",
                grid->name);
    for (int64_t i = 0; i < count; i++)
        coordinates[i] *= is_height ? -unit.factor : unit.factor;
    return dgi_grid_add_axis(grid, is_height ? DGE_GRID_Z : kind, count, coordinates,
                             margin * unit.factor);
}

static dgi_sense find_sense(dgi_label label, dgi_unit unit) {
    if ((*label.unit != '\0' && !dgi_unit_has_powers(unit, LENGTH_POWERS)) ||
        mentions(label, "thickness"))
        return DGI_NO_HEIGHT;
    const bool points_up = mentions(label, "elevation") || mentions(label, "height") ||
                           mentions(label, "topo") || !mentions(label, "depth");
    if (points_up && !label.points_down)
        return DGI_HEIGHT;
    return is_from_sea_level(label) ? DGI_DEPTH_BELOW_SEA : DGI_NO_HEIGHT;
}

/* No ground of a size of 100 has speeds or densities this low in the same units. */
static void warn_of_small_values(const dge_grid *grid, const dgi_grid_variable *variable) {
    double size = 0, largest = 0;
    for (int a = 0; a < grid->axis_count; a++) {
        const dgi_grid_axis *const axis = &grid->axes[a];
        size = fmax(size, dgi_is_angle(axis->kind) ? INFINITY
                                                   : axis->whole_ends[1] - axis->whole_ends[0]);
    }
    for (int64_t i = 0, count = dgi_grid_node_count(grid); i < count; i++)
        largest = variable->values[i] > largest ? variable->values[i] : largest;
    if (size >= 100 && largest > 0 && largest < 20)
        dgi_log(CONTEXT(grid), DGE_LOG_WARNING,
                "%s: '%s' has no unit, and is at most %.3g. If that is %s, say so in the file, or "
                "multiply it by 1000",
                grid->name, variable->name, largest, *variable->name == 'v' ? "km/s" : "g/cm3");
}

dge_status dgi_add_labelled_variable(dge_grid *grid, dgi_label label, const int64_t *strides,
                                     double *values) {
    int k = 0;
    while (k < LENGTH(properties) && !dgi_is_among(label.name, properties[k].name) &&
           !dgi_is_among(label.name, properties[k].aliases))
        k++;
    const bool is_property = k < LENGTH(properties);
    char name[256] = "";
    for (size_t i = 0; i + 1 < sizeof name && label.name[i] != '\0'; i++)
        name[i] = lower(label.name[i]);
    dgi_grid_variable *variable = NULL;
    TRY(dgi_grid_new_variable(grid, is_property ? properties[k].name : name, &variable));
    variable->values = values;
    if (strides != NULL)
        COPY(variable->strides, strides, grid->axis_count);
    const dgi_unit unit = dgi_parse_unit(label.unit);
    variable->sense = is_property ? DGI_NO_HEIGHT : find_sense(label, unit);
    for (int64_t i = 0, count = dgi_grid_node_count(grid); i < count && unit.factor > 0; i++)
        values[i] = isfinite(values[i] * unit.factor) ? values[i] * unit.factor : NAN;
    if (*label.unit == '\0' && dgi_is_among(variable->name, "rho vp vs"))
        warn_of_small_values(grid, variable);
    if (!is_property || *label.unit == '\0' || dgi_unit_has_powers(unit, properties[k].powers))
        return DGE_OK;
    char fault[400];
    dgi_format(CONTEXT(grid), fault, sizeof fault,
               "'%.80s' has the unit '%.80s', which is not a known one for it. Give absolute "
               "values, in such units as km/s, g/cm3 or GPa%s",
               label.name, label.unit,
               strcmp(variable->name, "zeta") == 0
                   ? ". Zeta is a rate in 1/s; for a damping ratio D, give Q = 1 / (2 D)"
                   : "");
    return dgi_copy_text(POOL(grid), fault, &variable->fault);
}

bool dgi_parse_grid_value(const char *word, double *value) {
    if (dge_text_to_real(word, value) == DGE_OK)
        return true;
    *value = NAN;
    return dgi_is_among(word, "nan -nan na n/a #n/a");
}
