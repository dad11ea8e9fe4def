/* SAC's binary format, with header version 6, little-endian. */
#include <float.h>
#include <time.h>

#include "base/handle.h"
#include "base/numeric.h"
#include "io/output.h"

enum { REALS = 70, INTEGERS = 40, NAMES = 24, NAME_SIZE = 8, UNDEFINED = -12345 };

/* Places among the reals, the integers and the names, as SAC calls them. KEVNM takes two. */
enum { DELTA = 0, DEPMIN = 1, DEPMAX = 2, B = 5, E = 6, O = 7, DEPMEN = 56 };
enum { NZYEAR, NZJDAY, NZHOUR, NZMIN, NZSEC, NZMSEC, NVHDR, NPTS = 9, IFTYPE = 15, IDEP, IZTYPE };
enum { LEVEN = 35, LPSPOL, LOVROK, LCALDA };
enum { KSTNM = 0, KEVNM = 1, KCMPNM = 20 };

/* Those that a user may set. */
static const char *const real_fields[REALS] = {
    [31] = "stla", "stlo",  "stel",  "stdp",  "evla",  "evlo",         "evel",  "evdp",  "mag",
    "user0",       "user1", "user2", "user3", "user4", "user5",        "user6", "user7", "user8",
    "user9",       "dist",  "az",    "baz",   "gcarc", [57] = "cmpaz", "cmpinc"};
static const char *const name_fields[NAMES] = {
    [KSTNM] = "kstnm", "kevnm", [3] = "khole", [KCMPNM] = "kcmpnm", "knetwk"};

/* A time series; unknown units, since SAC's own are nanometres; times from the first sample, or
 * from the origin. */
enum { ITIME = 1, IUNKN = 5, IB = 9, IO = 11 };

typedef struct words {
    float reals[REALS];
    int32_t integers[INTEGERS];
    char names[NAMES][NAME_SIZE];
} words;

_Static_assert(sizeof(words) == 632, "SAC's header has no padding");

struct dge_sac_header {
    dgi_handle handle;
    words fields;
};

/* A character of UTF-8 becomes one "_", however many bytes it has. */
static void set_name(words *self, int place, const char *text) {
    char name[2 * NAME_SIZE];
    const size_t size = place == KEVNM ? sizeof name : NAME_SIZE;
    memset(name, ' ', size);
    for (size_t length = 0; length < size && *text != '\0'; text++) {
        const unsigned char byte = (unsigned char)*text;
        if ((byte & 0xC0U) != 0x80U)
            name[length++] = (char)(byte >= ' ' && byte <= '~' ? byte : '_');
    }
    memcpy((char *)self->names + place * NAME_SIZE, name, size);
}

/* Time 0 is the start of 1970, as it is for ObsPy. */
static words blank_header(void) {
    words self;
    for (int i = 0; i < REALS; i++)
        self.reals[i] = UNDEFINED;
    for (int i = 0; i < INTEGERS; i++)
        self.integers[i] = i <= NZMSEC || i >= LEVEN ? 0 : UNDEFINED;
    for (int i = NAMES - 1; i >= 0; i--) /* so that KEVNM fills both of its places */
        set_name(&self, i, "-12345");
    self.reals[O] = 0;
    self.integers[NZYEAR] = 1970;
    self.integers[NZJDAY] = 1;
    self.integers[NVHDR] = 6;
    self.integers[IFTYPE] = ITIME;
    self.integers[IDEP] = IUNKN;
    self.integers[LEVEN] = self.integers[LOVROK] = 1;
    return self;
}

static void describe_samples(words *self, double start, double interval, int64_t count) {
    self->reals[DELTA] = (float)interval;
    self->reals[B] = (float)start;
    self->reals[E] = (float)(start + (double)(count - 1) * interval);
    self->integers[NPTS] = (int32_t)count;
    /* ObsPy 1.5 cannot validate IO. */
    self->integers[IZTYPE] = start == 0 ? IB : self->reals[O] == 0 ? IO : IUNKN;
}

static dge_status narrow(const dgi_output *output, int64_t stride, const double *values,
                         words *head, float *samples) {
    const int64_t count = head->integers[NPTS];
    double low = INFINITY, high = -INFINITY, sum = 0;
    for (int64_t i = 0; i < count; i++) {
        const double value = values[i * stride];
        REQUIRE(output->pool.context, fabs(value) <= FLT_MAX,
                "cannot write '%s': SAC's single precision cannot hold %g", output->path, value);
        samples[i] = (float)value;
        low = fmin(low, value);
        high = fmax(high, value);
        sum += samples[i];
    }
    const double peak = fmax(-low, high);
    if (peak > 0 && peak < FLT_MIN)
        dgi_log(output->pool.context, DGE_LOG_WARNING,
                "'%s' loses digits or all of its trace: the peak %g is too small for SAC's single "
                "precision",
                output->path, peak);
    head->reals[DEPMIN] = (float)low;
    head->reals[DEPMAX] = (float)high;
    head->reals[DEPMEN] = (float)(sum / (double)count);
    return DGE_OK;
}

