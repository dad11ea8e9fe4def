#include <string.h>

#include "base/words.h"
#include "case/case.h"
#include "input/table.h"

enum { MAX_RECEIVERS = 100000 };

static void allocate_receivers(problem *self, int64_t count) {
    self->receivers.count = count;
    self->receivers.list = NEW(self->job, receiver, count);
    self->receivers.points = NEW(self->job, double, count * self->dimension);
}

static bool is_line(const node *entry) {
    return node_get(entry, "from") != NULL || node_get(entry, "to") != NULL ||
           node_get(entry, "count") != NULL;
}

static dge_status count_receivers(const node *entry, int64_t *count) {
    *count = 1;
    if (!is_line(entry))
        return node_keys(entry, WORDS("name", "at"), WORDS("depth"));
    TRY(node_keys(entry, WORDS("name", "from", "to", "count"), WORDS("depth")));
    return node_integer(node_get(entry, "count"), 2, MAX_RECEIVERS, count);
}

/* Its receivers are numbered with equally many digits, so that their files sort along it. */
static dge_status read_line(problem *self, const node *entry, int64_t count, receiver *list,
                            double *points) {
    const int d = self->dimension, digits = (int)strlen(job_format(self->job, "%" PRId64, count));
    const receiver line = *list;
    double from[3] = {0}, to[3] = {0};
    TRY(case_read_point(self, entry, "from", from));
    TRY(case_read_point(self, entry, "to", to));
    for (int64_t k = 0; k < count; k++) {
        list[k] = line;
        list[k].name = job_format(self->job, "%s_%0*" PRId64, line.name, digits, k + 1);
        for (int i = 0; i < d; i++)
            points[k * d + i] = k == count - 1
                                    ? to[i]
                                    : from[i] + (to[i] - from[i]) * (double)k / (double)(count - 1);
        if (node_get(entry, "depth") != NULL)
            TRY(case_lower_point(self, line.place, &points[k * d]));
    }
    return DGE_OK;
}

static dge_status read_list(problem *self, const node *list) {
    int64_t *const counts = NEW(self->job, int64_t, list->count), total = 0;
    for (int64_t i = 0; i < list->count; total += counts[i++]) {
        TRY(count_receivers(list->items[i], &counts[i]));
        REQUIRE(list->items[i], counts[i] == 1 || total + counts[i] <= MAX_RECEIVERS,
                "with this line there are more than %d receivers", MAX_RECEIVERS);
    }
    allocate_receivers(self, total);
    for (int64_t i = 0, first = 0; i < list->count; first += counts[i++]) {
        const node *const entry = list->items[i];
        receiver *const own = &self->receivers.list[first];
        double *const point = &self->receivers.points[first * self->dimension];
        own->place = node_place(entry);
        TRY(node_text(node_get(entry, "name"), &own->name));
        TRY(is_line(entry) ? read_line(self, entry, counts[i], own, point)
                           : case_read_position(self, entry, point));
    }
    return DGE_OK;
}

static dge_status read_file(problem *self, const node *file) {
    const int d = self->dimension;
    const char *path = NULL;
    TRY(node_path(file, &path));
    table_column columns[] = {{.names = WORDS("name", "station", "receiver"), .is_text = true},
                              {.names = WORDS("x")},
                              {.names = WORDS("y")},
                              {.names = WORDS("z"), .optional = d == 2},
                              {.names = WORDS("depth"), .optional = true, .replaces = d}};
    table stations = {
        .column_count = LENGTH(columns), .columns = columns, .row_limit = MAX_RECEIVERS};
    TRY_AT(file, table_read(self->job, path, &stations));
    allocate_receivers(self, stations.row_count);
    for (int64_t i = 0; i < stations.row_count; i++) {
        receiver *const station = &self->receivers.list[i];
        station->name = columns[0].texts[i];
        station->place = job_format(self->job, "%s:%d", path, stations.lines[i]);
        double *const point = &self->receivers.points[i * d];
        for (int axis = 0; axis < d; axis++)
            point[axis] = columns[columns[1 + axis].numbers != NULL ? 1 + axis : 4].numbers[i];
        if (columns[4].numbers != NULL)
            TRY(case_lower_point(self, station->place, point));
        REQUIRE(file, d == 3 || columns[3].numbers == NULL || columns[3].numbers[i] == 0,
                "%s: receiver '%s' has z = %s, but a 2D mesh lies in x and y", station->place,
                station->name, columns[3].texts[i]);
    }
    return DGE_OK;
}

