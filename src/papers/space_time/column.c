/* Section 5.2.4: a plane S wave through the layers of table 5. */
#include <time.h>

#include "papers/space_time/space_time.h"

enum { STRATA = 11, SAMPLES = 601 };

static const stratum strata[STRATA] = {
    {15, {1800, 1064, 236, 0.261}},   {15, {1800, 1321, 294, 0.216}},
    {20, {1800, 1494, 332, 0.190}},   {30, {1800, 1664, 370, 0.169}},
    {40, {1800, 1838, 408, 0.153}},   {60, {1800, 2024, 450, 0.139}},
    {120, {2050, 1988, 523, 0.120}},  {500, {2050, 1920, 600, 0.105}},
    {400, {2400, 3030, 1515, 0.041}}, {600, {2400, 4180, 2090, 0.030}},
    {50, {2450, 5100, 2850, 0.020}}};

/* Cells are 15 m high at the top and 50 m at the base. */
static const int rows_in[STRATA] = {1, 1, 1, 1, 1, 2, 3, 10, 8, 12, 1};
static const wavelet incident = {2, 1};
static const double WIDTH = 100, SAMPLE = 0.01;

/* A time degree of 0 is leap-frog, and a step of 0 the automatic one. */
typedef struct contender {
    const char *name;
    int space_degree, time_degree;
    double step, paper_seconds, paper_error;
} contender;

static const contender contenders[] = {
    {"leapfrog", 2, 0, 1e-4, 180, 0.065}, {"dg", 2, 2, 0.1, 70, 0.104},
    {"dg", 2, 2, 0.01, 210, 0.065},       {"leapfrog", 2, 0, 0, NAN, NAN},
    {"leapfrog", 4, 0, 0, NAN, NAN},      {"dg", 4, 4, 0.05, NAN, NAN}};

/* The height of a level of nodes, counted from the base, and the stratum that it is in. */
static double height_of(double level, int *layer) {
    double height = 0;
    for (*layer = STRATA - 1; *layer > 0 && level > rows_in[*layer]; --*layer) {
        level -= rows_in[*layer];
        height += strata[*layer].thickness;
    }
    return height + strata[*layer].thickness * level / rows_in[*layer];
}

static MANUFACTURED_FUNCTION(place) {
    (void)normals, (void)time;
    for (int64_t i = 0; i < 3 * count; i++) {
        int layer;
        values[i] = i % 3 < 2 ? WIDTH * points[i] / (double)*(const int64_t *)user
                              : height_of(points[i], &layer);
    }
    return DGE_OK;
}

static dge_status create_column(study *self, scene *shaft, double *top) {
    const int64_t across = self->full ? 2 : 1;
    int64_t divisions[3] = {across, across, 0};
    for (int layer = 0; layer < STRATA; layer++)
        divisions[2] += rows_in[layer];
    TRY(scene_create(self, 3, divisions, DGE_BOX_TENSOR, place, divisions, shaft));
    int layer;
    for (int64_t cell = 0; cell < across * across * divisions[2]; cell++) {
        const int64_t i = cell % across, j = cell / across % across, k = cell / across / across;
        const double h = WIDTH / (double)across;
        const double centre[] = {h * ((double)i + 0.5), h * ((double)j + 0.5),
                                 height_of((double)k + 0.5, &layer)};
        TRY(scene_set_soil(shaft, centre, &strata[layer].soil));
    }
    *top = height_of((double)divisions[2], &layer);
    dge_signal *signal;
    dge_forcing *wave;
    TRY(dge_signal_create_ricker(self->context, incident.frequency, incident.delay, &signal));
    HOLD(self, signal, signal);
    TRY(dge_forcing_create_constant(self->context, 3, (const double[]){1, 0, 0}, signal, &wave));
    HOLD(self, forcing, wave);
    TRY(dge_model_set_fixed(shaft->model, NULL, DGE_COMPONENT_Y + DGE_COMPONENT_Z, NULL));
    TRY(dge_model_set_traction(shaft->model, "zmax", NULL));
    return dge_model_set_absorbing(shaft->model, "zmin", wave);
}

static dge_status race(study *self, const contender *runner, const double *exact, sheet *table,
                       sheet *history) {
    const double end = (SAMPLES - 1) * SAMPLE;
    const clock_t start = clock();
    scene shaft;
    double top = 0;
    dge_recorder *trace;
    TRY(create_column(self, &shaft, &top));
    TRY(scene_discretise(&shaft, runner->space_degree));
    TRY(scene_start(&shaft, runner->time_degree, runner->step, end));
    TRY(scene_record(&shaft, 1, (const double[]){WIDTH / 2, WIDTH / 2, top}, SAMPLE, &trace));
    TRY(dge_integrator_advance(shaft.integrator, end));
    const double seconds = round(100 * (double)(clock() - start) / CLOCKS_PER_SEC) / 100;
    const double step = dge_integrator_step_length(shaft.integrator);
    const char *const label =
        job_format(self->job, "%s N=%d step=%.2g", runner->name, runner->space_degree, step);
    double misfit = 0, size = 0;
    for (int64_t i = 0; i < SAMPLES; i++) {
        const double u = dge_recorder_values(trace)[3 * i];
        misfit = hypot(misfit, u - exact[i]);
        size = hypot(size, exact[i]);
        TRY(ROW(history, label, (double)i * SAMPLE, u, u - exact[i]));
    }
    TRY(ROW(table, runner->name, runner->space_degree, step, seconds, misfit / size,
            runner->paper_seconds, runner->paper_error));
    study_release(self, 0);
    return DGE_OK;
}

dge_status space_time_column(study *self) {
    double times[SAMPLES], exact[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
        times[i] = i * SAMPLE;
    thomson_haskell(STRATA, strata, incident, SAMPLES, times, exact);
    sheet history, table;
    TRY(sheet_open(self, "surface", NULL,
                   COLUMNS({"method", COLUMN_LABEL}, {"t", COLUMN_PLAIN}, {"ux", COLUMN_SCIENTIFIC},
                           {"error", COLUMN_SCIENTIFIC}),
                   &history));
    TRY(sheet_open(self, "comparison",
                   "CPU time, and the relative l2 error at the surface, for N = r",
                   COLUMNS({"scheme", COLUMN_LABEL}, {"N", COLUMN_PLAIN}, {"step", COLUMN_PLAIN},
                           {"seconds", COLUMN_PLAIN}, {"error", COLUMN_SCIENTIFIC},
                           {"paper_seconds", COLUMN_PLAIN}, {"paper_error", COLUMN_PLAIN}),
                   &table));
    for (int k = 0; k < LENGTH(contenders); k++)
        TRY(race(self, &contenders[k], exact, &table, &history));
    for (int i = 0; i < SAMPLES; i++)
        TRY(ROW(&history, "Thomson-Haskell", times[i], exact[i], NAN));
    study_say(self, "The paper's mesh and machine are not ours: compare ratios.");
    TRY(sheet_plot(&history, &(chart){"surface", "Motion of the surface", "t", WORDS("ux"),
                                      .axes = CHART_LINEAR}));
    return sheet_plot(&history, &(chart){"errors", "Error at the surface", "t", WORDS("error"),
                                         .axes = CHART_LINEAR});
}
