/* SPECFEM's STATIONS. */
#include "base/numeric.h"
#include "io/lines.h"
#include "mesh/geometry/places.h"

enum { NORTH, EAST, ELEVATION, BURIAL, NUMBER_COUNT };

typedef struct station {
    char *name, *network;
    double numbers[NUMBER_COUNT];
    int64_t line;
} station;

struct dge_stations {
    dgi_handle handle;
    char *path;
    dge_positions positions;
    int64_t count;
    station *at;
};

static dge_status read_station(dge_stations *self, dge_text *text) {
    static const char *const names[NUMBER_COUNT] = {"the latitude or y", "the longitude or x",
                                                    "the elevation", "the burial"};
    REQUIRE_LINE(
        text, dgi_text_word_count(text) >= 2 + NUMBER_COUNT,
        "expected a name, a network, a latitude or y, a longitude or x, an elevation and a "
        "burial, found '%.80s'",
        text->line);
    GROW(POOL(self), self->at, self->count + 1);
    station *const own = &self->at[self->count++];
    own->line = text->number;
    TRY(dgi_copy_text(POOL(self), dgi_text_word(text), &own->name));
    TRY(dgi_copy_text(POOL(self), dgi_text_word(text), &own->network));
    for (int k = 0; k < NUMBER_COUNT; k++)
        TRY(dgi_text_real(text, names[k], &own->numbers[k]));
    const char *const more = dgi_text_word(text);
    REQUIRE_LINE(text, more == NULL || strchr("!#", *more) != NULL,
                 "'%.80s' follows the six columns of a station; put # before a note", more);
    return dgi_text_next_content(text);
}

dge_status dge_stations_read_specfem(dge_context *context, const char *path,
                                     dge_positions positions, dge_stations **stations) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, stations);
    TRY(dgi_check_positions(context, positions));
    AUTO_RELEASE dge_text *text = NULL;
    TRY(dge_text_open(context, path, &text));
    NEW_HANDLE(context, dge_stations, self);
    TRY(dgi_copy_text(POOL(self), path, &self->path));
    self->positions = positions;
    TRY(dgi_text_next_content(text));
    const int64_t first_line = text->number;
    int64_t count = -1;
    if (dgi_text_word_count(text) == 1) {
        TRY(dgi_text_integer(text, "the number of stations", 0, INT32_MAX, &count));
        TRY(dgi_text_next_content(text));
    }
    while (text->line != NULL)
        TRY(read_station(self, text));
    REQUIRE(context, count < 0 || count == self->count,
            "%s:%" PRId64 ": this line counts %" PRId64 " stations, but %" PRId64 " follow", path,
            first_line, count, self->count);
    REQUIRE(context, self->count > 0, "%s: the file has no station", path);
    *stations = dgi_retain(self);
    return DGE_OK;
}

void dge_stations_destroy(dge_stations *stations) {
    dgi_release(stations);
}

int64_t dge_stations_count(const dge_stations *stations) {
    return stations != NULL ? stations->count : 0;
}

dge_status dge_stations_get_entry(const dge_stations *stations, int64_t index, const char **network,
                                  const char **name, int64_t *line) {
    REQUIRE_HANDLE(stations);
    dge_context *const context = CONTEXT(stations);
    REQUIRE(context, index >= 0 && index < stations->count,
            "there is no station %" PRId64 " among %" PRId64, index, stations->count);
    REQUIRE_POINTER(context, network);
    REQUIRE_POINTER(context, name);
    REQUIRE_POINTER(context, line);
    *network = stations->at[index].network;
    *name = stations->at[index].name;
    *line = stations->at[index].line;
    return DGE_OK;
}

dge_status dge_stations_find_points(const dge_stations *stations, dge_mesh *mesh,
                                    const dge_projection *projection, double *points) {
    REQUIRE_HANDLE(stations);
    dge_context *const context = CONTEXT(stations);
    REQUIRE_POINTER(context, mesh);
    REQUIRE(context, CONTEXT(mesh) == context, "the mesh belongs to another context");
    REQUIRE_POINTER(context, points);
    const int64_t count = stations->count;
    if (mesh->dimension == 2) {
        for (int64_t i = 0; i < count; i++)
            COPY(points + 2 * i, stations->at[i].numbers, 2);
        return DGE_OK;
    }
    SCRATCH(scratch, context);
    NEW(&scratch, double, places, 2 * count);
    NEW(&scratch, double, tops, count);
    for (int64_t i = 0; i < count; i++) {
        places[2 * i] = stations->at[i].numbers[EAST];
        places[2 * i + 1] = stations->at[i].numbers[NORTH];
    }
    TRY(dgi_find_places(mesh, projection, stations->positions, stations->path, stations->at[0].line,
                        count, places));
    TRY(dge_mesh_find_top(mesh, count, places, tops));
    for (int64_t i = 0; i < count; i++) {
        COPY(points + 3 * i, places + 2 * i, 2);
        points[3 * i + 2] = tops[i] - stations->at[i].numbers[BURIAL];
    }
    return DGE_OK;
}