static dge_status name_files(problem *self) {
    receiver *const list = self->receivers.list;
    case_name *const names = NEW(self->job, case_name, self->receivers.count);
    for (int64_t i = 0; i < self->receivers.count; i++)
        names[i] = (case_name){list[i].name, list[i].place, NULL};
    TRY(case_make_stems(self->job, "receiver", self->receivers.count, names));
    for (int64_t i = 0; i < self->receivers.count; i++)
        list[i].file = job_format(self->job, "receivers/%s.csv", names[i].stem);
    return DGE_OK;
}

static const char *format_point(const problem *self, const double *point) {
    return self->dimension == 2
               ? job_format(self->job, "(%.10g, %.10g)", point[0], point[1])
               : job_format(self->job, "(%.10g, %.10g, %.10g)", point[0], point[1], point[2]);
}

static dge_status refuse_outside(const problem *self, const node *section, int64_t count,
                                 const char *const *outside) {
    double low[3] = {0}, high[3] = {0};
    TRY_AT(section, dge_mesh_get_bounds(self->mesh, low, high));
    return REFUSE(section,
                  "%" PRId64 " %s outside the mesh, too far to be put on its surface: %s. Give "
                  "the nearest point or one below it, or mesh the surface more finely. The mesh "
                  "spans %s to %s",
                  count, count > 1 ? "receivers lie" : "receiver lies",
                  words_join(self->job, outside), format_point(self, low),
                  format_point(self, high));
}

/* The probe would move the same points, but its messages could not name them. */
static dge_status snap_to_surface(problem *self, const node *section) {
    job *const owner = self->job;
    case_receivers *const all = &self->receivers;
    const int d = self->dimension;
    double *const nearest = NEW(owner, double, all->count *d);
    double *const distances = NEW(owner, double, all->count);
    double *const allowances = NEW(owner, double, all->count);
    TRY_AT(section, dge_mesh_find_nearest(self->mesh, all->count, all->points, nearest, distances,
                                          allowances));
    const char **const snapped = NEW(owner, const char *, all->count + 1);
    const char **const outside = NEW(owner, const char *, all->count + 1);
    int64_t snapped_count = 0, outside_count = 0;
    for (int64_t i = 0; i < all->count; i++) {
        const receiver *const station = &all->list[i];
        if (distances[i] > allowances[i])
            outside[outside_count++] = job_format(
                owner, "'%s' (%s) is %.3g from %s where %.3g is allowed", station->name,
                station->place, distances[i], format_point(self, &nearest[i * d]), allowances[i]);
        else if (distances[i] > 0)
            snapped[snapped_count++] =
                job_format(owner, "'%s' by %.3g", station->name, distances[i]);
    }
    if (outside_count > 0)
        return refuse_outside(self, section, outside_count, outside);
    if (snapped_count > 0)
        job_warn(owner, "%s: %" PRId64 " %s moved onto the surface from just outside the mesh: %s",
                 node_place(section), snapped_count,
                 snapped_count > 1 ? "receivers are" : "receiver is", words_join(owner, snapped));
    all->points = nearest;
    return DGE_OK;
}

dge_status case_read_receivers(problem *self, const node *section) {
    case_receivers *const all = &self->receivers;
    if (node_get(section, "format") != NULL) {
        TRY(case_read_stations(self, section, MAX_RECEIVERS));
    } else if (section != NULL && section->kind == NODE_MAP) {
        TRY(node_keys(section, WORDS("file"), WORDS("format")));
        TRY(read_file(self, node_get(section, "file")));
    } else if (section != NULL) {
        TRY(node_expect(section, NODE_LIST));
        TRY(read_list(self, section));
    }
    if (all->count == 0)
        return DGE_OK;
    TRY(name_files(self));
    TRY(snap_to_surface(self, section));
    TRY_AT(section, dge_probe_create(self->space, all->count, all->points, &all->probe));
    OWN(self->job, probe, all->probe);
    return DGE_OK;
}
