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

/* Adds a stretch that an S wave crosses in the material of a cell. */
static dge_status add_leg(const dge_model *model, int64_t cell, double length, dgi_travel *travel) {
    const dgi_material *const material = dgi_model_material(model, cell);
    double speed = 0;
    TRY(dgi_slowest_speed(CONTEXT(model), material, &speed));
    travel->time += length / speed;
    travel->loss_time += length / speed * material->shear_loss;
    return DGE_OK;
}

/* From the farthest point source, with half of the way in the material at either end. */
static dge_status find_ray(const dge_model *model, const dgi_probe_hit *end, dgi_travel *ray) {
    const double *start = model->point_sources[0].x;
    for (int64_t k = 1; k < model->point_source_count; k++)
        if (dgi_distance3(model->point_sources[k].x, end->site.x) >
            dgi_distance3(start, end->site.x))
            start = model->point_sources[k].x;
    SCRATCH(scratch, CONTEXT(model));
    dgi_hits hits = {.pool = &scratch};
    TRY(dgi_mesh_locate(model->mesh, start, &hits));
    const double half = dgi_distance3(start, end->site.x) / 2;
    TRY(add_leg(model, hits.count > 0 ? hits.at[0].cell : end->cell, half, ray));
    return add_leg(model, end->cell, half, ray);
}

static void keep_longer(dgi_travel ray, dgi_travel *longest) {
    if (ray.time > longest->time)
        *longest = ray;
}

/* The rays from the point sources go to the receiver that is farthest from the first of them. */
static dge_status find_longest_ray(const dge_integrator *integrator, dgi_travel *longest) {
    const dge_model *const model = integrator->form->model->whole;
    const int up = model->mesh->dimension - 1;
    const dgi_probe_hit *farthest = NULL;
    for (const dge_recorder *recorder = integrator->recorders; recorder != NULL;) {
        const dge_probe *const probe = dgi_next_probe(&recorder);
        for (const dgi_probe_hit *hit = probe->hits;
             hit < probe->hits + probe->starts[probe->count]; hit++) {
            for (int64_t k = 0; k < model->plane_wave_count; k++) {
                dgi_travel ray = {0};
                TRY(add_leg(model, hit->cell, fabs(hit->site.x[up] - model->plane_waves[k].level),
                            &ray));
                keep_longer(ray, longest);
            }
            if (model->point_source_count > 0 &&
                (farthest == NULL ||
                 dgi_distance3(hit->site.x, model->point_sources[0].x) >
                     dgi_distance3(farthest->site.x, model->point_sources[0].x)))
                farthest = hit;
        }
    }
    dgi_travel ray = {0};
    if (farthest != NULL)
        TRY(find_ray(model, farthest, &ray));
    keep_longer(ray, longest);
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
        dgi_travel ray = {0};
        if (cell == 0 || dgi_model_material(model, cell) != dgi_model_material(model, cell - 1))
            TRY(add_leg(model, cell, dgi_distance3(low, high), &ray));
        crossing = fmax(crossing, ray.time);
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