static dge_status write_file(dge_context *context, words head, const char *path, double start,
                             double interval, int64_t count, int64_t stride, const double *values) {
    REQUIRE(context, count > 0 && count <= INT32_MAX,
            "a SAC file holds from 1 to %d samples, not %" PRId64, INT32_MAX, count);
    REQUIRE(context, stride > 0, "the stride must be positive, not %" PRId64, stride);
    REQUIRE(context, interval >= FLT_MIN && fabs(start) + (double)count * interval <= FLT_MAX,
            "SAC cannot hold samples %g apart from t = %g", interval, start);
    OUTPUT(output, context);
    NEW(&output.pool, float, samples, count);
    describe_samples(&head, start, interval, count);
    TRY(dgi_output_open(&output, path));
    TRY(narrow(&output, stride, values, &head, samples));
    dgi_swap_little_endian(REALS + INTEGERS, sizeof(float), &head);
    dgi_swap_little_endian((size_t)count, sizeof(float), samples);
    dgi_output_write(&output, &head, sizeof head);
    dgi_output_write(&output, samples, (size_t)count * sizeof(float));
    return dgi_output_commit_unsynced(&output);
}

dge_status dge_sac_write(dge_context *context, const char *path, const char *station,
                         const char *component, double start, double interval, int64_t count,
                         int64_t stride, const double *values) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, path);
    REQUIRE_POINTER(context, station);
    REQUIRE_POINTER(context, component);
    REQUIRE_POINTER(context, values);
    words head = blank_header();
    set_name(&head, KSTNM, station);
    set_name(&head, KCMPNM, component);
    return write_file(context, head, path, start, interval, count, stride, values);
}

dge_status dge_sac_header_create(dge_context *context, dge_sac_header **header) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, header);
    NEW_HANDLE(context, dge_sac_header, self);
    self->fields = blank_header();
    *header = dgi_retain(self);
    return DGE_OK;
}

void dge_sac_header_destroy(dge_sac_header *header) {
    dgi_release(header);
}

static int find_field(int count, const char *const *fields, const char *field) {
    for (int place = 0; place < count; place++)
        if (fields[place] != NULL && strcmp(fields[place], field) == 0)
            return place;
    return -1;
}

dge_status dge_sac_header_set_real(dge_sac_header *header, const char *field, double value) {
    REQUIRE_HANDLE(header);
    REQUIRE_POINTER(CONTEXT(header), field);
    const int place = find_field(REALS, real_fields, field);
    REQUIRE(CONTEXT(header), place >= 0, "a SAC header has no number '%s' to set", field);
    REQUIRE(CONTEXT(header), isnan(value) || fabs(value) <= FLT_MAX,
            "SAC's single precision cannot hold %g as %s", value, field);
    header->fields.reals[place] = isnan(value) ? UNDEFINED : (float)value;
    return DGE_OK;
}

dge_status dge_sac_header_set_text(dge_sac_header *header, const char *field, const char *text) {
    REQUIRE_HANDLE(header);
    REQUIRE_POINTER(CONTEXT(header), field);
    REQUIRE_POINTER(CONTEXT(header), text);
    const int place = find_field(NAMES, name_fields, field);
    REQUIRE(CONTEXT(header), place >= 0, "a SAC header has no name '%s' to set", field);
    set_name(&header->fields, place, *text != '\0' ? text : "-12345");
    return DGE_OK;
}

dge_status dge_sac_header_set_origin(dge_sac_header *header, double time, double date) {
    REQUIRE_HANDLE(header);
    const double year_1 = -62135596800, year_10000 = 253402300800;
    const double milliseconds = round(1000 * (date - time)), seconds = floor(milliseconds / 1000);
    REQUIRE(CONTEXT(header), seconds >= year_1 && seconds < year_10000 && fabs(time) <= FLT_MAX,
            "an origin at t = %g and %g seconds from 1970 puts time 0 outside the years 1 to 9999",
            time, date);
    struct tm parts = {0};
    (void)gmtime_r(&(time_t){(time_t)seconds}, &parts);
    const int32_t reference[] = {parts.tm_year + 1900, parts.tm_yday + 1,
                                 parts.tm_hour,        parts.tm_min,
                                 parts.tm_sec,         (int32_t)(milliseconds - 1000 * seconds)};
    COPY(header->fields.integers + NZYEAR, reference, LENGTH(reference));
    header->fields.reals[O] = (float)time;
    return DGE_OK;
}

dge_status dge_sac_header_write(const dge_sac_header *header, const char *path, double start,
                                double interval, int64_t count, int64_t stride,
                                const double *values) {
    REQUIRE_HANDLE(header);
    REQUIRE_POINTER(CONTEXT(header), path);
    REQUIRE_POINTER(CONTEXT(header), values);
    return write_file(CONTEXT(header), header->fields, path, start, interval, count, stride,
                      values);
}
