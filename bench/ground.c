/* The mesh of layered ground: how soon it is made, and what it saves in a basin against a box of
 * equal cells. The basin is a paraboloid, with vs = 300 at its surface and 3,000 around it. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "bench.h"

enum { ROWS = 201, RECEIVERS = 3 };
static const double TARGET = 0.01, INTERVAL = 0.05, SOFTEST = 300, ROCK = 3000;
static const double FREQUENCY = 0.6, HIGHEST = 2.5 * 0.6; /* of the wavelet */
static const double RADIUS = 1200, DEPTH = 400, PML = 3000;

typedef struct site {
    int dimension;
    bool graded;       /* the speed rises smoothly into the rock, with no interface */
    double half_width; /* of the mesh, and its depth */
} site;

static double squared_radius(const site *self, const double *x) {
    return (x[0] * x[0] + (self->dimension == 3 ? x[1] * x[1] : 0)) / (RADIUS * RADIUS);
}

static dge_status basin_floor(void *user, int64_t count, const double *places,
                              const double *normals, double time, double *heights) {
    (void)normals, (void)time;
    const site *const self = user;
    for (int64_t i = 0; i < count; i++)
        heights[i] = DEPTH * (squared_radius(self, places + i * (self->dimension - 1)) - 1);
    return DGE_OK;
}

static dge_status hills(void *user, int64_t count, const double *places, const double *normals,
                        double time, double *heights) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < count; i++)
        heights[i] = 100 * sin(places[2 * i] / 500) * cos(places[2 * i + 1] / 700);
    return DGE_OK;
}

/* rho, vp, vs and Q. */
static void fill_properties(double vs, double *values) {
    memcpy(values, (double[]){1800 + vs / 4, 300 + 1.65 * vs, vs, vs / 15}, 4 * sizeof *values);
}

static dge_status properties(void *user, int64_t count, const double *points, const double *normals,
                             double time, double *values) {
    (void)normals, (void)time;
    const site *const self = user;
    for (int64_t i = 0; i < count; i++) {
        const double *const x = points + i * self->dimension;
        const double outwards = squared_radius(self, x) + fabs(x[self->dimension - 1]) / DEPTH;
        const double share = self->graded ? 1 - exp(-pow(outwards / 1.5, 4)) : outwards > 1;
        fill_properties(SOFTEST + (ROCK - SOFTEST) * share, values + 4 * i);
    }
    return DGE_OK;
}

/* Of the whole site, the sediments and the rock. */
static dge_status create_materials(dge_context *context, site *self, dge_material *materials[3]) {
    TRY(dge_material_create_function(context, self->dimension,
                                     DGE_PROPERTY_RHO | DGE_PROPERTY_VP | DGE_PROPERTY_VS |
                                         DGE_PROPERTY_Q,
                                     properties, self, &materials[0]));
    for (int k = 1; k < 3; k++) {
        double values[4];
        fill_properties(k == 1 ? SOFTEST : ROCK, values);
        TRY(dge_material_create_speeds(context, values[0], values[1], values[2], &materials[k]));
        TRY(dge_material_set_q(materials[k], values[3]));
    }
    return DGE_OK;
}

static dge_status describe_ground(site *self, dge_material *const materials[3],
                                  dge_ground *ground) {
    TRY(dge_ground_set_pml(ground, NULL, PML, 3));
    if (self->graded)
        return dge_ground_set_material(ground, NULL, materials[0]);
    TRY(dge_ground_add_interface(ground, 0, basin_floor, self));
    TRY(dge_ground_set_material(ground, "layer1", materials[1]));
    return dge_ground_set_material(ground, "layer2", materials[2]);
}

typedef struct trial {
    bool uniform;
    int degree;
    double points; /* per wavelength in the softest ground */
    double values[2 * RECEIVERS * ROWS], updates, misfit;
    int64_t cells;
} trial;

