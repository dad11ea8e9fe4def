/* Section 5.2.2. The paper's table 3 has the two wave speeds swapped. */
#include "papers/space_time/space_time.h"

enum { DEGREE = 3, STATIONS = 4 };

static const soil soils[] = {{2000, 134.388, 81.204, 0.01}, {2000, 191.532, 115.791, 0.01}};
static const char *const soil_names[] = {"set1", "set2"};
static const double stations[STATIONS][2] = {{0, 3}, {0.3, 3}, {0.6, 3}, {1.2, 3}};
static const double RADIUS = 0.15, SLAB = 0.002, END = 0.04, SAMPLE = 2e-4, PICTURE_TIME = 0.014;

/* Equal cells up to the plate's radius, and then four times as many, which grow up to `far`. */
static double graded(double index, double under_plate, double far) {
    const double s = index / under_plate;
    return RADIUS * (s <= 1 ? s : s + (far / RADIUS - 5) * pow((s - 1) / 4, 2));
}

static MANUFACTURED_FUNCTION(place) {
    (void)normals, (void)time;
    const double half = (double)*(const int64_t *)user;
    for (int64_t p = 0; p < count; p++) {
        const double i = points[2 * p] - half;
        values[2 * p] = copysign(graded(fabs(i), half / 5, 5), i);
        values[2 * p + 1] = 3 - graded(half - points[2 * p + 1], half / 5, 3);
    }
    return DGE_OK;
}

static MANUFACTURED_FUNCTION(pressure) {
    (void)user, (void)normals, (void)time;
    for (int64_t p = 0; p < count; p++) {
        values[2 * p] = 0;
        values[2 * p + 1] = fabs(points[2 * p]) < RADIUS ? -5e4 : 0;
    }
    return DGE_OK;
}

static dge_status half_sine(void *user, double time, double *value) {
    (void)user;
    *value = time <= 0.02 ? sin(50 * M_PI * time) : 0;
    return DGE_OK;
}

/* In millimetres. */
static double settlement(const dge_recorder *trace, int64_t row, int station) {
    return -1e3 * dge_recorder_values(trace)[2 * (row * STATIONS + station) + 1];
}

static int64_t peak_row(const dge_recorder *trace, int station) {
    int64_t peak = 0;
    for (int64_t row = 0; row < dge_recorder_row_count(trace); row++)
        if (settlement(trace, row, station) > settlement(trace, peak, station))
            peak = row;
    return peak;
}

/* The traces of time-DG, and then of leap-frog. */
static dge_status drop_weight(study *self, int set, dge_recorder *traces[2]) {
    int64_t half = self->full ? 40 : 15;
    scene ground;
    TRY(scene_create(self, 2, (const int64_t[]){2 * half, half}, DGE_BOX_TENSOR, place, &half,
                     &ground));
    TRY(scene_set_soil(&ground, NULL, &soils[set]));
    TRY(dge_model_set_fixed(ground.model, NULL, DGE_COMPONENT_ALL, NULL));
    TRY(scene_set_load(&ground, pressure, half_sine));
    TRY(scene_discretise(&ground, DEGREE));
    for (int k = 0; k < 2; k++) {
        TRY(scene_start(&ground, k == 0 ? DEGREE : 0, k == 0 ? SLAB : 0, END));
        TRY(scene_record(&ground, STATIONS, stations[0], SAMPLE, &traces[k]));
        TRY(dge_integrator_advance(ground.integrator, PICTURE_TIME));
        if (k == 0)
            TRY(scene_draw(&ground, job_format(self->job, "displacement-%s", soil_names[set]),
                           "The load plate test"));
        TRY(dge_integrator_advance(ground.integrator, END));
    }
    return DGE_OK;
}

dge_status space_time_plate(study *self) {
    sheet history, peaks;
    TRY(sheet_open(self, "settlement", NULL,
                   COLUMNS({"soil", COLUMN_LABEL}, {"x", COLUMN_KEY}, {"t", COLUMN_PLAIN},
                           {"mm", COLUMN_PLAIN}),
                   &history));
    TRY(sheet_open(self, "peaks", "The greatest settlement of the surface",
                   COLUMNS({"soil", COLUMN_LABEL}, {"x", COLUMN_PLAIN}, {"t", COLUMN_PLAIN},
                           {"mm", COLUMN_PLAIN}, {"leapfrog_mm", COLUMN_PLAIN}),
                   &peaks));
    for (int set = 0; set < LENGTH(soils); set++) {
        dge_recorder *traces[2];
        TRY(drop_weight(self, set, traces));
        const double *const times = dge_recorder_times(traces[0]);
        for (int s = 0; s < STATIONS; s++) {
            for (int64_t row = 0; row < dge_recorder_row_count(traces[0]); row++)
                TRY(ROW(&history, soil_names[set], stations[s][0], times[row],
                        settlement(traces[0], row, s)));
            const int64_t peak = peak_row(traces[0], s);
            TRY(ROW(&peaks, soil_names[set], stations[s][0], times[peak],
                    settlement(traces[0], peak, s),
                    settlement(traces[1], peak_row(traces[1], s), s)));
        }
        study_release(self, 0);
    }
    study_say(self, "The paper too finds that the softer soil, set 1, settles more.");
    return sheet_plot(&history, &(chart){"settlement", "Settlement of the surface", "t",
                                         WORDS("mm"), .axes = CHART_LINEAR});
}
