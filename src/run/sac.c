#include "run/sac.h"

#include <math.h>
#include <string.h>

enum { STATION_SIZE = 8 };

static const char *station_name(const receiver *self) {
    return self->station != NULL ? self->station : self->name;
}

static bool fits_header(const char *name) {
    int length = 0;
    while (name[length] >= ' ' && name[length] <= '~')
        length++;
    return name[length] == '\0' && length <= STATION_SIZE;
}

void sac_reserve(const traces *files, folder *out, sac_files *self) {
    const problem *const input = files->input;
    *self = (sac_files){files, NULL};
    if (!input->output.sac)
        return;
    self->paths = NEW(input->job, const char *, input->receivers.count * files->width);
    bool warned = false;
    for (int64_t r = 0; r < input->receivers.count; r++) {
        const receiver *const station = &input->receivers.list[r];
        const int stem = (int)(strrchr(station->file, '.') - station->file);
        for (int c = 0; c < files->width; c++)
            self->paths[r * files->width + c] =
                folder_reserve(out, job_format(input->job, "%.*s.%s.sac", stem, station->file,
                                               files->header[1 + c]));
        if (!warned && !fits_header(station_name(station))) {
            job_warn(input->job,
                     "%s: a SAC header holds %d ASCII characters of a name such as '%s'; the "
                     "file's name "
                     "has all of it",
                     station->place, STATION_SIZE, station->name);
            warned = true;
        }
    }
}

/* A point as SAC wants it. Without a crs, the mesh's y axis stands for north. */
typedef struct site {
    double x[3], degrees[2];
    double elevation, depth; /* of the surface over it, and below that */
    double convergence;      /* the azimuth of the mesh's y axis */
} site;

static dge_status survey(const problem *input, const double *point, site *self) {
    const int up = input->dimension - 1;
    *self = (site){.x = {point[0], point[1], up == 2 ? point[2] : NAN}, .degrees = {NAN, NAN}};
    TRY(dge_mesh_measure_depths(input->mesh, 1, point, &self->depth));
    self->elevation = point[up] + self->depth;
    if (input->projection == NULL)
        return DGE_OK;
    TRY(dge_projection_find_degrees(input->projection, 1, point, self->degrees));
    return dge_projection_find_convergence(input->projection, 1, point, &self->convergence);
}

static double true_azimuth(const site *at, double on_map) {
    return fmod(on_map + at->convergence + 720, 360);
}

static dge_status set_reals(dge_sac_header *header, const char *const *fields,
                            const double *values) {
    for (int i = 0; fields[i] != NULL; i++)
        TRY(dge_sac_header_set_real(header, fields[i], values[i]));
    return DGE_OK;
}

/* Without an earthquake, a lone force or moment is the event. Else `event` stays without a place.
 */
static dge_status describe_event(const problem *input, dge_sac_header *header, site *event) {
    const case_event *const quake = &input->event;
    *event = (site){.x = {NAN, NAN, NAN}};
    if (!quake->exists && input->source_coordinate_count != input->dimension)
        return DGE_OK;
    TRY(survey(input, quake->exists ? quake->point : input->source_points, event));
    TRY(set_reals(header, WORDS("evlo", "evla", "evel", "evdp", "user3", "user4", "user5"),
                  (double[]){event->degrees[0], event->degrees[1], event->elevation,
                             event->depth / 1000, event->x[0], event->x[1], event->x[2]}));
    if (!quake->exists)
        return DGE_OK;
    TRY(dge_sac_header_set_real(header, "mag",
                                isfinite(quake->magnitude) ? quake->magnitude : NAN));
    return dge_sac_header_set_origin(header, quake->delay,
                                     isnan(quake->origin) ? quake->delay : quake->origin);
}

static dge_status describe_station(const problem *input, int64_t r, const site *event,
                                   dge_sac_header *header, site *station) {
    const double kilometres_per_degree = 111.195;
    const receiver *const own = &input->receivers.list[r];
    TRY(survey(input, input->receivers.points + r * input->dimension, station));
    TRY(dge_sac_header_set_text(header, "kstnm", station_name(own)));
    TRY(dge_sac_header_set_text(header, "knetwk", own->network != NULL ? own->network : ""));
    TRY(set_reals(header, WORDS("stlo", "stla", "stel", "stdp", "user0", "user1", "user2"),
                  (double[]){station->degrees[0], station->degrees[1], station->elevation,
                             station->depth, station->x[0], station->x[1], station->x[2]}));
    const double east = station->x[0] - event->x[0];
    const double north = input->dimension == 3 ? station->x[1] - event->x[1] : 0;
    const double distance = hypot(east, north) / 1000, azimuth = atan2(east, north) * 180 / M_PI;
    return set_reals(header, WORDS("dist", "gcarc", "az", "baz"),
                     (double[]){distance, distance / kilometres_per_degree,
                                true_azimuth(event, azimuth),
                                true_azimuth(station, azimuth + 180)});
}

/* A column such as "vx" is along an axis, and one such as "sxy" has no direction. Nor has the
 * rotation in 2D. */
static dge_status describe_component(int dimension, const char *column, const site *station,
                                     dge_sac_header *header) {
    const int axis = column[1] - 'x';
    const bool directed = column[2] == '\0' && axis < dimension, upward = axis == dimension - 1;
    const double direction[] = {upward ? 0 : true_azimuth(station, axis == 0 ? 90 : 0),
                                upward ? 0 : 90};
    TRY(dge_sac_header_set_text(header, "kcmpnm", column));
    return set_reals(header, WORDS("cmpaz", "cmpinc"), directed ? direction : (double[]){NAN, NAN});
}

static dge_status write_files(const sac_files *self, double interval) {
    const traces *const files = self->files;
    const problem *const input = files->input;
    dge_sac_header *header;
    TRY(dge_sac_header_create(input->job->context, &header));
    OWN(input->job, sac_header, header);
    site event, station;
    TRY(describe_event(input, header, &event));
    TRACE_ROWS(rows);
    for (int64_t r = 0; r < input->receivers.count; r++) {
        TRY(traces_read(files, r, &rows));
        TRY(describe_station(input, r, &event, header, &station));
        for (int c = 0; c < files->width && rows.count > 0; c++) {
            TRY(describe_component(input->dimension, files->header[1 + c], &station, header));
            TRY(dge_sac_header_write(header, self->paths[r * files->width + c], 0, interval,
                                     rows.count, 1 + files->width, rows.numbers + 1 + c));
        }
    }
    return DGE_OK;
}

dge_status sac_write(const sac_files *self, double step) {
    const problem *const input = self->files->input;
    if (self->paths == NULL || input->receivers.count == 0)
        return DGE_OK;
    const double interval = input->output.sample > 0 ? input->output.sample : step;
    const double rounded = round(1e6 * interval) / 1e6;
    if (fabs(rounded - interval) * input->time.end > 0.1 * interval * interval)
        job_warn(
            input->job,
            "ObsPy will round the SAC files' interval from %.7g to %g unless it reads them with "
            "round_sampling_interval=False; a 'sample' of whole microseconds is safe",
            interval, rounded);
    return write_files(self, interval);
}