static dge_status create_mesh(dge_context *context, site *self, dge_material *const materials[3],
                              const trial *plan, dge_mesh **mesh) {
    const double w = self->half_width, from[] = {-w, -w}, to[] = {w, 0};
    const double across = w * HIGHEST / SOFTEST * plan->points / plan->degree;
    if (plan->uniform)
        return dge_mesh_create_box(context, 2, from, to,
                                   (int64_t[]){(int64_t)ceil(2 * across), (int64_t)ceil(across)},
                                   DGE_BOX_TENSOR, mesh);
    dge_ground *ground = NULL;
    const bool failed =
        dge_ground_create(context, 2, from, to, -w, &ground) ||
        describe_ground(self, materials, ground) ||
        dge_ground_set_resolution(ground, DGE_FAMILY_AUTO, plan->degree, plan->points) ||
        dge_ground_create_mesh(ground, HIGHEST, mesh);
    dge_ground_destroy(ground);
    return failed ? DGE_ERROR_INPUT : DGE_OK;
}

static dge_status create_model(dge_material *const materials[3], bool by_layer, dge_signal *signal,
                               simulation *run) {
    const double source[] = {-2010, -1470}, force[] = {1e9, 5e8};
    TRY(dge_model_create(run->mesh, &run->model));
    TRY(dge_model_set_material(run->model, NULL, materials[by_layer ? 2 : 0]));
    if (by_layer)
        TRY(dge_model_set_material(run->model, "layer1", materials[1]));
    TRY(dge_model_set_attenuation(run->model, FREQUENCY));
    TRY(dge_model_set_attenuation_band(run->model, FREQUENCY / 3, HIGHEST));
    TRY(dge_model_set_mechanism_count(run->model, 2));
    TRY(dge_model_set_pml(run->model, NULL, PML));
    TRY(dge_model_set_traction(run->model, "ymax", NULL));
    return dge_model_add_force(run->model, source, force, signal);
}

/* Plain leap-frog, at its automatic step. */
static dge_status record(const simulation *shared, site *self, dge_material *const materials[3],
                         trial *result) {
    const double stations[2 * RECEIVERS] = {-700, 0, 30, 0, 1900, 0};
    simulation run = {0};
    dge_probe *probe = NULL;
    int64_t unknowns = 0;
    const bool failed =
        create_mesh(shared->context, self, materials, result, &run.mesh) ||
        create_model(materials, !self->graded && !result->uniform, shared->signal, &run) ||
        dge_space_create(run.mesh, DGE_FAMILY_SPECTRAL, result->degree, &run.space) ||
        dge_form_create(run.space, run.model, &run.form) ||
        dge_integrator_create(run.form, DGE_SCHEME_LEAPFROG, &run.integrator) ||
        dge_probe_create(run.space, RECEIVERS, stations, &probe) ||
        dge_recorder_create(run.integrator, probe, DGE_QUANTITY_DISPLACEMENT, INTERVAL,
                            &run.recorder) ||
        dge_integrator_advance(run.integrator, (ROWS - 1) * INTERVAL) ||
        dge_space_get_unknown_count(run.space, &unknowns);
    if (!failed)
        memcpy(result->values, dge_recorder_values(run.recorder), sizeof result->values);
    result->cells = dge_mesh_cell_count(run.mesh);
    result->updates = (double)unknowns * (double)dge_integrator_step_count(run.integrator);
    dge_probe_destroy(probe);
    destroy_simulation(&run);
    return failed ? DGE_ERROR_NUMERIC : DGE_OK;
}

