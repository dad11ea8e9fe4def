/* Values and time factors, shared by boundaries and sources. */
#include "case/signal_doubts.h"
#include "input/formula.h"
#include "input/table.h"

/* Of the entries that have a time factor, only an incident wave has no type. */
static bool is_incident(const node *entry) {
    return node_get(entry, "type") == NULL;
}

static dge_status read_table(problem *self, const node *time, dge_signal **signal) {
    static const char *const interpolations[] = {
        [DGE_INTERPOLATION_LINEAR] = "linear", [DGE_INTERPOLATION_CUBIC] = "cubic", NULL};
    TRY(node_keys(time, WORDS("type", "file"), WORDS("delay", "interpolation")));
    const node *const entry = time->parent;
    int interpolation = is_incident(entry) ? DGE_INTERPOLATION_CUBIC : DGE_INTERPOLATION_LINEAR;
    TRY(node_choice(node_get(time, "interpolation"), interpolations, &interpolation));
    const node *const file = node_get(time, "file");
    const char *path = NULL;
    double delay = 0;
    TRY(node_path(file, &path));
    TRY(node_real(node_get(time, "delay"), &delay));
    table_column columns[] = {{.names = WORDS("t", "time")},
                              {.names = WORDS("value", "amplitude")}};
    table samples = {.column_count = LENGTH(columns), .columns = columns};
    TRY_AT(file, table_read(self->job, path, &samples));
    double *const times = columns[0].numbers;
    for (int64_t i = 0; i < samples.row_count; i++) {
        times[i] += delay;
        REQUIRE(file, i == 0 || times[i] > times[i - 1],
                "%s:%d: the times must rise, but %s follows %s", path, samples.lines[i],
                columns[0].texts[i], columns[0].texts[i - 1]);
    }
    const time_table rows = {samples.row_count,
                             times,
                             columns[1].numbers,
                             columns[1].unit,
                             (dge_interpolation)interpolation,
                             is_incident(entry) || node_is(node_get(entry, "type"), "fixed")};
    TRY_AT(file, dge_signal_create_table(self->job->context, rows.count, rows.times, rows.values,
                                         rows.interpolation, signal));
    return doubt_table(self, time, *signal, &rows);
}

static dge_status create_signal(problem *self, const node *time, dge_signal **signal) {
    static const char *const types[] = {"ricker", "gaussian", "step", "table", NULL};
    static const struct {
        const char *scale;
        double reach; /* from the centre to where it is negligible, in periods or widths */
        dge_status (*create)(dge_context *, double, double, dge_signal **);
    } pulses[] = {{"frequency", 1.2, dge_signal_create_ricker},
                  {"width", 3, dge_signal_create_gaussian},
                  {"width", 3, dge_signal_create_step}};
    dge_context *const context = self->job->context;
    if (time->kind == NODE_SCALAR) {
        formula *factor;
        TRY(formula_read_scalar(time, self->dimension, FORMULA_TIME, &factor));
        return dge_signal_create_function(context, formula_evaluate_in_time, factor, signal);
    }
    int type = 0;
    TRY(node_type(time, types, &type));
    if (type == LENGTH(pulses))
        return read_table(self, time, signal);
    double scale = 0, delay = 0;
    TRY(node_keys(time, WORDS("type", pulses[type].scale), WORDS("delay")));
    TRY(node_positive(node_get(time, pulses[type].scale), &scale));
    TRY(node_real(node_get(time, "delay"), &delay));
    TRY_AT(time, pulses[type].create(context, scale, delay, signal));
    const double span = node_get(time, "frequency") != NULL ? 1 / scale : scale;
    return doubt_wavelet(self, time, *signal, delay, pulses[type].reach * span);
}

dge_status case_read_signal(problem *self, const node *entry, dge_signal **signal) {
    const node *const time = node_get(entry, "time");
    *signal = NULL;
    if (time == NULL)
        return DGE_OK;
    REQUIRE(time, !case_is_harmonic(self),
            "a time factor has no meaning in a harmonic case, whose values are amplitudes");
    REQUIRE(time, case_is_transient(self),
            "a time factor in a static case; remove it, or add time: {end: ...} to the case");
    const dge_status status = create_signal(self, time, signal);
    if (*signal != NULL)
        OWN(self->job, signal, *signal);
    return status;
}

/* The narrowest kind that fits, since only a function of time is integrated at every step. */
static dge_status create_forcing(problem *self, formula *value, dge_signal *signal,
                                 dge_forcing **forcing) {
    dge_context *const context = self->job->context;
    if (formula_uses(value) & FORMULA_TIME)
        return dge_forcing_create_function(context, formula_evaluate, value, signal, forcing);
    if (formula_uses(value) != 0)
        return dge_forcing_create_shape(context, formula_evaluate, value, signal, forcing);
    double vector[3];
    TRY(formula_evaluate(value, 1, NULL, NULL, 0, vector));
    return dge_forcing_create_constant(context, self->dimension, vector, signal, forcing);
}

dge_status case_read_forcing(problem *self, const node *entry, const char *key, bool on_boundary,
                             dge_forcing **forcing) {
    const node *const source = node_get(entry, key);
    *forcing = NULL;
    if (source == NULL) {
        REQUIRE(entry, node_get(entry, "time") == NULL, "'time' needs a '%s' to multiply", key);
        return DGE_OK;
    }
    const int allowed = FORMULA_PLACE | (on_boundary ? FORMULA_NORMAL : 0) |
                        (case_is_transient(self) ? FORMULA_TIME : 0);
    formula *value;
    dge_signal *signal;
    TRY(formula_read_vector(source, self->dimension, allowed, &value));
    TRY(case_read_signal(self, entry, &signal));
    TRY_AT(source, create_forcing(self, value, signal, forcing));
    OWN(self->job, forcing, *forcing);
    return DGE_OK;
}
