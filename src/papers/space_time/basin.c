/* Section 5.2.3, with the soils of table 4. The paper only draws its layers, so these are ours. */
#include "papers/space_time/space_time.h"

enum { LAYERS = 7, DEGREE = 3, PICTURES = 4, STATIONS = 3 };

static const soil soils[LAYERS] = {{1800, 1321, 294, 0.0680}, {1800, 2024, 450, 0.0444},
                                   {2050, 1920, 600, 0.0333}, {2050, 1920, 650, 0.0308},
                                   {2050, 2000, 650, 0.0308}, {2400, 3030, 1515, 0.0320},
                                   {2450, 3200, 1600, 0.0125}};

/* The depth of each interface far from the basin, and what the basin adds to it at its axis. */
static const double depths[LAYERS + 1][2] = {{0, 0},       {250, 550},   {600, 1000}, {1100, 1400},
                                             {1800, 1600}, {2800, 1500}, {5500, 800}, {10000, 0}};
static const double WIDTH = 38400, HEIGHT = 10000, AXIS = 16000, HALF_WIDTH = 7000;
static const double stations[STATIONS][2] = {{12000, 10000}, {16000, 10000}, {24000, 10000}};

typedef struct layout {
    int64_t columns, rows_per_layer;
    dge_box_cells cells;
    wavelet source;
    double slab, end;
} layout;

static void place_node(const layout *plan, double i, double j, double *point) {
    const double level = LAYERS - j / (double)plan->rows_per_layer;
    const int layer = (int)fmin(fmax(level, 0), LAYERS - 1);
    point[0] = WIDTH * i / (double)plan->columns;
    const double bowl = exp(-pow((point[0] - AXIS) / HALF_WIDTH, 2));
    const double top = depths[layer][0] + bowl * depths[layer][1];
    const double base = depths[layer + 1][0] + bowl * depths[layer + 1][1];
    point[1] = HEIGHT - top - (level - layer) * (base - top);
}

static MANUFACTURED_FUNCTION(place) {
    (void)normals, (void)time;
    for (int64_t p = 0; p < count; p++)
        place_node(user, points[2 * p], points[2 * p + 1], &values[2 * p]);
    return DGE_OK;
}

/* Two points in each square find both of its triangles. */
static dge_status fill_layers(const layout *plan, const scene *basin) {
    for (int64_t j = 0; j < LAYERS * plan->rows_per_layer; j++)
        for (int64_t i = 0; i < plan->columns; i++)
            for (int half = 1; half <= 2; half++) {
                double point[2];
                place_node(plan, (double)i + half / 3.0, (double)j + 1 - half / 3.0, point);
                TRY(scene_set_soil(basin, point, &soils[LAYERS - 1 - j / plan->rows_per_layer]));
            }
    return DGE_OK;
}

/* The paper's Gaussian is narrower than a cell, and so a point force of its integral. */
static dge_status create_basin(study *self, layout *plan, scene *basin) {
    TRY(scene_create(self, 2, (const int64_t[]){plan->columns, LAYERS * plan->rows_per_layer},
                     plan->cells, place, plan, basin));
    TRY(fill_layers(plan, basin));
    TRY(dge_model_set_fixed(basin->model, NULL, DGE_COMPONENT_ALL, NULL));
    TRY(dge_model_set_traction(basin->model, "ymax", NULL));
    dge_signal *signal;
    TRY(dge_signal_create_ricker(self->context, plan->source.frequency, plan->source.delay,
                                 &signal));
    HOLD(self, signal, signal);
    TRY(dge_model_add_force(basin->model, (const double[]){19400, 7800},
                            (const double[]){0, 1e7 * M_PI}, signal));
    return scene_discretise(basin, DEGREE);
}

static dge_status plot_traces(study *self, const dge_recorder *traces) {
    sheet history;
    TRY(sheet_open(self, "seismograms", NULL,
                   COLUMNS({"x", COLUMN_KEY}, {"t", COLUMN_PLAIN}, {"ux", COLUMN_SCIENTIFIC},
                           {"uy", COLUMN_SCIENTIFIC}),
                   &history));
    for (int s = 0; s < STATIONS; s++)
        for (int64_t row = 0; row < dge_recorder_row_count(traces); row++) {
            const double *const u = dge_recorder_values(traces) + 2 * (row * STATIONS + s);
            TRY(ROW(&history, NULL, stations[s][0], dge_recorder_times(traces)[row], u[0], u[1]));
        }
    return sheet_plot(&history, &(chart){"seismograms", "Vertical motion of the surface", "t",
                                         WORDS("uy"), .axes = CHART_LINEAR});
}

dge_status space_time_basin(study *self) {
    layout plan = self->full ? (layout){135, 4, DGE_BOX_SIMPLEX, {2, 2}, 0.1, 12}
                             : (layout){96, 2, DGE_BOX_TENSOR, {0.15, 8}, 0.5, 32};
    scene basin;
    dge_recorder *traces;
    double omega = 0, points_per_wavelength = 0, limit = 0;
    TRY(create_basin(self, &plan, &basin));
    TRY(dge_model_find_bandwidth(basin.model, plan.end, &omega));
    TRY(dge_form_find_resolution(basin.form, omega, &points_per_wavelength));
    TRY(dge_form_find_stable_step(basin.form, &limit));
    TRY(scene_start(&basin, DEGREE, plan.slab, plan.end));
    TRY(scene_record(&basin, STATIONS, stations[0], plan.slab / 4, &traces));
    sheet table;
    TRY(sheet_open(self, "energy", "The run so far",
                   COLUMNS({"t", COLUMN_PLAIN}, {"energy", COLUMN_SCIENTIFIC},
                           {"slabs", COLUMN_PLAIN}, {"iterations", COLUMN_PLAIN}),
                   &table));
    for (int k = 1; k <= PICTURES; k++) {
        const double time = k * plan.end / PICTURES;
        double energy = 0;
        TRY(dge_integrator_advance(basin.integrator, time));
        TRY(dge_integrator_measure_energy(basin.integrator, &energy));
        TRY(ROW(&table, NULL, time, energy, (double)dge_integrator_step_count(basin.integrator),
                (double)dge_integrator_iteration_count(basin.integrator)));
        TRY(scene_draw(&basin, job_format(self->job, "displacement-%d", k), "Seven layers"));
    }
    study_say(self, "A %g Hz source has %.1f points per wavelength. A slab is %.0f explicit steps.",
              plan.source.frequency, points_per_wavelength, plan.slab / limit);
    return plot_traces(self, traces);
}
