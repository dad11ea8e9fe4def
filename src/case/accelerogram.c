/* The time factor `accelerogram`: an AT2 file, or a table with a unit. */
#include <string.h>

#include "base/words.h"
#include "case/samples.h"

/* In metres and seconds, or 0 for no unit of acceleration. */
static double size_of_unit(job *owner, const char *unit) {
    const struct {
        const char *const *spellings;
        double size;
    } units[] = {
        {WORDS("g"), 9.80665},
        {WORDS("m/s2", "m/s^2", "m/s**2", "m/s/s", "m/s\xC2\xB2", "m/sec2", "m/sec/sec"), 1},
        {WORDS("cm/s2", "cm/s^2", "cm/s**2", "cm/s/s", "cm/s\xC2\xB2", "cm/sec2", "cm/sec/sec",
               "gal"),
         0.01}};
    for (int i = 0; i < LENGTH(units); i++)
        if (words_find(units[i].spellings, lower_case(owner, unit)) >= 0)
            return units[i].size;
    return 0;
}

/* By its name or, whatever that is, by its fourth line. */
static dge_status detect_at2(job *owner, const char *path, bool *is_at2) {
    const char *const extension = strrchr(path, '.'), *line = "";
    dge_text *text;
    TRY(dge_text_open(owner->context, path, &text));
    dge_status status = DGE_OK;
    for (int number = 1; number <= 4 && status == DGE_OK; number++)
        status = dge_text_read_line(text, &line);
    *is_at2 = status == DGE_OK &&
              ((extension != NULL && strcmp(lower_case(owner, extension), ".at2") == 0) ||
               (line[0] != '#' && strstr(line, "NPTS") != NULL && strstr(line, "DT") != NULL));
    dge_text_destroy(text);
    return status;
}

/* A table's only other column is taken whatever its heading, which is in lower case or NULL. */
static bool names_another_motion(const char *heading) {
    return heading != NULL && (strstr(heading, "disp") != NULL ||
                               strstr(heading, "veloc") != NULL || strncmp(heading, "vel", 3) == 0);
}

/* `size` is that of the entry's unit, or 0. */
static dge_status read_table(const node *time, double size, dge_signal **signal) {
    const node *const file = node_get(time, "file");
    const table_column values = {.names = WORDS("acceleration", "accel", "acc"),
                                 .other_names = WORDS("value", "amplitude"),
                                 .takes_unit = true};
    time_samples samples;
    TRY(case_read_samples(file, values, &samples));
    REQUIRE(file, !names_another_motion(samples.heading),
            "the table's column has the heading '%s', but an accelerogram needs accelerations; a "
            "displacement takes the type 'table'",
            samples.heading);
    if (samples.unit != NULL && *samples.unit != '\0') {
        const double own = size_of_unit(time->job, samples.unit);
        REQUIRE(
            file, own > 0,
            "the table's heading gives the unit '%s', but an accelerogram is in g, m/s2 or cm/s2",
            samples.unit);
        REQUIRE(node_get(time, "unit"), size == 0 || size == own,
                "the table's heading gives another unit, '%s'", samples.unit);
        size = own;
    }
    REQUIRE(time, size > 0, "this table needs a 'unit': g, m/s2 or cm/s2");
    for (int64_t i = 0; i < samples.count; i++)
        samples.values[i] *= size;
    return node_blame(file, dge_signal_create_accelerogram(time->job->context, samples.count,
                                                           samples.times, samples.values, signal));
}

static dge_status read_record(const node *time, const char *path, double size,
                              dge_signal **signal) {
    const node *const file = node_get(time, "file");
    bool is_at2 = false;
    TRY_AT(file, detect_at2(time->job, path, &is_at2));
    if (!is_at2)
        return read_table(time, size, signal);
    REQUIRE(node_get(time, "unit"), size == 0 || size == size_of_unit(time->job, "g"),
            "an AT2 file is in g; to scale a record, scale the vector that it multiplies");
    return node_blame(file, dge_signal_read_at2(time->job->context, path, signal));
}

dge_status case_read_accelerogram(problem *self, const node *time, dge_signal **signal) {
    TRY(node_keys(time, WORDS("type", "file"), WORDS("unit", "delay")));
    const char *path = NULL, *unit = NULL;
    double delay = 0;
    TRY(node_path(node_get(time, "file"), &path));
    TRY(node_text(node_get(time, "unit"), &unit));
    TRY(node_real(node_get(time, "delay"), &delay));
    const double size = unit != NULL ? size_of_unit(self->job, unit) : 0;
    REQUIRE(node_get(time, "unit"), unit == NULL || size > 0,
            "expected g, m/s2 or cm/s2, found '%s'", unit);
    void **const known = dictionary_find(self->job, &self->accelerograms,
                                         job_format(self->job, "%g %s", size, path));
    if (*known == NULL) {
        dge_signal *record;
        TRY(read_record(time, path, size, &record));
        OWN(self->job, signal, record);
        *known = record;
    }
    return node_blame(time, dge_signal_create_delayed(*known, delay, signal));
}
