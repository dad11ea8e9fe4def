/* Time factors. Entries that name the same table or formula share it. */
#include <string.h>

#include "base/words.h"
#include "case/samples.h"
#include "input/formula.h"

static const char *const interpolations[] = {
    [DGE_INTERPOLATION_LINEAR] = "linear", [DGE_INTERPOLATION_CUBIC] = "cubic", NULL};

/* A file of samples, and the curves without a delay that have been laid through them. */
typedef struct time_table {
    time_samples samples;
    bool unit_checked;
    dge_signal *curves[LENGTH(interpolations) - 1];
} time_table;

/* Of the entries that have a time factor, only the incident wave of a boundary has no type. */
static bool is_incident(const node *entry) {
    return node_get(entry, "type") == NULL || node_is(node_get(entry, "type"), "plane-wave");
}

dge_status case_read_samples(const node *file, table_column values, time_samples *samples) {
    const char *path = NULL;
    TRY(node_path(file, &path));
    table_column columns[] = {{.names = WORDS("t", "time")}, values};
    table rows = {.column_count = LENGTH(columns), .columns = columns};
    TRY_AT(file, table_read(file->job, path, &rows));
    const double *const times = columns[0].numbers;
    for (int64_t i = 1; i < rows.row_count; i++)
        REQUIRE(file, times[i] > times[i - 1], "%s:%d: the times must rise, but %s follows %s",
                path, rows.lines[i], columns[0].texts[i], columns[0].texts[i - 1]);
    *samples = (time_samples){rows.row_count, times, columns[1].numbers, columns[1].heading,
                              columns[1].unit};
    return DGE_OK;
}

static dge_status find_rows(problem *self, const node *file, time_table **rows) {
    const char *path = NULL;
    TRY(node_path(file, &path));
    void **const known = dictionary_find(self->job, &self->time_tables, path);
    *rows = *known;
    if (*rows != NULL)
        return DGE_OK;
    *rows = *known = NEW(self->job, time_table, 1);
    const table_column values = {.names = WORDS("value", "amplitude"),
                                 .other_names = WORDS("displacement", "disp")};
    return case_read_samples(file, values, &(*rows)->samples);
}

/* Of a velocity or an acceleration, as records spell them. */
static bool is_unit_of_rate(job *owner, const char *unit) {
    const char *const lower = lower_case(owner, unit);
    return words_find(WORDS("g", "%g", "mg", "gal", "mgal"), lower) >= 0 ||
           strstr(lower, "/s") != NULL || strstr(lower, "s-") != NULL ||
           strstr(lower, "s^-") != NULL;
}

static void warn_unless_displacement(const node *time, time_table *rows) {
    const char *const unit = rows->samples.unit, *const heading = rows->samples.heading;
    const bool by_unit = unit != NULL && is_unit_of_rate(time->job, unit);
    const bool by_name = heading != NULL && (strstr(heading, "acc") || strstr(heading, "vel"));
    if (!rows->unit_checked && (by_unit || (unit == NULL && by_name)))
        job_warn(
            time->job,
            "%s: the table %s '%s', but 'incident' and 'fixed' take a displacement, as a plane "
            "wave does; give an acceleration the type 'accelerogram', and integrate a velocity "
            "once",
            node_place(time), by_unit ? "is in" : "has the heading", by_unit ? unit : heading);
    rows->unit_checked = true;
}

static dge_status read_table(problem *self, const node *time, dge_signal **signal) {
    TRY(node_keys(time, WORDS("type", "file"), WORDS("delay", "interpolation")));
    const node *const entry = time->parent, *const file = node_get(time, "file");
    int interpolation = is_incident(entry) ? DGE_INTERPOLATION_CUBIC : DGE_INTERPOLATION_LINEAR;
    double delay = 0;
    time_table *rows;
    TRY(node_choice(node_get(time, "interpolation"), interpolations, &interpolation));
    TRY(node_real(node_get(time, "delay"), &delay));
    TRY(find_rows(self, file, &rows));
    dge_signal **const curve = &rows->curves[interpolation];
    if (*curve == NULL) {
        TRY_AT(file, dge_signal_create_table(self->job->context, rows->samples.count,
                                             rows->samples.times, rows->samples.values,
                                             (dge_interpolation)interpolation, curve));
        OWN(self->job, signal, *curve);
    }
    if (is_incident(entry) || node_is(node_get(entry, "type"), "fixed"))
        warn_unless_displacement(time, rows);
    return node_blame(time, dge_signal_create_delayed(*curve, delay, signal));
}

static dge_status read_formula(problem *self, const node *time, dge_signal **signal) {
    void **const known = dictionary_find(self->job, &self->time_formulas, time->text);
    *signal = *known;
    if (*signal != NULL)
        return DGE_OK;
    formula *factor;
    TRY(formula_read_time_factor(time, &self->formula_families, &factor));
    TRY(dge_signal_create_function(self->job->context, formula_evaluate_in_time, factor, signal));
    OWN(self->job, signal, *signal);
    *known = *signal;
    return DGE_OK;
}

static dge_status read_typed(problem *self, const node *time, dge_signal **signal) {
    static const char *const types[] = {"ricker", "gaussian",     "step",
                                        "table",  "accelerogram", NULL};
    static const struct {
        const char *scale;
        dge_status (*create)(dge_context *, double, double, dge_signal **);
    } wavelets[] = {{"frequency", dge_signal_create_ricker},
                    {"width", dge_signal_create_gaussian},
                    {"width", dge_signal_create_step}};
    int type = 0;
    TRY(node_type(time, types, &type));
    if (type == LENGTH(wavelets))
        return read_table(self, time, signal);
    if (type > LENGTH(wavelets))
        return case_read_accelerogram(self, time, signal);
    double scale = 0, delay = 0;
    TRY(node_keys(time, WORDS("type", wavelets[type].scale), WORDS("delay")));
    TRY(node_positive(node_get(time, wavelets[type].scale), &scale));
    TRY(node_real(node_get(time, "delay"), &delay));
    return node_blame(time, wavelets[type].create(self->job->context, scale, delay, signal));
}

dge_status case_read_signal(problem *self, const node *entry, dge_signal **signal) {
    const node *const time = node_get(entry, "time");
    *signal = NULL;
    if (time == NULL)
        return DGE_OK;
    REQUIRE(time, !case_is_harmonic(self),
            "a time factor has no meaning in a harmonic case, whose values are amplitudes");
    REQUIRE(time, !case_has_modes(self), "a time factor has no meaning in a case with 'modes'");
    REQUIRE(time, case_is_transient(self),
            "a time factor in a static case; remove it, or add time: {end: ...} to the case");
    if (time->kind == NODE_SCALAR)
        return read_formula(self, time, signal);
    TRY(read_typed(self, time, signal));
    OWN(self->job, signal, *signal);
    return dge_signal_set_name(*signal, node_place(time));
}
