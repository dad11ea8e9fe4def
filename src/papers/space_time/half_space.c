/* Section 5.2.1, with lambda = 2 and mu = 1. In the paper's kN/m2, the P wave would cross the body
 * within two of its slabs. */
#include "papers/space_time/space_time.h"

enum { DEGREE = 3, PICTURES = 4, DEPTHS = 500 };

static const soil ground = {.rho = 1, .vp = 2, .vs = 1, .zeta = 1};
static const double SLAB = 0.005, PICTURE_INTERVAL = 0.05, HEIGHT = 0.5;

/* The front is where the displacement first reaches this share of its peak. */
static const double ONSET = 0.05;

static MANUFACTURED_FUNCTION(place) {
    (void)normals, (void)time;
    for (int64_t i = 0; i < 2 * count; i++)
        values[i] = points[i] / (double)*(const int64_t *)user;
    return DGE_OK;
}

static MANUFACTURED_FUNCTION(two_strips) {
    (void)user, (void)normals, (void)time;
    for (int64_t p = 0; p < count; p++) {
        values[2 * p] = 0;
        values[2 * p + 1] = fabs(fabs(points[2 * p] - 0.5) - 0.1) < 0.025 ? -30 : 0;
    }
    return DGE_OK;
}

static dge_status impulse(void *user, double time, double *value) {
    (void)user;
    *value = time <= 0.005;
    return DGE_OK;
}

static double depth_of(int64_t point) {
    return HEIGHT * (double)point / DEPTHS;
}

static double find_front(const dge_recorder *line) {
    const double *const row =
        dge_recorder_values(line) + (dge_recorder_row_count(line) - 1) * 2 * DEPTHS;
    double peak = 0, depth = 0;
    for (int64_t p = 0; p < DEPTHS; p++) {
        peak = fmax(peak, fabs(row[2 * p + 1]));
        if (fabs(row[2 * p + 1]) > ONSET * peak)
            depth = depth_of(p);
    }
    return depth;
}

dge_status space_time_half_space(study *self) {
    int64_t divisions[2] = {self->full ? 80 : 40, self->full ? 40 : 20};
    scene body;
    TRY(scene_create(self, 2, divisions, DGE_BOX_TENSOR, place, divisions, &body));
    TRY(scene_set_soil(&body, NULL, &ground));
    TRY(dge_model_set_absorbing(body.model, NULL, NULL));
    TRY(scene_set_load(&body, two_strips, impulse));
    TRY(scene_discretise(&body, DEGREE));
    TRY(scene_start(&body, DEGREE, SLAB, PICTURES * PICTURE_INTERVAL));
    double points[DEPTHS][2];
    for (int p = 0; p < DEPTHS; p++) {
        points[p][0] = 0.4;
        points[p][1] = HEIGHT - depth_of(p);
    }
    dge_recorder *line;
    TRY(scene_record(&body, DEPTHS, points[0], PICTURE_INTERVAL, &line));
    sheet table;
    TRY(sheet_open(self, "fronts", "The depth of the P front under a strip",
                   COLUMNS({"t", COLUMN_PLAIN}, {"depth", COLUMN_PLAIN}, {"vp_t", COLUMN_PLAIN},
                           {"energy", COLUMN_SCIENTIFIC}),
                   &table));
    for (int k = 1; k <= PICTURES; k++) {
        const double time = k * PICTURE_INTERVAL;
        double energy = 0;
        TRY(dge_integrator_advance(body.integrator, time));
        TRY(dge_integrator_measure_energy(body.integrator, &energy));
        TRY(ROW(&table, NULL, time, find_front(line), ground.vp * time, energy));
        TRY(scene_draw(&body, job_format(self->job, "displacement-%d", k), "Two impulses"));
    }
    return DGE_OK;
}
