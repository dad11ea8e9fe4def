#include "time/travel.h"

#include "mesh/parts/parts.h"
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
    bool open = false;
    for (int64_t face = 0; face < model->mesh->face_count && !open; face++) {
        const dgi_condition *const condition = dgi_model_condition(model, face);
        open = dgi_is_outer(model->mesh, face) &&
               (dgi_has_dashpots(condition) || dgi_has_layer(condition));
    }
    return dgi_parts_any(model->mesh, open);
}

static bool has_forcing(const dge_model *model) {
    for (dgi_drive drive = {.model = model}; dgi_next_drive(&drive);)
        if (drive.forcing != NULL)
            return true;
    return false;
}

/* A speed of 0 stands for no material. */
typedef struct medium {
    double speed, loss;
} medium;

static dge_status find_medium(const dge_model *model, int64_t cell, medium *self) {
    const dgi_material *const material = dgi_model_material(model, cell);
    self->loss = dgi_spread_of(material).least_losses[0];
    return dgi_slowest_speed(CONTEXT(model), material, &self->speed);
}

/* A receiver at which a ray ends, and for a plane wave its level. */
typedef struct ray_end {
    double x[3], level;
    medium ground;
} ray_end;

/* The straight S ray from a point to a receiver. Where it leaves the mesh, as over a valley, the
 * last material holds. */
static dge_status trace_ray(const dge_model *model, const double start[3], const ray_end *end,
                            dgi_travel *ray) {
    SCRATCH(scratch, CONTEXT(model));
    dgi_hits hits = {.pool = &scratch};
    medium legs[LEGS] = {0}, last = end->ground;
    for (int leg = 0; leg < LEGS; leg++) {
        double middle[3];
        for (int i = 0; i < 3; i++)
            middle[i] = end->x[i] + (start[i] - end->x[i]) * (leg + 0.5) / LEGS;
        TRY(dgi_mesh_locate(model->mesh, middle, &hits));
        if (hits.count > 0 && dgi_is_own(model->mesh, hits.at[0].cell))
            TRY(find_medium(model, hits.at[0].cell, &legs[leg]));
    }
    TRY(dgi_parts_add_up(model->mesh, 2 * (int64_t)LEGS, (double *)legs));
    const double length = dgi_distance3(start, end->x) / LEGS;
    for (int leg = 0; leg < LEGS; leg++) {
        last = legs[leg].speed > 0 ? legs[leg] : last;
        ray->time += length / last.speed;
        ray->loss_time += length / last.speed * last.loss;
    }
    return DGE_OK;
}

/* The receivers that the waves seem to reach last, by their distance or their delay. */
typedef struct ray_ends {
    ray_end of_points, of_wave;
    dgi_ballot farthest, latest;
} ray_ends;

/* `order` settles a tie. */
static dge_status offer_end(const dge_model *model, const dgi_probe_hit *hit, double order,
                            ray_ends *ends) {
    const double *const x = hit->site.x;
    ray_end own = {.x = {x[0], x[1], x[2]}};
    for (int64_t k = 0; k < model->plane_wave_count; k++) {
        own.level = model->plane_waves[k].level;
        TRY(find_medium(model, hit->cell, &own.ground));
        const double delay = fabs(x[model->mesh->dimension - 1] - own.level) / own.ground.speed;
        if (delay > 0 && -delay < ends->latest.key) {
            ends->of_wave = own;
            ends->latest = (dgi_ballot){-delay, order};
        }
    }
    const double distance =
        model->point_source_count > 0 ? dgi_distance3(x, model->point_sources[0].x) : -INFINITY;
    if (-distance < ends->farthest.key) {
        TRY(find_medium(model, hit->cell, &own.ground));
        ends->of_points = own;
        ends->farthest = (dgi_ballot){-distance, order};
    }
    return DGE_OK;
}

static dge_status find_ends(const dge_integrator *integrator, ray_ends *ends) {
    const dge_model *const model = integrator->form->model->whole;
    const dge_mesh *const mesh = model->mesh;
    *ends = (ray_ends){.farthest = DGI_NO_BALLOT, .latest = DGI_NO_BALLOT};
    double order = 0;
    for (const dge_recorder *recorder = integrator->recorders; recorder != NULL;) {
        const dge_probe *const probe = dgi_next_probe(&recorder);
        for (int64_t i = 0; probe != NULL && i < probe->count; i++) {
            for (const dgi_probe_hit *hit = probe->hits + probe->starts[i];
                 hit < probe->hits + probe->starts[i + 1]; hit++)
                if (dgi_is_own(mesh, hit->cell))
                    TRY(offer_end(model, hit, order + (double)dgi_cell_number(mesh, hit->cell),
                                  ends));
            order += (double)dgi_total_cell_count(mesh);
        }
    }
    TRY(dgi_parts_elect(mesh, &ends->farthest, sizeof(ray_end), &ends->of_points));
    return dgi_parts_elect(mesh, &ends->latest, sizeof(ray_end), &ends->of_wave);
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
    ray_ends ends;
    TRY(find_ends(integrator, &ends));
    dgi_travel of_points = {0}, of_wave = {0};
    if (dgi_is_cast(ends.farthest))
        TRY(trace_ray(model, farthest_source(model, ends.of_points.x), &ends.of_points,
                      &of_points));
    if (dgi_is_cast(ends.latest)) {
        double start[3];
        COPY(start, ends.of_wave.x, 3);
        start[model->mesh->dimension - 1] = ends.of_wave.level;
        TRY(trace_ray(model, start, &ends.of_wave, &of_wave));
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
    TRY(dgi_parts_maximise(model->mesh, 1, &crossing));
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
