#include "run/sac.h"

#include <math.h>
#include <string.h>

enum { STATION_SIZE = 8 };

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
        if (!warned && !fits_header(station->name)) {
            job_warn(input->job,
                     "%s: a SAC header holds %d ASCII characters of a name such as '%s'; the "
                     "file's name "
                     "has all of it",
                     station->place, STATION_SIZE, station->name);
            warned = true;
        }
    }
}

static dge_status write_receiver(const sac_files *self, int64_t r, double interval,
                                 const trace_rows *rows) {
    const traces *const files = self->files;
    const problem *const input = files->input;
    for (int c = 0; c < files->width && rows->count > 0; c++)
        TRY(dge_sac_write(input->job->context, self->paths[r * files->width + c],
                          input->receivers.list[r].name, files->header[1 + c], 0, interval,
                          rows->count, 1 + files->width, rows->numbers + 1 + c));
    return DGE_OK;
}

dge_status sac_write(const sac_files *self, double step) {
    const problem *const input = self->files->input;
    const double interval = input->output.sample > 0 ? input->output.sample : step;
    const double rounded = round(1e6 * interval) / 1e6;
    if (self->paths != NULL && input->receivers.count > 0 &&
        fabs(rounded - interval) * input->time.end > 0.1 * interval * interval)
        job_warn(
            input->job,
            "ObsPy will round the SAC files' interval from %.7g to %g unless it reads them with "
            "round_sampling_interval=False; a 'sample' of whole microseconds is safe",
            interval, rounded);
    TRACE_ROWS(rows);
    for (int64_t r = 0; self->paths != NULL && r < input->receivers.count; r++) {
        TRY(traces_read(self->files, r, &rows));
        TRY(write_receiver(self, r, interval, &rows));
    }
    return DGE_OK;
}
