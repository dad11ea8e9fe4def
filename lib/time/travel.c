#include "time/travel.h"

#include "model/drives.h"
#include "space/probe.h"
#include "time/integrator.h"

/* As shares of the run. Users run on for as long as they expect strong waves, so one comes late
 * even if the direct path is short. The second share is for a path that is unknown. */
static const double LEAST_SHARE = 0.25, USUAL_SHARE = 0.6;

/* An accelerogram goes on far longer than its waves stay. They count as if the run lasted for this
 * many crossings of the mesh, or for as long as it outlasts the record. */
static const double CROSSINGS = 16;

enum { LEGS = 64 }; /* of a ray, each in the material of one cell */

static bool has_open_side(const dge_model *model) {
    for (int64_t face = 0; face < model->mesh->face_count; face++) {
        const dgi_condition *const condition = dgi_model_condition(model, face);
        if (dgi_has_dashpots(condition) || dgi_has_layer(condition))
            return true;
    }
    return false;
}

static bool has_forcing(const dge_model *model) {
    for (dgi_drive drive = {.model = model}; dgi_next_drive(&drive);)
        if (drive.forcing != NULL)
            return true;
    return false;
}

/* The straight S ray from a point to a receiver. Where it leaves the mesh, as over a valley, the
 * last material holds. */
static dge_status trace_ray(const dge_model *model, const double start[3], const dgi_probe_hit *end,
                            dgi_travel *ray) {
    SCRATCH(scratch, CONTEXT(model));
    dgi_hits hits = {.pool = &scratch};
    const dgi_material *material = dgi_model_material(model, end->cell);
    const double length = dgi_distance3(start, end->site.x) / LEGS;
    for (int leg = 0; leg < LEGS; leg++) {
        double middle[3], speed = 0;
        for (int i = 0; i < 3; i++)
            middle[i] = end->site.x[i] + (start[i] - end->site.x[i]) * (leg + 0.5) / LEGS;
        TRY(dgi_mesh_locate(model->mesh, middle, &hits));
        if (hits.count > 0)
            material = dgi_model_material(model, hits.at[0].cell);
        TRY(dgi_slowest_speed(CONTEXT(model), material, &speed));
        ray->time += length / speed;
        ray->loss_time += length / speed * dgi_spread_of(material).least_losses[0];
    }
    return DGE_OK;
}

/* The receivers that the waves seem to reach last, and the plane wave that does so. */
typedef struct ray_ends {
    const dgi_probe_hit *of_points, *of_wave;
    double distance, delay, level;
} ray_ends;

static dge_status offer_end(const dge_model *model, const dgi_probe_hit *hit, ray_ends *ends) {
    for (int64_t k = 0; k < model->plane_wave_count; k++) {
        const double level = model->plane_waves[k].level;
        double speed = 0;
        TRY(dgi_slowest_speed(CONTEXT(model), dgi_model_material(model, hit->cell), &speed));
        const double delay = fabs(hit->site.x[model->mesh->dimension - 1] - level) / speed;
        if (delay > ends->delay) {
            ends->of_wave = hit;
            ends->delay = delay;
            ends->level = level;
        }
    }
    const double distance =
        model->point_source_count > 0 ? dgi_distance3(hit->site.x, model->point_sources[0].x) : -1;
    if (distance > ends->distance) {
        ends->of_points = hit;
        ends->distance = distance;
    }
    return DGE_OK;
}

static const double *farthest_source(const dge_model *model, const double x[3]) {
    const double *found = model->point_sources[0].x;
    for (int64_t k = 1; k < model->point_source_count; k++)
        if (dgi_distance3(model->point_sources[k].x, x) > dgi_distance3(found, x))
            found = model->point_sources[k].x;
    return found;
}

static dge_status find_longest_ray(const dge_integrator *integrator, dgi_travel *longest) {
    const dge_model *const model = integrator->form->model->whole;
    ray_ends ends = {.distance = -1};
    for (const dge_recorder *recorder = integrator->recorders; recorder != NULL;) {
        const dge_probe *const probe = dgi_next_probe(&recorder);
        for (int64_t k = 0; probe != NULL && k < probe->starts[probe->count]; k++)
            TRY(offer_end(model, &probe->hits[k], &ends));
    }
    dgi_travel of_points = {0}, of_wave = {0};
    if (ends.of_points != NULL)
        TRY(trace_ray(model, farthest_source(model, ends.of_points->site.x), ends.of_points,
                      &of_points));
    if (ends.of_wave != NULL) {
        double start[3];
        COPY(start, ends.of_wave->site.x, 3);
        start[model->mesh->dimension - 1] = ends.level;
        TRY(trace_ray(model, start, ends.of_wave, &of_wave));
    }
    *longest = of_points.time > of_wave.time ? of_points : of_wave;
    return DGE_OK;
}

/* Leaves `run` alone unless accelerograms are all that drives the model. */
static dge_status discount_records(const dge_model *model, double end, double *run) {
    double first_end = INFINITY, low[3] = {0}, high[3] = {0}, crossing = 0;
    for (dgi_drive drive = {.model = model}; dgi_next_drive(&drive);) {
        const dge_signal *const signal = drive.signal;
        if (signal == NULL || signal->kind != DGI_ACCELEROGRAM)
            return DGE_OK;
        first_end = fmin(first_end, signal->delay + signal->table.times[signal->table.count - 1]);
    }
    TRY(dge_mesh_get_bounds(model->mesh, low, high));
    for (int64_t cell = 0; cell < model->mesh->cell_count && isfinite(first_end); cell++) {
        const dgi_material *const material = dgi_model_material(model, cell);
        if (cell > 0 && material == dgi_model_material(model, cell - 1))
            continue;
        double speed = 0;
        TRY(dgi_slowest_speed(CONTEXT(model), material, &speed));
        crossing = fmax(crossing, dgi_distance3(low, high) / speed);
    }
    *run = crossing > 0 ? fmin(*run, fmax(CROSSINGS * crossing, end - first_end)) : *run;
    return DGE_OK;
}

dge_status dgi_estimate_travel(const dge_integrator *integrator, dgi_travel *travel) {
    const dge_model *const model = integrator->form->model->whole;
    double run = integrator->end - integrator->origin;
    *travel = (dgi_travel){run, 0};
    if (!has_open_side(model))
        return DGE_OK;
    TRY(discount_records(model, integrator->end, &run));
    dgi_travel ray = {0};
    if (!has_forcing(model))
        TRY(find_longest_ray(integrator, &ray));
    if (ray.time == 0) {
        travel->time = USUAL_SHARE * run;
        return DGE_OK;
    }
    travel->time = fmin(run, fmax(LEAST_SHARE * run, ray.time));
    travel->loss_time = ray.loss_time * travel->time / ray.time;
    return DGE_OK;
}
