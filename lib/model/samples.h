/* A cell's material at points in it, split into the terms of model/media.h. For a constant one
 * these calls copy nothing and cannot fail. */
#ifndef DGI_SAMPLES_H
#define DGI_SAMPLES_H

#include "model/media.h"

/* Set `pool` and zero the rest; the arrays then grow there and are reused from call to call. */
typedef struct dgi_samples {
    dgi_pool *pool;
    const dgi_material *first;
    int64_t step; /* from the terms of one point to those of the next; 0 if they are the same */
    dgi_material *terms, *whole;
} dgi_samples;

/* The terms at a point. Without media there is one, the material itself. */
static inline const dgi_material *dgi_sample(const dgi_samples *samples, int64_t point) {
    return samples->first + point * samples->step;
}

/* In the model of a form, at the points of dgi_form_accuracy(). It calls no user's function.
 * `points` lists `count` of them, or is NULL for all. `media` may be NULL. */
dge_status dgi_sample_points(const dge_model *model, const dgi_media *media, int64_t cell,
                             int count, const int *points, dgi_samples *samples);

static inline dge_status dgi_sample_cell(const dge_model *model, const dgi_media *media,
                                         int64_t cell, dgi_samples *samples) {
    return dgi_sample_points(model, media, cell, 0, NULL, samples);
}

/* At any sites of a cell of any model. */
dge_status dgi_sample_sites(const dge_model *model, const dgi_media *media, int64_t cell,
                            int64_t count, const dgi_site *sites, dgi_samples *samples);

/* The material at one site. */
dge_status dgi_material_at(const dge_model *model, int64_t cell, const dgi_site *site,
                           dgi_material *material);

/* The same where a point was found. */
dge_status dgi_material_at_hit(const dge_model *model, const dgi_hit *hit, dgi_material *material);

#endif