/* At the worst receiver, over its own peak. */
static double find_misfit(const trial *got, const trial *wanted) {
    double differences[RECEIVERS] = {0}, peaks[RECEIVERS] = {0}, worst = 0;
    for (int i = 0; i < 2 * RECEIVERS * ROWS; i++) {
        const int receiver = i / 2 % RECEIVERS;
        differences[receiver] =
            fmax(differences[receiver], fabs(got->values[i] - wanted->values[i]));
        peaks[receiver] = fmax(peaks[receiver], fabs(wanted->values[i]));
    }
    for (int receiver = 0; receiver < RECEIVERS; receiver++)
        worst = fmax(worst, differences[receiver] / peaks[receiver]);
    return worst;
}

/* Each mesh is refined until it meets the target. The box is given up once it costs so much more.
 */
static dge_status compare(const problem *task, int degree, const simulation *run, site *self,
                          dge_material *const materials[3]) {
    static const double ladder[] = {3, 3.5, 4, 4.5, 5, 5.5, 6.5, 8, 10, 13, 17, 22};
    const double hopeless = 10;
    trial reference = {.degree = degree + 1, .points = 9}, found[2];
    TRY(record(run, self, materials, &reference));
    for (int uniform = 0; uniform < 2; uniform++)
        for (size_t k = 0; k < sizeof ladder / sizeof *ladder; k++) {
            trial *const now = &found[uniform];
            *now = (trial){.uniform = uniform, .degree = degree, .points = ladder[k]};
            TRY(record(run, self, materials, now));
            now->misfit = find_misfit(now, &reference);
            printf("%-12s %-7s %4.1f points, %7ld cells: misfit %.1e, %.2e updates\n", task->name,
                   uniform ? "uniform" : "ground", now->points, (long)now->cells, now->misfit,
                   now->updates);
            fflush(stdout);
            if (now->misfit <= TARGET || (uniform && now->updates > hopeless * found[0].updates))
                break;
        }
    printf("%-12s for 1%% the uniform mesh needs %s%.0f times the updates%s\n", task->name,
           found[1].misfit > TARGET ? "over " : "", floor(found[1].updates / found[0].updates),
           found[0].misfit > TARGET ? ", but the ground did not reach it" : "");
    return DGE_OK;
}

dge_status measure_basin(const problem *task, const settings *options, simulation *run) {
    TRY(dge_signal_create_ricker(run->context, FREQUENCY, 1.2 / FREQUENCY, &run->signal));
    site self = {2, task->graded, 500.0 * options->size};
    dge_material *materials[3] = {NULL};
    dge_status status = create_materials(run->context, &self, materials);
    if (status == DGE_OK)
        status = compare(task, options->degree, run, &self, materials);
    for (int k = 0; k < 3; k++)
        dge_material_destroy(materials[k]);
    return status;
}

/* The hardest kind: curved cells, a layer that pinches out, and a material that is a function. */
dge_status measure_meshing(const problem *task, const settings *options, simulation *run) {
    site self = {3, true, 6000};
    const double w = self.half_width;
    dge_material *materials[3] = {NULL};
    dge_ground *ground = NULL;
    const double start = now();
    const bool failed =
        create_materials(run->context, &self, materials) ||
        dge_ground_create(run->context, 3, (double[]){-w, -w}, (double[]){w, w}, -w, &ground) ||
        dge_ground_set_surface(ground, 0, hills, NULL) ||
        dge_ground_add_interface(ground, 0, basin_floor, &self) ||
        dge_ground_set_material(ground, "layer1", materials[1]) ||
        dge_ground_set_material(ground, "layer2", materials[0]) ||
        dge_ground_create_mesh(ground, options->size, &run->mesh);
    const double seconds = now() - start, cells = (double)dge_mesh_cell_count(run->mesh);
    if (!failed)
        printf("%-12s %.0f cells in %.1f s, or a million in %.1f s; %.0f MB\n", task->name, cells,
               seconds, 1e6 * seconds / cells, peak_resident_bytes() / 1e6);
    dge_ground_destroy(ground);
    for (int k = 0; k < 3; k++)
        dge_material_destroy(materials[k]);
    return failed ? DGE_ERROR_INPUT : DGE_OK;
}
