/* Receivers from SPECFEM's STATIONS. */
#include <math.h>

#include "base/words.h"
#include "case/case.h"

/* Whether a point lies neither beside the mesh nor in its PML. */
static bool is_within(const problem *self, const double *point) {
    bool within = true;
    for (int i = 0; i < self->dimension; i++)
        within &= point[i] >= self->interior[0][i] && point[i] <= self->interior[1][i];
    return within;
}

static dge_status name_station(const problem *self, const dge_stations *stations, const char *path,
                               int64_t index, receiver *own) {
    int64_t line = 0;
    TRY(dge_stations_get_entry(stations, index, &own->network, &own->station, &line));
    own->name = job_format(self->job, "%s.%s", own->network, own->station);
    own->place = job_format(self->job, "%s:%" PRId64, path, line);
    return DGE_OK;
}

/* Without `skip`, those in the PML are refused later, with the side that holds each. */
static dge_status keep_stations(problem *self, const node *section, const dge_stations *stations,
                                const char *path, bool skip) {
    enum { MOST_NAMED = 10 };
    case_receivers *const all = &self->receivers;
    const int64_t count = dge_stations_count(stations), d = self->dimension;
    const char *named[MOST_NAMED + 2] = {NULL};
    for (int64_t i = 0; i < count; i++) {
        receiver *const own = &all->list[all->count];
        const double *const point = &all->points[i * d];
        const int64_t left_out = i - all->count;
        TRY(name_station(self, stations, path, i, own));
        if (skip ? is_within(self, point) : !isnan(point[d - 1])) {
            for (int64_t k = 0; k < d; k++)
                all->points[all->count * d + k] = point[k];
            all->count++;
        } else if (left_out <= MOST_NAMED) {
            named[left_out] = left_out < MOST_NAMED
                                  ? job_format(self->job, "'%s' (%s)", own->name, own->place)
                                  : "and more";
        }
    }
    if (all->count == count)
        return DGE_OK;
    const char *const finding = job_format(
        self->job, "%" PRId64 " of the %" PRId64 " stations lie beside the mesh%s: %s",
        count - all->count, count, skip ? " or in its PML" : "", words_join(self->job, named));
    REQUIRE(section, all->count > 0, "%s. Is the 'crs' right?", finding);
    REQUIRE(section, skip, "%s. Enlarge the mesh, or add 'outside: skip'", finding);
    job_warn(self->job, "%s: %s. They are skipped", node_place(section), finding);
    return DGE_OK;
}

dge_status case_read_stations(problem *self, const node *section, int64_t limit) {
    TRY(node_keys(section, WORDS("file", "format"), WORDS("unit", "outside")));
    const node *const file = node_get(section, "file");
    const char *path = NULL;
    dge_positions positions;
    int skip = 0;
    TRY(node_choice(node_get(section, "format"), WORDS("specfem"), &(int){0}));
    TRY(node_choice(node_get(section, "outside"), WORDS("refuse", "skip"), &skip));
    TRY(node_path(file, &path));
    TRY(case_read_positions(section, &positions));
    dge_stations *stations;
    TRY_AT(file, dge_stations_read_specfem(self->job->context, path, positions, &stations));
    OWN(self->job, stations, stations);
    const int64_t count = dge_stations_count(stations);
    REQUIRE(file, count <= limit, "%s: a list is limited to %" PRId64 " stations", path, limit);
    self->receivers.list = NEW(self->job, receiver, count);
    self->receivers.points = NEW(self->job, double, count * self->dimension);
    TRY_AT(file, dge_stations_find_points(stations, self->mesh, self->projection,
                                          self->receivers.points));
    TRY_AT(node_get(self->root, "boundaries"),
           dge_model_find_interior(self->model, self->interior[0], self->interior[1]));
    return keep_stations(self, section, stations, path, skip != 0);
}
