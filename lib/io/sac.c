/* SAC's binary format, with header version 6, little-endian. */
#include <float.h>

#include "base/numeric.h"
#include "io/output.h"

enum { REALS = 70, INTEGERS = 40, NAMES = 24, NAME_SIZE = 8, UNDEFINED = -12345 };

/* Places among the reals, the integers and the names, as SAC calls them. KEVNM takes two. */
enum { DELTA = 0, DEPMIN = 1, DEPMAX = 2, B = 5, E = 6, O = 7, DEPMEN = 56 };
enum { NZYEAR, NZJDAY, NZHOUR, NZMIN, NZSEC, NZMSEC, NVHDR, NPTS = 9, IFTYPE = 15, IDEP, IZTYPE };
enum { LEVEN = 35, LPSPOL, LOVROK, LCALDA };
enum { KSTNM = 0, KEVNM = 1, KCMPNM = 20 };

/* A time series; unknown units, since SAC's own are nanometres; times from the first sample, or
 * from the origin. */
enum { ITIME = 1, IUNKN = 5, IB = 9, IO = 11 };

typedef struct header {
    float reals[REALS];
    int32_t integers[INTEGERS];
    char names[NAMES][NAME_SIZE];
} header;

_Static_assert(sizeof(header) == 632, "SAC's header has no padding");

/* A character of UTF-8 becomes one "_", however many bytes it has. */
static void set_name(header *self, int place, const char *text) {
    memset(self->names[place], ' ', NAME_SIZE);
    for (int length = 0; length < NAME_SIZE && *text != '\0'; text++) {
        const unsigned char byte = (unsigned char)*text;
        if ((byte & 0xC0U) != 0x80U)
            self->names[place][length++] = (char)(byte >= ' ' && byte <= '~' ? byte : '_');
    }
}

/* Time 0 is the start of 1970, as it is for ObsPy. */
static header describe(double start, double interval, int64_t count) {
    header self;
    for (int i = 0; i < REALS; i++)
        self.reals[i] = UNDEFINED;
    for (int i = 0; i < INTEGERS; i++)
        self.integers[i] = i <= NZMSEC || i >= LEVEN ? 0 : UNDEFINED;
    for (int i = 0; i < NAMES; i++)
        set_name(&self, i, i == KEVNM + 1 ? "" : "-12345");
    self.reals[DELTA] = (float)interval;
    self.reals[B] = (float)start;
    self.reals[E] = (float)(start + (double)(count - 1) * interval);
    self.reals[O] = 0;
    self.integers[NZYEAR] = 1970;
    self.integers[NZJDAY] = 1;
    self.integers[NVHDR] = 6;
    self.integers[NPTS] = (int32_t)count;
    self.integers[IFTYPE] = ITIME;
    self.integers[IDEP] = IUNKN;
    self.integers[IZTYPE] = start == 0 ? IB : IO; /* ObsPy 1.5 cannot validate IO */
    self.integers[LEVEN] = self.integers[LOVROK] = 1;
    return self;
}

static dge_status narrow(const dgi_output *output, int64_t stride, const double *values,
                         header *head, float *samples) {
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

dge_status dge_sac_write(dge_context *context, const char *path, const char *station,
                         const char *component, double start, double interval, int64_t count,
                         int64_t stride, const double *values) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, path);
    REQUIRE_POINTER(context, station);
    REQUIRE_POINTER(context, component);
    REQUIRE_POINTER(context, values);
    REQUIRE(context, count > 0 && count <= INT32_MAX,
            "a SAC file holds from 1 to %d samples, not %" PRId64, INT32_MAX, count);
    REQUIRE(context, stride > 0, "the stride must be positive, not %" PRId64, stride);
    REQUIRE(context, interval >= FLT_MIN && fabs(start) + (double)count * interval <= FLT_MAX,
            "SAC cannot hold samples %g apart from t = %g", interval, start);
    OUTPUT(output, context);
    NEW(&output.pool, float, samples, count);
    header head = describe(start, interval, count);
    set_name(&head, KSTNM, station);
    set_name(&head, KCMPNM, component);
    TRY(dgi_output_open(&output, path));
    TRY(narrow(&output, stride, values, &head, samples));
    dgi_swap_little_endian(REALS + INTEGERS, sizeof(float), &head);
    dgi_swap_little_endian((size_t)count, sizeof(float), samples);
    dgi_output_write(&output, &head, sizeof head);
    dgi_output_write(&output, samples, (size_t)count * sizeof(float));
    return dgi_output_commit_unsynced(&output);
}
