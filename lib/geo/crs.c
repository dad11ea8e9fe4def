/* PROJ, with every map turned into x to the east and y to the north, in metres. */
#include <math.h>
#include <proj.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "geo.h"

typedef struct map {
    PJ_CONTEXT *context;
    PJ *transformation;
    int coordinates[2]; /* which of x and y each axis of the system is */
    double metres[2];   /* in its unit; negative if it points west or south */
} map;

void dgi_close_crs(void *user) {
    map *const self = user;
    (void)proj_destroy(self->transformation);
    (void)proj_context_destroy(self->context);
    free(self);
}

/* Both axes of a polar map point north, or both south, and only their names tell them apart. */
static const char *read_axes(map *self, const PJ *system) {
    const char *names[2] = {""}, *directions[2] = {""};
    for (int a = 0; a < 2; a++)
        if (!proj_cs_get_axis_info(self->context, system, a, &names[a], NULL, &directions[a],
                                   &self->metres[a], NULL, NULL, NULL))
            return "it does not have two axes";
    const bool polar = strcmp(directions[0], directions[1]) == 0;
    for (int a = 0; a < 2; a++) {
        const bool west = strcmp(directions[a], "west") == 0;
        const bool south = strcmp(directions[a], "south") == 0;
        self->coordinates[a] = polar ? strstr(names[a], "orthing") != NULL
                                     : south || strcmp(directions[a], "north") == 0;
        if (!polar && (west || south))
            self->metres[a] = -self->metres[a];
    }
    return self->coordinates[0] != self->coordinates[1] ? NULL
                                                        : "its axes do not point east and north";
}

/* Looks through a vertical system or a shift of datum that is attached to the map. */
static const char *find_axes(map *self, const PJ *crs) {
    const PJ_TYPE type = proj_get_type(crs);
    const bool wraps = type == PJ_TYPE_COMPOUND_CRS || type == PJ_TYPE_BOUND_CRS;
    if (!wraps && type != PJ_TYPE_PROJECTED_CRS)
        return "it is no map projection; give one in metres, such as the UTM zone EPSG:32611, and "
               "files in degrees are projected to it";
    PJ *const part = type == PJ_TYPE_COMPOUND_CRS ? proj_crs_get_sub_crs(self->context, crs, 0)
                     : wraps                      ? proj_get_source_crs(self->context, crs)
                             : proj_crs_get_coordinate_system(self->context, crs);
    const char *const fault = part == NULL ? "PROJ cannot describe it"
                              : wraps      ? find_axes(self, part)
                                           : read_axes(self, part);
    (void)proj_destroy(part);
    return fault;
}

static PJ *parse(PJ_CONTEXT *context, const char *crs) {
    const size_t size = strlen(crs) + sizeof " +type=crs";
    char *const text = malloc(size);
    if (text == NULL)
        return NULL;
    const bool is_bare = strstr(crs, "proj=") != NULL && strpbrk(crs, "[{") == NULL;
    (void)snprintf(text, size, "%s%s", crs, is_bare ? " +type=crs" : "");
    PJ *const parsed = proj_create(context, text);
    free(text);
    return parsed;
}

static const char *connect(map *self, const char *crs) {
    PJ *const degrees = proj_create(self->context, "OGC:CRS84");
    PJ *const target = parse(self->context, crs);
    const char *fault = degrees == NULL  ? "PROJ cannot find its database, proj.db"
                        : target == NULL ? "PROJ does not know it"
                                         : find_axes(self, target);
    if (fault == NULL) {
        self->transformation =
            proj_create_crs_to_crs_from_pj(self->context, degrees, target, NULL, NULL);
        fault = self->transformation == NULL ? "PROJ has no way to it from WGS 84" : NULL;
    }
    (void)proj_destroy(target);
    (void)proj_destroy(degrees);
    return fault;
}

static void ignore_log(void *user, int level, const char *message) {
    (void)user, (void)level, (void)message;
}

const char *dgi_open_crs(const char *crs, void **user) {
    /* PROJ would take any other word for a part of some system's name. */
    if (strpbrk(crs, ":=[{") == NULL)
        return "write a code such as EPSG:32611, a string of PROJ that begins with +proj=, or WKT";
    map *const self = calloc(1, sizeof *self);
    if (self != NULL)
        self->context = proj_context_create();
    if (self == NULL || self->context == NULL) {
        free(self);
        return "out of memory";
    }
    proj_log_func(self->context, NULL, ignore_log);
    (void)proj_context_set_enable_network(self->context, 0);
    const char *const fault = connect(self, crs);
    if (fault != NULL)
        dgi_close_crs(self);
    else
        *user = self;
    return fault;
}

static double or_nan(double value) {
    return isfinite(value) ? value : NAN;
}

dge_status dgi_crs_forward(void *user, int64_t count, double *pairs) {
    const map *const self = user;
    for (double *pair = pairs; pair < pairs + 2 * count; pair += 2) {
        const PJ_COORD place =
            proj_trans(self->transformation, PJ_FWD, proj_coord(pair[0], pair[1], 0, HUGE_VAL));
        for (int a = 0; a < 2; a++)
            pair[self->coordinates[a]] = or_nan(place.v[a] * self->metres[a]);
    }
    return DGE_OK;
}

dge_status dgi_crs_inverse(void *user, int64_t count, double *pairs) {
    const map *const self = user;
    for (double *pair = pairs; pair < pairs + 2 * count; pair += 2) {
        const PJ_COORD place =
            proj_coord(pair[self->coordinates[0]] / self->metres[0],
                       pair[self->coordinates[1]] / self->metres[1], 0, HUGE_VAL);
        const PJ_COORD degrees = proj_trans(self->transformation, PJ_INV, place);
        pair[0] = or_nan(degrees.v[0]);
        pair[1] = or_nan(degrees.v[1]);
    }
    return DGE_OK;
}
